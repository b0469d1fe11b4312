//! Distance functions, as defined by TSPLIB95 (Reinelt, 1991), and two unrounded ones.

use std::fmt;
use std::str::FromStr;

use crate::Point;
use crate::error::{Error, error, excerpt};
use crate::geography;

/// How the distance between two cities is obtained.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Metric {
    /// Straight-line distance, not rounded.
    Euclidean,
    /// Great-circle kilometres, not rounded; points are longitude and latitude in degrees.
    Haversine,
    /// Straight-line distance in the plane, rounded to the nearest integer.
    Euc2d,
    /// Straight-line distance in space, rounded to the nearest integer.
    Euc3d,
    /// Manhattan distance in the plane, rounded.
    Man2d,
    /// Manhattan distance in space, rounded.
    Man3d,
    /// Largest coordinate difference in the plane, rounded.
    Max2d,
    /// Largest coordinate difference in space, rounded.
    Max3d,
    /// Straight-line distance in the plane, rounded up.
    Ceil2d,
    /// TSPLIB's geographical distance; points are latitude and longitude as `DDD.MM`.
    Geo,
    /// TSPLIB's pseudo-Euclidean distance.
    Att,
    /// Distances are listed in a matrix.
    Explicit,
}

const NAMES: [(Metric, &str); 12] = [
    (Metric::Euclidean, "euclidean"),
    (Metric::Haversine, "haversine"),
    (Metric::Euc2d, "euc_2d"),
    (Metric::Euc3d, "euc_3d"),
    (Metric::Man2d, "man_2d"),
    (Metric::Man3d, "man_3d"),
    (Metric::Max2d, "max_2d"),
    (Metric::Max3d, "max_3d"),
    (Metric::Ceil2d, "ceil_2d"),
    (Metric::Geo, "geo"),
    (Metric::Att, "att"),
    (Metric::Explicit, "explicit"),
];

impl Metric {
    /// The name used in configs and outputs.
    pub fn name(self) -> &'static str {
        NAMES[self as usize].1
    }

    /// Whether TSPLIB defines this metric.
    pub(crate) fn is_tsplib(self) -> bool {
        !matches!(self, Self::Euclidean | Self::Haversine)
    }

    /// The number of coordinates this metric needs, if it is fixed.
    pub(crate) fn dimensions(self) -> Option<usize> {
        match self {
            Self::Euclidean | Self::Explicit => None,
            Self::Euc3d | Self::Man3d | Self::Max3d => Some(3),
            _ => Some(2),
        }
    }

    #[inline]
    pub(crate) fn between(self, a: &Point, b: &Point) -> f64 {
        let [dx, dy, dz] = [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
        let squared = dx * dx + dy * dy + dz * dz;
        match self {
            Self::Euclidean | Self::Explicit => squared.sqrt(),
            Self::Euc2d | Self::Euc3d => nearest_integer(squared.sqrt()),
            Self::Ceil2d => round_up(squared.sqrt()),
            Self::Att => round_up((squared / 10.0).sqrt()),
            Self::Man2d | Self::Man3d => nearest_integer(dx.abs() + dy.abs() + dz.abs()),
            Self::Max2d | Self::Max3d => nearest_integer(dx.abs().max(dy.abs()).max(dz.abs())),
            Self::Geo => geography::tsplib_distance(a, b),
            Self::Haversine => geography::great_circle_km(a, b),
        }
    }
}

/// TSPLIB's `nint`: halves go up. A cast, because `floor` is a library call on baseline x86-64.
#[inline]
fn nearest_integer(x: f64) -> f64 {
    (x + 0.5) as i64 as f64
}

#[inline]
fn round_up(x: f64) -> f64 {
    let whole = x as i64;
    (whole + i64::from((whole as f64) < x)) as f64
}

impl fmt::Display for Metric {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Metric {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        crate::options::choose(text, &NAMES).ok_or_else(|| {
            let known = NAMES.map(|(_, name)| name).join(", ");
            error!(Unsupported, "metric {} is not supported; use one of {known}", excerpt(text))
        })
    }
}
