//! The description of an experiment: all that a report needs beside the runs. It is part of the
//! store's format, so a later release must still read every field written here.

use serde::{Deserialize, Serialize};
use tourney_algorithms::Parameters;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Experiment {
    pub(crate) name: String,
    pub(crate) seed: u64,
    pub(crate) runs: u32,
    pub(crate) focus: Option<String>,
    pub(crate) budget: Limits,
    /// The deviation that counts as a success in the report.
    pub(crate) target_deviation_pct: f64,
    pub(crate) instances: Vec<InstanceInfo>,
    pub(crate) algorithms: Vec<AlgorithmInfo>,
    pub(crate) claims: Vec<Claim>,
    /// Why each claim that cannot be checked here is left out.
    #[serde(default)]
    pub(crate) claims_left_out: Vec<String>,
    /// The key of each cell, instance by instance. A stored run counts only under its cell's key.
    pub(crate) cells: Vec<String>,
}

impl Experiment {
    /// A cell is one instance with one algorithm.
    pub(crate) fn cell(&self, cell: usize) -> (&InstanceInfo, &AlgorithmInfo) {
        (
            &self.instances[cell / self.algorithms.len()],
            &self.algorithms[cell % self.algorithms.len()],
        )
    }

    /// Whether every index points at something, which an edited file need not keep.
    pub(crate) fn is_consistent(&self) -> bool {
        let within = |indices: &[usize], count: usize| {
            !indices.is_empty() && indices.iter().all(|&index| index < count)
        };
        let holds = |claim: &Claim| {
            let rivals = match &claim.test {
                Test::Reaches { .. } => &claim.algorithms,
                Test::Beats { rivals, .. } | Test::Wins { rivals, .. } => rivals,
            };
            within(&claim.instances, self.instances.len())
                && within(&claim.algorithms, self.algorithms.len())
                && within(rivals, self.algorithms.len())
        };
        self.total_runs() > 0
            && self.cells.len() == self.instances.len() * self.algorithms.len()
            && self.claims.iter().all(holds)
    }

    pub(crate) fn total_runs(&self) -> usize {
        self.cells.len() * self.runs as usize
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Limits {
    pub(crate) iterations: Option<u64>,
    pub(crate) evaluations: Option<u64>,
    pub(crate) seconds: Option<f64>,
    pub(crate) target_deviation_pct: Option<f64>,
}

impl Limits {
    pub(crate) fn describe(&self) -> String {
        let limits = [
            self.iterations.map(|limit| format!("{limit} iterations")),
            self.evaluations.map(|limit| format!("{limit} evaluations")),
            self.seconds.map(|limit| format!("{limit} s of CPU")),
            self.target_deviation_pct.map(|limit| format!("a deviation of {limit}%")),
        ];
        limits.into_iter().flatten().collect::<Vec<_>>().join(" or ")
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct InstanceInfo {
    pub(crate) name: String,
    pub(crate) cities: usize,
    pub(crate) metric: String,
    pub(crate) symmetric: bool,
    pub(crate) form: String,
    pub(crate) fingerprint: String,
    /// As the config gives it.
    pub(crate) bks: Option<f64>,
    pub(crate) optimum: Option<Optimum>,
    pub(crate) lower_bound: Option<f64>,
    /// The checksum of the cities' places for drawing, if they have any.
    pub(crate) places: Option<String>,
}

impl InstanceInfo {
    pub(crate) fn best_known(&self) -> Option<f64> {
        self.bks.or(self.optimum.as_ref().map(|optimum| optimum.length))
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Optimum {
    pub(crate) length: f64,
    pub(crate) source: String,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct AlgorithmInfo {
    pub(crate) name: String,
    pub(crate) kind: String,
    pub(crate) parameters: Parameters,
    /// A fingerprint of the code that runs.
    pub(crate) code: String,
    pub(crate) reads_bks: bool,
    pub(crate) sweep: Option<Sweep>,
}

/// Where a variant comes from.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Sweep {
    pub(crate) of: String,
    pub(crate) keys: Vec<String>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Claim {
    pub(crate) id: String,
    pub(crate) statement: String,
    /// Indices into the experiment's lists.
    pub(crate) algorithms: Vec<usize>,
    pub(crate) instances: Vec<usize>,
    /// The number of runs that the claim's best and worst are taken from.
    pub(crate) runs: Option<u32>,
    pub(crate) test: Test,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", tag = "kind")]
pub(crate) enum Test {
    /// The statistic is at most `value`, once rounded to `decimals`.
    Reaches { statistic: Statistic, value: f64, decimals: usize },
    /// The statistic is below every rival's.
    Beats { statistic: Statistic, rivals: Vec<usize>, iteration: Option<u64> },
    /// No rival is ahead in at least so many of the instance × statistic contests.
    Wins { statistics: Vec<Statistic>, rivals: Vec<usize>, at_least: usize },
}

/// A column of Table 2 or Table 4, or the median. Less is better.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Statistic {
    Mean,
    Median,
    Best,
    Worst,
    MeanDevPct,
    MedianDevPct,
    BestDevPct,
    WorstDevPct,
    TimeToBestS,
    TimeS,
}

impl Statistic {
    pub(crate) const NAMES: [(&str, Self); 10] = [
        ("mean", Self::Mean),
        ("median", Self::Median),
        ("best", Self::Best),
        ("worst", Self::Worst),
        ("mean_dev_pct", Self::MeanDevPct),
        ("median_dev_pct", Self::MedianDevPct),
        ("best_dev_pct", Self::BestDevPct),
        ("worst_dev_pct", Self::WorstDevPct),
        ("time_to_best_s", Self::TimeToBestS),
        ("time_s", Self::TimeS),
    ];

    pub(crate) fn is_time(self) -> bool {
        matches!(self, Self::TimeToBestS | Self::TimeS)
    }

    pub(crate) fn is_deviation(self) -> bool {
        matches!(self, Self::MeanDevPct | Self::MedianDevPct | Self::BestDevPct | Self::WorstDevPct)
    }
}
