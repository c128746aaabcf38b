//! Vector kernels for clean input. Each stops at the first oddity and leaves it to the parser.

use crate::input::records::Records;
use crate::simd::{Kernel, MAX_LANES, Simd};

/// What a kernel consumed.
#[derive(Default)]
pub struct Taken {
    pub bytes: usize,
    pub lines: u64,
    /// The first line, counted from one, that has another record's name after its `+`.
    pub other_name: Option<u64>,
}

/// Whether the text after a `+` is neither empty nor a repeat of the header's first word.
#[inline]
pub fn is_other_name(after_plus: &[u8], header: &[u8]) -> bool {
    fn first_word(line: &[u8]) -> &[u8] {
        line.trim_ascii_start().split(u8::is_ascii_whitespace).next().unwrap_or_default()
    }
    after_plus != header
        && !first_word(after_plus).is_empty()
        && first_word(after_plus) != first_word(header)
}

#[inline(always)]
fn letters<S: Simd>(simd: S, vector: S::Vector) -> u64 {
    simd.within(simd.or(vector, simd.splat(0x20)), b'a', b'z')
}

/// Copies the vector at `at`, and returns its lanes that are letters.
#[inline(always)]
fn copy_letters<S: Simd>(simd: S, source: &[u8], target: &mut [u8], at: usize) -> u64 {
    let vector = simd.load(&source[at..]);
    simd.store(vector, &mut target[at..]);
    letters(simd, vector)
}

/// Copies the first line, and all that follow with its width and ending. Each is then a few loads
/// and stores at known places. Also returns how many letters they had.
#[inline(always)]
fn regular_lines<S: Simd>(simd: S, bytes: &[u8], target: &mut [u8]) -> (Taken, usize) {
    let mut width = 0;
    for (source, target) in bytes.chunks_exact(S::LANES).zip(target.chunks_exact_mut(S::LANES)) {
        let others = copy_letters(simd, source, target, 0) ^ simd.all_lanes();
        if others != 0 {
            width += others.trailing_zeros() as usize;
            break;
        }
        width += S::LANES;
    }
    let mut taken = Taken { bytes: width, ..Taken::default() };
    let Some(stride) = after_line_end(bytes, width).filter(|_| width >= S::LANES) else {
        return (taken, width);
    };
    let ending = [bytes[width], bytes[stride - 1]];
    let last = width - S::LANES;
    for (line, target) in bytes.chunks_exact(stride).zip(target.chunks_exact_mut(width)) {
        let mut kept = copy_letters(simd, line, target, 0);
        let mut at = S::LANES;
        while at < last {
            kept &= copy_letters(simd, line, target, at);
            at += S::LANES;
        }
        // The last vector overlaps the one before it.
        if kept & copy_letters(simd, line, target, last) != simd.all_lanes()
            || [line[width], line[stride - 1]] != ending
        {
            break;
        }
        taken.lines += 1;
    }
    let lines = taken.lines as usize;
    taken.bytes = lines * stride;
    (taken, lines * width)
}

/// Copies lines of letters to the records, without their LF or CRLF ends.
pub struct SequenceLines<'a> {
    pub bytes: &'a [u8],
    pub records: &'a mut Records,
}

impl Kernel for SequenceLines<'_> {
    type Output = Taken;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Taken {
        let target = self.records.spare(self.bytes.len());
        let (mut taken, mut written) = regular_lines(simd, self.bytes, target);
        while let (Some(source), Some(target)) =
            (self.bytes[taken.bytes..].first_chunk::<192>(), target[written..].first_chunk_mut())
        {
            let mut kept = 0;
            let mut newlines = 0;
            for at in (0..64).step_by(S::LANES) {
                let vector = simd.load(&source[at..]);
                kept |= letters(simd, vector) << at;
                newlines |= simd.equal(vector, b'\n') << at;
            }
            if kept | newlines != u64::MAX {
                let mut returns = 0;
                for at in (0..64).step_by(S::LANES) {
                    returns |= simd.equal(simd.load(&source[at..]), b'\r') << at;
                }
                let before_newlines = newlines >> 1 | u64::from(source[64] == b'\n') << 63;
                let odd = !(kept | newlines | returns & before_newlines);
                if odd != 0 {
                    let clean = (1 << odd.trailing_zeros()) - 1;
                    simd.squeeze(source, !kept & clean, target);
                    written += (kept & clean).count_ones() as usize;
                    taken.lines += u64::from((newlines & clean).count_ones());
                    taken.bytes += odd.trailing_zeros() as usize;
                    break;
                }
            }
            simd.squeeze(source, !kept, target);
            written += kept.count_ones() as usize;
            taken.lines += u64::from(newlines.count_ones());
            taken.bytes += 64;
        }
        self.records.advance(written);
        taken
    }
}

