//! A table of distances: full or triangular, with or without labels.

use super::columns;
use super::sheet::{Cell, Sheet};
use crate::error::{Result, error, excerpt};
use crate::instance::{check_city_count, check_weight};
use crate::text::Line;
use crate::{Form, Instance, Layout, Metric, ReadOptions};

/// What people write on the diagonal, or in the unused triangle, instead of a number.
const PLACEHOLDERS: [&str; 8] = ["", "-", "–", "—", "x", "X", "∞", "NA"];
/// Up to this many columns of numbers, a table may well be a list of coordinates.
const WIDEST_LIST: usize = 4;

/// A row split into its label and the cells after it.
struct Row<'a> {
    line: Line<'a>,
    label: String,
    /// The index of the first cell after the label.
    first: usize,
    /// How many cells after the label are not empty.
    filled: usize,
    /// How many of those are finite numbers.
    numbers: usize,
    /// The first and last of those cells, with 0 for a placeholder.
    ends: [f64; 2],
}

struct Table<'s, 'a> {
    sheet: &'s Sheet<'a>,
    rows: Vec<Row<'a>>,
    /// The cities' names, from the row labels or the header.
    labels: Vec<String>,
}

/// Gives `None` if the sheet is not a matrix.
pub(super) fn read(
    sheet: &Sheet,
    name: &str,
    options: &ReadOptions,
) -> Result<Option<(Instance, String)>> {
    let demanded = options.form.is_some() || options.metric == Some(Metric::Explicit);
    let sample = sheet.rows.iter().step_by(sheet.rows.len().div_ceil(16));
    let widest = sample.map(|row| sheet.cells(row).len()).max().unwrap_or(0);
    if !demanded && sheet.rows.len() > 2 * widest + 16 {
        return Ok(None);
    }
    let table = Table::new(sheet, options.form);
    let shape = table.shape(options.form)?;
    let names_coordinates = sheet
        .rows
        .iter()
        .take(8)
        .chain(&sheet.leading_comment)
        .any(|row| matches!(columns::from_header(&sheet.cells(row), |_| true), Ok(Some(_))));
    let Some((layout, cities)) = shape else {
        let wide = table.rows.iter().any(|row| row.numbers > WIDEST_LIST);
        return if demanded || (wide && !names_coordinates) {
            Err(table.misshapen())
        } else {
            Ok(None)
        };
    };
    check_city_count(cities as u64, true)?;
    let weights = table.weights(layout, cities);
    if !demanded
        && (cities <= WIDEST_LIST || names_coordinates)
        && !table.is_surely_matrix(layout, cities, &weights, names_coordinates)?
    {
        return Ok(None);
    }
    if let Some(metric) = options.metric.filter(|&metric| metric != Metric::Explicit) {
        return Err(error!(
            Invalid,
            "metric {metric} needs coordinates, but this is a distance matrix; leave the metric out"
        ));
    }
    table.check_labels_and_count(cities)?;
    let mut matrix = layout.expand(weights?, cities);
    let form = match layout {
        Layout::FullMatrix if mirror_lone_triangle(&mut matrix, cities) => {
            "triangular matrix padded with zeros".to_owned()
        }
        Layout::FullMatrix => "full matrix".to_owned(),
        _ => format!("triangular matrix ({layout})"),
    };
    let labels = if table.labels.len() == cities { table.labels } else { vec![] };
    Ok(Some((Instance::from_matrix(name, cities, matrix)?.with_labels(labels), form)))
}

impl<'a> Row<'a> {
    fn new(sheet: &Sheet<'a>, line: Line<'a>, numbered: bool) -> Self {
        let cells = sheet.cells(&line);
        let is_word =
            |cell: &Cell| sheet.number(cell).is_none() && !PLACEHOLDERS[..4].contains(&&**cell);
        let blanks = cells.iter().take_while(|cell| cell.is_empty()).count();
        let words = match (numbered, sheet.is_spaced()) {
            (true, _) => usize::from(blanks < cells.len()),
            (false, true) => cells[blanks..].iter().take_while(|cell| is_word(cell)).count(),
            (false, false) => usize::from(cells.get(blanks).is_some_and(is_word)),
        };
        let first = if words > 0 { blanks + words } else { 0 };
        let values: Vec<_> = cells[first..]
            .iter()
            .filter(|cell| !cell.is_empty())
            .map(|cell| sheet.number(cell).filter(|value| value.is_finite()))
            .collect();
        Self {
            line,
            label: cells[first - words..first].join(" "),
            first,
            filled: values.len(),
            numbers: values.iter().flatten().count(),
            ends: [values.first(), values.last()]
                .map(|value| value.copied().flatten().unwrap_or(0.0)),
        }
    }
}

