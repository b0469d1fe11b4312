//! Numbers as people and spreadsheets write them.

use std::borrow::Cow;

use crate::DecimalMark;

/// A number with no digit grouping and either decimal mark. NaN and infinities are numbers here,
/// so that the caller can refuse them by cell.
pub(crate) fn plain_number(word: &str) -> Option<f64> {
    word.parse().ok().or_else(|| {
        let word = ascii(word);
        // `1,234` could be either mark.
        word.parse().ok().or_else(|| {
            parse(&word, DecimalMark::Comma).filter(|_| parse(&word, DecimalMark::Point).is_none())
        })
    })
}

/// A number with the given decimal mark, whose digits may be grouped in threes.
pub(super) fn parse(cell: &str, mark: DecimalMark) -> Option<f64> {
    if mark == DecimalMark::Point
        && let Ok(value) = cell.parse()
    {
        return Some(value);
    }
    let cell = ascii(cell);
    let (mark, grouping) = match mark {
        DecimalMark::Point => ('.', [',', ' ', '\'']),
        DecimalMark::Comma => (',', ['.', ' ', '\'']),
    };
    let (whole, fraction) =
        cell.split_once(mark).map_or((&*cell, None), |(whole, rest)| (whole, Some(rest)));
    if whole.contains(grouping) {
        let mut groups = whole.trim_start_matches(['-', '+']).split(grouping);
        let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
        let leads = |group: &str| {
            (1..=3).contains(&group.len()) && digits(group) && !group.starts_with('0')
        };
        if !(groups.next().is_some_and(leads)
            && groups.all(|group| group.len() == 3 && digits(group)))
        {
            return None;
        }
    }
    let whole = whole.replace(grouping, "");
    fraction.map_or_else(|| whole.parse(), |fraction| format!("{whole}.{fraction}").parse()).ok()
}

/// Whether the cell is a finite number under either decimal mark.
pub(super) fn looks_numeric(cell: &str) -> bool {
    parse(cell, DecimalMark::Point)
        .or_else(|| parse(cell, DecimalMark::Comma))
        .is_some_and(f64::is_finite)
}

/// Folds typographic and full-width forms to ASCII, and drops a degree sign.
pub(super) fn ascii(cell: &str) -> Cow<'_, str> {
    if cell.is_ascii() {
        return Cow::Borrowed(cell);
    }
    let fold = |c: char| match c {
        '−' | '–' => '-',
        '’' => '\'',
        '\u{a0}' | '\u{202f}' | '\u{2009}' => ' ',
        '！'..='～' => char::from((c as u32 - 0xfee0) as u8),
        _ => c,
    };
    Cow::Owned(cell.trim_end_matches('°').chars().map(fold).collect())
}
