//! `motifscan variants`.

use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::Subcommand;
use crate::cli::call::Call;
use crate::cli::choices;
use crate::door::{self, Result};
use crate::{Error, Variants};

pub const SUBCOMMAND: Subcommand = Subcommand {
    name: "variants",
    flags: [door::VARIANTS_FLAGS, &["count"]],
    refused_flags: &["edits", "regex", "regex-file"],
    formats: &["csv", "tsv", "jsonl"],
    augment: VariantsArgs::augment_args,
    examples: EXAMPLES,
    helps: &[
        ("inputs", "The reference genome; standard input if there is none, or for '-'"),
        ("strand", "The strands to search; both by default"),
        ("count", "Print the sites lost, gained and changed, for every motif"),
    ],
    file_flags: &["vcf"],
    run,
};

const EXAMPLES: &str = "\
Examples:
  motifscan variants --vcf snps.vcf.gz --pwm jaspar.txt genome.fa
  motifscan variants --vcf snps.vcf -f enzymes.csv genome.2bit";

/// Say which sites each variant destroys, creates or changes
///
/// Puts each alternative allele into the reference alone, and compares the hits that overlap it.
#[derive(Args)]
#[command(next_help_heading = "Variants")]
struct VariantsArgs {
    /// The variants, plain or compressed, in any order
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    vcf: Option<PathBuf>,
}

fn run(call: &Call) -> Result<()> {
    let flags: VariantsArgs = call.own_flags();
    let vcf = flags.vcf.ok_or_else(|| Error::usage("no variants; give --vcf"))?;
    let variants = Variants::new(call.builder.clone(), vcf);
    let passes = 1 + choices::first_passes(&call.args).len() as u64;
    call.print(call.inputs()?, passes, |genome, outputs| {
        door::print_effects(&variants, genome, &call.style, &mut outputs.main)
    })
}
