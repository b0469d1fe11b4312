//! A table of distances: full or triangular, with or without labels.

use super::columns;
use super::grid::{Grid, PLACEHOLDERS};
use super::sheet::Sheet;
use crate::error::{Result, error, excerpt};
use crate::instance::{check_city_count, check_weight};
use crate::{Instance, Layout, Loaded, Metric, ReadOptions};

/// Up to this many columns of numbers, a table may well be a list of coordinates.
const WIDEST_LIST: usize = 4;

/// Gives `None` if the sheet is not a matrix.
pub(super) fn read(sheet: &Sheet, name: &str, options: &ReadOptions) -> Result<Option<Loaded>> {
    let demanded = options.form.is_some() || options.metric == Some(Metric::Explicit);
    let sample = sheet.rows.iter().step_by(sheet.rows.len().div_ceil(16));
    let widest = sample.map(|row| sheet.cells(row).len()).max().unwrap_or(0);
    if !demanded && sheet.rows.len() > 2 * widest + 16 {
        return Ok(None);
    }
    let table = Grid::new(sheet, options.form)?;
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
    if layout == Layout::FullMatrix && options.form.is_none() {
        table.check_diagonal(&matrix)?;
        table.check_border(&matrix)?;
    }
    let form = match layout {
        Layout::FullMatrix if mirror_lone_triangle(&mut matrix, cities) => {
            "padded triangular matrix".to_owned()
        }
        Layout::FullMatrix => "full matrix".to_owned(),
        _ => format!("triangular matrix ({layout})"),
    };
    let labels = if table.labels.len() == cities { table.labels } else { vec![] };
    Ok(Some(Loaded::new(
        Instance::from_matrix(name, cities, matrix)?.with_labels(labels),
        form,
        vec![],
    )))
}

impl Grid<'_, '_> {
    /// A placeholder counts as 0 on the diagonal, and in a triangle that holds nothing else.
    fn weights(&self, layout: Layout, cities: usize) -> Result<Vec<f64>> {
        let mut weights = Vec::new();
        // For the lower and the upper triangle: its first placeholder, and whether it has numbers.
        let mut triangles =
            [(None, layout != Layout::FullMatrix), (None, layout != Layout::FullMatrix)];
        let rows = self.rows.iter().filter(|row| row.filled > 0);
        for (from, row) in
            (0..cities).filter(|&from| !layout.columns(from, cities).is_empty()).zip(rows)
        {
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
                let no_number = || {
                    error!(Invalid, "{} in row {}, column {} is not a number; give the distance (a large one forbids an edge)", excerpt(cell), from + 1, to + 1).at(row.line.number)
                };
                let (placeholder, has_numbers) = &mut triangles[usize::from(to > from)];
                weights.push(match self.sheet.number(cell) {
                    Some(weight) => {
                        *has_numbers |= from != to;
                        check_weight(weight, from, to).map_err(|e| e.at(row.line.number))?
                    }
                    None if !PLACEHOLDERS.contains(&cell) => return Err(no_number()),
                    None if from == to => 0.0,
                    None => (placeholder.get_or_insert_with(no_number), 0.0).1,
                });
            }
        }
        let has_any_numbers = triangles.iter().any(|(_, has_numbers)| *has_numbers);
        triangles
            .into_iter()
            .find_map(|(placeholder, has_numbers)| {
                placeholder.filter(|_| has_numbers || !has_any_numbers)
            })
            .map_or(Ok(weights), Err)
    }

    /// A diagonal holds zeros, or a filler that no row's distances exceed. Anything else means that
    /// a row or a column is missing, or is not distances.
    fn check_diagonal(&self, matrix: &[f64]) -> Result<()> {
        let is_odd = |(index, row): &(usize, &[f64])| {
            row[*index] > 0.0
                && row[*index] != matrix[0]
                && row.iter().any(|weight| *weight > row[*index])
        };
        match matrix.chunks(self.rows.len()).enumerate().find(is_odd) {
            None => Ok(()),
            Some((index, row)) => Err(error!(
                Ambiguous,
                "row {} has {} on the diagonal, so a row or a column may be missing or hold labels; correct the matrix, or use the `form` option (`--form matrix`) to ignore the diagonal",
                index + 1,
                row[index]
            )
            .at(self.rows[index].line.number)),
        }
    }

    /// Numeric exports cannot leave the corner of their ids blank, and write 0 there. Cities on a
    /// line look the same, but none of their distances is longer than the way round by the first.
    fn check_border(&self, matrix: &[f64]) -> Result<()> {
        let cities = self.rows.len();
        let rows = || matrix.chunks(cities).skip(1);
        let top = &matrix[1..cities];
        let counts_from = |first: u32| top.iter().zip(first..).all(|(&id, n)| id == f64::from(n));
        let is_ids = cities >= WIDEST_LIST
            && self.labels.is_empty()
            && (counts_from(0) || counts_from(1))
            && rows().map(|row| &row[0]).eq(top)
            && rows().any(|row| row[1..].iter().zip(top).any(|(weight, id)| *weight > row[0] + id));
        if !is_ids {
            return Ok(());
        }
        let doubt = error!(
            Ambiguous,
            "the first row and column could hold ids or distances; for ids, empty the corner cell, and for distances use the `form` option (`--form matrix`)"
        );
        Err(doubt.at(self.rows[0].line.number))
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
            if let Some(cell) =
                cells.first().filter(|first| cells.iter().all(|cell| cell == *first))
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
             or put one city on a row and name the coordinates with the `columns` option (for example `--columns 2,3`)",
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
