//! Tables as a LaTeX document, with nothing beyond a basic installation.

use super::table::View;

const PREAMBLE: &str = r"% Run pdflatex twice: a table of several pages learns its column widths in the first pass.
\documentclass{article}
\usepackage[a4paper,landscape,margin=18mm]{geometry}
\usepackage{array,booktabs,longtable}
\setlength{\LTcapwidth}{\textwidth}
% pdflatex has no glyphs for most scripts, and prints their code points. With XeLaTeX or LuaLaTeX
% and a font that has the glyphs, change #2 to #1.
\newcommand{\script}[2]{#2}
\begin{document}
\small
";
/// Text columns share this much of the line if they would not fit otherwise.
const WRAPPED_SHARE: f64 = 0.8;
/// About as many characters as a line holds.
const LINE: usize = 135;
const ROWS_ON_A_PAGE: usize = 32;

pub(super) fn document(name: &str, cautions: &[String], views: &[View]) -> String {
    let mut out = format!("{PREAMBLE}\\section*{{{}}}\n", escape(name));
    cautions
        .iter()
        .for_each(|caution| out += &format!("\\noindent Note: {}\\par\n", escape(caution)));
    views.iter().for_each(|view| out += &table(view));
    out + "\\end{document}\n"
}

fn table(view: &View) -> String {
    let caption = format!("\\textbf{{{}.}} {}", escape(view.title), escape(&view.notes.join(" ")));
    let headings: Vec<_> = view.columns.iter().map(|column| escape(column.title)).collect();
    let (head, types) =
        (format!("\\toprule\n{} \\\\\n\\midrule\n", headings.join(" & ")), column_types(view));
    let mut body = String::new();
    for (index, row) in view.rows.iter().enumerate() {
        body += if row.starts_group { "\\midrule\n" } else { "" };
        let cells = row.cells.iter().map(|(text, bold)| {
            if *bold { format!("\\textbf{{{}}}", escape(text)) } else { escape(text) }
        });
        // A page should not begin with rows whose instance is named on the page before.
        let continues = view.rows.get(index + 1).is_some_and(|next| next.cells[0].0.is_empty());
        body += &cells.collect::<Vec<_>>().join(" & ");
        body += if continues { " \\\\*\n" } else { " \\\\\n" };
    }
    if view.rows.len() <= ROWS_ON_A_PAGE && !types.contains('p') {
        format!(
            "\n\\bigskip\\noindent\\begin{{minipage}}{{\\textwidth}}\\centering\n{caption}\\par\\medskip\n\\begin{{tabular}}{{{types}}}\n{head}{body}\\bottomrule\n\\end{{tabular}}\n\\end{{minipage}}\n"
        )
    } else {
        format!(
            "\n\\begin{{longtable}}{{{types}}}\n\\caption*{{{caption}}} \\\\\n{head}\\endfirsthead\n{head}\\endhead\n\\bottomrule\n\\endfoot\n{body}\\end{{longtable}}\n"
        )
    }
}

fn column_types(view: &View) -> String {
    let longest = |column: usize| {
        view.rows
            .iter()
            .map(|row| row.cells[column].0.chars().count())
            .fold(view.columns[column].title.len(), usize::max)
    };
    let widths: Vec<_> = (0..view.columns.len()).map(longest).collect();
    let is_wide = widths.iter().map(|width| width + 3).sum::<usize>() > LINE;
    let wraps = |column: usize| is_wide && view.columns[column].is_text && widths[column] > 16;
    let (mut wrapped, mut fixed) = (0.0, 0.0);
    for (column, &width) in widths.iter().enumerate() {
        if wraps(column) {
            wrapped += (width as f64).sqrt()
        } else {
            fixed += (width + 3) as f64 / LINE as f64
        }
    }
    let room = (0.92 - fixed).clamp(0.2, WRAPPED_SHARE);
    let column_type = |column: usize| match (wraps(column), view.columns[column].is_text) {
        (true, _) => format!(
            ">{{\\raggedright\\arraybackslash}}p{{{:.2}\\textwidth}}",
            room * (widths[column] as f64).sqrt() / wrapped
        ),
        (false, true) => "l".to_owned(),
        (false, false) => "r".to_owned(),
    };
    (0..widths.len()).map(column_type).collect()
}

fn escape(text: &str) -> String {
    let mut out = String::new();
    let characters: Vec<_> = text.chars().collect();
    for run in characters.chunk_by(|a, b| known(*a).is_some() == known(*b).is_some()) {
        match run.iter().map(|&c| known(c)).collect::<Option<String>>() {
            Some(known) => out += &known,
            None => {
                let points: Vec<_> = run.iter().map(|&c| format!("U+{:04X}", c as u32)).collect();
                out += &format!("\\script{{{}}}{{[{}]}}", String::from_iter(run), points.join(" "));
            }
        }
    }
    // Two hyphens would become a dash.
    out.replace("--", "-{}-").replace("--", "-{}-").replace('–', "--")
}

/// How pdflatex's default fonts show a character, if they have it.
fn known(c: char) -> Option<String> {
    Some(match c {
        '&' | '%' | '#' => format!("\\{c}"),
        // Only the typewriter font has these as characters of its own.
        '\\' | '{' | '}' | '_' | '^' | '~' | '$' | '"' | '<' | '>' | '|' => {
            format!("\\texttt{{\\char{}}}", c as u32)
        }
        // After a line's end these would be read as its arguments, and the last forms ligatures.
        '[' | '*' | '`' => format!("{{{c}}}"),
        'λ' => "$\\lambda$".to_owned(),
        '×' => "$\\times$".to_owned(),
        'Ð' | 'ð' | 'Þ' | 'þ' | '÷' => return None,
        ' '..='~' | 'À'..='ÿ' | '–' | '—' | '‘' | '’' | '“' | '”' => c.to_string(),
        _ if c.is_control() => " ".to_owned(),
        _ => return None,
    })
}
