//! Reading an instance in whichever form its content shows.

use std::path::Path;

use crate::error::Result;
use crate::text::{self, LARGEST_FILE};
use crate::{City, Instance, Metric, ReadOptions, table, tsplib};

/// An instance, with how it was read.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Loaded {
    /// The instance.
    pub instance: Instance,
    /// The form that was recognised, in words.
    pub form: String,
    /// What the user should know about this reading.
    pub warnings: Vec<String>,
}

impl Loaded {
    pub(crate) fn new(instance: Instance, form: String, mut warnings: Vec<String>) -> Self {
        warnings.extend(rounding_warning(&instance));
        Self { instance, form, warnings }
    }
}

/// Reads an instance file, which may be gzipped.
pub fn load(path: &Path, options: &ReadOptions) -> Result<Loaded> {
    let bytes = text::read_bytes(path, LARGEST_FILE)?;
    parse(&bytes, &stem(path), options).map_err(|e| e.in_file(path))
}

/// Reads an instance from a file's bytes. `name` is used unless the content gives one.
pub fn parse(bytes: &[u8], name: &str, options: &ReadOptions) -> Result<Loaded> {
    let decoded = text::decode(bytes, options.encoding.as_deref(), LARGEST_FILE)?;
    let read = if tsplib::recognises(&decoded.text) { tsplib::read } else { table::read };
    let mut loaded = read(&decoded.text, name, options)?;
    if let Some(encoding) = decoded.guessed {
        loaded.form += &format!(", encoding guessed as {encoding}");
    }
    Ok(loaded)
}

/// The file's name without `.gz` and without its extension.
pub(crate) fn stem(path: &Path) -> String {
    let gzipped = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    let path = if gzipped { path.with_extension("") } else { path.to_owned() };
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// Looks at the nearest neighbours of a sample of cities, since those are the edges tours use.
fn rounding_warning(instance: &Instance) -> Option<String> {
    const SAMPLE: usize = 32;
    let metric = instance.metric();
    if matches!(
        metric,
        Metric::Euclidean | Metric::Haversine | Metric::Geo | Metric::Ceil2d | Metric::Att
    ) {
        return None;
    }
    let points = instance.points()?;
    let sample = (0..points.len()).step_by(points.len().div_ceil(SAMPLE));
    let collapses = |&city: &usize| {
        points.iter().enumerate().any(|(other, point)| {
            (point[0] - points[city][0]).abs() < 0.5
                && *point != points[city]
                && instance.distance(city as City, other as City) == 0.0
        })
    };
    let percent = 100 * sample.clone().filter(collapses).count() / sample.count();
    (percent >= 10).then(|| {
        format!("metric {metric} rounds the distance to a distinct neighbour to 0 for about {percent}% of the cities; use metric euclidean, or scale the coordinates up")
    })
}
