//! Does the runs, in parallel, checks each tour, and records each run as it ends.

mod external;
#[allow(unsafe_code, reason = "system calls")]
mod process;
mod progress;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use anyhow::Result;
pub(crate) use external::Program;
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;
use tourney_algorithms::{Algorithm, Budget, Configured, Problem};
use tourney_tsplib::{City, Instance};

use crate::config::Config;
use crate::experiment::{InstanceInfo, Limits};
use crate::files::{SCRATCH_PREFIX, cannot_write};
use crate::plan::Task;
use crate::store::{Improvement, Measures, Record, RunResult, Segment};

/// Lengths that differ by less than this share differ by rounding.
pub(crate) const ROUNDING: f64 = 1e-12;

pub(crate) enum Solver {
    BuiltIn(Configured),
    External(Program),
}

/// What the runs on one instance share. It lives only while they do.
struct Stage {
    problem: Problem,
    budget: Budget,
    /// The instance as a file for outside programs, or why there is none.
    exported: OnceLock<Result<PathBuf, String>>,
}

pub(crate) fn execute(
    config: &Config,
    tasks: &[Task],
    segment: &Segment,
    scratch: &Path,
) -> Result<()> {
    let experiment = &config.experiment;
    let scratch = tempfile::Builder::new()
        .prefix(SCRATCH_PREFIX)
        .tempdir_in(scratch)
        .map_err(|cause| cannot_write(scratch, cause))?;
    if config.solvers.iter().any(|solver| matches!(solver, Solver::External(_))) {
        process::end_children_on_interrupt()?;
    }
    // Drawn only if stderr is a terminal.
    let bar = ProgressBar::new(tasks.len() as u64)
        .with_style(ProgressStyle::with_template("{wide_bar} {pos}/{len} runs, {eta} left")?);
    let instance_of = |task: &Task| task.cell / config.solvers.len();
    let staged = tasks.chunk_by(|a, b| instance_of(a) == instance_of(b)).flat_map(|tasks| {
        let (info, instance) = (
            &experiment.instances[instance_of(&tasks[0])],
            &config.instances[instance_of(&tasks[0])],
        );
        let problem = Problem::new(Arc::clone(instance), info.best_known());
        let stage = Arc::new(Stage {
            problem,
            budget: budget(&experiment.budget, info),
            exported: OnceLock::new(),
        });
        tasks.iter().map(move |task| (*task, Arc::clone(&stage)))
    });
    let outcome = staged.par_bridge().try_for_each(|(task, stage)| {
        let ((instance, algorithm), seed) = (experiment.cell(task.cell), task.seed(experiment));
        let result = match &config.solvers[task.cell % config.solvers.len()] {
            Solver::BuiltIn(configured) => {
                run_built_in(configured.algorithm(), &stage.problem, &stage.budget, seed)
            }
            Solver::External(program) => program.run(&stage, seed, scratch.path()),
        };
        let result =
            held_to_optimum(result, instance.optimum.as_ref().map(|optimum| optimum.length));
        let (cell, instance, algorithm) =
            (experiment.cells[task.cell].clone(), instance.name.clone(), algorithm.name.clone());
        bar.inc(1);
        segment.append(Record { cell, instance, algorithm, run: task.run, seed, result })
    });
    bar.finish_and_clear();
    outcome
}

fn budget(limits: &Limits, instance: &InstanceInfo) -> Budget {
    let mut budget = Budget::default();
    (budget.iterations, budget.evaluations, budget.seconds) =
        (limits.iterations, limits.evaluations, limits.seconds);
    budget.target_length = limits
        .target_deviation_pct
        .zip(instance.best_known())
        .map(|(deviation, bks)| target_length(bks, deviation));
    budget
}

/// The longest tour that is within `deviation_pct` of `reference`.
pub(crate) fn target_length(reference: f64, deviation_pct: f64) -> f64 {
    reference * (1.0 + deviation_pct / 100.0) * (1.0 + ROUNDING)
}

fn failure(cause: impl Into<String>) -> RunResult {
    RunResult::Failed { cause: cause.into(), stderr: String::new() }
}

