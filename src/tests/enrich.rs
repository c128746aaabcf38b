//! Enrichment counts what a scan finds, and finds nothing where there is nothing.

use fastrand::Rng;

use super::input::any_tuning;
use super::oracle::reverse_complement;
use super::{generate, seeds, temporary_file};
use crate::{Enrich, Input, Scanner};

fn input(records: &[Vec<u8>]) -> Input<'_> {
    Input::sequences(records.iter().map(|letters| ("r", letters)))
}

#[test]
fn intervals_count_as_the_sequences_that_they_cut_out() {
    for (seed, mut rng) in seeds(40) {
        let records: Vec<Vec<u8>> =
            (0..3).map(|_| generate::letters(&mut rng, b"ACGTacgtN", 2000)).collect();
        let mut sets = [(); 2].map(|()| {
            let interval = |_| {
                let start = rng.usize(..1999);
                (rng.usize(..3), start, start + 1 + rng.usize(..40) * rng.usize(..4).pow(3))
            };
            (0..30).map(interval).collect::<Vec<_>>()
        });
        sets[0].sort_by_key(|&(record, start, end)| (record, start, !end));
        let beds = sets.each_ref().map(|set| {
            temporary_file(
                set.iter()
                    .rev()
                    .map(|(record, start, end)| format!("r{record}\t{start}\t{end}\n"))
                    .collect::<String>(),
            )
        });
        let cuts = sets.each_ref().map(|set| {
            set.iter()
                .map(|&(record, start, end)| records[record][start..end.min(2000)].to_vec())
                .collect::<Vec<_>>()
        });
        let genome = generate::fasta(&records, 60);
        let genome = || [Input::reader("genome", &genome[..])];
        let search = Scanner::builder().motif("GATT").motif("<AC").motif("CCGGA");
        let in_regions = Enrich::new(any_tuning(&search, &mut rng).regions(&*beds[0]));

        let (rows, _) = in_regions.clone().control_regions(&*beds[1]).test(genome(), []).unwrap();
        assert_eq!(
            rows,
            Enrich::new(search.clone()).test([input(&cuts[0])], [input(&cuts[1])]).unwrap().0,
            "seed {seed}"
        );
        let has_site = |cut: &&Vec<u8>| {
            [cut.to_vec(), reverse_complement(cut)]
                .iter()
                .any(|strand| strand.windows(4).any(|word| word.eq_ignore_ascii_case(b"GATT")))
        };
        let row = rows.iter().find(|row| row.motif == "GATT").unwrap();
        let expected = cuts.each_ref().map(|set| set.iter().filter(has_site).count() as u64);
        assert_eq!([row.targets_with_hit, row.controls_with_hit], expected, "seed {seed}");

        let (shuffled, _) = in_regions.seed(seed).test(genome(), []).unwrap();
        assert_eq!(
            shuffled,
            Enrich::new(search).seed(seed).test([input(&cuts[0])], []).unwrap().0,
            "seed {seed}"
        );
    }
}

#[test]
fn random_halves_of_one_set_give_no_discoveries_until_a_motif_is_planted() {
    let mut rng = Rng::with_seed(1);
    let mut records: Vec<Vec<u8>> =
        (0..1000).map(|_| generate::letters(&mut rng, b"AACGTT", 100)).collect();
    let word = |_| String::from_utf8(generate::letters(&mut rng, b"ACGT", 5)).unwrap();
    let words: Vec<String> = (0..100).map(word).collect();
    let enrich = Enrich::new(
        words.iter().fold(Scanner::builder().motif("GATTACA"), |search, word| search.motif(word)),
    );
    let mut runs_with_discoveries = 0;
    for _ in 0..20 {
        rng.shuffle(&mut records);
        let (rows, _) = enrich.test([input(&records[..500])], [input(&records[500..])]).unwrap();
        runs_with_discoveries += usize::from(rows[0].qvalue <= 0.05);
    }
    // One run in twenty may have some.
    assert!(runs_with_discoveries <= 2, "{runs_with_discoveries}");
    assert!(enrich.test([input(&records)], []).unwrap().0[0].qvalue > 0.05);

    records[..200].iter_mut().for_each(|record| record[40..47].copy_from_slice(b"GATTACA"));
    let (rows, _) = enrich.test([input(&records)], []).unwrap();
    assert!(rows[0].motif == "GATTACA" && rows[0].qvalue < 1e-10, "{:?}", rows[0]);
}
