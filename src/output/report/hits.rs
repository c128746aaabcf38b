//! The report of a scan.

use std::cmp::Reverse;
use std::fmt::{self, Display, Formatter};

use super::html::{self, Escaped, USUAL_Q, short_chance};
use super::plots;
use super::tallies::{Q_LEVELS, Tallies, Track};
use crate::error::excerpt;
use crate::options::{Measure, Strands};
use crate::output::numbers::{counted, grouped};
use crate::output::summary::Summary;
use crate::scan::Totals;

/// Motifs shown at once, and in all. A whole matrix collection still gets every logo.
const OPEN_MOTIFS: usize = 25;
const LISTED_MOTIFS: usize = 500;
const LISTED_MATRICES: usize = 2500;

const MOST_COLUMNS: i64 = 60;

pub struct Page<'a> {
    pub tallies: &'a Tallies<'a>,
    pub summary: &'a Summary<'a>,
    pub command: &'a str,
    pub inputs: &'a [String],
}

impl Display for Page<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        html::page(out, |out| {
            self.overview(out)?;
            self.motifs(out)?;
            if self.summary.totals.hits > 0 {
                self.positions(out)?;
                self.spread(out)?;
                self.qvalues(out)?;
            }
            Ok(())
        })
    }
}

impl Page<'_> {
    fn has_minus(&self) -> bool {
        self.tallies.catalog.strands != Strands::Forward
    }

    fn overview(&self, out: &mut Formatter) -> fmt::Result {
        let catalog = self.tallies.catalog;
        let Totals { hits, records, letters, .. } = self.summary.totals;
        let hits = if hits == 0 { "No hits".to_owned() } else { counted(hits, "hit") };
        let motifs = counted(catalog.motifs.len() as u64, "motif");
        let records = counted(records, self.summary.unit);
        writeln!(
            out,
            "<p><strong>{hits}</strong> of {motifs} in {records} ({}).</p>",
            counted(letters, "letter")
        )?;
        if let Some(assignments) = self.summary.assignments() {
            writeln!(out, "<p>{assignments}.</p>")?;
        }
        html::settings(out, self.command, self.inputs, &self.summary.scanner.options)
    }

    fn motifs(&self, out: &mut Formatter) -> fmt::Result {
        let catalog = self.tallies.catalog;
        let hits = &self.tallies.hits;
        let total = |motif: usize| hits[motif][0] + hits[motif][1];
        let mut order: Vec<usize> = (0..hits.len()).collect();
        order.sort_by_key(|&motif| Reverse(total(motif)));
        let most = order.first().map_or(0, |&motif| total(motif));
        let is_scored = catalog.measure == Measure::Score;

        writeln!(out, "<h2>Hits for each motif</h2>")?;
        if is_scored {
            plots::glyphs(out, catalog.alphabet)?;
        }
        let listed =
            &order[..order.len().min(if is_scored { LISTED_MATRICES } else { LISTED_MOTIFS })];
        let (open, folded) = listed.split_at(listed.len().min(OPEN_MOTIFS));
        self.motif_table(out, open, most)?;
        if folded.is_empty() {
            return Ok(());
        }
        writeln!(
            out,
            "<details><summary>The next {}</summary>",
            counted(folded.len() as u64, "motif")
        )?;
        self.motif_table(out, folded, most)?;
        writeln!(out, "</details>")?;
        if listed.len() < order.len() {
            let their_hits = |rest: &[usize]| rest.iter().map(|&m| total(m)).sum();
            let rest = &order[listed.len()..];
            let motifs = counted(rest.len() as u64, "more motif");
            let hits = counted(their_hits(rest), "hit");
            writeln!(
                out,
                "<p class=\"note\">{motifs}, with {hits} in all, are not listed; <code>--count</code> lists every one.</p>"
            )?;
        }

        let decade = |hits: u64| hits.checked_ilog10().map_or(0, |power| power as usize + 1);
        let label = |decade: usize| {
            if decade == 0 {
                "0".to_owned()
            } else {
                format!("{}+", grouped(10u64.pow(decade as u32 - 1)))
            }
        };
        let mut columns: Vec<(String, u64)> =
            (0..=decade(most)).map(|decade| (label(decade), 0)).collect();
        order.iter().for_each(|&motif| columns[decade(total(motif))].1 += 1);
        writeln!(out, "<h3>Motifs by their number of hits</h3>")?;
        plots::histogram(out, "Motifs by their number of hits", &columns)
    }

    fn motif_table(&self, out: &mut Formatter, motifs: &[usize], most: u64) -> fmt::Result {
        let catalog = self.tallies.catalog;
        html::open_table(out, catalog)?;
        write!(out, "<th>Hits</th>")?;
        if self.has_minus() {
            write!(
                out,
                "<th><i class=\"key plus\"></i>Plus</th><th><i class=\"key minus\"></i>Minus</th>"
            )?;
        }
        if catalog.has_qvalues {
            write!(out, "<th>Best q</th><th>q ≤ {USUAL_Q}</th>")?;
        }
        writeln!(out, "<th></th></tr>")?;
        for &index in motifs {
            let [plus, minus] = self.tallies.hits[index];
            html::open_row(out, catalog, index)?;
            write!(out, "<td>{}</td>", grouped(plus + minus))?;
            if self.has_minus() {
                write!(out, "<td>{}</td><td>{}</td>", grouped(plus), grouped(minus))?;
            }
            if let Some((lowest, by_level)) = self.tallies.discoveries.get(index) {
                let lowest = if plus + minus == 0 { String::new() } else { short_chance(*lowest) };
                let levels = Q_LEVELS.partition_point(|&level| level <= USUAL_Q);
                write!(
                    out,
                    "<td>{lowest}</td><td>{}</td>",
                    grouped(by_level[..levels].iter().sum())
                )?;
            }
            write!(out, "<td class=\"share\">")?;
            for (class, count) in
                [("plus", plus), ("minus", minus)].into_iter().filter(|bar| bar.1 > 0)
            {
                write!(
                    out,
                    "<i class=\"{class}\" style=\"width:{:.1}%\"></i>",
                    99.0 * count as f64 / most as f64
                )?;
            }
            writeln!(out, "</td></tr>")?;
        }
        writeln!(out, "</table>")
    }

    fn positions(&self, out: &mut Formatter) -> fmt::Result {
        let keys = if self.has_minus() {
            " The plus strand is drawn upwards, the minus strand downwards."
        } else {
            ""
        };
        let note = format!("<p class=\"note\">Hits of all motifs, by start.{keys}</p>");
        let plot = |out: &mut Formatter, title: String, track: &Track| {
            let hits = counted(track.density.bins.iter().flatten().sum(), "hit");
            let length = counted(track.length, "letter");
            let bin = grouped(1 << track.density.shift);
            writeln!(out, "<h3>{title} <small>{length}, {hits}, in bins of {bin}</small></h3>")?;
            plots::density(out, track, self.has_minus())
        };
        if !self.tallies.tracks.is_empty() {
            writeln!(out, "<h2>Hit density along the longest records</h2>\n{note}")?;
        }
        for track in &self.tallies.tracks {
            let file = if self.inputs.len() > 1 {
                format!(" in {}", self.inputs[track.file])
            } else {
                String::new()
            };
            plot(out, Escaped(excerpt(&track.name) + &file).to_string(), track)?;
        }
        if let Some(reads) = &self.tallies.reads {
            writeln!(out, "<h2>Hits by position in the read</h2>\n{note}")?;
            plot(out, "All reads <small>of up to</small>".to_owned(), reads)?;
        }
        Ok(())
    }

    fn qvalues(&self, out: &mut Formatter) -> fmt::Result {
        let discoveries = &self.tallies.discoveries;
        if discoveries.is_empty() {
            return Ok(());
        }
        let column = |(index, level): (usize, &f64)| {
            (format!("to {level}"), discoveries.iter().map(|(_, by_level)| by_level[index]).sum())
        };
        let columns: Vec<(String, u64)> = Q_LEVELS.iter().enumerate().map(column).collect();
        writeln!(out, "<h2>Hits by q-value</h2>")?;
        plots::histogram(out, "Hits by q-value", &columns)
    }

    fn spread(&self, out: &mut Formatter) -> fmt::Result {
        let spread = &self.tallies.spread;
        let lowest = spread.keys().next().copied().unwrap_or(0);
        let highest = spread.keys().last().copied().unwrap_or(0);
        let (title, lowest, highest) = match self.tallies.catalog.measure {
            Measure::Exact => return Ok(()),
            Measure::Mismatches(limit) => ("Hits by number of mismatches", 0, limit as i64),
            Measure::Edits(limit) => ("Hits by number of edits", 0, limit as i64),
            Measure::Score => ("Hits by score, in bits", lowest, highest),
        };
        let step = (highest - lowest) / MOST_COLUMNS + 1;
        let column = |from: i64| {
            (from.to_string(), spread.range(from..from + step).map(|(_, count)| count).sum())
        };
        let columns: Vec<(String, u64)> =
            (lowest..=highest).step_by(step as usize).map(column).collect();
        writeln!(out, "<h2>{title}</h2>")?;
        plots::histogram(out, title, &columns)
    }
}
