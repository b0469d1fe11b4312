//! A table with one city to a row.

use std::borrow::Cow;

use super::columns::{self, Columns, Meaning};
use super::sheet::{Cell, Sheet};
use crate::error::{Result, error, excerpt};
use crate::instance::{check_city_count, check_point};
use crate::text::Line;
use crate::{Instance, Metric, Point, ReadOptions, geography};

/// The rows of a sheet, seen through the shape that most of them share.
struct List<'s, 'a> {
    sheet: &'s Sheet<'a>,
    /// For each column, whether it holds numbers.
    numeric: Vec<bool>,
}

pub(super) fn read(sheet: &Sheet, name: &str, options: &ReadOptions) -> Result<(Instance, String)> {
    let list = List::new(sheet);
    let start = sheet.rows.iter().position(|row| list.fits(row)).unwrap_or(0);
    let (preamble, rows) = sheet.rows.split_at(start);
    check_city_count(rows.len() as u64, false)?;
    let columns = list.find_columns(preamble, rows, options)?;
    list.check_preamble(preamble, &columns, rows.len())?;
    if preamble.is_empty() && options.form.is_none() {
        list.check_first_city(rows)?;
    }

    let geographic = columns.meaning == Meaning::Geographic;
    let metric =
        options.metric.unwrap_or(if geographic { Metric::Haversine } else { Metric::Euclidean });
    let guess_order = metric == Metric::Haversine && columns.meaning == Meaning::Unnamed;
    let label_column = (0..list.numeric.len()).find(|&column| {
        !list.numeric[column]
            && rows
                .iter()
                .take(8)
                .any(|row| list.cells(row).get(column).is_some_and(|cell| !cell.is_empty()))
    });
    let mut points = Vec::new();
    let mut labels = Vec::new();
    for row in rows {
        let cells = list.cells(row);
        let point = list.point(&cells, &columns).map_err(|e| e.at(row.number))?;
        check_point(&point, points.len(), if guess_order { Metric::Euclidean } else { metric })
            .map_err(|e| e.at(row.number))?;
        points.push(point);
        labels.extend(
            label_column
                .map(|column| cells.get(column).map(|cell| cell.to_string()).unwrap_or_default()),
        );
    }
    if guess_order {
        geography::put_longitude_first(&mut points)?;
    } else if geographic && metric == Metric::Geo {
        points.iter_mut().for_each(|point| point.swap(0, 1));
    }
    let numbers: Vec<_> = columns.indices.iter().map(|index| (index + 1).to_string()).collect();
    let what = if geographic { "longitude and latitude" } else { "coordinates" };
    let form = format!("list with {what} in columns {}", numbers.join(", "));
    Ok((Instance::from_points(name, points, metric)?.with_labels(labels), form))
}

impl<'s, 'a> List<'s, 'a> {
    fn new(sheet: &'s Sheet<'a>) -> Self {
        const SAMPLE: usize = 256;
        let mut list = Self { sheet, numeric: vec![] };
        let sample = sheet.rows.iter().rev().step_by(sheet.rows.len().div_ceil(SAMPLE));
        let shapes: Vec<Vec<bool>> = sample
            .map(|row| list.cells(row).iter().map(|cell| list.value(cell).is_some()).collect())
            .filter(|shape: &Vec<bool>| shape.iter().filter(|&&numeric| numeric).count() >= 2)
            .collect();
        let copies = |shape: &&Vec<bool>| shapes.iter().filter(|other| other == shape).count();
        list.numeric = shapes.iter().rev().max_by_key(copies).cloned().unwrap_or_default();
        list
    }

    fn value(&self, cell: &str) -> Option<f64> {
        self.sheet.number(cell).filter(|value| value.is_finite())
    }

