//! The naive search, written from the manual and sharing no code with the engines.

use std::collections::{BTreeMap, HashMap};

use crate::{Alphabet, Builder, Hit, Scanner, Select, Strand, Strands};

#[derive(Clone, Debug)]
pub struct Element {
    /// Letters and codes, any of which is allowed.
    pub letters: Vec<u8>,
    pub min: usize,
    pub max: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Pattern {
    pub elements: Vec<Element>,
    pub tied: [bool; 2],
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub alphabet: Alphabet,
    pub strands: Strands,
    pub limit: usize,
    pub edits: bool,
    pub pam5: String,
    pub pam: String,
    pub lenient: bool,
    pub skip_masked: bool,
    pub circular: bool,
    /// A record's index, a start and an end.
    pub regions: Option<Vec<(usize, u64, u64)>>,
    pub within: Option<(i64, Option<i64>)>,
    pub no_overlap: bool,
    pub select: Option<Select>,
    pub flank: usize,
}

/// A match along one strand.
#[derive(Default)]
pub struct Span {
    pub start: usize,
    pub end: usize,
    pub differences: u32,
    pub operations: Option<Vec<u8>>,
    pub score: Option<(f64, f64)>,
}

pub fn residues(letter: u8, alphabet: Alphabet) -> &'static [u8] {
    let table: &[&'static str] = match alphabet {
        Alphabet::Dna => &[
            "AA", "CC", "GG", "TT", "UT", "RAG", "YCT", "SCG", "WAT", "KGT", "MAC", "BCGT", "DAGT",
            "HACT", "VACG", "NACGT",
        ],
        _ => &[
            "AA",
            "CC",
            "DD",
            "EE",
            "FF",
            "GG",
            "HH",
            "II",
            "KK",
            "LL",
            "MM",
            "NN",
            "OO",
            "PP",
            "QQ",
            "RR",
            "SS",
            "TT",
            "UU",
            "VV",
            "WW",
            "YY",
            "BDN",
            "ZEQ",
            "JIL",
            "XACDEFGHIKLMNOPQRSTUVWY",
        ],
    };
    let entry = table.iter().find(|entry| entry.as_bytes()[0] == letter.to_ascii_uppercase());
    entry.map_or(&[], |entry| &entry.as_bytes()[1..])
}

pub fn reverse_complement(letters: &[u8]) -> Vec<u8> {
    let (from, to) = (b"ACGTURYKMBVDHacgturykmbvdh", b"TGCAAYRMKVBHDtgcaayrmkvbhd");
    let pair =
        |letter: &u8| from.iter().position(|known| known == letter).map_or(*letter, |at| to[at]);
    letters.iter().rev().map(pair).collect()
}

impl Pattern {
    pub fn plain(letters: &[u8]) -> Self {
        let once = |&letter: &u8| Element { letters: vec![letter], min: 1, max: 1 };
        Self { elements: letters.iter().map(once).collect(), tied: [false; 2] }
    }

    pub fn text(&self) -> String {
        let element = |Element { letters, min, max }: &Element| {
            let letters = String::from_utf8_lossy(letters);
            let class =
                if letters.len() > 1 { format!("[{letters}]") } else { letters.into_owned() };
            if (*min, *max) == (1, 1) { class } else { format!("{class}({min},{max})") }
        };
        let body: String = self.elements.iter().map(element).collect();
        format!(
            "{}{body}{}",
            if self.tied[0] { "<" } else { "" },
            if self.tied[1] { ">" } else { "" }
        )
    }
}

