//! What the manual promises of `--edits`, checked without the oracle's choice among ties.

use super::oracle::{Options, reverse_complement};
use super::{generate, scan, seeds};
use crate::{Alphabet, Hit, Scanner, Strand, Strands};

struct Case {
    motif: Vec<u8>,
    limit: usize,
    text: Vec<u8>,
}

fn cases() -> impl Iterator<Item = Case> {
    seeds(120).map(|(_, mut rng)| {
        let (limit, length) = (rng.usize(1..4), rng.usize(7..25));
        let motif = generate::site(&mut rng, Alphabet::Dna, length);
        let mut text = generate::record(&mut rng, Alphabet::Dna, 400, std::slice::from_ref(&motif));
        text.retain(|letter| !b"Uu".contains(letter));
        Case { motif, limit, text }
    })
}

impl Case {
    fn hits(&self, text: &[u8]) -> Vec<Hit> {
        let builder = Scanner::builder().motif(std::str::from_utf8(&self.motif).unwrap());
        let file = generate::fasta(&[text.to_vec()], 60);
        scan(&builder.edits(self.limit).strands(Strands::Both), &file).unwrap().0
    }
}

fn operations(hit: &Hit) -> Vec<u8> {
    let runs = hit.cigar.as_ref().unwrap().split_inclusive(['=', 'X', 'I', 'D']);
    runs.flat_map(|run| {
        run[run.len() - 1..].repeat(run[..run.len() - 1].parse().unwrap()).into_bytes()
    })
    .collect()
}

#[test]
fn each_cigar_replays_to_its_cost() {
    let mut replayed = 0;
    for case in cases() {
        for hit in case.hits(&case.text) {
            let motif = if hit.strand == Strand::Plus {
                case.motif.clone()
            } else {
                reverse_complement(&case.motif)
            };
            let (mut motif, mut text) =
                (motif.iter(), case.text[hit.start as usize..hit.end as usize].iter());
            for operation in operations(&hit) {
                let wanted = (operation != b'D').then(|| motif.next().unwrap());
                let letter = (operation != b'I').then(|| text.next().unwrap());
                if let Some((wanted, letter)) = wanted.zip(letter) {
                    assert_eq!(wanted.eq_ignore_ascii_case(letter), operation == b'=', "{hit:?}");
                }
            }
            assert_eq!((motif.next(), text.next()), (None, None), "{hit:?}");
            assert_eq!(
                operations(&hit).iter().filter(|&&step| step != b'=').count(),
                hit.differences as usize
            );
            replayed += 1;
        }
    }
    assert!(replayed > 500);
}

#[test]
fn no_alignment_is_missed_or_cheaper() {
    for case in cases() {
        let classes: Vec<_> =
            case.motif.iter().map(|&letter| Options::default().accepted(&[letter])).collect();
        // The fewest edits of any alignment that ends at each position.
        let mut distances = vec![0; case.text.len() + 1];
        for class in classes {
            let mut diagonal = distances[0];
            distances[0] += 1;
            for (at, &letter) in case.text.iter().enumerate() {
                let cost = (diagonal + u32::from(!class[usize::from(letter)]))
                    .min(distances[at].min(distances[at + 1]) + 1);
                diagonal = std::mem::replace(&mut distances[at + 1], cost);
            }
        }
        let hits: Vec<Hit> =
            case.hits(&case.text).into_iter().filter(|hit| hit.strand == Strand::Plus).collect();
        assert!(hits.iter().all(|hit| hit.differences == distances[hit.end as usize]));
        // From any end within the limit, a row is reached without the distance rising above it.
        for (end, &distance) in
            distances.iter().enumerate().filter(|&(_, &d)| d as usize <= case.limit)
        {
            let is_reached = |hit: &Hit| {
                let (from, to) = (end.min(hit.end as usize), end.max(hit.end as usize));
                distances[from..=to].iter().all(|&between| between <= distance)
            };
            assert!(hits.iter().any(is_reached), "nothing near {end}");
        }
    }
}

#[test]
fn reverse_complementing_the_input_mirrors_the_rows() {
    for case in cases() {
        let length = case.text.len() as u64;
        let direct = case.hits(&case.text).into_iter();
        let mut direct: Vec<_> = direct
            .map(|hit| (hit.start, hit.end, hit.strand == Strand::Plus, operations(&hit)))
            .collect();
        let mirror = |hit: &Hit| {
            (
                length - hit.end,
                length - hit.start,
                hit.strand == Strand::Minus,
                operations(hit).into_iter().rev().collect(),
            )
        };
        let mut mirrored: Vec<_> =
            case.hits(&reverse_complement(&case.text)).iter().map(mirror).collect();
        direct.sort();
        mirrored.sort();
        assert_eq!(direct, mirrored);
    }
}

#[test]
fn a_site_that_barely_crosses_the_origin_has_one_row() {
    let builder = Scanner::builder().motif("GATTCCAGTC").edits(2).circular(true);
    let (hits, _) = scan(&builder, b">p\nATTCCAGTCAAAAAAAAAAAAAAAAG\n").unwrap();
    let rows: Vec<_> = hits.iter().map(|hit| (hit.start, hit.end, hit.differences)).collect();
    assert_eq!(rows, [(25, 35, 0)]);
}
