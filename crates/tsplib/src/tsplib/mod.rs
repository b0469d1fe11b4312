//! The TSPLIB95 file format.

mod header;
mod layout;
mod read;
mod write;

pub use layout::Layout;
pub(crate) use read::read;
pub(crate) use write::one_line;
pub use write::{write_instance, write_matrix};

/// Whether the text has a keyword that only TSPLIB files have.
pub(crate) fn recognises(text: &str) -> bool {
    const LONGEST_HEADER: usize = 1000;
    crate::text::lines(text).take(LONGEST_HEADER).any(|line| {
        let (key, _) = keyword(line.text);
        key == "EDGE_WEIGHT_TYPE" || key.ends_with("_SECTION")
    })
}

/// Splits `KEY : value`, giving the key in upper case. The colon is optional.
pub(crate) fn keyword(line: &str) -> (String, &str) {
    let line = line.trim();
    let end = line.find(|c: char| !(c.is_ascii_alphanumeric() || c == '_')).unwrap_or(line.len());
    let value = line[end..].trim_start().trim_start_matches([':', '：', '=']).trim_start();
    (line[..end].to_ascii_uppercase(), value)
}
