//! The regression gate: holds fresh results to a baseline's tables.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, anyhow};

use crate::analysis::Results;
use crate::report::{self, CLAIMS_FILE, TABLE2_FILE, TABLE3_FILE};

/// A table's rows by their key, each as its values by column.
type Rows = BTreeMap<String, BTreeMap<String, String>>;

/// Everything that differs from the baseline, a line each. Times are not compared.
pub(crate) fn differences(
    results: &Results,
    baseline: &Path,
    tolerance_pct: f64,
) -> Result<Vec<String>> {
    let current = report::gated_tables(results)?;
    let mut differences = Vec::new();
    let mut compare =
        |file: &str,
         key: &[&str],
         columns: &[&str],
         moved: &dyn Fn(&str, &str, &str) -> bool|
         -> Result<()> {
            let path = baseline.join(file);
            let old = tourney_tsplib::read_text(&path, u64::from(u32::MAX))?;
            let old = rows(old.as_bytes(), key, columns).map_err(|cause| {
                anyhow!(
                    "{}: {cause}; restore the baseline, or write it again with --bless",
                    path.display()
                )
            })?;
            let new = rows(&current[file], key, columns)?;
            differences.extend(old.keys().filter(|key| !new.contains_key(*key)).map(|key| {
                format!("{key}: in the baseline's {file}, but missing from these results")
            }));
            for (key, row) in &new {
                let Some(old_row) = old.get(key) else {
                    differences.push(format!("{key}: missing from the baseline's {file}"));
                    continue;
                };
                let is_timed = row.get("depends_on_time").is_some_and(|timed| timed == "true");
                for column in columns
                    .iter()
                    .filter(|column| !is_timed && moved(column, &old_row[**column], &row[**column]))
                {
                    let [old, new] = [old_row, row]
                        .map(|row| if row[*column].is_empty() { "absent" } else { &row[*column] });
                    differences.push(format!("{key}: {column} was {old}, is now {new}"));
                }
            }
            Ok(())
        };
    let beyond = |old: &str, new: &str, tolerance: &dyn Fn(f64) -> f64| match (
        old.parse::<f64>(),
        new.parse::<f64>(),
    ) {
        (Ok(old), Ok(new)) if old.is_finite() && new.is_finite() => {
            (new - old).abs() > tolerance(old)
        }
        _ => old != new,
    };
    let deviations = ["runs", "mean_dev_pct", "best_dev_pct", "worst_dev_pct"];
    compare(TABLE2_FILE, &["instance", "algorithm"], &deviations, &|column, old, new| {
        beyond(old, new, &|_| if column == "runs" { 0.0 } else { tolerance_pct })
    })?;
    // Where deviations are from the best length found, all lengths could move and leave them as they were.
    compare(TABLE3_FILE, &["instance"], &["bks"], &|_, old, new| {
        beyond(old, new, &|old| old * tolerance_pct / 100.0)
    })?;
    compare(CLAIMS_FILE, &["id"], &["verdict"], &|_, old, new| old != new)?;
    Ok(differences)
}

fn rows(csv: &[u8], key: &[&str], columns: &[&str]) -> Result<Rows> {
    let mut rows = Rows::new();
    for row in csv::Reader::from_reader(csv).into_deserialize() {
        let row: BTreeMap<String, String> = row?;
        if let Some(column) = key.iter().chain(columns).find(|column| !row.contains_key(**column)) {
            return Err(anyhow!("the column {column} is missing"));
        }
        let name = |column: &&str| {
            if *column == "id" { format!("claim {}", row["id"]) } else { row[*column].clone() }
        };
        rows.insert(key.iter().map(name).collect::<Vec<_>>().join(" / "), row);
    }
    Ok(rows)
}