impl Options {
    /// A builder with these options, and the regions file that it needs.
    pub fn builder(&self) -> (Builder, Option<tempfile::TempPath>) {
        let mut builder = Scanner::builder()
            .alphabet(self.alphabet)
            .strands(self.strands)
            .match_ambiguous(self.lenient)
            .skip_masked(self.skip_masked)
            .circular(self.circular)
            .no_overlap(self.no_overlap)
            .flank(self.flank);
        if self.edits {
            builder = builder.edits(self.limit);
        } else if self.limit > 0 {
            builder = builder.mismatches(self.limit);
        }
        builder =
            Some(&self.pam).filter(|pam| !pam.is_empty()).iter().fold(builder, |b, pam| b.pam(pam));
        builder = Some(&self.pam5)
            .filter(|pam| !pam.is_empty())
            .iter()
            .fold(builder, |b, pam| b.pam5(pam));
        builder = self.select.into_iter().fold(builder, Builder::select);
        builder = self
            .within
            .into_iter()
            .fold(builder, |builder, (start, end)| builder.within(start, end));
        let line =
            |(record, start, end): &(usize, u64, u64)| format!("r{record}\t{start}\t{end}\n");
        let file = self
            .regions
            .as_ref()
            .map(|all| super::temporary_file(all.iter().map(line).collect::<String>()));
        (file.iter().fold(builder, |builder, path| builder.regions(path.to_path_buf())), file)
    }

    /// For each byte, whether it matches a position that allows `allowed`.
    pub fn accepted(&self, allowed: &[u8]) -> [bool; 256] {
        let union: Vec<u8> =
            allowed.iter().flat_map(|&code| residues(code, self.alphabet)).copied().collect();
        std::array::from_fn(|letter| {
            let residues = residues(letter as u8, self.alphabet);
            match self.alphabet {
                Alphabet::Text => allowed.contains(&(letter as u8)),
                _ if self.lenient => residues.iter().any(|residue| union.contains(residue)),
                _ => !residues.is_empty() && residues.iter().all(|residue| union.contains(residue)),
            }
        })
    }

    /// Every match of `pattern` along `text`.
    pub fn spans(&self, pattern: &Pattern, text: &[u8]) -> Vec<Span> {
        let pam = |pam: &str| pam.bytes().map(|code| self.accepted(&[code])).collect::<Vec<_>>();
        let (before, after) = (pam(&self.pam5), pam(&self.pam));
        let stands = |pam: &[[bool; 256]], at: usize| {
            at + pam.len() <= text.len()
                && pam.iter().zip(&text[at..]).all(|(class, &l)| class[usize::from(l)])
        };
        let may_start = |at: usize| {
            at >= before.len()
                && stands(&before, at - before.len())
                && (!pattern.tied[0] || at == before.len())
        };
        let is_end = |at: usize| {
            at == text.len() || self.alphabet == Alphabet::Protein && text[at..] == *b"*"
        };
        let may_end =
            |at: usize| stands(&after, at) && (!pattern.tied[1] || is_end(at + after.len()));
        let mut spans = if self.edits {
            self.aligned(pattern, text, may_start, may_end)
        } else {
            self.substituted(pattern, text, may_start, may_end)
        };
        for span in &mut spans {
            (span.start, span.end) = (span.start - before.len(), span.end + after.len());
            if let Some(operations) = &mut span.operations {
                *operations =
                    [&vec![b'='; before.len()][..], operations, &vec![b'='; after.len()]].concat();
            }
        }
        spans
    }

    fn substituted(
        &self,
        pattern: &Pattern,
        text: &[u8],
        may_start: impl Fn(usize) -> bool,
        may_end: impl Fn(usize) -> bool,
    ) -> Vec<Span> {
        let classes: Vec<_> =
            pattern.elements.iter().map(|element| self.accepted(&element.letters)).collect();
        let mut spans = Vec::new();
        for start in (0..text.len()).filter(|&start| may_start(start)) {
            let mut reached = BTreeMap::from([(start, 0)]);
            for (element, class) in pattern.elements.iter().zip(&classes) {
                for (from, mut cost) in std::mem::take(&mut reached) {
                    for end in from..=text.len().min(from + element.max) {
                        cost += usize::from(end > from && !class[usize::from(text[end - 1])]);
                        if cost <= self.limit && end - from >= element.min {
                            let known = reached.entry(end).or_insert(cost);
                            *known = cost.min(*known);
                        }
                    }
                }
                if reached.is_empty() {
                    break;
                }
            }
            let ends = reached.into_iter().filter(|&(end, _)| may_end(end));
            spans.extend(ends.map(|(end, cost)| Span {
                start,
                end,
                differences: cost as u32,
                ..Span::default()
            }));
        }
        spans
    }