pub(crate) fn run_built_in(
    algorithm: &dyn Algorithm,
    problem: &Problem,
    budget: &Budget,
    seed: u64,
) -> RunResult {
    let outcome = match catch_unwind(AssertUnwindSafe(|| {
        tourney_algorithms::solve(algorithm, problem, budget, seed)
    })) {
        Ok(outcome) => outcome,
        Err(panic) => {
            let message = panic
                .downcast_ref::<String>()
                .map(String::as_str)
                .or(panic.downcast_ref::<&str>().copied());
            return failure(format!("the algorithm panicked: {}", message.unwrap_or("no message")));
        }
    };
    let trace = outcome
        .trace
        .iter()
        .map(|point| (point.iteration, point.evaluations, point.seconds, point.length).into())
        .collect();
    let claimed = Measures {
        length: outcome.length,
        iterations: Some(outcome.iterations),
        evaluations: Some(outcome.evaluations),
        seconds: outcome.seconds,
        trace,
        note: None,
    };
    verified(problem.instance(), outcome.tour, claimed)
}

/// No algorithm is trusted: the tour must be a permutation, and its length is measured here.
fn verified(instance: &Instance, tour: Vec<City>, mut measures: Measures) -> RunResult {
    if let Err(cause) = tourney_tsplib::check_tour(&tour, instance.cities()) {
        return failure(cause.to_string());
    }
    measures.length = instance.tour_length(&tour);
    // The trace ends at the first report of this length. Reports below it have no tour to show.
    let reached =
        measures.trace.iter().position(|point| point.length <= measures.length * (1.0 + 1e-9));
    let last = reached
        .map_or(measures.end(), |at| Improvement { length: measures.length, ..measures.trace[at] });
    measures.trace.truncate(reached.unwrap_or(usize::MAX));
    measures.trace.push(last);
    RunResult::Finished { measures, tour }
}

pub(crate) fn held_to_optimum(result: RunResult, optimum: Option<f64>) -> RunResult {
    match (&result, optimum) {
        (RunResult::Finished { measures, .. }, Some(optimum))
            if measures.length < optimum * (1.0 - ROUNDING) =>
        {
            failure(format!(
                "the length {} is below the proven optimum {optimum}, so the distances or the catalogue are wrong",
                measures.length
            ))
        }
        _ => result,
    }
}

#[cfg(test)]
mod tests {
    use tourney_algorithms::{Run, Search, Status};

    use super::*;

    /// Offers this tour, with a length that is too good.
    struct Offers(&'static [City]);

    impl Algorithm for Offers {
        fn start<'a>(&'a self, _: &'a Problem, _: &mut Run) -> Box<dyn Search + 'a> {
            Box::new(Offers(self.0))
        }
    }

    impl Search for Offers {
        fn iterate(&mut self, run: &mut Run) -> Status {
            assert!(!self.0.is_empty(), "out of ideas");
            run.evaluate(self.0, 1.0);
            Status::Finished
        }
    }

    #[test]
    fn no_algorithm_is_trusted() {
        let triangle =
            tourney_tsplib::parse(b"0 0\n3 0\n3 4\n", "", &Default::default()).unwrap().instance;
        let problem = Problem::new(triangle, None);
        let result = |tour, optimum| match held_to_optimum(
            run_built_in(&Offers(tour), &problem, &Budget::iterations(1), 1),
            optimum,
        ) {
            RunResult::Finished { measures, .. } => measures.length.to_string(),
            RunResult::Failed { cause, .. } => cause,
        };
        assert_eq!(result(&[2, 0, 1], Some(12.0)), "12");
        assert!(result(&[2, 0, 1], Some(13.0)).contains("below the proven optimum"));
        assert!(result(&[0, 1, 1], None).contains("city 2 twice"));
        assert!(result(&[0, 1, 7], None).contains("does not exist"));
        assert!(result(&[0, 1], None).contains("lists 2 cities"));
        assert!(result(&[], None).contains("panicked: out of ideas"));
    }
}
