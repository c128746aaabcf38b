//! Inflated BAM, as in section 4.2 of the SAM specification.
//!
//! The header and the tags are passed over as they come. The rest of a record is held until it is
//! whole, in a buffer that grows with the bytes that arrive and not with the size that it claims.

use super::reads::{Alignment, MOST_LETTERS, Reads};
use super::{Converted, Converter};
use crate::error::{Error, Result, excerpt};
use crate::input::unicode::to_text;

/// The part of a record before its name, with the record's size.
const FIXED: usize = 36;

/// The two letters of each byte of a sequence.
static LETTER_PAIRS: [[u8; 2]; 256] = {
    let codes = b"=ACMGRSVTWYHKDBN";
    let mut pairs = [[0; 2]; 256];
    let mut byte = 0;
    while byte < 256 {
        pairs[byte] = [codes[byte >> 4], codes[byte & 15]];
        byte += 1;
    }
    pairs
};

/// The item that comes next.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Expect {
    /// The magic number, and the length of the header's text.
    Start,
    ReferenceCount,
    /// The length of a reference's name; and how many are left.
    Reference(u32),
    Record,
}

pub struct Bam {
    reads: Reads,
    expect: Expect,
    /// The bytes to pass over before that.
    skipped: u64,
    /// The start of the item that the last chunk ended in.
    partial: Vec<u8>,
    records: u64,
}

#[inline]
fn u32_at(bytes: &[u8], at: usize) -> u32 {
    u32::from_le_bytes([bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]])
}

/// Where the parts of a record end, counted from its first byte.
struct Layout {
    name_end: usize,
    cigar_end: usize,
    letters_end: usize,
    qualities_end: usize,
    end: u64,
}

impl Layout {
    #[inline]
    fn new(fixed: &[u8]) -> std::result::Result<Self, &'static str> {
        let length = u32_at(fixed, 20) as usize;
        if length > MOST_LETTERS {
            return Err("its length is corrupt, or over the limit of 256 MiB");
        }
        let name_end = FIXED + usize::from(fixed[12]);
        let cigar_end = name_end + 4 * (u32_at(fixed, 16) & 0xFFFF) as usize;
        let letters_end = cigar_end + length.div_ceil(2);
        let qualities_end = letters_end + length;
        let end = 4 + u64::from(u32_at(fixed, 0));
        if name_end == FIXED || qualities_end as u64 > end {
            return Err("its lengths disagree, so the file is corrupt");
        }
        Ok(Self { name_end, cigar_end, letters_end, qualities_end, end })
    }
}

impl Bam {
    pub fn new(reads: Reads) -> Self {
        Self { reads, expect: Expect::Start, skipped: 0, partial: Vec::new(), records: 0 }
    }

    fn fault(&self, cause: &str) -> Error {
        Error::input(format_args!("record {}", self.records + 1), cause)
    }

    /// How many bytes the next item takes, as far as its `start` tells.
    #[inline]
    fn needed(&self, start: &[u8]) -> Result<usize> {
        Ok(match self.expect {
            Expect::Start => 8,
            Expect::ReferenceCount | Expect::Reference(_) => 4,
            Expect::Record if start.len() < FIXED => FIXED,
            Expect::Record => Layout::new(start).map_err(|cause| self.fault(cause))?.qualities_end,
        })
    }

    #[inline]
    fn take(&mut self, item: &[u8], out: &mut Converted) -> Result<()> {
        let references =
            |left: u32| if left == 0 { Expect::Record } else { Expect::Reference(left) };
        match self.expect {
            Expect::Start => {
                self.skipped = u32_at(item, 4).into();
                self.expect = Expect::ReferenceCount;
            }
            Expect::ReferenceCount => self.expect = references(u32_at(item, 0)),
            Expect::Reference(left) => {
                self.skipped = u64::from(u32_at(item, 0)) + 4;
                self.expect = references(left - 1);
            }
            Expect::Record => self.take_record(item, out)?,
        }
        Ok(())
    }

    #[inline]
    fn take_record(&mut self, record: &[u8], out: &mut Converted) -> Result<()> {
        // M, I, S, = and X, by their numbers.
        const TAKES_LETTERS: u32 = 0b1_1001_0011;
        let layout = Layout::new(record).map_err(|cause| self.fault(cause))?;
        let [name @ .., 0] = &record[FIXED..layout.name_end] else {
            return Err(self.fault("its name has no end, so the file is corrupt"));
        };
        // Some writers pad the name to a multiple of four.
        let name = &name[..name.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)];
        let cigar = record[layout.name_end..layout.cigar_end].as_chunks().0;
        let letters_of = |operation: &[u8; 4]| {
            let operation = u32::from_le_bytes(*operation);
            u64::from((operation >> 4) * (TAKES_LETTERS >> (operation & 15) & 1))
        };
        let packed = &record[layout.cigar_end..layout.letters_end];
        let qualities = &record[layout.letters_end..layout.qualities_end];
        let read = Alignment {
            name,
            flags: (u32_at(record, 16) >> 16) as u16,
            length: qualities.len(),
            aligned_length: (!cigar.is_empty()).then(|| cigar.iter().map(letters_of).sum()),
            letters: |text: &mut Vec<u8>| {
                text.extend(packed.iter().flat_map(|&byte| LETTER_PAIRS[usize::from(byte)]));
                text.truncate(text.len() - qualities.len() % 2);
            },
            qualities: (qualities.first() != Some(&0xFF)).then_some(|text: &mut Vec<u8>| {
                text.extend(qualities.iter().map(|quality| quality.saturating_add(b'!')));
            }),
        };
        self.reads.push(read, out).map_err(|cause| {
            Error::input(
                format_args!("record {}, {}", self.records + 1, excerpt(&to_text(name))),
                cause,
            )
        })?;
        self.skipped = layout.end - record.len() as u64;
        self.records += 1;
        Ok(())
    }
}

impl Converter for Bam {
    fn feed(&mut self, mut bytes: &[u8], out: &mut Converted) -> Result<()> {
        loop {
            let skipped = self.skipped.min(bytes.len() as u64);
            self.skipped -= skipped;
            bytes = &bytes[skipped as usize..];
            if bytes.is_empty() {
                return Ok(());
            }
            if self.partial.is_empty()
                && let Some((item, rest)) = bytes.split_at_checked(self.needed(bytes)?)
            {
                self.take(item, out)?;
                bytes = rest;
                continue;
            }
            let missing = self.needed(&self.partial)? - self.partial.len();
            let (added, rest) = bytes.split_at(missing.min(bytes.len()));
            self.partial.extend_from_slice(added);
            bytes = rest;
            if self.partial.len() == self.needed(&self.partial)? {
                let item = std::mem::take(&mut self.partial);
                self.take(&item, out)?;
            }
        }
    }

    fn finish(&mut self, out: &mut Converted) -> Result<()> {
        self.reads.release(out);
        let cause = "the file ends inside it, so it is cut short or corrupt";
        if self.expect != Expect::Record || (self.skipped > 0 && self.records == 0) {
            Err(Error::input("the BAM header", cause))
        } else if self.skipped > 0 {
            Err(Error::input(format_args!("record {}", self.records), cause))
        } else if !self.partial.is_empty() {
            Err(self.fault(cause))
        } else {
            Ok(())
        }
    }
}
