//! What a reader must know before trusting the tables.

use super::{Results, Source, significant};
use crate::store::Measures;
use crate::terminal::{counted, printable};

/// Work that differs by less than this factor counts as equal.
const EQUAL_WORK: f64 = 1.1;

fn listed<'a>(names: impl Iterator<Item = &'a str>) -> Option<String> {
    const MOST: usize = 8;
    let names: Vec<_> = names.collect();
    let more = if names.len() > MOST {
        format!(" and {} more", names.len() - MOST)
    } else {
        String::new()
    };
    (!names.is_empty()).then(|| names[..names.len().min(MOST)].join(", ") + &more)
}

impl Results {
    pub(crate) fn cautions(&self) -> Vec<String> {
        let (experiment, total) = (&self.experiment, self.experiment.total_runs());
        let instances_where = |test: &dyn Fn(usize) -> bool| {
            listed(
                self.instances()
                    .filter(|&index| test(index))
                    .map(|index| experiment.instances[index].name.as_str()),
            )
        };
        let cautions = [
            (self.missing() > 0).then(|| format!("{} of {total} runs are missing, so these results are incomplete. Run the config again to compute them.", self.missing())),
            self.failure_caution(),
            self.note_caution(),
            self.unequal_work(),
            listed(experiment.algorithms.iter().filter(|algorithm| algorithm.reads_bks).map(|algorithm| algorithm.name.as_str()))
                .filter(|_| experiment.instances.iter().any(|instance| instance.best_known().is_some()))
                .map(|names| format!("{names} read the BKS during the search, which a solver of a new instance cannot do.")),
            instances_where(&|index| self.references[index].is_some_and(|reference| reference.source == Source::BestFound))
                .map(|names| format!("No optimum is known for {names}: deviations there are from the best length found in this experiment.")),
            instances_where(&|index| self.cells_of(index).any(|cell| cell.deviations().iter().any(|&deviation| deviation < 0.0)))
                .map(|names| format!("A run is shorter than the config's BKS on {names}. Check that the BKS is for this metric.")),
            instances_where(&|index| experiment.instances[index].places.is_none()).map(|names| format!("There is no route figure for {names}: the instance has no coordinates.")),
        ];
        cautions.into_iter().flatten().collect()
    }

    fn failure_caution(&self) -> Option<String> {
        let (cell, (run, failure)) =
            self.cells().find_map(|cell| Some((cell, cell.runs.failed.first_key_value()?)))?;
        Some(format!(
            "{} failed, and the statistics leave failed runs out. The first is run {run} of {} on {}: {}. failures.csv lists them all.",
            counted(self.runs.failed(), "run"),
            cell.algorithm.name,
            cell.instance.name,
            printable(&failure.cause)
        ))
    }

    fn note_caution(&self) -> Option<String> {
        let mut notes = self.cells().flat_map(|cell| {
            cell.measures().filter_map(move |run| Some((cell, run.note.as_ref()?)))
        });
        let (cell, note) = notes.next()?;
        Some(format!(
            "{} on {}: {note}. runs.csv has such a note on {}.",
            cell.algorithm.name,
            cell.instance.name,
            counted(1 + notes.count(), "run")
        ))
    }

    /// Compares what the budget is meant to equalise: time if it has a time limit, or else evaluations.
    fn unequal_work(&self) -> Option<String> {
        let budget = &self.experiment.budget;
        let by_time = budget.seconds.is_some()
            || self.cells().any(|cell| cell.measures().any(|run| run.evaluations.is_none()));
        // A run that stopped at the target did not use what it was given.
        let spent = |cell: super::Cell, run: &Measures| match budget
            .target_deviation_pct
            .and_then(|target| cell.first_hit(run, target))
        {
            Some(_) => None,
            None if by_time => Some(run.seconds),
            None => run.evaluations.map(|evaluations| evaluations as f64),
        };
        let mut work: Vec<_> = self
            .algorithms()
            .filter_map(|algorithm| {
                let cells = self.instances().map(|instance| self.cell(instance, algorithm));
                let all: Vec<_> = cells
                    .flat_map(|cell| cell.measures().filter_map(move |run| spent(cell, run)))
                    .collect();
                Some((super::stats::mean(&all)?, &self.experiment.algorithms[algorithm].name))
            })
            .collect();
        work.sort_by(|a, b| a.0.total_cmp(&b.0));
        let ((least, poorest), (most, richest)) = (work.first()?, work.last()?);
        let (unit, remedy) = if by_time {
            ("s of CPU", "")
        } else {
            ("evaluations", " A budget of evaluations or seconds evens this out.")
        };
        (*most > EQUAL_WORK * least).then(|| format!("The algorithms did unequal work: from {} {unit} a run ({poorest}) to {} ({richest}).{remedy}", significant(*least), significant(*most)))
    }
}
