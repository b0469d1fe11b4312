//! Chained Lin–Kernighan by itself.

use serde::{Deserialize, Serialize};

use crate::chain::{Chain, Settings};
use crate::driver::{Done, USUAL_ITERATIONS};
use crate::{Algorithm, Budget, Change, Parameter, Problem, Run, Search};

#[derive(Default, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Lk(Settings);

impl Algorithm for Lk {
    fn describe_parameters() -> Vec<Parameter> {
        vec![
            Parameter::whole("candidates", 2..=100, "candidate edges at each city"),
            Parameter::whole("depth", 1..=100, "the most 3-opt steps in one move"),
            Parameter::whole(
                "kick_reach",
                1..=10_000,
                "steps of the random walks that find a kick's cities",
            ),
            Parameter::whole(
                "ascent",
                0..=100_000,
                "the most subgradient steps to choose candidates; 0 takes near neighbours",
            ),
            Parameter::real(
                "temperature",
                0.0..=100.0,
                "the highest T, in mean edges; a worse tour is kept with chance exp(−loss/T)",
            ),
        ]
    }

    fn iterations_without_budget(&self) -> u64 {
        USUAL_ITERATIONS
    }

    fn changes(&self, budget: &Budget) -> Vec<Change> {
        let reason =
            "the search ran on past the budget, and lost what an unfinished descent had gained";
        Vec::from_iter(budget.limits_work().then_some(Change { version: 2, reason }))
    }

    fn memory(&self, cities: usize) -> u64 {
        self.0.memory(cities)
    }

    fn start<'a>(&'a self, problem: &'a Problem, run: &mut Run) -> Box<dyn Search + 'a> {
        let Some(mut chain) = Chain::new(self.0, problem, run) else { return Box::new(Done) };
        chain.descend(run);
        // Iterations alone set no price on time, and keep giving the tours that they always gave.
        if run.limits_work() {
            chain.minds_clusters = true;
            chain.try_other_starts(run);
        }
        Box::new(chain)
    }
}
