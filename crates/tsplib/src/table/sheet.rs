//! Text as rows of cells: finds the separator and the decimal mark.

use std::borrow::Cow;

use super::number::{self, looks_numeric};
use crate::DecimalMark;
use crate::error::{Result, error, excerpt};
use crate::text::{self, Line};

pub(super) type Cell<'a> = Cow<'a, str>;

#[derive(Clone, Copy, PartialEq)]
enum Separator {
    Character(char),
    Spaces,
}

/// In order of preference where several fit.
const SEPARATORS: [(Separator, &str); 7] = [
    (Separator::Character('\t'), "tabs"),
    (Separator::Character(';'), "semicolons"),
    (Separator::Character('|'), "bars"),
    (Separator::Character(','), "commas"),
    (Separator::Character('，'), "full-width commas"),
    (Separator::Character('；'), "full-width semicolons"),
    (Separator::Spaces, "spaces"),
];

/// Rows are split on demand, so that a large matrix is not held twice.
pub(super) struct Sheet<'a> {
    pub(super) rows: Vec<Line<'a>>,
    /// The comment just above the first row, which is where scripts put a header.
    pub(super) leading_comment: Option<Line<'a>>,
    pub(super) warnings: Vec<String>,
    separator: (Separator, &'static str),
    decimal: DecimalMark,
}

impl<'a> Sheet<'a> {
    pub(super) fn new(text: &'a str, decimal: Option<DecimalMark>) -> Result<Self> {
        let mut sheet = Self {
            rows: vec![],
            leading_comment: None,
            warnings: vec![],
            separator: SEPARATORS[0],
            decimal: DecimalMark::Point,
        };
        let mut comments_among_rows = Vec::new();
        for line in super::literal::rows(text).unwrap_or_else(|| records(text).collect()) {
            match comment(line.text) {
                Some(text) if sheet.rows.is_empty() => {
                    sheet.leading_comment = Some(Line { text, ..line })
                }
                Some(_) => comments_among_rows.push(line.number),
                None if is_decoration(line.text) => {}
                None => sheet.rows.push(line),
            }
        }
        if let Some(first) = comments_among_rows.first() {
            sheet.warnings.push(format!(
                "line {first}: skipped as a comment ({} in all)",
                comments_among_rows.len()
            ));
        }
        if sheet.rows.is_empty() {
            return Err(error!(
                Invalid,
                "there is no data; give TSPLIB, a list of coordinates or a distance matrix"
            ));
        }
        if let Some(cities) = cities_between_semicolons(&sheet.rows, decimal)? {
            sheet.rows = cities;
        }
        sheet.separator = best_separator(&sheet.rows);
        sheet.drop_totals();
        sheet.decimal = decimal.map_or_else(|| sheet.find_decimal_mark(), Ok)?;
        Ok(sheet)
    }

