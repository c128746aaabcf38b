//! Products against a naive pairing of naive hits.

use std::ops::ControlFlow;

use super::input::any_tuning;
use super::oracle::{Options, reverse_complement};
use super::{generate, pick, seeds};
use crate::{Alphabet, Hit, Input, Pcr, Strand, Strands};

/// The record, start, end, strand, pair, mismatches and letters.
type Row = (usize, u64, u64, Strand, String, [u32; 2], Vec<u8>);

/// `hits` are of primers numbered so that each pair has an even and then an odd one.
fn naive_products(index: usize, record: &[u8], hits: &[Hit], is_circular: bool) -> Vec<Row> {
    let length = record.len() as u64;
    let mut rows = Vec::new();
    for left in hits.iter().filter(|hit| hit.strand == Strand::Plus) {
        for right in
            hits.iter().filter(|hit| hit.strand == Strand::Minus && hit.motif == left.motif ^ 1)
        {
            for turn in 0..=u64::from(is_circular) {
                let end = right.end + turn * length;
                if right.start + turn * length < left.end || end - left.start > length {
                    continue;
                }
                let letters = record.repeat(3)[left.start as usize..end as usize].to_vec();
                let pair = format!("p{}", left.motif / 2);
                rows.push(if left.motif % 2 == 0 {
                    (
                        index,
                        left.start,
                        end,
                        Strand::Plus,
                        pair,
                        [left.differences, right.differences],
                        letters,
                    )
                } else {
                    (
                        index,
                        left.start,
                        end,
                        Strand::Minus,
                        pair,
                        [right.differences, left.differences],
                        reverse_complement(&letters),
                    )
                });
            }
        }
    }
    rows.sort();
    rows
}

#[test]
fn products_are_all_pairings_of_the_primers_hits() {
    let mut total = 0;
    for (seed, mut rng) in seeds(150) {
        let site = |_| generate::site(&mut rng, Alphabet::Dna, 7);
        let sites: Vec<Vec<u8>> = (0..2 + 2 * (seed % 3)).map(site).collect();
        let patterns: Vec<_> = sites
            .iter()
            .map(|site| generate::pattern(&mut rng, Alphabet::Dna, site, false))
            .collect();
        let mut records = generate::records(&mut rng, Alphabet::Dna, &sites);
        for record in &mut records {
            record.truncate(1500);
            record.retain(|letter| !b"Uu".contains(letter));
        }
        let options = Options {
            limit: rng.usize(..2),
            circular: rng.bool(),
            strands: Strands::Both,
            ..Options::default()
        };
        let exact_end = pick(&mut rng, &[0, 2, 9]);
        let sizes = pick(&mut rng, &[0, 15])..=pick(&mut rng, &[20, 100, 4000]);

        let mut expected = Vec::new();
        for (index, record) in records.iter().enumerate() {
            let find = |motif: usize, text: &[u8]| options.spans(&patterns[motif], text);
            let mut hits = options.hits(std::slice::from_ref(record), patterns.len(), find);
            hits.retain(|hit| {
                let positions = patterns[hit.motif].elements.iter().zip(hit.matched.bytes());
                positions.rev().take(exact_end).all(|(element, letter)| {
                    options.accepted(&element.letters)[usize::from(letter)]
                })
            });
            expected.extend(naive_products(index, record, &hits, options.circular));
        }
        expected.retain(|row| sizes.contains(&(row.2 - row.1)));
        total += expected.len();

        let search = crate::Scanner::builder().mismatches(options.limit).circular(options.circular);
        let mut pcr =
            Pcr::new(any_tuning(&search, &mut rng)).exact_end(exact_end).with_letters(true);
        pcr = pcr.min_size(*sizes.start()).max_size(*sizes.end());
        for (index, pair) in patterns.chunks(2).enumerate() {
            pcr = pcr.pair(&format!("p{index}"), &pair[0].text(), &pair[1].text());
        }
        let file = generate::file(&mut rng, &records);
        let mut rows: Vec<Row> = Vec::new();
        pcr.scan([Input::reader("in", &file[..])], |row| {
            let mismatches = [row.forward_mismatches, row.reverse_mismatches];
            let index = row.record[1..].parse().unwrap();
            rows.push((
                index,
                row.start,
                row.end,
                row.strand,
                row.pair.clone(),
                mismatches,
                row.letters.clone().into(),
            ));
            Ok(ControlFlow::Continue(()))
        })
        .unwrap();
        assert!(rows == expected, "seed {seed}");

        for count in pcr.count([Input::reader("in", &file[..])]).unwrap().0 {
            let own: Vec<usize> =
                expected.iter().filter(|row| row.4 == count.pair).map(|row| row.0).collect();
            assert_eq!(
                (count.products, count.records),
                (own.len() as u64, own.chunk_by(usize::eq).count() as u64),
                "seed {seed}"
            );
        }
    }
    assert!(total > 500, "{total}");
}