impl<'s, 'a> Table<'s, 'a> {
    fn new(sheet: &'s Sheet<'a>, form: Option<Form>) -> Self {
        let all = |numbered| sheet.rows.iter().map(move |&line| Row::new(sheet, line, numbered));
        let rows: Vec<Row> = all(false).collect();
        let start = rows
            .iter()
            .position(|row| row.numbers > 0 && 2 * row.numbers >= row.filled)
            .unwrap_or(0);
        let from = |start: usize, numbered: bool| {
            let rows: Vec<_> = all(numbered).skip(start).collect();
            let mut labels: Vec<_> = rows
                .iter()
                .map(|row| row.label.clone())
                .filter(|label| !label.is_empty())
                .collect();
            if let (true, Some(header)) = (labels.is_empty(), start.checked_sub(1)) {
                labels = sheet
                    .cells(&sheet.rows[header])
                    .iter()
                    .filter(|cell| !cell.is_empty())
                    .map(|cell| cell.to_string())
                    .collect();
            }
            Self { sheet, rows, labels }
        };
        let ascending = |cells: &[String]| {
            let ids: Option<Vec<_>> = cells.iter().map(|cell| sheet.number(cell)).collect();
            ids.is_some_and(|ids| {
                ids.first().is_some_and(|&id| id == 0.0 || id == 1.0)
                    && ids.windows(2).all(|pair| pair[1] - pair[0] == 1.0)
            })
        };
        // The first row of numbers may be a count or the cities' numbers, as may the first column.
        let top = &rows[start];
        let top_cells: Vec<_> = sheet.cells(&top.line)[top.first..]
            .iter()
            .filter(|cell| !cell.is_empty())
            .map(|cell| cell.to_string())
            .collect();
        let numbered_top = top.filled >= 2 && ascending(&top_cells);
        let skippable = top.filled == 1 || numbered_top;
        let readings = [
            (start + 1, true, numbered_top),
            (start, false, true),
            (start + 1, false, skippable),
            (start, true, true),
            (start + 1, true, skippable),
        ];
        readings
            .into_iter()
            .filter(|&(.., possible)| possible)
            .map(|(start, numbered, _)| (from(start, numbered), numbered))
            .find(|(table, numbered)| {
                (!numbered || ascending(&table.labels)) && !matches!(table.shape(form), Ok(None))
            })
            .map_or_else(|| from(start, false), |(table, _)| table)
    }

    /// The layout and the number of cities, if the rows' lengths fit one.
    fn shape(&self, form: Option<Form>) -> Result<Option<(Layout, usize)>> {
        let rows: Vec<_> = self.rows.iter().filter(|row| row.filled > 0).collect();
        let count = rows.len();
        let fits = |layout: Layout, cities: usize| {
            let lengths = (0..cities)
                .map(|row| layout.columns(row, cities).len())
                .filter(|&length| length > 0);
            count > 0 && lengths.eq(rows.iter().map(|row| row.filled))
        };
        let is_full = count > 0
            && count == self.rows.len()
            && (fits(Layout::FullMatrix, count) || self.has_blank_diagonal());
        match form {
            Some(Form::Layout(Layout::FullMatrix)) => {
                return Ok(is_full.then_some((Layout::FullMatrix, count)));
            }
            Some(Form::Layout(layout)) => {
                return Ok([count, count + 1]
                    .into_iter()
                    .find(|&cities| fits(layout, cities))
                    .map(|cities| (layout, cities)));
            }
            _ if is_full => return Ok(Some((Layout::FullMatrix, count))),
            _ => {}
        }
        let triangles = [
            (Layout::LowerDiagRow, Layout::LowerRow, 1),
            (Layout::UpperDiagRow, Layout::UpperRow, 0),
        ];
        let Some((with_diagonal, without, end)) =
            triangles.into_iter().find(|&(layout, ..)| fits(layout, count))
        else {
            return Ok(None);
        };
        if rows.iter().all(|row| row.ends[end] == 0.0) {
            Ok(Some((with_diagonal, count)))
        } else if count > 2 && rows.iter().all(|row| row.ends[end] == rows[0].ends[end]) {
            let [with, without] =
                [with_diagonal, without].map(|layout| layout.to_string().to_lowercase());
            let doubt = error!(
                Ambiguous,
                "every row has {} at the diagonal, which may or may not be a distance; use the `form` option (`--form {with}` or `--form {without}`)",
                rows[0].ends[end]
            );
            Err(doubt.at(rows[0].line.number))
        } else {
            Ok(Some((without, count + 1)))
        }
    }

    fn has_blank_diagonal(&self) -> bool {
        self.rows.iter().enumerate().all(|(index, row)| {
            row.filled + 1 == self.rows.len()
                && self
                    .sheet
                    .cells(&row.line)
                    .get(row.first + index)
                    .is_none_or(|cell| cell.is_empty())
        })
    }