    /// The row's cells, trimmed and unquoted, without the empty ones at its end.
    pub(super) fn cells(&self, row: &Line<'a>) -> Vec<Cell<'a>> {
        split(row.text, self.separator.0)
    }

    /// The cell's value, which may be NaN or infinite.
    pub(super) fn number(&self, cell: &str) -> Option<f64> {
        number::parse(cell, self.decimal)
    }

    /// Whether names may have been split into several cells.
    pub(super) fn is_spaced(&self) -> bool {
        self.separator.0 == Separator::Spaces
    }

    pub(super) fn describe(&self) -> String {
        let decimals = if self.decimal == DecimalMark::Comma { ", decimal commas" } else { "" };
        format!("separated by {}{decimals}", self.separator.1)
    }

    fn drop_totals(&mut self) {
        const TOTALS: [&str; 9] =
            ["average", "mean", "total", "totals", "grand total", "sum", "summe", "合计", "总计"];
        let Some(last) = self.rows.last() else { return };
        let first_cell =
            self.cells(last).into_iter().find(|cell| !cell.is_empty()).unwrap_or_default();
        if self.rows.len() > 1
            && TOTALS.contains(&first_cell.trim_end_matches(':').to_lowercase().as_str())
        {
            self.warnings.push(format!("line {}: skipped as a row of totals", last.number));
            self.rows.pop();
        }
    }

    /// One number that only one mark explains decides for the file.
    fn find_decimal_mark(&self) -> Result<DecimalMark> {
        let mut undecided = None;
        let mut has_whole_numbers = false;
        for row in &self.rows {
            let cells = self.cells(row);
            // A lone number may be part of a title.
            if self.rows.len() > 3
                && cells.iter().filter(|cell| looks_numeric(cell)).take(2).count() < 2
            {
                continue;
            }
            for (column, cell) in cells.into_iter().enumerate() {
                if !cell.contains(['.', ',', '．', '，']) {
                    has_whole_numbers |= column > 0 && looks_numeric(&cell);
                    continue;
                }
                match (
                    number::parse(&cell, DecimalMark::Point),
                    number::parse(&cell, DecimalMark::Comma),
                ) {
                    (Some(_), None) => return Ok(DecimalMark::Point),
                    (None, Some(_)) => return Ok(DecimalMark::Comma),
                    (Some(_), Some(_)) => _ = undecided.get_or_insert((row.number, cell)),
                    (None, None) => {}
                }
            }
        }
        // Semicolons suggest a locale in which `1.304` beside `790` means 1304.
        let points_may_group = has_whole_numbers && self.separator.0 == Separator::Character(';');
        match undecided {
            Some((line, cell)) if cell.contains(',') || points_may_group => Err(error!(
                Ambiguous,
                "{} could have a decimal mark or a thousands separator; use the `decimal` option (`--decimal comma` or `--decimal point`)",
                excerpt(&cell)
            )
            .at(line)),
            _ => Ok(DecimalMark::Point),
        }
    }
}

/// Lines, with those of a quoted cell that holds line breaks joined.
fn records(text: &str) -> impl Iterator<Item = Line<'_>> {
    const MOST_LINES_IN_A_CELL: usize = 4;
    let offset = move |part: &str| part.as_ptr() as usize - text.as_ptr() as usize;
    let odd_quotes = |line: &Line| line.text.bytes().filter(|&byte| byte == b'"').count() % 2 == 1;
    let mut lines = text::lines(text);
    std::iter::from_fn(move || {
        let line = lines.next()?;
        let opens_cell = |at: usize| at == 0 || line.text[..at].ends_with([',', ';', '\t']);
        if odd_quotes(&line) && line.text.rfind('"').is_some_and(opens_cell) {
            let mut ahead = lines.clone();
            if let Some(last) = ahead.by_ref().take(MOST_LINES_IN_A_CELL).find(odd_quotes) {
                lines = ahead;
                return Some(Line {
                    text: &text[offset(line.text)..offset(last.text) + last.text.len()],
                    ..line
                });
            }
        }
        Some(line)
    })
}

fn comment(line: &str) -> Option<&str> {
    const SPREADSHEET_ERRORS: [&str; 7] =
        ["#N/A", "#VALUE!", "#REF!", "#DIV/0!", "#NUM!", "#NAME?", "#NULL!"];
    let line = line.trim_start();
    // `#,x,y` is a header whose first column is called `#`.
    if SPREADSHEET_ERRORS.iter().chain(&["#,", "#;", "#\t"]).any(|start| line.starts_with(start)) {
        return None;
    }
    ["#", "%", "//"].iter().find_map(|mark| line.strip_prefix(mark))
}

/// Rules, rows of separators, lone brackets, and the markers that some programs add.
fn is_decoration(line: &str) -> bool {
    let line = line.trim();
    let is_rule = line.contains("--") || !line.contains('-');
    (is_rule && line.chars().all(|c| c.is_whitespace() || "-=,;:|\"[](){}".contains(c)))
        || ["EOF", "END"].iter().any(|marker| line.eq_ignore_ascii_case(marker))
        || (line.len() <= 5 && line.starts_with("sep="))
}

