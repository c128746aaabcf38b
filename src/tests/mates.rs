//! Pairs of reads, against the naive search of each mate.

use super::input::any_tuning;
use super::oracle::{Options, Pattern};
use super::{generate, pick, seeds};
use crate::{Alphabet, Hit, Input, Select};

/// The hits that `--select unique` leaves of a pair's.
fn unique(hits: &[Hit]) -> &[Hit] {
    let least = hits.iter().map(|hit| hit.differences).min();
    let mut best = hits.iter().filter(|hit| Some(hit.differences) == least);
    match best.next() {
        Some(first) if best.all(|hit| hit.motif == first.motif) => std::slice::from_ref(first),
        _ => &[],
    }
}

#[test]
fn counts_of_pairs_follow_from_the_hits_of_their_mates() {
    for (seed, mut rng) in seeds(120) {
        let sites: Vec<Vec<u8>> =
            (0..3).map(|_| generate::site(&mut rng, Alphabet::Dna, 7)).collect();
        let is_unique = rng.bool();
        let options = Options { limit: rng.usize(..2), ..Options::default() };
        let (mut builder, _) = options.builder();
        builder =
            sites.iter().fold(builder, |builder, site| builder.motif(&Pattern::plain(site).text()));
        if is_unique {
            builder = builder.select(Select::Unique);
        }

        let longest = [pick(&mut rng, &[1, 30, 900]), pick(&mut rng, &[20, 150])];
        let pairs = rng.usize(..40);
        let is_interleaved = rng.u8(..3) == 0;
        let mut files = [Vec::new(), Vec::new()];
        let (mut expected, mut ambiguous) = (vec![(0, 0); sites.len()], 0);
        for pair in 0..pairs {
            let mut hits = Vec::new();
            for side in 0..2 {
                let length = rng.usize(..longest[side]);
                let read = generate::record(&mut rng, Alphabet::Dna, length, &sites);
                let letters = String::from_utf8_lossy(&read).into_owned();
                let text = format!(
                    "@p{pair}/{} note\n{letters}\n+\n{}\n",
                    side + 1,
                    "@".repeat(read.len())
                );
                files[if is_interleaved { 0 } else { side }].extend(text.bytes());
                hits.extend(options.hits(&[read], sites.len(), |motif, text| {
                    options.spans(&Pattern::plain(&sites[motif]), text)
                }));
            }
            let kept = if is_unique { unique(&hits) } else { &hits };
            ambiguous += u64::from(kept.is_empty() && !hits.is_empty());
            for (motif, (hits, records)) in expected.iter_mut().enumerate() {
                let count = kept.iter().filter(|hit| hit.motif == motif).count() as u64;
                *hits += count;
                *records += count.min(1);
            }
        }

        let scanner = any_tuning(&builder, &mut rng).build().unwrap();
        let files = &files[..if is_interleaved { 1 } else { 2 }];
        let (counts, summary) =
            scanner.count_pairs(files.iter().map(|file| Input::reader("in", &file[..]))).unwrap();
        let counts: Vec<_> = counts.iter().map(|count| (count.hits, count.records)).collect();
        assert_eq!(counts, expected, "seed {seed}");
        assert_eq!((summary.records, summary.ambiguous), (pairs as u64, ambiguous), "seed {seed}");
    }
}
