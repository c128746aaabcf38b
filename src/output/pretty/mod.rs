//! `--format pretty`: the motif over each hit in its context, for eyes and not for programs.

mod align;

use self::align::{Aligner, Fit, Pairing};
use super::fasta::push_place;
use super::numbers::{counted, push_pvalue};
use super::style::Style;
use crate::error::excerpt;
use crate::motif::Catalog;
use crate::options::Measure;
use crate::scan::{RawHit, Stretch};
use crate::scanner::Scanner;

/// The letters on one line, so that it fits 80 columns.
const WIDTH: usize = 70;

const PLAIN: &str = "0";
const BOLD: &str = "1";
const FAINT: &str = "2";
const RED: &str = "1;31";
const GREEN: &str = "32";
const YELLOW: &str = "33";
const CYAN: &str = "36";

impl Fit {
    fn mark(self) -> u8 {
        match self {
            Self::Context => b' ',
            Self::Same | Self::Pam => b'|',
            Self::Allowed => b':',
            Self::Any => b'.',
            Self::Different => b'x',
            Self::Expression => b'^',
        }
    }

    fn colour(self) -> &'static str {
        match self {
            Self::Context => FAINT,
            Self::Same | Self::Expression => GREEN,
            Self::Pam => CYAN,
            Self::Allowed => YELLOW,
            Self::Any => PLAIN,
            Self::Different => RED,
        }
    }
}

pub struct Pretty<'a> {
    catalog: &'a Catalog,
    aligner: Aligner<'a>,
    is_one_based: bool,
    has_colour: bool,
    /// The names of the inputs, if hits are to name theirs.
    files: Option<&'a [String]>,
}

impl<'a> Pretty<'a> {
    pub fn new(scanner: &'a Scanner, style: &Style, inputs: &'a [String]) -> Self {
        Self {
            catalog: &scanner.catalog,
            aligner: Aligner { scanner },
            is_one_based: style.layout.is_one_based,
            has_colour: style.has_colour,
            files: style.layout.has_file.then_some(inputs),
        }
    }

    pub fn push_hit(&self, hit: &RawHit, out: &mut Vec<u8>) {
        let stretch = |stretch: Stretch| {
            let mut letters = Vec::new();
            hit.push_stretch(stretch, self.catalog.is_rna[hit.site.motif as usize], &mut letters);
            letters
        };
        let context = |letter: u8| Pairing { motif: b' ', letter, fit: Fit::Context };
        let mut pairings: Vec<Pairing> =
            stretch(Stretch::Upstream).into_iter().map(context).collect();
        self.aligner.align(hit, &stretch(Stretch::Matched), &mut pairings);
        pairings.extend(stretch(Stretch::Downstream).into_iter().map(context));

        self.push_title(hit, out);
        let (first, last) = self.catalog.alphabet.end_labels();
        let lines = pairings.len().div_ceil(WIDTH);
        for (index, line) in pairings.chunks(WIDTH).enumerate() {
            let matched = &line
                [..line.iter().rposition(|one| one.fit != Fit::Context).map_or(0, |at| at + 1)];
            let label = if index == 0 { first } else { "" };
            let ending = if index + 1 == lines { last } else { "" };
            let marks =
                |out: &mut Vec<u8>| self.push_line("", matched, |one| one.fit.mark(), "", out);
            let has_motif = matched.iter().any(|one| one.motif != b' ');
            if has_motif {
                self.push_line("", matched, |one| one.motif, "", out);
                marks(out);
            }
            self.push_line(label, line, |one| one.letter, ending, out);
            if !has_motif && !matched.is_empty() {
                marks(out);
            }
            out.push(b'\n');
        }
    }

    fn push_title(&self, hit: &RawHit, out: &mut Vec<u8>) {
        let site = &hit.site;
        let motif = site.motif as usize;
        let names = [self.catalog.motifs.get(motif).name, self.catalog.alt_name(motif)].join(" ");
        self.paint(BOLD, excerpt(names.trim_end()).as_bytes(), out);
        out.extend_from_slice(b"  ");
        push_place(&excerpt(hit.record), site.start..site.end, site.strand, self.is_one_based, out);
        let mut note = |text: &str| out.extend([b"  ", text.as_bytes()].concat());
        match self.catalog.measure {
            Measure::Exact => {}
            Measure::Mismatches(_) if site.value == 1 => note("1 mismatch"),
            Measure::Mismatches(_) => note(&format!("{} mismatches", site.value)),
            Measure::Edits(_) => note(&counted(site.value.into(), "edit")),
            Measure::Score => {
                let scoring = &self.catalog.scorings[motif];
                note(&format!("{:.1} bits", scoring.score(site.value)));
                for (label, chance) in
                    [("p", Some(scoring.pvalue(site.value))), ("q", scoring.qvalue(site.value))]
                {
                    if let Some(chance) = chance {
                        let mut digits = Vec::new();
                        push_pvalue(chance, &mut digits);
                        note(&format!("{label} = {}", digits.escape_ascii()));
                    }
                }
            }
        }
        let file = self.files.map(|names| names[site.input].as_str());
        for place in hit.region.map(|region| region.name).into_iter().chain(file) {
            note(&format!("in {}", excerpt(place)));
        }
        out.push(b'\n');
    }

    fn push_line(
        &self,
        label: &str,
        line: &[Pairing],
        symbol: fn(&Pairing) -> u8,
        ending: &str,
        out: &mut Vec<u8>,
    ) {
        out.extend(format!("  {label:<3}").bytes());
        for run in line.chunk_by(|a, b| a.fit == b.fit) {
            let shown =
                |one| Some(symbol(one)).filter(|byte| matches!(byte, b' '..=b'~')).unwrap_or(b'?');
            self.paint(run[0].fit.colour(), &run.iter().map(shown).collect::<Vec<u8>>(), out);
        }
        if !ending.is_empty() {
            out.extend([b" ", ending.as_bytes()].concat());
        }
        out.push(b'\n');
    }

    fn paint(&self, colour: &str, text: &[u8], out: &mut Vec<u8>) {
        if self.has_colour {
            out.extend([b"\x1b[", colour.as_bytes(), b"m", text, b"\x1b[0m"].concat());
        } else {
            out.extend_from_slice(text);
        }
    }
}
