//! The list of runs: their seeds, their keys in the store, and which are still to do.

use std::collections::BTreeMap;
use std::str::FromStr;
use std::sync::Arc;

use anyhow::{Result, bail};
use serde_json::json;
use tourney_tsplib::{City, Instance};
use xxhash_rust::xxh3::{xxh3_64, xxh3_128};

use crate::config::Config;
use crate::execute::Solver;
use crate::experiment::Experiment;
use crate::store::Runs;

#[derive(Clone, Copy)]
pub(crate) struct Task {
    pub(crate) cell: usize,
    /// Counted from 1.
    pub(crate) run: u32,
}

/// Every `count`th run, from the `index`th.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Shard {
    /// Counted from 1.
    pub(crate) index: usize,
    pub(crate) count: usize,
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parse = || {
            Some(Self {
                index: text.split_once('/')?.0.parse().ok()?,
                count: text.split_once('/')?.1.parse().ok()?,
            })
        };
        parse()
            .filter(|shard| (1..=shard.count).contains(&shard.index))
            .ok_or_else(|| "write it as I/N with I from 1 to N, such as 2/4".to_owned())
    }
}

impl Task {
    pub(crate) fn shard(self, experiment: &Experiment, count: usize) -> Shard {
        Shard {
            index: (self.cell * experiment.runs as usize + self.run as usize - 1) % count + 1,
            count,
        }
    }

    /// 31 bits, which every outside program and every spreadsheet takes unchanged. The stride is
    /// odd, so no two runs of a cell share a seed.
    pub(crate) fn seed(self, experiment: &Experiment) -> u64 {
        let (instance, algorithm) = experiment.cell(self.cell);
        let cell = xxh3_64(
            format!("{}\0{}\0{}", experiment.seed, instance.name, algorithm.name).as_bytes(),
        );
        cell.wrapping_add(u64::from(self.run) * 0x9e37_79b1) & 0x7fff_ffff
    }
}

/// The runs that `done` lacks, instance by instance.
pub(crate) fn pending(experiment: &Experiment, done: &Runs) -> Vec<Task> {
    let all = (0..experiment.cells.len())
        .flat_map(|cell| (1..=experiment.runs).map(move |run| Task { cell, run }));
    all.filter(|task| !done.cells[task.cell].finished.contains_key(&task.run)).collect()
}

/// For each cell, a hash of everything that its runs depend on.
pub(crate) fn cell_keys(experiment: &Experiment, instances: &[Arc<Instance>]) -> Vec<String> {
    let mut keys = Vec::new();
    for (info, instance) in experiment.instances.iter().zip(instances) {
        // Changes if the code of the metric does.
        let probe = instance.tour_length(&(0..info.cities as City).collect::<Vec<_>>());
        for algorithm in &experiment.algorithms {
            let bks = info.best_known().filter(|_| {
                algorithm.reads_bks || experiment.budget.target_deviation_pct.is_some()
            });
            let parameters: BTreeMap<_, _> = algorithm.parameters.iter().collect();
            let inputs = json!([
                experiment.seed,
                experiment.budget,
                info.name,
                info.fingerprint,
                probe,
                bks,
                algorithm.name,
                algorithm.kind,
                algorithm.code,
                parameters
            ]);
            keys.push(format!("{:032x}", xxh3_128(inputs.to_string().as_bytes())));
        }
    }
    keys
}

/// Refuses, before any run starts, an algorithm that needs more memory than there is.
pub(crate) fn check_memory(config: &Config, tasks: &[Task], jobs: usize) -> Result<()> {
    for tasks in tasks.chunk_by(|a, b| a.cell == b.cell) {
        let (instance, algorithm) = config.experiment.cell(tasks[0].cell);
        let index = tasks[0].cell % config.solvers.len();
        if let Solver::BuiltIn(configured) = &config.solvers[index]
            && let Err(cause) = fits_in_memory(
                configured.algorithm().memory(instance.cities),
                jobs.min(tasks.len()),
            )
        {
            bail!(
                "{}: {} on {} {cause}",
                config.solver_places[index],
                algorithm.name,
                instance.name
            );
        }
    }
    Ok(())
}

pub(crate) fn fits_in_memory(each: u64, at_once: usize) -> Result<()> {
    const TRIVIAL: u64 = 64 << 20;
    let needed = each.saturating_mul(at_once as u64);
    if needed < TRIVIAL {
        return Ok(());
    }
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    let available = system
        .cgroup_limits()
        .map_or(u64::MAX, |limits| limits.total_memory)
        .min(system.available_memory());
    let gigabytes = |bytes: u64| format!("{:.1} GB", bytes as f64 / 1e9);
    // Reserving touches no memory, and finds a limit on the address space.
    let reserves = || {
        std::hint::black_box(Vec::<u8>::new())
            .try_reserve_exact(usize::try_from(needed).unwrap_or(usize::MAX))
            .is_ok()
    };
    let limit = match needed > available && sysinfo::IS_SUPPORTED_SYSTEM {
        true => format!("only {} is available", gigabytes(available)),
        false if reserves() => return Ok(()),
        false => "this process may not use that much".to_owned(),
    };
    bail!(
        "needs about {} of memory ({} for each of {at_once} at once), but {limit}; give an ant algorithm candidate lists (candidates = 20), use a smaller population, or lower --jobs",
        gigabytes(needed),
        gigabytes(each)
    )
}
