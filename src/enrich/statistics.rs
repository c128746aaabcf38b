//! Fisher's exact test and Benjamini–Hochberg, in natural logarithms so that nothing underflows.

/// Sequences, and those of them with a hit.
#[derive(Clone, Copy)]
pub struct Share {
    pub all: u64,
    pub with_hit: u64,
}

fn log_choose(all: f64, some: f64) -> f64 {
    libm::lgamma(all + 1.0) - libm::lgamma(some + 1.0) - libm::lgamma(all - some + 1.0)
}

/// The chance that so many or more of the sequences with a hit are among the `first`.
pub fn log_fisher(first: Share, second: Share) -> f64 {
    let is_ahead = u128::from(first.with_hit) * u128::from(second.all)
        > u128::from(second.with_hit) * u128::from(first.all);
    if first.with_hit == 0 || second.with_hit == second.all {
        0.0
    } else if is_ahead {
        log_tail(first, second)
    } else {
        // The other tail falls off from its first term, as a sum must to end soon.
        let fewer = Share { with_hit: first.with_hit - 1, ..first };
        let more = Share { with_hit: second.with_hit + 1, ..second };
        (-log_tail(more, fewer).exp()).ln_1p()
    }
}

fn log_tail(first: Share, second: Share) -> f64 {
    let [first_all, second_all] = [first.all, second.all].map(|count| count as f64);
    let [mut ours, mut theirs] = [first.with_hit, second.with_hit].map(|count| count as f64);
    let log_first_term = log_choose(first_all, ours) + log_choose(second_all, theirs)
        - log_choose(first_all + second_all, ours + theirs);
    let mut term = 1.0;
    let mut sum = 0.0;
    while term > sum * f64::EPSILON / 1e3 {
        sum += term;
        term *= (first_all - ours) * theirs / ((ours + 1.0) * (second_all - theirs + 1.0));
        ours += 1.0;
        theirs -= 1.0;
    }
    (log_first_term + sum.ln()).min(0.0)
}

/// The q-values of p-values that are in ascending order.
pub fn log_qvalues(log_pvalues: &[f64]) -> Vec<f64> {
    let tests = log_pvalues.len() as f64;
    let mut qvalues = vec![0.0; log_pvalues.len()];
    let mut least: f64 = 0.0;
    for (index, log_pvalue) in log_pvalues.iter().enumerate().rev() {
        least = least.min(log_pvalue + (tests / (index + 1) as f64).ln());
        qvalues[index] = least;
    }
    qvalues
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The expected values are SciPy's `hypergeom.logsf` and `false_discovery_control`.
    #[test]
    fn the_statistics_agree_with_scipy() {
        for ([all, with_hit, controls, controls_with_hit], expected) in [
            ([3, 3, 3, 0], -2.9957322735539904),
            ([10, 0, 10, 5], 0.0),
            ([904, 434, 904, 200], -70.4773022058733),
            ([904, 200, 904, 210], -0.3124805245798778),
            ([1_000, 500, 1_000, 500], -0.6580994855161464),
            ([5, 1, 100_000, 1], -9.21041037018725),
            ([50_000, 30_000, 50_000, 5_000], -14844.659973709171),
            ([1_000_000, 500_900, 3_000_000, 1_500_000], -2.8192073482147473),
            ([20, 20, 7, 7], 0.0),
            ([7, 1, 9, 8], -8.741640811546001e-05),
        ] {
            let actual = log_fisher(
                Share { all, with_hit },
                Share { all: controls, with_hit: controls_with_hit },
            );
            assert!(
                (actual - expected).abs() < 1e-7 + 1e-9 * f64::abs(expected),
                "{all} {with_hit}: {actual}"
            );
        }
        let qvalues = log_qvalues(&[0.001, 0.02, 0.021, 0.9].map(f64::ln));
        for (actual, expected) in qvalues.into_iter().zip([0.004, 0.028, 0.028, 0.9]) {
            assert!((actual.exp() - expected).abs() < 1e-12);
        }
    }
}
