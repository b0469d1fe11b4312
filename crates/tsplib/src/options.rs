//! Options that settle how an ambiguous file is read.

use std::str::FromStr;

use crate::error::{Error, error, excerpt};
use crate::{Layout, Metric};

/// What to assume when reading an instance. The default recognises everything by content.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Replaces the file's own metric.
    pub metric: Option<Metric>,
    /// What a plain table holds.
    pub form: Option<Form>,
    /// The coordinate columns, by header or by number from 1: x, y and perhaps z, or longitude
    /// and latitude. Empty recognises them.
    pub columns: Vec<String>,
    /// The decimal mark of a plain table.
    pub decimal: Option<DecimalMark>,
    /// The encoding of a file with no byte-order mark, such as `gbk` or `windows-1251`.
    pub encoding: Option<String>,
}

/// What a plain table holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// One city to a row.
    Coordinates,
    /// Distances, in a layout that is recognised from the rows.
    Matrix,
    /// Distances, in the given layout.
    Layout(Layout),
}

/// The character between a number's whole part and its fraction.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// Finds a name whatever its letter case, hyphens and underscores.
pub(crate) fn choose<T: Copy>(text: &str, names: &[(T, &str)]) -> Option<T> {
    let fold = |name: &str| name.trim().to_lowercase().replace(['_', '-', ' '], "");
    let wanted = fold(text);
    names.iter().find(|(_, name)| fold(name) == wanted).map(|&(value, _)| value)
}

impl FromStr for Form {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        choose(text, &[(Self::Coordinates, "coordinates"), (Self::Matrix, "matrix")])
            .or_else(|| text.parse().ok().map(Self::Layout))
            .ok_or_else(|| {
                error!(Unsupported, "form {} is unknown; use coordinates, matrix, or a TSPLIB layout such as lower_row or upper_diag_row", excerpt(text))
            })
    }
}

impl FromStr for DecimalMark {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        choose(
            text,
            &[
                (Self::Point, "point"),
                (Self::Point, "."),
                (Self::Comma, "comma"),
                (Self::Comma, ","),
            ],
        )
        .ok_or_else(|| {
            error!(Unsupported, "decimal mark {} is unknown; use point or comma", excerpt(text))
        })
    }
}
