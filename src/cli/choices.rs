//! Turns flags into a builder.

use std::path::Path;

use clap::ArgMatches;

use super::args::{Args, FormatArg, MinScore, StrandArg};
use crate::door::{Result, split_named_pattern, split_named_regex};
use crate::{Background, Builder, Error, Scanner, Strands};

/// The context that `--format pretty` shows on each side, unless `--flank` says otherwise.
const PRETTY_FLANK: usize = 10;

/// Applies `set` if the flag was given.
fn given<T>(
    builder: Builder,
    value: Option<T>,
    set: impl FnOnce(Builder, T) -> Builder,
) -> Builder {
    match value {
        Some(value) => set(builder, value),
        None => builder,
    }
}

/// Splits at each comma that stands outside parentheses, so that `N(2,5)` stays whole.
fn split_patterns(text: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0usize;
    text.split(move |symbol| {
        match symbol {
            '(' => depth += 1,
            ')' => depth = depth.saturating_sub(1),
            _ => {}
        }
        symbol == ',' && depth == 0
    })
}

/// Adds the motifs of all four flags in the order they were typed, which is their row order.
fn add_motifs(mut builder: Builder, args: &Args, matches: &ArgMatches) -> Builder {
    let mut typed = Vec::new();
    for flag in ["motif", "motif_file", "regex", "regex_file"] {
        let places = matches.indices_of(flag).into_iter().flatten();
        typed.extend(places.enumerate().map(|(nth, place)| (place, flag, nth)));
    }
    typed.sort_unstable();
    let motifs = &args.motifs;
    for (_, flag, nth) in typed {
        match flag {
            "motif" => {
                for (name, pattern) in split_patterns(&motifs.motif[nth]).map(split_named_pattern) {
                    builder = builder.named_motif(name, pattern);
                }
            }
            "motif_file" => builder = builder.motif_file(&motifs.motif_file[nth]),
            "regex_file" => builder = builder.regex_file(&motifs.regex_file[nth]),
            _ => {
                let (name, expression) = split_named_regex(&motifs.regex[nth]);
                builder = builder.regex(name, expression);
            }
        }
    }
    builder
}

/// The flags that each have the inputs read once before the scan.
pub fn first_passes(args: &Args) -> Vec<&'static str> {
    let estimates = args.matrices.background.as_deref() == Some(Path::new("input"));
    let background = estimates.then_some("--background input");
    background.into_iter().chain(args.matrices.qvalue.map(|_| "--qvalue")).collect()
}

pub fn builder(args: &Args, matches: &ArgMatches) -> Result<Builder> {
    let matching = &args.matching;
    let matrices = &args.matrices;
    let strands = match (matching.revcomp, matching.strand) {
        (true, None | Some(StrandArg::Both)) => Some(Strands::Both),
        (true, _) => {
            return Err(Error::usage("--revcomp means --strand both; give one of the two"));
        }
        (false, strand) => strand.map(Strands::from),
    };
    let is_pretty = args.output.format == Some(FormatArg::Pretty);
    let mut builder = add_motifs(Scanner::builder(), args, matches)
        .match_ambiguous(matching.match_ambiguous)
        .skip_masked(matching.skip_masked)
        .circular(matching.circular)
        .with_region(args.output.with_region || args.output.count_by_region)
        .header_coords(args.output.header_coords)
        .no_overlap(matching.no_overlap)
        .flank(args.output.flank.unwrap_or(if is_pretty { PRETTY_FLANK } else { 0 }))
        .algorithm(args.running.algorithm.into())
        .threads(args.running.threads.unwrap_or(0) as usize);
    builder = args
        .motifs
        .motif_column
        .iter()
        .fold(builder, |builder, column| builder.motif_column(column));
    builder = given(builder, args.motifs.name_column.as_deref(), Builder::name_column);
    builder = given(builder, strands, Builder::strands);
    builder = matrices.pwm.iter().fold(builder, Builder::pwm);
    builder = matrices.pwm_id.iter().fold(builder, |builder, id| builder.pwm_id(id));
    builder = given(builder, matrices.pvalue, Builder::pvalue);
    builder = given(builder, matrices.qvalue, Builder::qvalue);
    builder = given(builder, matrices.min_score, |builder, score| match score {
        MinScore::Bits(bits) => builder.min_score(bits),
        MinScore::Percent(percent) => builder.min_score_percent(percent),
    });
    builder = given(
        builder,
        matrices.background.as_deref().map(Background::parse).transpose()?,
        Builder::background,
    );
    builder = given(builder, args.motifs.alphabet.map(Into::into), Builder::alphabet);
    builder = given(builder, matching.mismatches, Builder::mismatches);
    builder = given(builder, matching.edits, Builder::edits);
    builder = given(builder, matching.pam.as_deref(), Builder::pam);
    builder = given(builder, matching.pam5.as_deref(), Builder::pam5);
    builder = given(builder, matching.regions.as_ref(), Builder::regions);
    builder = given(builder, matching.within, |builder, (start, end)| builder.within(start, end));
    Ok(given(builder, matching.select.map(Into::into), Builder::select))
}
