//! `tourney report`

use std::path::PathBuf;

use anyhow::Result;

use super::Status;
use crate::analysis::Results;
use crate::store::{Runs, Store};
use crate::terminal::{counted, print, printable, warn};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// An experiment's output folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub(super) fn report(arguments: &Arguments) -> Result<Status> {
    let store = Store::at(&arguments.folder)?;
    let experiment = store.experiment()?;
    crate::report::check_folder(&store.folder, true)?;
    let runs = store.runs(&experiment)?;
    warn_of_damage(&runs);
    write_and_show(&Results::new(experiment, runs), &store)
}

pub(super) fn warn_of_damage(runs: &Runs) {
    if runs.damaged > 0 {
        warn(format_args!(
            "the store has {}, which are ignored",
            counted(runs.damaged, "damaged record")
        ));
    }
}

pub(super) fn write_and_show(results: &Results, store: &Store) -> Result<Status> {
    let cautions = crate::report::write(results, store)?;
    print(format_args!("\n{}\n", crate::report::summary(results)));
    cautions.iter().for_each(|caution| warn(printable(caution)));
    print(format_args!(
        "Tables, figures and tours are in {}. Start with {}.",
        store.folder.display(),
        store.folder.join("report.html").display()
    ));
    Ok(if results.runs.failed() > 0 { Status::Failed } else { Status::Done })
}
