//! Parameter values and what can be wrong with them.

use std::fmt::Display;
use std::ops::{Bound, RangeBounds};

/// Parameter values by name, as a config gives them.
pub type Parameters = serde_json::Map<String, serde_json::Value>;

/// Why an algorithm cannot be configured.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{message}")]
pub struct ParameterError {
    key: String,
    message: String,
}

impl ParameterError {
    /// `message` gives the cause and the remedy.
    pub fn new(key: &str, message: String) -> Self {
        Self { key: key.to_owned(), message }
    }

    /// The parameter at fault, or `kind`.
    pub fn key(&self) -> &str {
        &self.key
    }
}

/// Refuses a value outside `range`, giving the range and the value.
pub fn check_range<T: PartialOrd + Display>(
    key: &str,
    value: T,
    range: impl RangeBounds<T>,
) -> Result<(), ParameterError> {
    if range.contains(&value) {
        return Ok(());
    }
    let describe = |bound: Bound<&T>, included: &str, excluded: &str| match bound {
        Bound::Included(limit) => Some(format!("{included} {limit}")),
        Bound::Excluded(limit) => Some(format!("{excluded} {limit}")),
        Bound::Unbounded => None,
    };
    let limits = [
        describe(range.start_bound(), "at least", "above"),
        describe(range.end_bound(), "at most", "below"),
    ];
    let limits: Vec<_> = limits.into_iter().flatten().collect();
    Err(ParameterError::new(
        key,
        format!("`{key}` is {value}; use a value that is {}", limits.join(" and ")),
    ))
}

/// A number, or `"auto"` for one that the algorithm works out.
#[derive(Clone, Copy, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case", expecting = "expected a number or \"auto\"")]
pub(crate) enum OrAuto<T> {
    Auto,
    #[serde(untagged)]
    Value(T),
}

/// Above 0 and at most 1.
pub(crate) const SHARE: (Bound<f64>, Bound<f64>) = (Bound::Excluded(0.0), Bound::Included(1.0));

/// Refuses a quantity that is not positive, or so extreme that arithmetic on it would overflow.
pub(crate) fn check_positive(key: &str, value: f64) -> Result<(), ParameterError> {
    if (1e-50..=1e50).contains(&value) {
        return Ok(());
    }
    Err(ParameterError::new(
        key,
        format!("`{key}` is {value:?}; use a positive value, from 1e-50 to 1e50"),
    ))
}