    /// The row's cells, with the words of a name that spaces have split joined again.
    fn cells(&self, row: &Line<'a>) -> Vec<Cell<'a>> {
        let mut cells = self.sheet.cells(row);
        if self.sheet.is_spaced() {
            cells.dedup_by(|word, name| {
                let joins = self.sheet.number(word).is_none() && self.sheet.number(name).is_none();
                if joins {
                    *name = Cow::Owned(format!("{name} {word}"));
                }
                joins
            });
        }
        cells
    }

    fn numeric_columns(&self) -> Vec<usize> {
        (0..self.numeric.len()).filter(|&column| self.numeric[column]).collect()
    }

    /// Whether the row has numbers where the others do.
    fn fits(&self, row: &Line<'a>) -> bool {
        let cells = self.cells(row);
        self.numeric_columns()
            .iter()
            .all(|&column| cells.get(column).is_some_and(|cell| self.sheet.number(cell).is_some()))
    }

    /// The rows that could be a header, nearest to the data first, lined up with its columns.
    fn headers(&self, preamble: &[Line<'a>]) -> Vec<(usize, Vec<Cell<'a>>)> {
        let width = self.numeric.len();
        let lined_up = |row: &Line<'a>| {
            let mut cells = self.sheet.cells(row);
            if self.sheet.is_spaced() {
                cells.retain(|cell| !cell.starts_with(['(', '[']));
            }
            // R leaves out the heading of its row names, and people that of the ids.
            if cells.len() + 1 == width
                && cells.len() >= 2
                && cells.iter().all(|cell| !cell.is_empty())
                && self.numeric[width - 1]
            {
                cells.insert(0, Cow::Borrowed(""));
            }
            (cells.len() == width || (!self.sheet.is_spaced() && cells.len() >= 2))
                .then_some((row.number, cells))
        };
        preamble
            .iter()
            .rev()
            .take(8)
            .chain(&self.sheet.leading_comment)
            .filter_map(lined_up)
            .collect()
    }

    fn find_columns(
        &self,
        preamble: &[Line<'a>],
        rows: &[Line<'a>],
        options: &ReadOptions,
    ) -> Result<Columns> {
        let (lines, headers): (Vec<_>, Vec<_>) = self.headers(preamble).into_iter().unzip();
        if !options.columns.is_empty() {
            return columns::from_option(&options.columns, &headers, self.numeric.len());
        }
        for (&line, header) in lines.iter().zip(&headers) {
            let is_numeric = |column: usize| self.numeric.get(column) == Some(&true);
            if let Some(columns) =
                columns::from_header(header, is_numeric).map_err(|e| e.at(line))?
            {
                return Ok(columns);
            }
        }
        let mentions_latitude = |row: &&Line| {
            row.text
                .to_lowercase()
                .split(|c: char| !c.is_alphabetic())
                .any(|word| word == "lat" || word == "latitude")
        };
        if let (None, Some(row)) = (
            options.metric,
            preamble.iter().chain(&self.sheet.leading_comment).find(mentions_latitude),
        ) {
            let doubt = error!(
                Ambiguous,
                "this line mentions latitude but does not line up with the columns; use the `metric` option (`--metric haversine` or `--metric euclidean`)"
            );
            return Err(doubt.at(row.number));
        }
        columns::from_content(&self.numeric_columns(), |column| self.numbers_the_rows(rows, column))
            .map_err(|e| e.at(rows[0].number))
    }

    /// Whether the column holds consecutive whole numbers, in any order. Rows without a number
    /// there are left for [`Self::point`] to refuse by line.
    fn numbers_the_rows(&self, rows: &[Line<'a>], column: usize) -> bool {
        let mut ids: Vec<f64> =
            rows.iter().filter_map(|row| self.value(self.cells(row).get(column)?)).collect();
        ids.sort_by(f64::total_cmp);
        ids.iter().all(|id| id.fract() == 0.0)
            && ids.windows(2).all(|pair| pair[1] - pair[0] == 1.0)
    }

    /// Keeps a damaged first city from passing as a title, and holds a count line to the rows.
    fn check_preamble(
        &self,
        preamble: &[Line<'a>],
        columns: &Columns,
        cities: usize,
    ) -> Result<()> {
        let mut counts = Vec::new();
        for row in preamble {
            let cells = self.cells(row);
            let values: Vec<_> =
                cells.iter().filter(|cell| !cell.is_empty()).map(|cell| self.value(cell)).collect();
            let has_coordinate = columns
                .indices
                .iter()
                .any(|&column| cells.get(column).is_some_and(|cell| self.value(cell).is_some()));
            // pandas heads unnamed columns `,0,1`.
            let is_pandas_header = cells.first().is_some_and(|cell| cell.is_empty())
                && values == [Some(0.0), Some(1.0)];
            let is_title = values.first() == Some(&None)
                && (cells.len() != self.numeric.len() && self.numeric.first() == Some(&true)
                    || cells[0].ends_with(':'));
            if cells.len() < self.numeric.len()
                && values.iter().all(Option::is_some)
                && (values.len() == 1 || values[0] == Some(cities as f64))
            {
                counts.extend(values[0].map(|count| (count, row.number)));
            } else if has_coordinate && !is_pandas_header && !is_title {
                self.point(&cells, columns).map_err(|e| e.at(row.number))?;
                return Err(error!(Invalid, "this row has coordinates but lacks a number that the other rows have; complete it").at(row.number));
            }
        }
        match counts.first() {
            Some(&(count, line)) if counts.iter().all(|&(count, _)| count != cities as f64) => {
                Err(error!(Invalid, "this line announces {count} cities, but {cities} rows follow; correct the count or the rows").at(line))
            }
            _ => Ok(()),
        }
    }

    /// A header of two numbers looks like a city: pandas writes `0,1`, and scripts `COUNT 2`.
    fn check_first_city(&self, rows: &[Line<'a>]) -> Result<()> {
        let has_fraction = |row: &Line<'a>| {
            self.cells(row)
                .iter()
                .any(|cell| self.value(cell).is_some_and(|value| value.fract() != 0.0))
        };
        let first = self.cells(&rows[0]);
        let is_size = first == [(rows.len() - 1).to_string().as_str(), "2"];
        if rows.len() > 4
            && (is_size || (first == ["0", "1"] && rows[1..].iter().all(has_fraction)))
        {
            let doubt = error!(
                Ambiguous,
                "this line could be a header or a city; remove it if it is a header, or else use the `form` option (`--form coordinates`)"
            );
            return Err(doubt.at(rows[0].number));
        }
        Ok(())
    }

    fn point(&self, cells: &[Cell], columns: &Columns) -> Result<Point> {
        // Without a header, a stray separator would shift other numbers into the coordinates.
        let extra_numbers =
            cells.iter().skip(self.numeric.len()).any(|cell| self.value(cell).is_some());
        if extra_numbers
            && (columns.meaning == Meaning::Unnamed
                || self.numeric.last() == Some(&true)
                    && columns.indices.contains(&(self.numeric.len() - 1)))
        {
            return Err(error!(
                Invalid,
                "this row has {} cells where the others have {}; remove the extra ones, or quote a name that holds the separator",
                cells.len(),
                self.numeric.len()
            ));
        }
        let mut point = [0.0; 3];
        for (coordinate, &column) in point.iter_mut().zip(&columns.indices) {
            *coordinate = match cells.get(column).filter(|cell| !cell.is_empty()) {
                None => {
                    return Err(error!(
                        Invalid,
                        "column {} is empty; give the coordinate, or remove the row",
                        column + 1
                    ));
                }
                Some(cell) => self.value(cell).ok_or_else(|| {
                    error!(
                        Invalid,
                        "{} in column {} is not a finite number; correct it, or remove the row",
                        excerpt(cell),
                        column + 1
                    )
                })?,
            };
        }
        Ok(point)
    }
}
