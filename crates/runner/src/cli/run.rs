//! `tourney run`

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use clap::value_parser;
use tourney_algorithms::{Problem, Registry};

use super::Status;
use crate::analysis::Results;
use crate::config::{Config, Overrides};
use crate::plan::{self, Shard, Task};
use crate::store::{Machine, Runs, Store};
use crate::terminal::{counted, inform, print, warn};
use crate::{execute, gate, report};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The experiment, as a TOML file
    config: PathBuf,
    /// The output folder [default: results/NAME]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Runs at a time [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = value_parser!(u16).range(1..=4096))]
    jobs: Option<u16>,
    /// Runs of each algorithm on each instance, instead of the config's
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    runs: Option<u64>,
    /// The experiment's seed, instead of the config's
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Delete the stored runs first
    #[arg(long)]
    fresh: bool,
    /// List what would be computed, and change nothing
    #[arg(long)]
    dry_run: bool,
    /// Compute afresh, and fail if the results differ from the baseline
    #[arg(long)]
    check: bool,
    /// Compute afresh, and make the results the baseline
    #[arg(long, conflicts_with = "check")]
    bless: bool,
    /// Do only the Ith of N parts, and write no report
    #[arg(long, value_name = "I/N", conflicts_with_all = ["fresh", "check", "bless"])]
    shard: Option<Shard>,
}

pub(super) fn run(arguments: &Arguments, registry: &Registry) -> Result<Status> {
    let mut config = Config::read(
        &arguments.config,
        registry,
        Overrides { runs: arguments.runs, seed: arguments.seed },
    )?;
    show_reading(&config);
    rayon::ThreadPoolBuilder::new()
        .num_threads(arguments.jobs.map_or(0, usize::from))
        .build_global()?;
    let mut store = open_store(&config, arguments.out.as_deref())?;
    if arguments.dry_run {
        list(&config, &pending(arguments, &config, &store)?.1);
        return Ok(Status::Done);
    }
    if arguments.check && !config.baseline.join(report::TABLE2_FILE).exists() {
        print(format_args!(
            "Check failed: there is no baseline in {}; write one with --bless.",
            config.baseline.display()
        ));
        return Ok(Status::Failed);
    }
    if arguments.bless {
        report::check_folder(&config.baseline, false)?;
    }
    store.create().map_err(|cause| match arguments.out {
        Some(_) => anyhow!("{cause}, or give another --out"),
        None => anyhow!("{}: {cause}, or choose another folder with --out", config.name_place),
    })?;
    store.lock(arguments.shard)?;
    let (mut runs, tasks) = pending(arguments, &config, &store)?;
    add_lower_bounds(&mut config, &store);

    // From here on the input is good, and an error is a failure.
    let finish = || {
        compute(arguments, &config, &store, &tasks, &mut runs)?;
        let results = Results::new(config.experiment.clone(), runs);
        match arguments.shard {
            Some(shard) => Ok(end_shard(shard, &results, &store)),
            None => conclude(arguments, &config, &results, &store),
        }
    };
    Ok(finish().unwrap_or_else(|error| {
        inform(format_args!(
            "error: {error:#}. The runs so far are stored, and the same command carries on."
        ));
        Status::Failed
    }))
}

pub(super) fn open_store(config: &Config, out: Option<&Path>) -> Result<Store> {
    let store = Store::at(&out.map_or_else(|| config.default_folder(), Path::to_owned))?;
    report::check_folder(&store.folder, store.exists())?;
    Ok(store)
}

fn show_reading(config: &Config) {
    for instance in &config.experiment.instances {
        let symmetry = if instance.symmetric { "" } else { ", asymmetric" };
        inform(format_args!(
            "{}: {}; {}; metric {}{symmetry}",
            instance.name,
            instance.form,
            counted(instance.cities, "city"),
            instance.metric
        ));
    }
    config.warnings.iter().for_each(warn);
}

/// The runs to reuse, and those to compute.
fn pending(arguments: &Arguments, config: &Config, store: &Store) -> Result<(Runs, Vec<Task>)> {
    let experiment = &config.experiment;
    if arguments.fresh && store.exists() {
        inform(format_args!(
            "--fresh deletes {} from the store",
            counted(store.count_records()?, "run")
        ));
    }
    let runs = if arguments.fresh || arguments.check || arguments.bless {
        Runs::none(experiment)
    } else {
        store.runs(experiment)?
    };
    let is_ours = |task: &Task| {
        arguments.shard.is_none_or(|shard| task.shard(experiment, shard.count) == shard)
    };
    let tasks: Vec<_> = plan::pending(experiment, &runs).into_iter().filter(is_ours).collect();
    plan::check_memory(config, &tasks, rayon::current_num_threads())?;
    super::report::warn_of_damage(&runs);
    let unused = if runs.unused > 0 {
        format!("; {} more in the store are from other settings", runs.unused)
    } else {
        String::new()
    };
    inform(format_args!(
        "{}: {} reused, {} to compute{unused}",
        counted(experiment.total_runs(), "run"),
        runs.finished(),
        tasks.len()
    ));
    Ok((runs, tasks))
}

