//! `--header-coords`: records that are named after their place on a chromosome.

use std::ops::Range;

use super::Settings;
use super::found::RawHit;
use super::open_input::Counting;
use super::text::Text;
use crate::error::{Error, Result, excerpt};
use crate::input::Input;
use crate::options::Strand;

/// What a name such as `peak::chr1:1000-1200(-)_note` says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Locus {
    /// Where in the name the chromosome's is.
    chromosome: Range<usize>,
    start: u64,
    end: u64,
    strand: Strand,
}

/// Splits off a leading number, which may have commas.
fn split_number(text: &str) -> Option<(u64, &str)> {
    let rest = text.trim_start_matches(|symbol: char| symbol.is_ascii_digit() || symbol == ',');
    Some((text[..text.len() - rest.len()].replace(',', "").parse().ok()?, rest))
}

impl Locus {
    pub fn parse(name: &str) -> Option<Self> {
        // Both a name before `::` and a note after `_` may look like a place themselves.
        let after_name = name.find("::").and_then(|at| Self::parse_from(name, at + 2));
        after_name.or_else(|| Self::parse_from(name, 0))
    }

    fn parse_from(name: &str, first: usize) -> Option<Self> {
        let colons = name[first..].match_indices(':').map(|(at, _)| first + at);
        colons.filter(|&colon| colon > first).find_map(|colon| {
            let (start, rest) = split_number(&name[colon + 1..])?;
            let (end, rest) = split_number(rest.strip_prefix('-')?)?;
            // `samtools faidx -i` writes `/rc`, and bedtools `()` or `(.)` for no strand.
            let strand = match rest.split_once('_').map_or(rest, |(mark, _)| mark) {
                "(-)" | "/rc" => Strand::Minus,
                "" | "(+)" | "(.)" | "()" => Strand::Plus,
                _ => return None,
            };
            Some(Self { chromosome: first..colon, start, end, strand })
        })
    }

    fn of(name: &str) -> Result<Self> {
        let cause = "--header-coords needs a name like chr1:1000-1200";
        Self::parse(name).ok_or_else(|| fault(name, cause))
    }

    /// The letters that its record must have.
    fn length(&self, counting: Counting) -> Option<u64> {
        match counting {
            Counting::FromZero => self.end.checked_sub(self.start),
            Counting::FromOne => self.end.checked_sub(self.start.checked_sub(1)?),
        }
    }

    fn counting(&self, length: u64) -> Option<Counting> {
        [Counting::FromZero, Counting::FromOne]
            .into_iter()
            .find(|&one| self.length(one) == Some(length))
    }

    /// `hit` on the chromosome. Its record must have passed [`check`].
    pub fn lift<'a>(&self, counting: Counting, hit: &RawHit<'a>) -> RawHit<'a> {
        let mut site = hit.site;
        if self.strand == Strand::Plus {
            let origin = self.start - u64::from(counting == Counting::FromOne);
            site.start += origin;
            site.end += origin;
        } else {
            site.start = self.end - hit.site.end;
            site.end = self.end - hit.site.start;
            site.strand = hit.site.strand.opposite();
        }
        RawHit { site, record: &hit.record[self.chromosome.clone()], ..*hit }
    }
}

fn fault(name: &str, cause: impl std::fmt::Display) -> Error {
    Error::input(format_args!("record {}", excerpt(name)), cause)
}

fn misfit(name: &str, letters: impl std::fmt::Display) -> Error {
    fault(
        name,
        format_args!("it has {letters} letters, which fits neither a 0-based nor a 1-based start"),
    )
}

/// Reads ahead in `input` until its first record tells how its headers count.
pub fn find_counting(input: &mut Input, settings: &Settings) -> Result<Counting> {
    let name = input.name.clone();
    let look = |start: Input| {
        let mut walk = settings.walk(start)?;
        while let Some(step) = walk.step()? {
            let locus = Locus::of(&step.record)?;
            if step.ends_record {
                let length = step.position + step.letters.len() as u64;
                return locus.counting(length).ok_or_else(|| misfit(&step.record, length));
            }
        }
        Ok(Counting::FromZero)
    };
    input.preview(|start| look(start).map_err(|error| error.at(&name)))
}

/// Refuses a record of `text` whose name does not fit its letters.
pub fn check(text: &Text, counting: Counting) -> Result<()> {
    for index in 0..text.spans.len() {
        let name = text.window.name(index);
        let locus = Locus::of(&name)?;
        let letters = text.positions(index).end;
        let expected = locus.length(counting);
        match text.length(index) {
            Some(_) if expected == Some(letters) => {}
            None if expected >= Some(letters) => {}
            Some(_) if locus.counting(letters).is_none() => return Err(misfit(&name, letters)),
            _ => {
                let first = if counting == Counting::FromZero { "0-based" } else { "1-based" };
                let cause =
                    format!("its length does not fit a {first} start, as the first record's does");
                return Err(fault(&name, cause));
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_give_their_chromosome_and_strand() {
        let read = |name: &str| {
            let Locus { chromosome, start, end, strand } = Locus::parse(name)?;
            Some(format!("{} {start} {end} {}", &name[chromosome], strand.symbol()))
        };
        for name in ["c_1:5-1,200", "p::c_1:5-1200()", "c_1:5-1200(+)_x:1-2", "x:1-2::c_1:5-1200_y"]
        {
            assert_eq!(read(name).unwrap(), "c_1 5 1200 +", "{name}");
        }
        assert_eq!(read("HLA-A*01:01:5-9(-)_Fmo2").unwrap(), "HLA-A*01:01 5 9 -");
        assert_eq!(read("c:5-9/rc").unwrap(), "c 5 9 -");
        for name in
            ["c", ":5-9", "c:5", "c:5-", "c:5-9x", "c:5-9(?)", "c:-5-9", "c:1-99999999999999999999"]
        {
            assert_eq!(read(name), None, "{name}");
        }
    }
}
