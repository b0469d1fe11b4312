//! `tourney submit`

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::Result;
use tourney_algorithms::Registry;

use super::Status;
use crate::analysis::Results;
use crate::config::{Config, Overrides};
use crate::plan;
use crate::slurm::Submitter;
use crate::terminal::{counted, print, warn};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The experiment, as a TOML file
    config: PathBuf,
    /// The number of parts; each is one task of the job array
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    shards: u32,
    /// The output folder, which every node must see [default: results/NAME]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Options for sbatch, such as --time=2:00:00 --cpus-per-task=8
    #[arg(last = true, value_name = "SBATCH_ARGS")]
    sbatch: Vec<String>,
}

pub(super) fn submit(arguments: &Arguments, registry: &Registry) -> Result<Status> {
    let config = Config::read(&arguments.config, registry, Overrides::default())?;
    config.warnings.iter().for_each(warn);
    let store = super::run::open_store(&config, arguments.out.as_deref())?;
    store.create()?;
    let (experiment, shards) = (&config.experiment, arguments.shards as usize);
    let submitter = Submitter {
        config: &arguments.config,
        out: &store.folder,
        folder: store.path("slurm"),
        shards,
        sbatch_arguments: &arguments.sbatch,
    };
    // The queue first: a shard that ends in between is then found in the store.
    let mut queued = submitter.queued()?;
    let runs = store.runs(experiment)?;
    let incomplete: BTreeSet<_> = plan::pending(experiment, &runs)
        .iter()
        .map(|task| task.shard(experiment, shards).index)
        .collect();
    let wanted = &incomplete - &queued.shards;

    if incomplete.is_empty() {
        print(format_args!(
            "All {} are in the store; nothing to submit.",
            counted(experiment.total_runs(), "run")
        ));
        let mut config = config;
        super::run::add_lower_bounds(&mut config, &store);
        store.describe(&config)?;
        return super::report::write_and_show(&Results::new(config.experiment, runs), &store);
    }
    if wanted.is_empty() {
        print(format_args!(
            "The missing runs belong to {} still in the queue; nothing to submit.",
            counted(incomplete.len(), "shard")
        ));
        return Ok(Status::Done);
    }
    if store.experiment().is_err() {
        // So that the report can say what is missing even if no shard ever starts.
        store.describe(&config)?;
    }
    let array = submitter.submit_array(&wanted)?;
    print(format_args!(
        "Submitted {} of {shards} shards as job {array}; {} reused.",
        wanted.len(),
        counted(runs.finished(), "run")
    ));
    queued.arrays.insert(array);
    let report = submitter.submit_report(&queued.arrays)?;
    print(format_args!(
        "Job {report} then writes the report to {}. Logs are in {}.",
        store.folder.display(),
        submitter.folder.display()
    ));
    Ok(Status::Done)
}
