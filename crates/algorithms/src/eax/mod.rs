//! A genetic algorithm with edge assembly crossover (Nagata and Kobayashi, 2013).
//!
//! The edges in which two parents differ fall into AB-cycles (`cycles`). An E-set is one of them, or
//! a block of them (`blocks`). Exchanging its edges in parent A (`child`) leaves subtours
//! (`member`), which are merged (`merge`). `population` keeps or drops the child, and `evolution`
//! fits the populations to the budget.

mod blocks;
mod child;
mod cycles;
mod edges;
mod evolution;
mod founders;
mod member;
mod merge;
mod population;

use evolution::{Evolution, Plan, largest_population};
use serde::{Deserialize, Serialize};

use crate::chain::Settings;
use crate::driver::{Done, USUAL_ITERATIONS};
use crate::parameters::OrAuto;
use crate::{Algorithm, Parameter, Problem, Run, Search};

#[derive(Default, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Eax(Plan);

impl Algorithm for Eax {
    fn describe_parameters() -> Vec<Parameter> {
        vec![
            Parameter::whole(
                "population",
                2..=100_000,
                "tours; auto begins small, and grows to what the budget affords",
            )
            .or_auto(),
            Parameter::whole("generations", 1..=1_000_000, "generations over which T falls"),
            Parameter::real(
                "temperature",
                0.0..=100.0,
                "the first T, in mean edges; a child must gain T for each unit of entropy lost",
            ),
        ]
    }

    fn iterations_without_budget(&self) -> u64 {
        USUAL_ITERATIONS
    }

    fn memory(&self, cities: usize) -> u64 {
        let members = match self.0.population {
            OrAuto::Auto => largest_population(cities),
            OrAuto::Value(members) => members,
        } as u64;
        (700 + 16 * members) * cities as u64 + 200 * members + Settings::default().memory(cities)
    }

    fn start<'a>(&'a self, problem: &'a Problem, run: &mut Run) -> Box<dyn Search + 'a> {
        match Evolution::new(self.0, problem, run) {
            Some(evolution) => Box::new(evolution),
            None => Box::new(Done),
        }
    }
}
