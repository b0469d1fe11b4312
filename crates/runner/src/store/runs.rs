//! The stored runs that belong to one experiment.

use std::collections::{BTreeMap, HashMap};
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use anyhow::{Context, Result};
use rayon::prelude::*;
use tourney_tsplib::City;

use super::record::{Entry, Machine, Measures, Record, RunResult};
use crate::experiment::Experiment;

/// Bytes of a segment that are parsed at once, in parallel.
const BATCH: usize = 4 << 20;

pub(crate) struct Runs {
    pub(crate) cells: Vec<CellRuns>,
    pub(crate) machines: Vec<Machine>,
    /// Stored runs that the experiment no longer asks for.
    pub(crate) unused: usize,
    /// Complete lines whose checksum is wrong.
    pub(crate) damaged: usize,
}

#[derive(Default, Clone)]
pub(crate) struct CellRuns {
    /// By run number.
    pub(crate) finished: BTreeMap<u32, Run>,
    /// The runs that have only ever failed.
    pub(crate) failed: BTreeMap<u32, Failure>,
    /// The first of the shortest runs. Other tours stay on disk.
    best: Option<(u32, Vec<City>)>,
}

#[derive(Clone)]
pub(crate) struct Run {
    pub(crate) seed: u64,
    pub(crate) measures: Measures,
}

#[derive(Clone)]
pub(crate) struct Failure {
    pub(crate) seed: u64,
    pub(crate) cause: String,
    pub(crate) stderr: String,
}

impl CellRuns {
    /// The best run's number, measures and tour.
    pub(crate) fn best(&self) -> Option<(u32, &Measures, &[City])> {
        self.best.as_ref().map(|(run, tour)| (*run, &self.finished[run].measures, &tour[..]))
    }

    /// Gives whether the record counts. The first finished copy of a run does, or else the last.
    fn add(&mut self, Record { run, seed, result, .. }: Record) -> bool {
        if self.finished.contains_key(&run) {
            return false;
        }
        match result {
            RunResult::Failed { cause, stderr } => {
                _ = self.failed.insert(run, Failure { seed, cause, stderr })
            }
            RunResult::Finished { mut measures, tour } => {
                if self.best().is_none_or(|(best_run, best, _)| {
                    (measures.length, run) < (best.length, best_run)
                }) {
                    self.best = Some((run, tour));
                }
                measures.trace.shrink_to_fit();
                self.failed.remove(&run);
                self.finished.insert(run, Run { seed, measures });
            }
        }
        true
    }
}

impl Runs {
    pub(crate) fn none(experiment: &Experiment) -> Self {
        Self {
            cells: vec![CellRuns::default(); experiment.cells.len()],
            machines: Vec::new(),
            unused: 0,
            damaged: 0,
        }
    }

    pub(crate) fn finished(&self) -> usize {
        self.cells.iter().map(|cell| cell.finished.len()).sum()
    }

    pub(crate) fn failed(&self) -> usize {
        self.cells.iter().map(|cell| cell.failed.len()).sum()
    }

    pub(crate) fn read_segment(&mut self, path: &Path, experiment: &Experiment) -> Result<()> {
        let unreadable = || format!("cannot read {}", path.display());
        let cell_of: HashMap<_, _> =
            experiment.cells.iter().map(String::as_str).zip(0usize..).collect();
        let mut reader =
            BufReader::with_capacity(1 << 16, File::open(path).with_context(unreadable)?);
        let (mut batch, mut ends, mut machine) = (Vec::new(), Vec::new(), None);
        loop {
            batch.clear();
            ends.clear();
            ends.push(0);
            while batch.len() < BATCH
                && reader.read_until(b'\n', &mut batch).with_context(unreadable)? > 0
            {
                ends.push(batch.len());
            }
            if batch.is_empty() {
                return Ok(());
            }
            let entries: Vec<_> = ends
                .par_windows(2)
                .map(|line| Entry::from_line(&batch[line[0]..line[1]]))
                .collect();
            for (entry, &end) in entries.into_iter().zip(&ends[1..]) {
                match entry {
                    // A last line with no end is where a process was stopped.
                    None => self.damaged += usize::from(batch[end - 1] == b'\n'),
                    Some(Entry::Machine(header)) => machine = Some(header),
                    Some(Entry::Run(record)) => match cell_of
                        .get(record.cell.as_str())
                        .filter(|_| (1..=experiment.runs).contains(&record.run))
                    {
                        None => self.unused += 1,
                        Some(&cell) if self.cells[cell].add(record) => {
                            let new =
                                machine.take().filter(|machine| !self.machines.contains(machine));
                            self.machines.extend(new);
                        }
                        Some(_) => {}
                    },
                }
            }
        }
    }
}