    fn aligned(
        &self,
        pattern: &Pattern,
        text: &[u8],
        may_start: impl Fn(usize) -> bool,
        may_end: impl Fn(usize) -> bool,
    ) -> Vec<Span> {
        const FAR: u32 = 1 << 20;
        let classes: Vec<_> =
            pattern.elements.iter().flat_map(|e| vec![self.accepted(&e.letters); e.min]).collect();
        let differs =
            |row: usize, end: usize| u32::from(!classes[row - 1][usize::from(text[end - 1])]);
        let mut table = vec![vec![FAR; text.len() + 1]; classes.len() + 1];
        for (row, end) in
            (0..=classes.len()).flat_map(|row| (0..=text.len()).map(move |end| (row, end)))
        {
            table[row][end] = match (row, end) {
                (0, _) if may_start(end) => 0,
                (0, 0) => FAR,
                (0, _) => table[0][end - 1] + 1,
                (_, 0) => table[row - 1][0] + 1,
                _ => (table[row - 1][end - 1] + differs(row, end))
                    .min(table[row - 1][end].min(table[row][end - 1]) + 1),
            };
        }
        let distance = |end: usize| {
            if end <= text.len() && may_end(end) { table[classes.len()][end] } else { FAR }
        };
        let is_row = |&end: &usize| {
            let here = distance(end);
            let mut earlier = (end.saturating_sub(256)..end).rev().map(distance);
            here == 0
                || here as usize <= self.limit
                    && distance(end + 1) > here
                    && earlier.find(|&d| d != here).is_none_or(|d| d > here)
        };
        let trace = |end: usize| {
            let (mut row, mut at, mut operations) = (classes.len(), end, Vec::new());
            while row > 0 || table[0][at] > 0 {
                if row > 0 && at > 0 && table[row][at] == table[row - 1][at - 1] + differs(row, at)
                {
                    operations.insert(0, b"=X"[differs(row, at) as usize]);
                    (row, at) = (row - 1, at - 1);
                } else if row > 0 && table[row][at] == table[row - 1][at] + 1 {
                    operations.insert(0, b'I');
                    row -= 1;
                } else {
                    operations.insert(0, b'D');
                    at -= 1;
                }
            }
            Span {
                start: at,
                end,
                differences: distance(end),
                operations: Some(operations),
                score: None,
            }
        };
        (0..=text.len()).filter(is_row).map(trace).collect()
    }

    /// The rows for `records`, given how to find each motif along one strand.
    pub fn hits(
        &self,
        records: &[Vec<u8>],
        motifs: usize,
        find: impl Fn(usize, &[u8]) -> Vec<Span>,
    ) -> Vec<Hit> {
        let mut all = Vec::new();
        for (index, record) in records.iter().enumerate() {
            let mut hits = Vec::new();
            let unknown = if self.alphabet == Alphabet::Dna { b'N' } else { b'X' };
            let mask = |&letter: &u8| {
                if self.skip_masked && letter.is_ascii_lowercase() { unknown } else { letter }
            };
            let copies = if self.circular { 3 } else { 1 };
            let (text, origin) = (
                record.iter().map(mask).collect::<Vec<u8>>().repeat(copies),
                copies / 2 * record.len(),
            );
            for (strand, motif) in
                self.strands.each().flat_map(|strand| (0..motifs).map(move |motif| (strand, motif)))
            {
                let along =
                    if strand == Strand::Plus { text.clone() } else { reverse_complement(&text) };
                for mut span in find(motif, &along) {
                    if strand == Strand::Minus {
                        (span.start, span.end) = (text.len() - span.end, text.len() - span.start);
                        span.operations.iter_mut().for_each(|operations| operations.reverse());
                    }
                    if (origin..origin + record.len()).contains(&span.start)
                        && span.end - span.start <= record.len()
                    {
                        (span.start, span.end) = (span.start - origin, span.end - origin);
                        hits.push(self.hit(index, record, motif, strand, span));
                    }
                }
            }
            all.extend(self.thin(index, record.len() as u64, hits));
        }
        all
    }

