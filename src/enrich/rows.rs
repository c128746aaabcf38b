//! The rows of `enrich`.

use std::f64::consts::LN_10;

use super::statistics::{Share, log_fisher, log_qvalues};
use super::survey::Survey;
use crate::motif::Catalog;
use crate::results::table::{Columns, Getter};

/// The test of one motif.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Enrichment {
    /// The motif's name.
    pub motif: String,
    /// A matrix's second name; else empty.
    pub alt_name: String,
    /// The target sequences.
    pub targets: u64,
    /// Those with at least one hit.
    pub targets_with_hit: u64,
    /// The control sequences.
    pub controls: u64,
    /// Those with at least one hit.
    pub controls_with_hit: u64,
    /// The share of targets with a hit over that of controls, with one added to each count.
    pub fold: f64,
    /// Of Fisher's exact test, one-sided. It may round to zero.
    pub pvalue: f64,
    /// Benjamini–Hochberg, over the motifs.
    pub qvalue: f64,
    /// The logarithm of the p-value, which does not round to zero with it.
    pub log10_pvalue: f64,
    /// The motif's number in its scanner.
    pub(crate) index: usize,
}

impl Enrichment {
    pub(crate) fn columns() -> Columns<Self> {
        vec![
            ("motif", Getter::Text(|row| Some(&row.motif))),
            ("alt_name", Getter::Text(|row| Some(&row.alt_name))),
            ("targets", Getter::Integer(|row| Some(row.targets))),
            ("targets_with_hit", Getter::Integer(|row| Some(row.targets_with_hit))),
            ("controls", Getter::Integer(|row| Some(row.controls))),
            ("controls_with_hit", Getter::Integer(|row| Some(row.controls_with_hit))),
            ("fold", Getter::Score(|row| Some(row.fold))),
            ("pvalue", Getter::PValue(|row| Some(row.pvalue))),
            ("qvalue", Getter::PValue(|row| Some(row.qvalue))),
            ("log10_pvalue", Getter::Score(|row| Some(row.log10_pvalue))),
        ]
    }
}

/// A row for each motif, by p-value and then in the order given.
pub fn compare(catalog: &Catalog, targets: &Survey, controls: &Survey) -> Vec<Enrichment> {
    // Adding zero makes the logarithm of one positive, as its sign would otherwise sort and print.
    let test =
        |index: usize| (log_fisher(targets.share(index), controls.share(index)) + 0.0, index);
    let mut tests: Vec<(f64, usize)> = (0..catalog.motifs.len()).map(test).collect();
    tests.sort_by(|a, b| a.0.total_cmp(&b.0));
    let log_pvalues: Vec<f64> = tests.iter().map(|test| test.0).collect();
    let rate = |share: Share| (share.with_hit + 1) as f64 / (share.all + 1) as f64;
    let row = |((log_pvalue, index), log_qvalue): ((f64, usize), f64)| {
        let target = targets.share(index);
        let control = controls.share(index);
        Enrichment {
            motif: catalog.motifs.get(index).name.to_owned(),
            alt_name: catalog.alt_name(index).to_owned(),
            targets: target.all,
            targets_with_hit: target.with_hit,
            controls: control.all,
            controls_with_hit: control.with_hit,
            fold: rate(target) / rate(control),
            pvalue: log_pvalue.exp(),
            qvalue: log_qvalue.exp(),
            log10_pvalue: log_pvalue / LN_10,
            index,
        }
    };
    tests.into_iter().zip(log_qvalues(&log_pvalues)).map(row).collect()
}
