//! Reads a config, with its instances and claims, and refuses it whole if anything is wrong.

mod algorithms;
mod claims;
mod document;
mod instances;

use std::collections::HashMap;
use std::ops::Bound::{Excluded, Included};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, ensure};
pub(crate) use instances::tsplib_dir;
use tourney_algorithms::Registry;
use tourney_tsplib::Instance;
use unicode_normalization::UnicodeNormalization;

use self::document::{Document, Section, suggest};
use crate::execute::Solver;
use crate::experiment::{Experiment, Limits};
use crate::files::slug;
use crate::plan;

const MOST_RUNS: u64 = 10_000_000;
/// A year. It keeps every duration representable.
const MOST_SECONDS: f64 = 31_536_000.0;
const DEFAULT_TARGET_DEVIATION_PCT: f64 = 5.0;

/// What the command line changes in a config.
#[derive(Clone, Copy, Default)]
pub(crate) struct Overrides {
    pub(crate) runs: Option<u64>,
    pub(crate) seed: Option<u64>,
}

pub(crate) struct Config {
    pub(crate) experiment: Experiment,
    /// These two are in the order of the experiment's lists.
    pub(crate) instances: Vec<Arc<Instance>>,
    pub(crate) solvers: Vec<Solver>,
    /// `file:line` of each algorithm, and of the experiment's name.
    pub(crate) solver_places: Vec<String>,
    pub(crate) name_place: String,
    pub(crate) wants_lower_bounds: bool,
    pub(crate) baseline: PathBuf,
    pub(crate) tolerance_pct: f64,
    pub(crate) warnings: Vec<String>,
}

impl Config {
    pub(crate) fn read(path: &Path, registry: &Registry, overrides: Overrides) -> Result<Self> {
        ensure!(
            !path.is_dir(),
            "{0} is a folder; give a config file, or to rebuild a report use `tourney report {0}`",
            path.display()
        );
        let document = Document::read(path)?;
        let mut root = document.root()?;
        let name = root.name("name")?.unwrap_or_else(|| instances::name_of_file(path));
        let seed = overrides.seed.or(root.count("seed", ..)?).unwrap_or(1);
        let runs = overrides.runs.or(root.count("runs", 1..)?).unwrap_or(30);
        let (focus, claims_file) = (root.name("focus")?, root.text("claims")?);
        let (budget, report, check) =
            (root.section("budget")?, root.section("report")?, root.section("check")?);
        let (instance_sections, algorithm_sections) =
            (root.sections("instance")?, root.sections("algorithm")?);
        root.finish()?;
        if name.eq_ignore_ascii_case("baseline") {
            return Err(root.error("name", "results/baseline is kept for the regression gate; give the experiment another `name`"));
        }

        let budget = read_budget(budget.ok_or_else(|| {
            root.error("", "there is no [budget]; add one, with a line such as iterations = 200")
        })?)?;
        let (target, wants_lower_bounds) = report.map(read_report).transpose()?.unwrap_or_default();
        let (baseline, tolerance_pct) = check.map(read_check).transpose()?.unwrap_or_default();
        if instance_sections.is_empty() || algorithm_sections.is_empty() {
            return Err(root.error("", "an experiment needs an [[instance]] and an [[algorithm]]; add at least one of each"));
        }
        let mut warnings = Vec::new();
        let entrants = algorithms::read(algorithm_sections, registry, &budget)?;
        let (infos, instances) = instances::read(instance_sections, &budget, &mut warnings)?;
        if runs.saturating_mul((infos.len() * entrants.len()) as u64) > MOST_RUNS {
            let cells = infos.len() * entrants.len();
            return Err(root.error("runs", format!("{runs} runs in each of {cells} cells exceed the limit of {MOST_RUNS} runs in an experiment; use fewer")));
        }

        let names: Vec<_> = entrants.iter().map(|entrant| entrant.info.name.as_str()).collect();
        let find_focus = |focus: String| match position_of(&focus, &names) {
            Some(index) => Ok(names[index].to_owned()),
            None => Err(root.error(
                "focus",
                format!(
                    "the focus {focus:?} is not among the algorithms; {}",
                    suggest(&focus, &names)
                ),
            )),
        };
        let mut experiment = Experiment {
            seed,
            runs: runs as u32,
            focus: focus.map(find_focus).transpose()?,
            budget,
            target_deviation_pct: target
                .or(budget.target_deviation_pct)
                .unwrap_or(DEFAULT_TARGET_DEVIATION_PCT),
            instances: infos,
            algorithms: entrants.iter().map(|entrant| entrant.info.clone()).collect(),
            claims: Vec::new(),
            claims_left_out: Vec::new(),
            cells: Vec::new(),
            name,
        };
        experiment.cells = plan::cell_keys(&experiment, &instances);
        if let Some(file) = claims_file {
            let path = root.folder().join(file);
            let document = Document::read(&path).map_err(|cause| root.error("claims", cause))?;
            (experiment.claims, experiment.claims_left_out) =
                claims::read(document.root()?, &experiment, &mut warnings)?;
        }
        let baseline =
            baseline.unwrap_or_else(|| Path::new("results/baseline").join(slug(&experiment.name)));
        let (solvers, solver_places) =
            entrants.into_iter().map(|entrant| (entrant.solver, entrant.place)).unzip();
        let tolerance_pct = tolerance_pct.unwrap_or(0.0);
        Ok(Self {
            experiment,
            instances,
            solvers,
            solver_places,
            name_place: root.place("name"),
            wants_lower_bounds,
            baseline,
            tolerance_pct,
            warnings,
        })
    }

