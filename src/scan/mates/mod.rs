//! Pairs of reads.
//!
//! Each file of mates gets a scan of its own, so that both inflate at once and a fault names its
//! own line. The calling thread takes a read from each in turn, and tells a collector of the pairs.

mod batch;
mod side;

pub use self::batch::{Mate, Wanted};
use self::side::Side;
use super::unique::{Contest, Verdict};
use super::{Scan, Settings, Site, Totals};
use crate::error::{Error, Result, excerpt};
use crate::input::Input;
use crate::input::to_text;
use crate::options::Select;

/// Takes the pairs in order.
pub trait PairCollector {
    /// A hit in either mate of the pair with this number, if hits are wanted.
    fn hit(&mut self, pair: u64, site: &Site);

    /// Follows the pair's hits.
    fn end_pair(&mut self, _mates: &[Mate; 2], _has_hit: bool) -> Result<()> {
        Ok(())
    }

    /// Passes on whatever it has buffered, as no more may come for a while.
    fn flush(&mut self) -> Result<()> {
        Ok(())
    }

    fn warn(&mut self, warning: String);
}

impl Scan<'_> {
    /// Scans two inputs of mates, or one that is interleaved. The totals count pairs as records.
    pub fn run_paired(
        self,
        inputs: Vec<Input>,
        mut wanted: Wanted,
        collector: &mut impl PairCollector,
    ) -> Result<Totals> {
        if !(1..=2).contains(&inputs.len()) {
            return Err(Error::usage("pairs take two files of mates, or one interleaved"));
        }
        let mut settings = self.settings.clone();
        settings.threads = settings.threads.div_ceil(inputs.len());
        if settings.is_unique() {
            // The choice is made over both mates, among the best of each motif in each.
            settings.select = Some(Select::Best);
            wanted.hits = true;
        }
        std::thread::scope(|scope| {
            let start = |input| {
                Side::start(
                    scope,
                    Scan { matcher: self.matcher, settings: &settings },
                    input,
                    wanted,
                )
            };
            let sides = inputs.into_iter().map(start).collect::<Result<_>>()?;
            zip(sides, self.settings, wanted, collector)
        })
    }
}

fn zip(
    mut sides: Vec<Side>,
    settings: &Settings,
    wanted: Wanted,
    collector: &mut impl PairCollector,
) -> Result<Totals> {
    let last = sides.len() - 1;
    let mut totals = Totals::default();
    loop {
        let pair = totals.records;
        let mut hits = 0;
        let mut contest = Contest::new();
        let mut on_hit = |site: &Site, collector: &mut dyn PairCollector| {
            if settings.is_unique() {
                contest.enter(&settings.scales, *site, site.motif, site.value);
            } else {
                hits += 1;
                collector.hit(pair, site);
            }
        };
        let first = sides[0].next(collector, &mut on_hit)?;
        let second = sides[last].next(collector, &mut on_hit)?;
        let files = [sides[0].name.as_str(), sides[last].name.as_str()];
        let mates = match (first, second) {
            (None, None) => return Ok(totals),
            (Some(first), Some(second)) if first.stem() == second.stem() => [first, second],
            (Some(first), Some(second)) => return Err(out_of_step(files, [&first, &second])),
            (Some(first), None) => return Err(unmatched(&first, files[0], files[1])),
            (None, Some(second)) => return Err(unmatched(&second, files[1], files[0])),
        };
        match contest.verdict() {
            Verdict::NoHit => {}
            Verdict::Ambiguous => totals.ambiguous += 1,
            Verdict::Assigned(site) => {
                hits = 1;
                collector.hit(pair, &site);
            }
        }
        if !wanted.hits {
            hits = u64::from(mates.iter().any(Mate::has_hit));
        }
        collector.end_pair(&mates, hits > 0)?;
        totals.hits += hits;
        totals.records += 1;
        totals.letters += mates[0].length() + mates[1].length();
    }
}

fn place(mate: &Mate, file: &str) -> String {
    format!("{file}: record {}, {}", mate.number + 1, excerpt(&to_text(mate.name())))
}

fn out_of_step(files: [&str; 2], mates: [&Mate; 2]) -> Error {
    Error::malformed(format_args!(
        "the mates are out of step: {} is paired with {}",
        place(mates[0], files[0]),
        place(mates[1], files[1])
    ))
}

fn unmatched(mate: &Mate, file: &str, other_file: &str) -> Error {
    Error::input(place(mate, file), format_args!("it has no mate, as {other_file} ends before one"))
}
