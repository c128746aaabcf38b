//! A hit for a line of JSON.

use crate::input::text::to_text;
use crate::options::Measure;
use crate::results::Hit;
use crate::scan::{RawHit, Stretch};
use crate::scanner::Scanner;

impl Hit {
    pub(crate) fn new(scanner: &Scanner, row: &RawHit) -> Self {
        let (site, motif) = (row.site, row.site.motif as usize);
        let text = |write: &dyn Fn(&mut Vec<u8>)| {
            let mut bytes = Vec::new();
            write(&mut bytes);
            to_text(&bytes).into_owned()
        };
        let stretch =
            |which| text(&|out| row.push_stretch(which, scanner.catalog.is_rna[motif], out));
        let scoring = scanner.catalog.scorings.get(motif);
        Self {
            record: row.record.to_owned(),
            start: site.start,
            end: site.end,
            strand: site.strand,
            motif,
            matched: stretch(Stretch::Matched),
            differences: if scoring.is_some() { 0 } else { site.value },
            cigar: matches!(scanner.catalog.measure, Measure::Edits(_))
                .then(|| text(&|out| row.push_cigar(out))),
            score: scoring.map(|scoring| scoring.score(site.value)),
            pvalue: scoring.map(|scoring| scoring.pvalue(site.value)),
            upstream: stretch(Stretch::Upstream),
            downstream: stretch(Stretch::Downstream),
        }
    }
}
