//! Results made up for tests.

use std::sync::Arc;

use super::results::Results;
use crate::experiment::{Claim, Ending, Experiment, Measures, Record, Runs, Set, Task, Test};

/// So many instances (with a BKS of 100), algorithms (A, B and so on) and runs.
pub(crate) fn experiment([instances, algorithms, runs]: [usize; 3]) -> Experiment {
    let mut experiment = template::ONE_CELL.clone();
    experiment.runs = runs as u32;
    experiment.cells = vec![experiment.cells[0].clone(); instances * algorithms];
    experiment.instances = vec![experiment.instances[0].clone(); instances];
    experiment.algorithms = vec![experiment.algorithms[0].clone(); algorithms];
    for (index, instance) in experiment.instances.iter_mut().enumerate() {
        (instance.name, instance.bks) = (format!("i{index}"), Some(100.0));
    }
    for (algorithm, letter) in experiment.algorithms.iter_mut().zip('A'..) {
        algorithm.name = letter.to_string();
    }
    experiment
}

pub(crate) fn as_one_set(experiment: &mut Experiment) {
    let set = Arc::new(Set { name: "S".into(), form: String::new(), is_sample: false });
    experiment.instances.iter_mut().for_each(|member| member.set = Some(Arc::clone(&set)));
}

/// `length` is told the instance, the algorithm and the run, from 0, and gives `None` for a run
/// that fails.
pub(crate) fn results(
    size @ [_, algorithms, _]: [usize; 3],
    mut length: impl FnMut(usize, usize, usize) -> Option<f64>,
) -> Results {
    let experiment = experiment(size);
    let mut all = Runs::none(&experiment);
    for task @ Task { cell, run } in all.pending(&experiment) {
        let length = length(cell / algorithms, cell % algorithms, run as usize - 1);
        all.add(record(task, length), None);
    }
    Results::new(experiment, all)
}

/// About one algorithm on the first instance.
pub(crate) fn claim(algorithm: usize, test: Test) -> Claim {
    Claim {
        id: String::new(),
        statement: String::new(),
        algorithms: vec![algorithm],
        instances: vec![0],
        runs: None,
        count: None,
        from_bound: false,
        test,
    }
}

/// Of a run that failed, if there is no length.
pub(crate) fn record(task: Task, length: Option<f64>) -> Record {
    let finished = |length| Ending::Finished {
        measures: Measures {
            length,
            iterations: None,
            evaluations: None,
            seconds: Some(0.0),
            trace: Vec::new(),
            stop: None,
            note: None,
        },
        tour: None,
    };
    Record {
        task,
        seed: 0,
        ending: length.map_or_else(|| Ending::failure("made up"), finished),
        inputs: Default::default(),
    }
}

/// Read from a config, so that it has whatever an experiment comes to have.
#[cfg(test)]
mod template {
    use std::sync::LazyLock;

    use tourney_algorithms::Registry;

    use crate::config::{Config, Overrides};
    use crate::experiment::Experiment;

    pub(super) static ONE_CELL: LazyLock<Experiment> = LazyLock::new(|| {
        let file = tempfile::NamedTempFile::new().unwrap();
        let config = "budget.iterations = 1\ninstance = [{ name = 'uniform:5' }]\nalgorithm = [{ kind = 'sa' }]";
        std::fs::write(&file, config).unwrap();
        Config::read(file.path(), &Registry::standard(), Overrides::default()).unwrap().experiment
    });
}