    fn weights(&self, layout: Layout, cities: usize) -> Result<Vec<f64>> {
        let mut weights = Vec::new();
        let mut rows = self.rows.iter().filter(|row| row.filled > 0);
        for from in (0..cities).filter(|&from| !layout.columns(from, cities).is_empty()) {
            let Some(row) = rows.next() else { break };
            let all = self.sheet.cells(&row.line);
            let mut cells = all[row.first..].iter().filter(|cell| !cell.is_empty());
            let columns = layout.columns(from, cities);
            let blank_diagonal = row.filled < columns.len();
            for to in columns {
                let cell = if blank_diagonal && from == to {
                    ""
                } else {
                    cells.next().map_or("", |cell| cell)
                };
                let weight = match self.sheet.number(cell) {
                    Some(weight) => check_weight(weight, from, to),
                    None if from == to && PLACEHOLDERS.contains(&cell) => Ok(0.0),
                    None => Err(error!(
                        Invalid,
                        "{} in row {}, column {} is not a number; give the distance (a large one forbids an edge)",
                        excerpt(cell),
                        from + 1,
                        to + 1
                    )),
                };
                weights.push(weight.map_err(|e| e.at(row.line.number))?);
            }
        }
        Ok(weights)
    }

    /// Decides for a table so small that it is also a list of a few cities.
    fn is_surely_matrix(
        &self,
        layout: Layout,
        cities: usize,
        weights: &Result<Vec<f64>>,
        names_coordinates: bool,
    ) -> Result<bool> {
        if layout != Layout::FullMatrix {
            return Ok(cities >= 3
                && !names_coordinates
                && self.rows.len() >= 2
                && (self.rows.len() > 2 || self.rows[0].ends[0] != 1.0));
        }
        let Ok(weights) = weights else {
            return Ok(cities == WIDEST_LIST && !names_coordinates);
        };
        let diagonal: Vec<_> = weights.iter().step_by(cities + 1).collect();
        let hollow = diagonal.iter().all(|weight| **weight == 0.0 || !weight.is_finite());
        let first_column_counts = (0..cities).all(|row| weights[row * cities] == row as f64);
        if names_coordinates || !hollow {
            return Ok(cities >= 3
                && (hollow
                    || !names_coordinates
                        && cities == WIDEST_LIST
                        && diagonal.iter().all(|weight| *weight == diagonal[0])));
        }
        let labelled = self.labels.len() == cities;
        let surely = match cities {
            2 => labelled && self.rows[0].label.is_empty(),
            3 => labelled || !first_column_counts,
            _ => true,
        };
        if surely {
            return Ok(true);
        }
        let doubt = error!(
            Ambiguous,
            "these {cities} rows could be coordinates or a distance matrix; use the `form` option (`--form coordinates` or `--form matrix`)"
        );
        Err(doubt.at(self.rows[0].line.number))
    }

    /// Refuses a count line that disagrees, and rows in another order than the header's columns.
    fn check_labels_and_count(&self, cities: usize) -> Result<()> {
        for line in self.sheet.rows.iter().take_while(|line| line.number < self.rows[0].line.number)
        {
            let cells = self.sheet.cells(line);
            if let [cell] = &cells[..]
                && let Some(count) = self.sheet.number(cell).filter(|&count| count != cities as f64)
            {
                return Err(error!(Invalid, "this line announces {count} cities, but the matrix has {cities}; correct the count or the rows").at(line.number));
            }
            let headings = &cells[cells.len().saturating_sub(cities)..];
            if self.labels.len() == cities
                && headings.len() == cities
                && headings.iter().all(|heading| self.labels.iter().any(|label| label == heading))
                && !headings.iter().eq(&self.labels)
            {
                return Err(error!(
                    Invalid,
                    "the columns name the cities in another order than the rows; sort both alike"
                )
                .at(line.number));
            }
        }
        Ok(())
    }

    fn misshapen(&self) -> crate::Error {
        let count = self.rows.len();
        let mut lengths: Vec<_> = self.rows.iter().map(|row| row.filled).collect();
        let usual = *lengths.select_nth_unstable(count / 2).1;
        let odd = self.rows.iter().find(|row| row.filled != usual).unwrap_or(&self.rows[0]);
        error!(
            Invalid,
            "this row has {} values, which does not fit a full or triangular matrix of {count} rows; complete the matrix, \
             or if the rows are cities, name their coordinates with the `columns` option (for example `--columns 2,3`)",
            odd.filled
        )
        .at(odd.line.number)
    }
}

/// Scripts often leave one triangle at 0. As an asymmetric matrix, that would make most edges free.
fn mirror_lone_triangle(matrix: &mut [f64], cities: usize) -> bool {
    let pairs = || {
        Layout::LowerRow
            .cells(cities)
            .map(|(row, column)| (row * cities + column, column * cities + row))
    };
    let lower_is_zero = pairs().all(|(lower, _)| matrix[lower] == 0.0);
    let upper_is_zero = pairs().all(|(_, upper)| matrix[upper] == 0.0);
    if lower_is_zero == upper_is_zero {
        return false;
    }
    for (lower, upper) in pairs() {
        let weight = matrix[lower] + matrix[upper];
        (matrix[lower], matrix[upper]) = (weight, weight);
    }
    true
}
