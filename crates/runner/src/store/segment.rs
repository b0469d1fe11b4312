//! A segment: the file to which one process appends its runs. No other process ever writes to it.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::{Duration, Instant, SystemTime};

use anyhow::{Result, anyhow};

use super::record::{Entry, Machine, Record};
use crate::files::cannot_write;

/// A written run survives the process. This bounds what a power cut can take.
const SYNC_EVERY: Duration = Duration::from_secs(2);
const PREFIX: &str = "runs-";
const SUFFIX: &str = ".jsonl";

pub(crate) struct Segment {
    path: PathBuf,
    /// With the time of the last sync; `None` after a write has failed, perhaps half way.
    file: Mutex<Option<(File, Instant)>>,
}

/// Whether the name is one that [`Segment::create`] gives.
pub(super) fn is_segment(path: &Path) -> bool {
    let name = path.file_name().and_then(|name| {
        name.to_str()?.strip_prefix(PREFIX)?.strip_suffix(SUFFIX)?.split_once('-')
    });
    name.is_some_and(|(time, unique)| {
        time.len() == 20 && time.bytes().all(|byte| byte.is_ascii_digit()) && unique.len() == 8
    })
}

impl Segment {
    /// Names sort by age, and differ between machines.
    pub(super) fn create(folder: &Path, machine: Machine) -> Result<Self> {
        let nanoseconds = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
        let created = tempfile::Builder::new()
            .prefix(&format!("{PREFIX}{nanoseconds:020}-"))
            .suffix(SUFFIX)
            .rand_bytes(8)
            .make_in(folder, |path| File::create_new(path));
        let (file, path) = created
            .and_then(|file| file.keep().map_err(|failure| failure.error))
            .map_err(|cause| cannot_write(folder, cause))?;
        let segment = Self { path, file: Mutex::new(Some((file, Instant::now()))) };
        segment.write(&Entry::Machine(machine))?;
        Ok(segment)
    }

    pub(crate) fn append(&self, record: Record) -> Result<()> {
        self.write(&Entry::Run(record))
    }

    fn write(&self, entry: &Entry) -> Result<()> {
        let line = entry.to_line()?;
        let mut slot = self.file.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        let (mut file, mut synced) = slot.take().ok_or_else(|| {
            anyhow!("cannot write {}; check the disk's free space", self.path.display())
        })?;
        file.write_all(line.as_bytes()).map_err(|cause| cannot_write(&self.path, cause))?;
        if synced.elapsed() > SYNC_EVERY {
            file.sync_data().map_err(|cause| cannot_write(&self.path, cause))?;
            synced = Instant::now();
        }
        *slot = Some((file, synced));
        Ok(())
    }

    /// On a network file system, a full disk may show only here.
    pub(crate) fn close(self) -> Result<PathBuf> {
        if let Ok(Some((file, _))) = self.file.into_inner() {
            file.sync_data().map_err(|cause| cannot_write(&self.path, cause))?;
        }
        Ok(self.path)
    }
}
