//! Proven optima, keyed by a fingerprint of the data and the metric.

use std::sync::LazyLock;

use crate::Metric;

/// An instance with a proven optimum.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct CatalogueEntry {
    /// The instance's usual name. It is never used for matching.
    pub name: &'static str,
    /// The number of cities.
    pub cities: usize,
    /// The metric under which the optimum holds.
    pub metric: Metric,
    /// The length of an optimal tour.
    pub length: f64,
    /// Where the proof comes from.
    pub source: &'static str,
    pub(crate) fingerprint: &'static str,
}

/// Every instance whose optimum is known.
pub fn catalogue() -> &'static [CatalogueEntry] {
    static ENTRIES: LazyLock<Vec<CatalogueEntry>> = LazyLock::new(|| {
        let rows = include_str!("../data/catalogue.csv").lines().skip(1);
        rows.map(|row| entry(row).expect("the built-in catalogue is well formed")).collect()
    });
    &ENTRIES
}

fn entry(row: &'static str) -> Option<CatalogueEntry> {
    let mut fields = row.split(',');
    Some(CatalogueEntry {
        name: fields.next()?,
        cities: fields.next()?.parse().ok()?,
        metric: fields.next()?.parse().ok()?,
        length: fields.next()?.parse().ok()?,
        fingerprint: fields.next()?,
        source: fields.next()?,
    })
}
