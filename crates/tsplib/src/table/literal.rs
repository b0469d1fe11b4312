//! Tables written as a list in Python, MATLAB or JSON.

use crate::text::{self, Line};

const OPENING: [char; 3] = ['[', '(', '{'];
const CLOSING: [char; 3] = [']', ')', '}'];

/// The rows of a text that begins like `[1, 2`, `C = [1 2;`, `np.array([[1, 2],` or `A: (1, 2)`.
pub(super) fn rows(text: &str) -> Option<Vec<Line<'_>>> {
    let first = text::lines(text).find(|line| !line.text.trim_start().starts_with(['#', '%']))?;
    let start = opening(first.text)?;
    let source = &text[first.text.as_ptr() as usize - text.as_ptr() as usize + start..];

    let mut rows = Vec::new();
    let (mut number, mut row, mut depth, mut last_bracket) =
        (first.number, (0, first.number), 0usize, ' ');
    let (mut quote, mut in_comment) = (None, false);
    for (at, c) in source.char_indices().chain([(source.len(), '\n')]) {
        let ends_line = c == '\n' || (c == '\r' && !source[at..].starts_with("\r\n"));
        number += usize::from(ends_line);
        // NumPy wraps a long row inside its brackets.
        let continues = depth >= 2 && OPENING.contains(&last_bracket) && at < source.len();
        let ends_row = match c {
            _ if ends_line => !continues || in_comment,
            _ if in_comment => false,
            '"' | '\'' if quote.is_none_or(|open| open == c) => {
                (quote = quote.xor(Some(c)), false).1
            }
            _ if quote.is_some() => false,
            ';' => depth > 0,
            _ => OPENING.contains(&c) || CLOSING.contains(&c) || c == '#' || c == '%',
        };
        if ends_row {
            let text = source[row.0..at]
                .trim()
                .trim_start_matches("...")
                .trim_matches(|c: char| c == ',' || c.is_whitespace());
            // Keys, and arguments such as `dtype=int`, are not data.
            if !in_comment && !text.is_empty() && !text.ends_with(':') && !text.starts_with("dtype")
            {
                rows.push(Line { number: row.1, text });
            }
            (row, in_comment) = ((at + 1, number), c == '#' || c == '%');
            if OPENING.contains(&c) || CLOSING.contains(&c) {
                (depth, last_bracket) =
                    (if OPENING.contains(&c) { depth + 1 } else { depth.saturating_sub(1) }, c);
            }
        }
        quote = quote.filter(|_| !ends_line);
    }
    Some(rows)
}

/// Where the list begins on its first line.
fn opening(line: &str) -> Option<usize> {
    let (before, list) = line.split_at(line.find(OPENING)?);
    let is_name =
        |text: &str| text.trim().chars().all(|c| c.is_alphanumeric() || "_. ".contains(c));
    let call = before
        .split_once(['=', ':'])
        .map_or(Some(before), |(name, call)| is_name(name).then_some(call))?;
    let inside = list[1..].trim_start();
    let is_list = match call.trim() {
        // Brackets around a lone number may mean a negative one.
        "" if list.starts_with('(') => inside.split(')').next()?.contains([',', ' ']),
        "" => true,
        call => is_name(call) && list.starts_with('(') && inside.starts_with('['),
    };
    let is_heading =
        inside.starts_with(char::is_alphabetic) && !inside.contains(|c: char| c.is_ascii_digit());
    (is_list && !is_heading).then_some(before.len())
}