/// Takes four-line FASTQ records.
pub struct FastqRecords<'a> {
    pub bytes: &'a [u8],
    pub records: &'a mut Records,
    pub keeps_qualities: bool,
}

/// The position after the line end that stands at `at`.
#[inline(always)]
fn after_line_end(bytes: &[u8], at: usize) -> Option<usize> {
    match bytes.get(at..at + 2)? {
        [b'\n', _] => Some(at + 1),
        b"\r\n" => Some(at + 2),
        _ => None,
    }
}

/// The position of the first control character, other than a tab, from `at` on.
#[inline(always)]
fn find_control<S: Simd>(simd: S, bytes: &[u8], mut at: usize) -> Option<usize> {
    loop {
        let controls = simd.within(simd.load(bytes.get(at..at + S::LANES)?), 0, 0x1F);
        if controls == 0 {
            at += S::LANES;
            continue;
        }
        at += controls.trailing_zeros() as usize;
        if bytes[at] != b'\t' {
            return Some(at);
        }
        at += 1;
    }
}

impl FastqRecords<'_> {
    /// Adds the next record to what is `taken`, if it is clean.
    #[inline(always)]
    fn record<S: Simd>(&mut self, simd: S, taken: &mut Taken) -> Option<()> {
        let bytes = self.bytes;
        let start = taken.bytes;
        bytes.get(start).filter(|&&marker| marker == b'@')?;
        let header_end = find_control(simd, bytes, start)?;
        let sequence = after_line_end(bytes, header_end)?;

        let target = self.records.spare(0);
        let mut length = 0;
        loop {
            let vector = simd.load(bytes.get(sequence + length..sequence + length + S::LANES)?);
            simd.store(vector, &mut target[length..]);
            let others = letters(simd, vector) ^ simd.all_lanes();
            if others != 0 {
                length += others.trailing_zeros() as usize;
                break;
            }
            length += S::LANES;
        }

        let plus = after_line_end(bytes, sequence + length)?;
        let quality = match bytes.get(plus..plus + 2)? {
            b"+\n" => plus + 2,
            [b'+', _] => {
                let end = find_control(simd, bytes, plus)?;
                let next = after_line_end(bytes, end)?;
                if is_other_name(&bytes[plus + 1..end], &bytes[start + 1..header_end]) {
                    taken.other_name.get_or_insert(taken.lines + 3);
                }
                next
            }
            _ => return None,
        };
        let padded = bytes.get(quality..quality + length + S::LANES)?;
        let mut checked = 0;
        loop {
            let others = simd.within(simd.load(&padded[checked..]), b'!', b'~') ^ simd.all_lanes();
            if checked + S::LANES > length {
                (checked + others.trailing_zeros() as usize == length).then_some(())?;
                break;
            }
            (others == 0).then_some(())?;
            checked += S::LANES;
        }
        let next = after_line_end(bytes, quality + length)?;

        self.records.open_record(&bytes[start + 1..header_end]);
        if self.keeps_qualities {
            self.records.push_qualities(&padded[..length]);
        }
        self.records.advance(length);
        self.records.close_record();
        taken.bytes = next;
        taken.lines += 4;
        Some(())
    }
}

impl Kernel for FastqRecords<'_> {
    type Output = Taken;

    #[inline(always)]
    fn run<S: Simd>(mut self, simd: S) -> Taken {
        self.records.spare(self.bytes.len() + MAX_LANES);
        let mut taken = Taken::default();
        while self.record(simd, &mut taken).is_some() {}
        taken
    }
}