fn list(config: &Config, tasks: &[Task]) {
    for tasks in tasks.chunk_by(|a, b| a.cell == b.cell) {
        let (instance, algorithm) = config.experiment.cell(tasks[0].cell);
        let stretch = |tasks: &[Task]| {
            if let [first, .., last] = tasks {
                format!("{}-{}", first.run, last.run)
            } else {
                tasks[0].run.to_string()
            }
        };
        let stretches: Vec<_> = tasks.chunk_by(|a, b| a.run + 1 == b.run).map(stretch).collect();
        print(format_args!(
            "{} / {}: {} ({})",
            instance.name,
            algorithm.name,
            counted(tasks.len(), "run"),
            stretches.join(", ")
        ));
    }
    print(format_args!("{} would be computed.", counted(tasks.len(), "run")));
}

pub(super) fn add_lower_bounds(config: &mut Config, store: &Store) {
    use rayon::prelude::*;
    let stored = store.experiment().map(|experiment| experiment.instances).unwrap_or_default();
    let instances = config.experiment.instances.par_iter_mut().zip(&config.instances);
    instances.filter(|(info, _)| config.wants_lower_bounds && info.optimum.is_none()).for_each(
        |(info, instance)| {
            let known = stored
                .iter()
                .find(|stored| stored.fingerprint == info.fingerprint)
                .and_then(|stored| stored.lower_bound);
            let compute = || {
                tourney_algorithms::lower_bound(&Problem::new(instance.clone(), None))
                    .inspect_err(|cause| warn(format_args!("{}: {cause}", info.name)))
                    .ok()
            };
            info.lower_bound = known.or_else(compute);
        },
    );
}

fn compute(
    arguments: &Arguments,
    config: &Config,
    store: &Store,
    tasks: &[Task],
    runs: &mut Runs,
) -> Result<()> {
    if arguments.shard.is_none() {
        store.sweep_scratch();
    }
    if arguments.fresh {
        store.delete_runs()?;
    }
    store.describe(config)?;
    if tasks.is_empty() {
        return Ok(());
    }
    let segment = store.new_segment(Machine::this(rayon::current_num_threads()))?;
    execute::execute(config, tasks, &segment, &store.scratch())?;

    runs.read_segment(&segment.close()?, &config.experiment)
}

fn end_shard(shard: Shard, results: &Results, store: &Store) -> Status {
    let mut status = Status::Done;
    for (cell, runs) in results.runs.cells.iter().enumerate() {
        let (instance, algorithm) = results.experiment.cell(cell);
        for (run, failure) in runs.failed.iter().filter(|(run, _)| {
            Task { cell, run: **run }.shard(&results.experiment, shard.count) == shard
        }) {
            warn(format_args!(
                "run {run} of {} on {} failed: {}",
                algorithm.name, instance.name, failure.cause
            ));
            status = Status::Failed;
        }
    }
    print(format_args!(
        "Shard {}/{} has ended. Once all have: tourney report {}",
        shard.index,
        shard.count,
        store.folder.display()
    ));
    status
}

fn conclude(
    arguments: &Arguments,
    config: &Config,
    results: &Results,
    store: &Store,
) -> Result<Status> {
    let status = super::report::write_and_show(results, store)?;
    let baseline = config.baseline.display();
    match (status, arguments.bless, arguments.check) {
        (Status::Failed, true, _) => print("The baseline is unchanged, since runs failed."),
        (Status::Done, true, _) => {
            report::write_baseline(results, store, &config.baseline)?;
            print(format_args!("Baseline written to {baseline}."));
        }
        (.., true) => {
            let differences = gate::differences(results, &config.baseline, config.tolerance_pct)
                .unwrap_or_else(|cause| vec![cause.to_string()]);
            if !differences.is_empty() {
                print(format_args!(
                    "\nCheck failed against {baseline}:\n  {}\nIf the change is intended, renew the baseline with --bless.",
                    differences.join("\n  ")
                ));
                return Ok(Status::Failed);
            }
            print(format_args!("Check passed: every cell and verdict matches {baseline}."));
        }
        _ => {}
    }
    Ok(status)
}
