//! `motifscan pcr`.

use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::Subcommand;
use crate::Pcr;
use crate::cli::call::Call;
use crate::door::{self, Format, Result};

pub const SUBCOMMAND: Subcommand = Subcommand {
    name: "pcr",
    flags: [door::PCR_FLAGS, &["count", "one-based", "with-file", "no-file", "explain"]],
    refused_flags: &[],
    formats: &["csv", "tsv", "jsonl", "bed", "fasta"],
    augment: PcrArgs::augment_args,
    examples: EXAMPLES,
    helps: &[
        ("mismatches", "Allow up to N substitutions in each primer"),
        (
            "motif_column",
            "The sheet's column of forward primers, and again its column of reverse ones",
        ),
        ("circular", "Let products cross the origin; their end then exceeds the record's length"),
        ("count", "Print products, and records with a product, for every pair"),
        ("explain", "Read no input; show how the primers were read"),
    ],
    file_flags: &["primers"],
    run,
};

const EXAMPLES: &str = "\
Examples:
  motifscan pcr --forward GTGYCAGCMGCCGCGGTAA --reverse GGACTACNVGGGTWTCTAAT -k 2 genomes/*.fa
  motifscan pcr --primers primer.bed -k 1 --exact-end 3 --count genomes.fa";

/// Find every product of primer pairs
///
/// A product spans a forward and a reverse primer, each written 5' to 3', that face each other on
/// opposite strands without overlapping. Melting temperatures are not considered.
#[derive(Args)]
#[command(next_help_heading = "Primers")]
struct PcrArgs {
    /// The forward primer of one pair, which is named 'product'
    #[arg(long, value_name = "SEQ", requires = "reverse")]
    forward: Option<String>,

    /// Its reverse primer, 5' to 3' as it is ordered
    #[arg(long, value_name = "SEQ", requires = "forward")]
    reverse: Option<String>,

    /// A sheet of name, forward and reverse, or a primer.bed; repeatable
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    primers: Vec<PathBuf>,

    /// The letters at each primer's 3' end that must match
    #[arg(long, value_name = "N", default_value_t = 0)]
    exact_end: usize,

    /// The shortest product
    #[arg(long, value_name = "N", default_value_t = 0)]
    min_size: u64,

    /// The longest product; at most 1,000,000
    #[arg(long, value_name = "N", default_value_t = 4000)]
    max_size: u64,
}

fn run(call: &Call) -> Result<()> {
    let flags: PcrArgs = call.own_flags();
    let mut pcr = Pcr::new(call.builder.clone())
        .exact_end(flags.exact_end)
        .min_size(flags.min_size)
        .max_size(flags.max_size)
        .with_letters(call.style.format == Format::Fasta);
    if let Some((forward, reverse)) = flags.forward.zip(flags.reverse) {
        pcr = pcr.pair("product", &forward, &reverse);
    }
    let pcr = flags.primers.into_iter().fold(pcr, Pcr::primers);
    let reaction = pcr.compile()?;
    if call.args.running.explain {
        return call.explain(&reaction.scanner);
    }
    call.print(call.inputs()?, 1, |inputs, outputs| {
        door::print_products(&reaction, inputs, &call.style, &mut outputs.main)
    })
}
