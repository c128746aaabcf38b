//! `motifscan enrich`.

use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::Subcommand;
use crate::Enrich;
use crate::cli::call::Call;
use crate::cli::{choices, files};
use crate::door::{self, Result};

pub const SUBCOMMAND: Subcommand = Subcommand {
    name: "enrich",
    flags: [door::ENRICH_FLAGS, &["report"]],
    refused_flags: &[],
    formats: &["csv", "tsv", "jsonl"],
    augment: EnrichArgs::augment_args,
    examples: EXAMPLES,
    helps: &[
        ("inputs", "The target sequences; standard input if there is none, or for '-'"),
        ("strand", "The strands to search; both by default"),
        ("regions", "Take each interval as a target"),
        ("report", "Also write a self-contained page of the leading motifs"),
    ],
    file_flags: &["control", "control_regions"],
    run,
};

const EXAMPLES: &str = "\
Examples:
  motifscan enrich --pwm jaspar.txt peaks.fa --report report.html
  motifscan enrich --pwm jaspar.txt --regions up.bed --control-regions down.bed genome.fa";

/// Say which motifs are enriched
///
/// Tests each motif for being in more target sequences than controls, by Fisher's exact test. With
/// no controls, each target is shuffled once, keeping its dinucleotide counts.
#[derive(Args)]
#[command(next_help_heading = "Controls")]
struct EnrichArgs {
    /// Control sequences; repeatable
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    control: Vec<PathBuf>,

    /// Take each interval as a control: of the --control files, or else of the inputs
    #[arg(long, value_name = "FILE.bed", value_hint = ValueHint::FilePath)]
    control_regions: Option<PathBuf>,

    /// Decides the shuffles
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

fn run(call: &Call) -> Result<()> {
    let flags: EnrichArgs = call.own_flags();
    let mut inputs = call.inputs()?;
    let controls = files::more_inputs(&call.args.inputs, &flags.control)?;
    let is_read_again = controls.is_empty()
        && (flags.control_regions.is_some() || call.args.matching.regions.is_none());
    let passes = 1 + u64::from(is_read_again) + choices::first_passes(&call.args).len() as u64;
    let enrich = Enrich::new(call.builder.clone()).seed(flags.seed);
    let enrich = flags.control_regions.into_iter().fold(enrich, Enrich::control_regions);

    // One bar shows the progress of both.
    let target_count = inputs.len();
    inputs.extend(controls);
    call.print(inputs, passes, |mut targets, outputs| {
        let controls = targets.split_off(target_count);
        door::print_enrichment(
            &enrich,
            targets,
            controls,
            &call.style,
            outputs.report.take(),
            &mut outputs.main,
        )
    })
}