    fn hit(&self, index: usize, record: &[u8], motif: usize, strand: Strand, span: Span) -> Hit {
        let (start, end) = (span.start, span.end);
        let text = record.repeat(if end > record.len() { 2 } else { 1 });
        let has_u = |letters: &[u8]| letters.iter().any(|letter| b"Uu".contains(letter));
        let along = |letters: &[u8]| match strand {
            Strand::Plus => String::from_utf8(letters.to_vec()).unwrap(),
            Strand::Minus => {
                let paired = String::from_utf8(reverse_complement(letters)).unwrap();
                if has_u(letters) || has_u(&text[start..end]) {
                    paired.replace('T', "U").replace('t', "u")
                } else {
                    paired
                }
            }
        };
        let left = along(&text[start.saturating_sub(self.flank)..start]);
        let right = along(&text[end..text.len().min(end + self.flank)]);
        let (upstream, downstream) =
            if strand == Strand::Plus { (left, right) } else { (right, left) };
        let cigar = |operations: Vec<u8>| {
            operations
                .chunk_by(u8::eq)
                .map(|run| format!("{}{}", run.len(), char::from(run[0])))
                .collect()
        };
        Hit {
            record: format!("r{index}"),
            start: start as u64,
            end: end as u64,
            strand,
            motif,
            matched: along(&text[start..end]),
            differences: span.differences,
            cigar: span.operations.map(cigar),
            score: span.score.map(|score| score.0),
            pvalue: span.score.map(|score| score.1),
            qvalue: None,
            upstream,
            downstream,
            region: None,
        }
    }

    fn thin(&self, index: usize, length: u64, mut hits: Vec<Hit>) -> Vec<Hit> {
        let order = |hit: &Hit| (hit.start, hit.end, hit.strand, hit.motif);
        if let Some(regions) = &self.regions {
            hits.retain(|hit| {
                regions.iter().any(|&(record, start, end)| {
                    let is_whole = start == 0 && end >= length;
                    record == index && (is_whole || start <= hit.start && hit.end <= end)
                })
            });
        }
        if let Some((start, end)) = self.within {
            let length = length as i64;
            let place = |at: i64| if at < 0 { (length + at).max(0) } else { at.min(length) } as u64;
            let (start, end) = (place(start), place(end.unwrap_or(length)));
            hits.retain(|hit| {
                (start, end) == (0, length as u64) || start <= hit.start && hit.end <= end
            });
        }
        if self.no_overlap {
            let mut ends = HashMap::new();
            hits.sort_by_key(|hit| (hit.start, !hit.end));
            hits.retain(|hit| {
                let is_clear =
                    ends.get(&(hit.motif, hit.strand)).is_none_or(|&end| end <= hit.start);
                ends.extend(is_clear.then_some(((hit.motif, hit.strand), hit.end)));
                is_clear
            });
        }
        hits.sort_by_key(order);
        if let Some(select) = self.select {
            let badness = |hit: &Hit| hit.score.map_or(hit.differences.into(), |score| -score);
            match select {
                Select::First => {}
                Select::Last => hits.reverse(),
                Select::Best => hits.sort_by(|a, b| badness(a).total_cmp(&badness(b))),
                Select::Unique => {
                    let least = hits.iter().map(badness).fold(f64::MAX, f64::min);
                    hits.retain(|hit| badness(hit) < least + 1e-9);
                    if hits.iter().any(|hit| hit.motif != hits[0].motif) {
                        hits.clear();
                    }
                }
            }
            hits.sort_by_key(|hit| hit.motif);
            hits.dedup_by_key(|hit| hit.motif);
            hits.sort_by_key(order);
        }
        hits
    }
}
