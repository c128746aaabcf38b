//! The report of `enrich`: the leading motifs, and where in the targets their hits lie.

use std::fmt::{self, Display, Formatter};

use super::html::{self, Escaped, USUAL_Q, short_chance};
use super::plots;
use crate::enrich::{Enrichment, Tested};

const LEADING_MOTIFS: usize = 30;

pub struct EnrichmentPage<'a> {
    pub tested: &'a Tested,
    pub summary: &'a str,
    pub command: &'a str,
    pub inputs: &'a [String],
}

impl Display for EnrichmentPage<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let Tested { scanner, rows, controls, warnings, .. } = self.tested;
        html::page(out, |out| {
            writeln!(out, "<p><strong>{}</strong>.</p>", self.summary)?;
            let options = [&[("controls", controls.clone())], &scanner.options[..]].concat();
            html::settings(out, self.command, self.inputs, &options)?;
            for warning in warnings {
                writeln!(out, "<p class=\"note\">Warning: {}</p>", Escaped(warning))?;
            }
            writeln!(
                out,
                "<h2>The leading motifs</h2>\n<p class=\"note\">The shares are of sequences with a hit. The last \
                 column shows where one hit of each target lies, from its start to its end; a factor that \
                 binds directly peaks where the targets were centred. Related motifs rise together.</p>"
            )?;
            if !scanner.catalog.scorings.is_empty() {
                plots::glyphs(out, scanner.catalog.alphabet)?;
            }
            html::open_table(out, &scanner.catalog)?;
            writeln!(
                out,
                "<th>Targets</th><th>Controls</th><th>Fold</th><th>log₁₀ p</th><th>q</th><th>Place</th></tr>"
            )?;
            rows.iter().take(LEADING_MOTIFS).try_for_each(|row| self.row(out, row))?;
            writeln!(out, "</table>")
        })
    }
}

impl EnrichmentPage<'_> {
    fn row(&self, out: &mut Formatter, row: &Enrichment) -> fmt::Result {
        html::open_row(out, &self.tested.scanner.catalog, row.index)?;
        for (with_hit, all) in
            [(row.targets_with_hit, row.targets), (row.controls_with_hit, row.controls)]
        {
            write!(out, "<td>{:.1}%</td>", 100.0 * with_hit as f64 / all as f64)?;
        }
        let class = if row.qvalue <= USUAL_Q { "chance" } else { "chance note" };
        write!(
            out,
            "<td>{:.2}</td><td>{:.1}</td><td class=\"{class}\">{}</td><td>",
            row.fold,
            row.log10_pvalue,
            short_chance(row.qvalue)
        )?;
        plots::profile(out, &self.tested.places[row.index])?;
        writeln!(out, "</td></tr>")
    }
}