    pub(crate) fn default_folder(&self) -> PathBuf {
        Path::new("results").join(slug(&self.experiment.name))
    }
}

fn read_budget(mut section: Section) -> Result<Limits> {
    let limits = Limits {
        iterations: section.count("iterations", 1..)?,
        evaluations: section.count("evaluations", 1..)?,
        seconds: section.number("seconds", (Excluded(0.0), Included(MOST_SECONDS)))?,
        target_deviation_pct: section.number("target_deviation_pct", -100.0..)?,
    };
    section.finish()?;
    if limits.iterations.is_none() && limits.evaluations.is_none() && limits.seconds.is_none() {
        return Err(section.error(
            "",
            "this budget might never end a run; add iterations, evaluations or seconds",
        ));
    }
    Ok(limits)
}

fn read_report(mut section: Section) -> Result<(Option<f64>, bool)> {
    let read = (
        section.number("target_deviation_pct", -100.0..)?,
        section.flag("lower_bound")?.unwrap_or(false),
    );
    section.finish().map(|()| read)
}

fn read_check(mut section: Section) -> Result<(Option<PathBuf>, Option<f64>)> {
    let read = (
        section.text("baseline")?.map(|path| section.folder().join(path)),
        section.number("tolerance_pct", 0.0..)?,
    );
    section.finish().map(|()| read)
}

/// One form for accents, which macOS writes apart from their letters. A name decides the seeds.
fn composed(name: &str) -> String {
    name.nfc().collect()
}

/// Names are told apart without regard to letter case, as many file systems do.
fn position_of(name: &str, names: &[&str]) -> Option<usize> {
    let name = composed(name.trim()).to_lowercase();
    names.iter().position(|other| other.to_lowercase() == name)
}

/// Refuses a name that was used before.
#[derive(Default)]
struct UniqueNames(HashMap<String, String>);

impl UniqueNames {
    fn add(&mut self, name: &str, section: &Section, key: &str) -> Result<()> {
        match self.0.insert(name.to_lowercase(), section.place(key)) {
            Some(first) => Err(section.error(key, format!("duplicate {key} {name:?}, first used at {first}; give each entry a `{key}` of its own"))),
            None => Ok(()),
        }
    }
}
