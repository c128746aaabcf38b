//! What every report has: its frame, its settings, and its way of showing a motif.

use std::fmt::{self, Display, Formatter, Write};

use super::plots;
use crate::error::excerpt;
use crate::motif::Catalog;
use crate::output::numbers::grouped;

const LISTED_INPUTS: usize = 10;
const LONGEST_COMMAND: usize = 4000;

/// The q-value up to which discoveries are counted.
pub const USUAL_Q: f64 = 0.05;

/// A user's text, made harmless in HTML.
pub struct Escaped<T>(pub T);

impl<T: AsRef<str>> Display for Escaped<T> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        self.0.as_ref().chars().try_for_each(|symbol| match symbol {
            '&' => out.write_str("&amp;"),
            '<' => out.write_str("&lt;"),
            '>' => out.write_str("&gt;"),
            '"' => out.write_str("&quot;"),
            '\'' => out.write_str("&#39;"),
            _ => out.write_char(symbol),
        })
    }
}

/// A p-value or q-value, to two digits or three decimals.
pub fn short_chance(chance: f64) -> String {
    if chance < 0.01 { format!("{chance:.1e}") } else { format!("{chance:.3}") }
}

/// Writes a whole page around `body`.
pub fn page(out: &mut Formatter, body: impl FnOnce(&mut Formatter) -> fmt::Result) -> fmt::Result {
    writeln!(
        out,
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
             <title>motifscan report</title>\n<style>\n{}</style>\n</head>\n<body>",
        include_str!("style.css")
    )?;

    writeln!(out, "<h1>motifscan report</h1>")?;
    body(out)?;
    out.write_str("</body>\n</html>\n")
}

/// The command, its inputs, and the `options` that decide its result.
pub fn settings(
    out: &mut Formatter,
    command: &str,
    inputs: &[String],
    options: &[(&'static str, String)],
) -> fmt::Result {
    let shown: String = command.chars().take(LONGEST_COMMAND).collect();
    let ellipsis = if shown.len() < command.len() { " …" } else { "" };
    writeln!(out, "<pre>{}{ellipsis}</pre>\n<dl>", Escaped(shown))?;

    let mut listed = inputs[..inputs.len().min(LISTED_INPUTS)].join(", ");
    if inputs.len() > LISTED_INPUTS {
        write!(listed, " and {} more", grouped((inputs.len() - LISTED_INPUTS) as u64))?;
    }
    let version = ("version", env!("CARGO_PKG_VERSION").to_owned());
    for (label, value) in [("inputs", listed)].iter().chain(options).chain([&version]) {
        writeln!(out, "<dt>{label}</dt><dd>{}</dd>", Escaped(value))?;
    }
    writeln!(out, "</dl>")
}

/// Opens a table of motifs with the headings of the two cells that [`open_row`] writes.
pub fn open_table(out: &mut Formatter, catalog: &Catalog) -> fmt::Result {
    let picture = if catalog.scorings.is_empty() { "Pattern" } else { "Logo" };
    write!(out, "<table><tr><th>Motif</th><th class=\"picture\">{picture}</th>")
}

/// Opens a motif's row with its names, and its logo or pattern.
pub fn open_row(out: &mut Formatter, catalog: &Catalog, index: usize) -> fmt::Result {
    let motif = catalog.motifs.get(index);
    write!(out, "<tr><td>{}", Escaped(excerpt(motif.name)))?;
    if let Some(scoring) = catalog.scorings.get(index) {
        write!(out, " <small>{}</small></td><td>", Escaped(excerpt(&scoring.matrix.name)))?;
        plots::logo(out, &scoring.matrix)?;
    } else {
        write!(out, "</td><td class=\"picture\"><code>{}</code>", Escaped(excerpt(motif.text)))?;
    }
    out.write_str("</td>")
}
