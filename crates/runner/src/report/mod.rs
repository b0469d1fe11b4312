//! Every table, figure and page, from the results alone. A new format is a file here that renders
//! the tables' values, and a line in [`write`].

mod answer;
pub(crate) mod audit;
mod baseline;
mod claims;
mod data;
pub(crate) mod figures;
mod html;
mod latex;
mod methods;
mod output;
mod plain;
mod race;
mod replication;
mod results_table;
mod sets;
mod settings;
mod significance;
mod summary;
mod table;
mod tables;
mod workbook;

use std::path::Path;

use anyhow::Result;
pub(crate) use baseline::{has_baseline, read_baseline};
pub(crate) use output::check_folder;
pub(crate) use race::write_race;
use rayon::prelude::*;
pub(crate) use summary::summary;
pub(crate) use table::Prose;

use self::figures::{Figure, FileType};
use self::latex::Typeset;
use self::output::Output;
use self::table::{Table, View};
use crate::analysis::{Results, Tests};
use crate::files::slug;
use crate::store::Store;

/// Writes the whole report into the store's output folder.
pub(crate) fn write(results: &Results, store: &Store, with_traces: bool) -> Result<Prose> {
    let output = Output::new(&store.folder, &store.scratch())?;
    let tests = &Tests::of(results);
    let mut prose = Prose {
        answer: results.experiment.claims.is_empty().then(|| answer::answer(results, tests)),
        cautions: results.cautions(),
        methods: methods::methods(results, tests),
    };
    let draw = |figure: Figure| {
        let (drawn, scenes) = figure.draw(results, store)?;
        for kind in FileType::ALL {
            output.write(&format!("{}.{}", drawn.stem, kind.ending()), &scenes.file(kind)?)?;
        }
        Ok(drawn)
    };
    let (views, figures): (_, Result<Vec<_>>) = rayon::join(
        || write_views(results, tests, &prose, &output),
        || figures::all(results, tests).into_par_iter().with_max_len(1).map(draw).collect(),
    );
    let (views, figures) = (views?, figures?);
    write_data(results, &output)?;
    if with_traces {
        output.write("traces.csv", &data::traces_csv(results)?)?;
    }
    // The page shows the claims in a form of its own.
    let without_claims = &views[usize::from(!results.experiment.claims.is_empty())..];
    let page = html::page(results, store, &prose, without_claims, &figures)?;
    output.write("report.html", page.as_bytes())?;
    output.finish(results)?;
    prose.cautions.extend(figures::missing_glyphs());
    Ok(prose)
}

/// Writes what belongs under version control: the runs, the tables, and the paper's figures.
pub(crate) fn write_baseline(results: &Results, store: &Store, folder: &Path) -> Result<()> {
    let output = Output::new(folder, folder)?;
    write_tables(results, &Tests::of(results), &output)?;
    figures::numbered(results).into_par_iter().try_for_each(|figure| {
        let (drawn, scenes) = figure.draw(results, store)?;
        output.write(&format!("{}.png", drawn.stem), &scenes.file(FileType::Png)?)
    })?;
    output.finish(results)
}

/// Writes the tables in every format but the page's. The claims, if there are any, come first.
fn write_views(
    results: &Results,
    tests: &Tests,
    prose: &Prose,
    output: &Output,
) -> Result<Vec<View>> {
    let mut tables = write_tables(results, tests, output)?;
    let resolved = settings::resolved_table(results);
    if !resolved.rows.is_empty() {
        output.write(resolved.file, &data::table_csv(&resolved)?)?;
    }
    tables.push(resolved);
    if results.experiment.has_sets() {
        let sets = sets::sets_table(results);
        output.write(sets.file, &data::table_csv(&sets)?)?;
        tables.insert(0, sets);
        output.write(sets::MEMBERS_FILE, &sets::members_csv(results)?)?;
    }
    let mut views: Vec<_> = claims::view(results).into_iter().collect();
    let place = views.len();
    views.push(results_table::view(results, tests));
    views.extend(tables.iter().filter(|table| !table.rows.is_empty()).map(Table::view));
    // Any table may be printed without the report's cautions.
    if let Some(fact) = results.went_over_budget() {
        views.iter_mut().for_each(|view| view.notes.push(format!("{fact}.")));
    }

    let name = &results.experiment.name;
    output.write("tables.md", plain::markdown(name, prose, &views).as_bytes())?;
    let sheets: Vec<_> = views[place..].iter().chain(&views[..place]).collect();
    output.write("tables.xlsx", &workbook::workbook(&sheets)?)?;
    let typeset: Vec<_> = views.iter().map(Typeset::of).collect();
    for table in &typeset {
        output.write(&format!("latex/{}.tex", table.view.stem), table.fragment(name).as_bytes())?;
    }
    output.write("latex/methods.tex", latex::paragraph(&prose.methods).as_bytes())?;
    output.write("tables.tex", latex::document(name, prose, &typeset).as_bytes())?;
    Ok(views)
}

/// Gives all but the claims' table, since people see the claims in another form.
fn write_tables(results: &Results, tests: &Tests, output: &Output) -> Result<Vec<Table>> {
    output.write("runs.csv", &data::runs_csv(results.cells())?)?;
    let tables = vec![
        tables::results_table(results),
        tables::bks_table(results),
        tables::time_table(results),
        tables::statistics_table(results),
        significance::comparisons_table(results, tests),
        significance::signed_ranks_table(results, tests),
        significance::ranks_table(results, tests),
        significance::posthoc_table(results, tests),
    ];
    for table in tables.iter().chain([&claims::claims_table(results)]) {
        output.write(table.file, &data::table_csv(table)?)?;
    }
    Ok(tables)
}

fn write_data(results: &Results, output: &Output) -> Result<()> {
    output.write("convergence.csv", &data::convergence_csv(results)?)?;
    if results.experiment.settles() {
        output.write("evidence.csv", &data::runs_csv(results.evidence())?)?;
    }
    if let Some((keys, rows)) = settings::sweeps(results) {
        output.write("sweeps.csv", &data::write_csv(&keys, rows.iter())?)?;
    }
    if results.experiment.published.is_some() {
        output.write(replication::FILE, &replication::csv(results)?)?;
    }
    if results.runs.failed() > 0 {
        output.write("failures.csv", &data::failures_csv(results)?)?;
    }
    let alone = results.cells().filter(|cell| cell.instance.set.is_none());
    for (cell, (run, measures), tour) in
        alone.filter_map(|cell| Some((cell, cell.runs.best()?, cell.runs.best_tour()?)))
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
