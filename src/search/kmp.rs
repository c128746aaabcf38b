//! Knuth-Morris-Pratt, for plain motifs, behind a filter that skips to the next candidate.
//!
//! The automaton never steps back, so a text of n letters costs at most 2n comparisons however
//! many candidates there are. It is wrong for codes and classes: the table assumes that two
//! positions which match one letter match each other.

use crate::alphabet::Class;

/// For each prefix, the length of its longest proper prefix that is also its suffix.
pub fn lps_table(pattern: &[Class]) -> Box<[u64]> {
    let mut table = vec![0; pattern.len()];
    let mut border = 0;
    for end in 1..pattern.len() {
        while border > 0 && pattern[end] != pattern[border] {
            border = table[border - 1] as usize;
        }
        border += usize::from(pattern[end] == pattern[border]);
        table[end] = border as u64;
    }
    table.into()
}

/// Reports each occurrence that starts at one of the ascending `candidates`.
///
/// `same(i, j)` compares letter `i` of a text of `length` letters with letter `j` of the pattern.
#[inline(always)]
pub fn search<E>(
    lps: &[u64],
    length: usize,
    candidates: &[u32],
    mut same: impl FnMut(usize, usize) -> bool,
    mut report: impl FnMut(usize) -> Result<(), E>,
) -> Result<(), E> {
    let mut at = 0;
    let mut matched = 0;
    for &candidate in candidates {
        let candidate = candidate as usize;
        if candidate >= at {
            at = candidate;
            matched = 0;
        }
        while at - matched <= candidate && at < length {
            if same(at, matched) {
                at += 1;
                matched += 1;
                if matched == lps.len() {
                    if at - matched == candidate {
                        report(candidate)?;
                    }
                    matched = lps[matched - 1] as usize;
                }
            } else if matched > 0 {
                matched = lps[matched - 1] as usize;
            } else {
                at += 1;
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn table(pattern: &[u8]) -> Box<[u64]> {
        lps_table(&pattern.iter().map(|&byte| byte.into()).collect::<Vec<_>>())
    }

    #[test]
    fn textbook_table() {
        assert_eq!(*table(b"ABABCABAB"), [0, 0, 1, 2, 0, 1, 2, 3, 4]);
    }

    #[test]
    fn at_most_two_comparisons_a_letter() {
        let mut shorter = String::from("A");
        let mut fibonacci = String::from("AC");
        while fibonacci.len() < 5000 {
            (shorter, fibonacci) = (fibonacci.clone(), fibonacci + &shorter);
        }
        let poly_a = "A".repeat(5000);
        let periodic = "AC".repeat(2500);
        let near_misses = format!("{}G", "A".repeat(99)).repeat(50);
        let split = format!("{0}C{0}", "A".repeat(100));
        for text in [&poly_a, &periodic, &fibonacci, &near_misses] {
            for pattern in [&poly_a[..100], &periodic[..101], &fibonacci[..233], &split, "AAC"] {
                let text = text.as_bytes();
                let pattern = pattern.as_bytes();
                // A filter that passes everything is the worst case.
                let everywhere: Vec<u32> = (0..text.len() as u32).collect();
                let mut comparisons = 0;
                let mut starts = Vec::new();
                let same = |i: usize, j: usize| {
                    comparisons += 1;
                    text[i] == pattern[j]
                };
                let report = |start| {
                    starts.push(start);
                    Ok::<_, ()>(())
                };
                search(&table(pattern), text.len(), &everywhere, same, report).unwrap();
                assert!(comparisons <= 2 * text.len(), "{comparisons}");
                let expected = (0..text.len()).filter(|&at| text[at..].starts_with(pattern));
                assert_eq!(starts, expected.collect::<Vec<_>>());
            }
        }
    }
}
