//! A table with one city to a row.

use super::columns::{Columns, Meaning};
use super::list::{Header, List};
use super::sheet::Sheet;
use crate::error::{Result, error};
use crate::instance::{check_city_count, check_point};
use crate::{Instance, Loaded, Metric, Point, ReadOptions, geography};

pub(super) fn read(sheet: &Sheet, name: &str, options: &ReadOptions) -> Result<Loaded> {
    let list = List::new(sheet);
    check_city_count(list.rows.len() as u64, false)?;
    let (columns, header) = list.find_columns(options)?;
    let warnings = list.check_preamble(&columns, header.as_ref())?;
    if options.form.is_none() {
        list.check_first_city()?;
    }
    let geographic = columns.meaning == Meaning::Geographic;
    if let (None, false, Some(row)) =
        (options.metric, geographic, list.rows.first().filter(|row| row.text.contains('°')))
    {
        return Err(error!(Ambiguous, "these look like degrees; use the `metric` option (`--metric haversine` or `--metric euclidean`)").at(row.number));
    }
    let metric =
        options.metric.unwrap_or(if geographic { Metric::Haversine } else { Metric::Euclidean });
    let guess_order = metric == Metric::Haversine && columns.meaning == Meaning::Unnamed;

    let widest = widest_row(&list, header.as_ref(), options)?;
    let mut points =
        read_points(&list, &columns, widest, if guess_order { Metric::Euclidean } else { metric })?;
    let labels = labels(&list, &columns);
    check_hemispheres(&list, &columns)?;
    check_last_row(&list, &points)?;
    if guess_order {
        geography::put_longitude_first(&mut points)?;
    } else if geographic && metric == Metric::Geo {
        points.iter_mut().for_each(|point| point.swap(0, 1));
    }
    let numbers: Vec<_> = columns.indices.iter().map(|index| (index + 1).to_string()).collect();
    let what = if geographic { "longitude and latitude" } else { "coordinates" };
    let form = format!(
        "list from line {} with {what} in columns {}",
        list.rows[0].number,
        numbers.join(", ")
    );
    Ok(Loaded::new(
        Instance::from_points(name, points, metric)?.with_labels(labels),
        form,
        warnings,
    ))
}

/// The most cells in which a row may have numbers. More mean that a stray separator has shifted them.
fn widest_row(list: &List, header: Option<&Header>, options: &ReadOptions) -> Result<usize> {
    let named = header.map_or(usize::MAX, |header| header.cells.len());
    if options.columns.is_empty() && list.numeric.iter().skip(named).any(|&numeric| numeric) {
        let doubt = error!(
            Ambiguous,
            "the rows have {} cells, but the header has {named}; complete the header, remove separators from within numbers, or use the `columns` option",
            list.numeric.len()
        );
        return Err(doubt.at(list.rows[0].number));
    }
    Ok(header.map_or(0, |header| header.cells.len()).max(list.numeric.len()))
}

fn read_points(
    list: &List,
    columns: &Columns,
    widest: usize,
    metric: Metric,
) -> Result<Vec<Point>> {
    let read = |(index, row)| {
        let cells = list.cells(row);
        let is_shifted = |cell: &str| {
            list.value(cell).is_some()
                || (columns.meaning != Meaning::Unnamed && list.numeric.last() == Some(&false))
        };
        if cells.iter().skip(widest).any(|cell| is_shifted(cell)) {
            return Err(error!(
                Invalid,
                "this row has {} cells where the others have {widest}; remove the extra ones, or quote a name that holds the separator",
                cells.len()
            ));
        }
        let point = list.point(&cells, columns)?;
        check_point(&point, index, metric).map(|()| point)
    };
    list.rows
        .iter()
        .enumerate()
        .map(|(index, row)| read((index, row)).map_err(|e| e.at(row.number)))
        .collect()
}

/// The first column of text, or else a first column of ids that are not just the row numbers.
fn labels(list: &List, columns: &Columns) -> Vec<String> {
    let has_text = |&column: &usize| {
        !list.numeric[column] && list.column(column).take(8).any(|cell| !cell.is_empty())
    };
    let has_own_ids = || {
        let ids = || list.column(0).map(|cell| cell.parse::<u64>().ok());
        let mut seen = std::collections::HashSet::new();
        !columns.indices.contains(&0)
            && ids().zip(1..).any(|(id, row)| id != Some(row))
            && ids().all(|id| id.is_some_and(|id| seen.insert(id)))
    };
    let column = (0..list.numeric.len()).find(has_text).or_else(|| has_own_ids().then_some(0));
    column.map(|column| list.column(column).map(String::from).collect()).unwrap_or_default()
}

/// Refuses `40.7,N,74.0,W`, whose signs would be lost.
fn check_hemispheres(list: &List, columns: &Columns) -> Result<()> {
    let gives_signs = |column: usize, letters: [&str; 2]| {
        list.column(column).all(|cell| letters.contains(&&*cell))
            && list.column(column).any(|cell| cell == letters[1])
    };
    let text_columns = (1..list.numeric.len())
        .filter(|&column| !list.numeric[column] && columns.indices.contains(&(column - 1)));
    match text_columns
        .into_iter()
        .find(|&column| gives_signs(column, ["N", "S"]) || gives_signs(column, ["E", "W"]))
    {
        Some(column) => Err(error!(
            Unsupported,
            "column {} gives hemispheres; remove it, and write south and west as negative degrees",
            column + 1
        )
        .at(list.rows[0].number)),
        None => Ok(()),
    }
}

/// Refuses a last row that has no name or id, and holds the sums of the others.
fn check_last_row(list: &List, points: &[Point]) -> Result<()> {
    let (Some((last, others)), Some(row)) = (points.split_last(), list.rows.last()) else {
        return Ok(());
    };
    let is_sum = |axis: usize| {
        (others.iter().map(|point| point[axis]).sum::<f64>() - last[axis]).abs()
            < 1e-6 * last[axis].abs()
    };
    if list.cells(row).first().is_some_and(|cell| cell.is_empty()) && is_sum(0) && is_sum(1) {
        return Err(error!(
            Ambiguous,
            "this row holds the sums of the others; remove it, or give it a name if it is a city"
        )
        .at(row.number));
    }
    Ok(())
}
