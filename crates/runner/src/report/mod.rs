//! Every table, figure and page, from the results alone.

mod data;
pub(crate) mod figures;
mod html;
mod latex;
mod output;
mod plain;
mod table;
mod tables;

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Result;
pub(crate) use output::check_folder;
use rayon::prelude::*;

use self::output::Output;
use self::table::Table;
use crate::analysis::{Results, Verdict};
use crate::files::slug;
use crate::store::Store;
use crate::terminal::{counted, printable};

pub(crate) const TABLE2_FILE: &str = "table2_results.csv";
pub(crate) const TABLE3_FILE: &str = "table3_bks.csv";
pub(crate) const CLAIMS_FILE: &str = "claims.csv";
/// The outputs whose names could be someone else's too.
const FIXED_NAMES: [&str; 13] = [
    "runs.csv",
    "convergence.csv",
    "failures.csv",
    TABLE2_FILE,
    TABLE3_FILE,
    "table4_time.csv",
    "statistics.csv",
    "comparisons.csv",
    "ranks.csv",
    CLAIMS_FILE,
    "tables.md",
    "tables.tex",
    "report.html",
];

/// The claims come first.
const TABLES: [fn(&Results) -> Table; 7] = [
    tables::claims_table,
    tables::results_table,
    tables::bks_table,
    tables::time_table,
    tables::statistics_table,
    tables::comparisons_table,
    tables::ranks_table,
];

/// Writes the whole report into the store's output folder. Gives the warnings for the terminal.
pub(crate) fn write(results: &Results, store: &Store) -> Result<Vec<String>> {
    let output = Output::new(&store.folder, &store.scratch())?;
    let mut cautions = results.cautions();
    let (tables, figures) = rayon::join(
        || write_tables(results, &output),
        || {
            let draw = |figure: figures::Figure| {
                let (drawn, png) = figure.draw(results, store)?;
                output.write(&format!("{}.png", drawn.stem), &png)?;
                output.write(&format!("{}.svg", drawn.stem), drawn.svg.as_bytes()).map(|()| drawn)
            };
            figures::all(results)
                .into_par_iter()
                .with_max_len(1)
                .map(draw)
                .collect::<Result<Vec<_>>>()
        },
    );
    let (tables, figures) = (tables?, figures?);
    write_data(results, &output)?;

    let views: Vec<_> =
        tables.iter().filter(|table| !table.rows.is_empty()).map(Table::view).collect();
    let name = &results.experiment.name;
    output.write("tables.md", plain::markdown(name, &cautions, &views).as_bytes())?;
    output.write("tables.tex", latex::document(name, &cautions, &views).as_bytes())?;
    // The page shows the claims in a form of its own.
    let without_claims = &views[usize::from(!results.experiment.claims.is_empty())..];
    output.write(
        "report.html",
        html::page(results, &cautions, without_claims, &figures)?.as_bytes(),
    )?;
    output.finish(results)?;
    cautions.extend(figures::missing_glyphs());
    Ok(cautions)
}

/// Writes what belongs under version control: the runs, the tables, and the paper's figures.
pub(crate) fn write_baseline(results: &Results, store: &Store, folder: &Path) -> Result<()> {
    let output = Output::new(folder, folder)?;
    write_tables(results, &output)?;
    figures::numbered(results).into_par_iter().try_for_each(|figure| {
        let (drawn, png) = figure.draw(results, store)?;
        output.write(&format!("{}.png", drawn.stem), &png)
    })?;
    output.finish(results)
}

fn write_tables(results: &Results, output: &Output) -> Result<Vec<Table>> {
    output.write("runs.csv", &data::runs_csv(results)?)?;
    let write = |build: &fn(&Results) -> Table| {
        let table = build(results);
        output.write(table.file, &data::table_csv(&table)?).map(|()| table)
    };
    TABLES.par_iter().map(write).collect()
}

fn write_data(results: &Results, output: &Output) -> Result<()> {
    output.write("convergence.csv", &data::convergence_csv(results)?)?;
    if results.runs.failed() > 0 {
        output.write("failures.csv", &data::failures_csv(results)?)?;
    }
    for (cell, (run, measures, tour)) in
        results.cells().filter_map(|cell| Some((cell, cell.runs.best()?)))
    {
        let name = format!("{}.{}.tour", slug(&cell.instance.name), slug(&cell.algorithm.name));
        let mut bytes = Vec::new();
        tourney_tsplib::write_tour(
            &mut bytes,
            &name,
            &format!("Length = {} (run {run}, metric {})", measures.length, cell.instance.metric),
            tour,
        )?;
        output.write(&format!("tours/{name}"), &bytes)?;
    }
    Ok(())
}

/// The CSV files that the regression gate compares, by name.
pub(crate) fn gated_tables(results: &Results) -> Result<BTreeMap<&'static str, Vec<u8>>> {
    TABLES[..3]
        .iter()
        .map(|build| build(results))
        .map(|table| Ok((table.file, data::table_csv(&table)?)))
        .collect()
}

/// Table 2 and the verdicts, for the terminal.
pub(crate) fn summary(results: &Results) -> String {
    let mut lines = vec![plain::terminal(&tables::results_table(results).view())];
    if let Some(tally) = tally(results) {
        lines.push(format!("\n{tally}\n"));
        let width = results.experiment.claims.iter().map(|claim| claim.id.len()).max().unwrap_or(0);
        for judgement in results.judgements() {
            let (claim, verdict) = (judgement.claim, judgement.verdict.name());
            lines.push(printable(&format!(
                "{:>width$}  {verdict:14}  {}",
                claim.id, claim.statement
            )));
            let indented = |caveat| printable(&format!("{:width$}  {:14}  {caveat}", "", ""));
            lines.extend(judgement.caveats.iter().map(indented));
        }
    }
    lines.join("\n")
}

fn tally(results: &Results) -> Option<String> {
    let judgements = results.judgements();
    let count = |verdict: Verdict| {
        format!(
            "{} {}",
            judgements.iter().filter(|judgement| judgement.verdict == verdict).count(),
            verdict.name()
        )
    };
    let counts =
        [Verdict::Reproduced, Verdict::NotReproduced, Verdict::Impossible].map(count).join(", ");
    (!judgements.is_empty()).then(|| format!("{}: {counts}.", counted(judgements.len(), "claim")))
}
