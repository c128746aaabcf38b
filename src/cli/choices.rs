//! Turns flags into a builder and a checked output style.

use std::path::Path;

use clap::ArgMatches;

use super::args::{Args, MinScore, OutputArgs, StrandArg};
use super::destination::is_compressed;
use crate::Error;
use crate::door::Result;
use crate::door::{Format, Mode, Style};
use crate::door::{split_named_pattern, split_named_regex};
use crate::{Background, Builder, Scanner, Strands};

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

/// Reads frequencies written `0.3,0.2,0.2,0.3`.
fn parse_list(text: &str) -> Option<Vec<f64>> {
    text.split(',')
        .map(|word| word.trim().parse().ok().filter(|value: &f64| value.is_finite()))
        .collect()
}

/// The flags that each have the inputs read once before the scan.
pub fn first_passes(args: &Args) -> Vec<&'static str> {
    let estimates = args.matrices.background.as_deref() == Some(Path::new("input"));
    let background = estimates.then_some("--background input");
    background.into_iter().chain(args.matrices.qvalue.map(|_| "--qvalue")).collect()
}

fn background(model: &Path) -> Result<Background> {
    let text = model.to_string_lossy();
    Ok(match &*text {
        "uniform" => Background::Uniform,
        "input" => Background::Input,
        "nrdb" => Background::Nrdb,
        "motif" if !model.is_file() => Background::Motif,
        _ if model.is_file() || text.contains(['.', '/']) && !text.contains(',') => {
            Background::File(model.to_owned())
        }
        _ => Background::Frequencies(parse_list(&text).ok_or_else(|| {
            Error::usage(format!(
                "--background: '{text}' is not uniform, input, nrdb, motif, four frequencies or a file"
            ))
        })?),
    })
}

pub fn builder(args: &Args, matches: &ArgMatches) -> Result<Builder> {
    let matching = &args.matching;
    let matrices = &args.matrices;
    let strands = match (matching.revcomp, matching.strand) {
        (true, None | Some(StrandArg::Both)) => Strands::Both,
        (true, _) => {
            return Err(Error::usage("--revcomp means --strand both; give one of the two"));
        }
        (false, strand) => strand.map(Strands::from).unwrap_or_default(),
    };
    let mut builder = add_motifs(Scanner::builder(), args, matches)
        .strands(strands)
        .match_ambiguous(matching.match_ambiguous)
        .skip_masked(matching.skip_masked)
        .circular(matching.circular)
        .no_overlap(matching.no_overlap)
        .flank(args.output.flank.unwrap_or(0))
        .algorithm(args.running.algorithm.into())
        .threads(args.running.threads.unwrap_or(0) as usize);
    builder = args
        .motifs
        .motif_column
        .iter()
        .fold(builder, |builder, column| builder.motif_column(column));
    builder = given(builder, args.motifs.name_column.as_deref(), Builder::name_column);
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
        matrices.background.as_deref().map(background).transpose()?,
        Builder::background,
    );
    builder = given(builder, args.motifs.alphabet.map(Into::into), Builder::alphabet);
    builder = given(builder, matching.mismatches, Builder::mismatches);
    builder = given(builder, matching.edits, Builder::edits);
    builder = given(builder, matching.pam.as_deref(), Builder::pam);
    builder = given(builder, matching.pam5.as_deref(), Builder::pam5);
    builder = given(builder, matching.regions.as_ref(), Builder::regions);
    Ok(given(builder, matching.select.map(Into::into), Builder::select))
}

/// The extension before any `.gz`, in lower case.
fn extension(path: &Path) -> String {
    let unpacked = path.file_stem().filter(|_| is_compressed(path)).map_or(path, Path::new);
    unpacked.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// The warning for an output whose name promises a format that is not written.
pub fn describe_false_extension(output: &OutputArgs, style: &Style) -> Option<String> {
    let path = output.output.as_deref()?;
    let extension = extension(path);
    let advice = match extension.as_str() {
        "json" if output.format.is_some() && style.format == Format::Jsonl => return None,
        "json" => "JSON lines are one object to a line, and belong in a .jsonl file",
        "xlsx" | "xls" | "ods" => "write a .csv file, which spreadsheets open",
        "parquet" | "feather" | "arrow" => "write a .csv or .tsv file, and convert that",
        "gtf" => "write a .gff3 file",
        _ => return None,
    };
    let written = match style.mode {
        Mode::Filter { .. } => "FASTA or FASTQ".to_owned(),
        _ => format!("{:?}", style.format).to_uppercase(),
    };
    Some(format!("{}: this is written as {written}, not as .{extension}; {advice}", path.display()))
}

fn format_by_extension(path: &Path) -> Result<Option<Format>> {
    Ok(match extension(path).as_str() {
        "csv" => Some(Format::Csv),
        "tsv" | "tab" => Some(Format::Tsv),
        "bed" => Some(Format::Bed),
        "gff" | "gff3" => Some(Format::Gff3),
        "jsonl" | "ndjson" | "json" => Some(Format::Jsonl),
        extension @ ("zst" | "bz2" | "xz" | "zip") => {
            return Err(Error::usage(format!(
                "{}: .{extension} output is not written; use .gz, or pipe into the compressor",
                path.display()
            )));
        }
        _ => None,
    })
}

/// The style for this many inputs. Refuses any flag that would have no effect in it.
pub fn style(output: &OutputArgs, inputs: usize) -> Result<Style> {
    let (mode, mode_flag) = if output.count {
        (Mode::Count, "--count")
    } else if output.count_by_record {
        (Mode::CountByRecord, "--count-by-record")
    } else if output.filter || output.invert {
        (Mode::Filter { invert: output.invert }, "--filter")
    } else {
        (Mode::Rows, "")
    };
    let by_extension = output.output.as_deref().map(format_by_extension).transpose()?.flatten();
    let chosen = output.format.map(Format::from).or(by_extension);
    let format = chosen.unwrap_or(Format::Csv);
    let is_filter = matches!(mode, Mode::Filter { .. });
    let row_flag = output.one_based.then_some("--one-based").or(output.flank.map(|_| "--flank"));
    let reason = if let Some(flag) = row_flag.filter(|_| mode != Mode::Rows) {
        format!("{flag} applies to rows of hits, which {mode_flag} does not print")
    } else if is_filter && (chosen.is_some() || output.with_file) {
        "--filter writes FASTA or FASTQ, so a table format or --with-file cannot apply".to_owned()
    } else if mode != Mode::Rows && matches!(format, Format::Bed | Format::Gff3) {
        format!("{mode_flag} has no positions to write as BED or GFF3; use csv, tsv or jsonl")
    } else if format == Format::Bed && output.one_based {
        "--one-based cannot be used with BED, which is 0-based by definition".to_owned()
    } else if format == Format::Bed && (output.flank.is_some() || output.with_file) {
        "BED has no column for --flank or --with-file; use another format".to_owned()
    } else {
        let has_file = !output.no_file && (output.with_file || inputs > 1);
        return Ok(Style {
            mode,
            format,
            has_header: !output.no_header,
            is_one_based: output.one_based,
            has_flanks: output.flank.is_some(),
            has_file,
        });
    };
    Err(Error::usage(reason))
}