/// Splits lines such as `1304 2312; 3639 1315`, which MATLAB scripts and textbooks have.
fn cities_between_semicolons<'a>(
    rows: &[Line<'a>],
    decimal: Option<DecimalMark>,
) -> Result<Option<Vec<Line<'a>>>> {
    let parts = || {
        rows.iter()
            .flat_map(|row| row.text.split(';').map(|text| Line { text: text.trim(), ..*row }))
            .filter(|part| !part.text.is_empty())
    };
    let is_numbers =
        |part: Line| part.text.contains(' ') && part.text.split_whitespace().all(looks_numeric);
    if decimal.is_some() || !parts().all(is_numbers) || parts().count() == rows.len() {
        return Ok(None);
    }
    if parts().all(|part| looks_numeric(part.text)) {
        let doubt = error!(
            Ambiguous,
            "a space here could group digits or separate numbers; give the `decimal` option if it groups digits, or put one city on a line"
        );
        return Err(doubt.at(rows[0].number));
    }
    Ok(Some(parts().collect()))
}

/// The separator that gives the most rows of numbers, and leaves the fewest numbers glued together.
fn best_separator(rows: &[Line]) -> (Separator, &'static str) {
    const SAMPLE: usize = 64;
    let score = |&(separator, _): &(Separator, &str)| {
        let (mut rows_of_numbers, mut glued) = (0, 0);
        for row in rows.iter().step_by(rows.len().div_ceil(SAMPLE)) {
            let cells = split(row.text, separator);
            // Spaces group digits only where they cannot be the separator.
            let spaces_group =
                matches!(separator, Separator::Character(';' | '|')) || row.text.contains('"');
            let numeric =
                |cell: &&Cell| looks_numeric(cell) && (spaces_group || !cell.contains(' '));
            let all_digits = |cell: &&Cell| {
                !cell.is_empty()
                    && cell.chars().all(|c| c.is_whitespace() || "0123456789+-.,;|".contains(c))
            };
            rows_of_numbers += usize::from(cells.iter().filter(numeric).count() >= 2);
            glued += cells.iter().filter(all_digits).filter(|cell| !numeric(cell)).count();
        }
        (std::cmp::Reverse(rows_of_numbers), glued)
    };
    SEPARATORS.into_iter().min_by_key(score).unwrap_or(SEPARATORS[0])
}

/// Unlike a CSV reader, this also splits at runs of spaces, and allows spaces around quotes.
fn split(line: &str, separator: Separator) -> Vec<Cell<'_>> {
    let separates = |c: char| match separator {
        Separator::Character(character) => c == character,
        Separator::Spaces => c.is_whitespace(),
    };
    let spaced = separator == Separator::Spaces;
    let mut rest = Some(if spaced { line.trim_end().trim_end_matches(';') } else { line });
    let mut cells = Vec::new();
    while let Some(text) = rest {
        let text =
            text.trim_start_matches(|c: char| c.is_whitespace() && (spaced || !separates(c)));
        let quoted = closing_quote(text);
        let start = quoted.map_or(0, |end| end + 1);
        let (tail, after) = text[start..]
            .split_once(separates)
            .map_or((&text[start..], None), |(tail, after)| (tail, Some(after)));
        cells.push(match quoted {
            Some(end) if tail.trim().is_empty() && text[1..end].contains('"') => {
                Cow::Owned(text[1..end].replace("\"\"", "\""))
            }
            Some(end) if tail.trim().is_empty() => Cow::Borrowed(text[1..end].trim()),
            _ => Cow::Borrowed(text[..start + tail.len()].trim()),
        });
        rest = after;
    }
    while cells.last().is_some_and(|cell| cell.is_empty()) {
        cells.pop();
    }
    cells
}

fn closing_quote(text: &str) -> Option<usize> {
    let mut at = 1;
    loop {
        at += text.strip_prefix('"').and(text.get(at..))?.find('"')?;
        if !text[at + 1..].starts_with('"') {
            return Some(at);
        }
        at += 2;
    }
}
