//! The lines of a segment: format version 1, as docs/store.md describes it.

use serde::{Deserialize, Serialize};
use tourney_tsplib::City;

use crate::files::checksum;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Entry {
    /// The first line of a segment.
    Machine(Machine),
    Run(Record),
}

/// Where a segment's runs were computed.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Machine {
    pub(crate) version: String,
    pub(crate) cpu: String,
    pub(crate) system: String,
    pub(crate) threads: usize,
}

impl Machine {
    pub(crate) fn this(threads: usize) -> Self {
        let mut system = sysinfo::System::new();
        system.refresh_cpu_list(sysinfo::CpuRefreshKind::nothing());
        Self {
            version: env!("CARGO_PKG_VERSION").to_owned(),
            cpu: system.cpus().first().map_or("unknown", |cpu| cpu.brand().trim()).to_owned(),
            system: format!("{} {}", std::env::consts::OS, std::env::consts::ARCH),
            threads,
        }
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Record {
    pub(crate) cell: String,
    /// The two names are for people; `cell` decides where the run belongs.
    pub(crate) instance: String,
    pub(crate) algorithm: String,
    pub(crate) run: u32,
    pub(crate) seed: u64,
    pub(crate) result: RunResult,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum RunResult {
    Finished { measures: Measures, tour: Vec<City> },
    Failed { cause: String, stderr: String },
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Measures {
    pub(crate) length: f64,
    /// An outside program need not report these two.
    pub(crate) iterations: Option<u64>,
    pub(crate) evaluations: Option<u64>,
    pub(crate) seconds: f64,
    /// Every improvement; the last is `length`.
    pub(crate) trace: Vec<Improvement>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) note: Option<String>,
}

impl Measures {
    /// When the best tour was found.
    pub(crate) fn best(&self) -> Improvement {
        self.trace.last().copied().unwrap_or_else(|| self.end())
    }

    pub(crate) fn end(&self) -> Improvement {
        Improvement {
            iteration: self.iterations.unwrap_or(0),
            evaluations: self.evaluations.unwrap_or(0),
            seconds: self.seconds,
            length: self.length,
        }
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(from = "(u64, u64, f64, f64)", into = "(u64, u64, f64, f64)")]
pub(crate) struct Improvement {
    pub(crate) iteration: u64,
    pub(crate) evaluations: u64,
    pub(crate) seconds: f64,
    pub(crate) length: f64,
}

impl From<(u64, u64, f64, f64)> for Improvement {
    fn from((iteration, evaluations, seconds, length): (u64, u64, f64, f64)) -> Self {
        Self { iteration, evaluations, seconds, length }
    }
}

impl From<Improvement> for (u64, u64, f64, f64) {
    fn from(point: Improvement) -> Self {
        (point.iteration, point.evaluations, point.seconds, point.length)
    }
}

impl Entry {
    pub(super) fn to_line(&self) -> serde_json::Result<String> {
        let entry = serde_json::to_string(self)?;
        Ok(format!("{{\"checksum\":\"{}\",\"entry\":{entry}}}\n", checksum(entry.as_bytes())))
    }

    /// Gives `None` for a line that is torn or damaged.
    pub(super) fn from_line(line: &[u8]) -> Option<Self> {
        let (sum, entry) =
            line.trim_ascii_end().strip_prefix(b"{\"checksum\":\"")?.split_at_checked(16)?;
        let entry = entry.strip_prefix(b"\",\"entry\":")?.strip_suffix(b"}")?;
        (checksum(entry).as_bytes() == sum)
            .then(|| serde_json::from_str(std::str::from_utf8(entry).ok()?).ok())?
    }
}
