//! Results go to stdout; progress and warnings to stderr.

use std::fmt::Display;
use std::io::Write;

/// Unlike `println!`, does not panic when a reader such as `head` has gone.
pub(crate) fn print(text: impl Display) {
    let _ = writeln!(std::io::stdout().lock(), "{text}");
}

pub(crate) fn inform(text: impl Display) {
    let _ = writeln!(std::io::stderr().lock(), "{text}");
}

pub(crate) fn warn(text: impl Display) {
    inform(format_args!("warning: {text}"));
}

/// Text from a file or a program, with nothing that could steer a terminal.
pub(crate) fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// `1 run`, `2 runs`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    match (count, noun) {
        (1, _) => format!("1 {noun}"),
        (_, "city") => format!("{count} cities"),
        _ => format!("{count} {noun}s"),
    }
}
