//! Turns flags into an output style, refusing any flag that would have no effect in it.

use std::io::{IsTerminal, stdout};
use std::path::Path;

use super::args::{Args, OutputArgs};
use super::destination::is_compressed;
use super::files::output_path;
use crate::Error;
use crate::door::{Format, Layout, Mode, Result, Style, first_used};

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
        _ => style.format.name().to_owned(),
    };
    Some(format!("{}: this is written as {written}, not as .{extension}; {advice}", path.display()))
}

fn format_by_extension(path: &Path, mode: Mode) -> Result<Option<Format>> {
    Ok(match extension(path).as_str() {
        "csv" => Some(Format::Csv),
        "tsv" | "tab" => Some(Format::Tsv),
        "bed" => Some(Format::Bed),
        "gff" | "gff3" => Some(Format::Gff3),
        "jsonl" | "ndjson" | "json" => Some(Format::Jsonl),
        "fa" | "fasta" | "fna" if mode == Mode::Rows => Some(Format::Fasta),
        extension @ ("zst" | "bz2" | "xz" | "zip") => {
            return Err(Error::usage(format!(
                "{}: .{extension} output is not written; use .gz, or pipe into the compressor",
                path.display()
            )));
        }
        _ => None,
    })
}

/// The mode, and the flag that chose it.
fn mode(output: &OutputArgs) -> (Mode, &'static str) {
    if output.count {
        (Mode::Count, "--count")
    } else if output.count_by_record {
        (Mode::CountByRecord, "--count-by-record")
    } else if output.count_by_region {
        (Mode::CountByRegion, "--count-by-region")
    } else if output.filter || output.invert {
        (Mode::Filter { invert: output.invert }, "--filter")
    } else {
        (Mode::Rows, "")
    }
}

/// Why `mode`, which prints no rows of hits, cannot go with the other flags.
fn conflict_with_mode(output: &OutputArgs, format: Option<Format>) -> Option<String> {
    let (mode, mode_flag) = mode(output);
    let for_rows = first_used([
        (output.one_based, "--one-based"),
        (output.header_coords, "--header-coords"),
        (output.flank.is_some(), "--flank"),
        (output.with_region && mode != Mode::CountByRegion, "--with-region"),
    ]);
    if let Some(flag) = for_rows {
        return Some(format!("{flag} applies to rows of hits, which {mode_flag} does not print"));
    }
    if matches!(mode, Mode::Filter { .. }) {
        let for_tables = first_used([
            (format == Some(Format::Fasta), "--format"),
            (format.is_some(), "a table format"),
            (output.with_file, "--with-file"),
            (output.with_alt_name, "--with-alt-name"),
        ]);
        return for_tables
            .map(|flag| format!("--filter writes FASTA or FASTQ, so {flag} cannot apply"));
    }
    let format =
        format.filter(|format| !matches!(format, Format::Csv | Format::Tsv | Format::Jsonl))?;
    Some(format!(
        "{mode_flag} has no positions to write as {}; use csv, tsv or jsonl",
        format.name()
    ))
}

/// Why rows in `format` cannot go with the other flags.
fn conflict_with_format(output: &OutputArgs, format: Format) -> Option<String> {
    if format == Format::Bed && output.one_based {
        return Some(
            "--one-based cannot be used with BED, which is 0-based by definition".to_owned(),
        );
    }
    let added = first_used([
        (output.flank.is_some() && format != Format::Fasta, "--flank"),
        (output.with_file, "--with-file"),
        (output.with_region, "--with-region"),
        (output.with_alt_name && format != Format::Fimo, "--with-alt-name"),
    ]);
    let flag = added.filter(|_| matches!(format, Format::Bed | Format::Fimo | Format::Fasta))?;
    Some(format!("{} has no column for {flag}; use another format", format.name()))
}

fn conflict_with_pairs(args: &Args) -> Option<&'static str> {
    let output = &args.output;
    let (mode, _) = mode(output);
    let is_filter = matches!(mode, Mode::Filter { .. });
    if output.output2.is_some() && !(output.paired && is_filter) {
        Some("--output2 takes the second mates of --paired with --filter or -v")
    } else if !output.paired {
        None
    } else if !is_filter && mode != Mode::Count {
        Some("--paired needs --filter, -v or --count; for rows, scan the files without it")
    } else if args.inputs.len() > 2 {
        Some("--paired takes two files of mates, or one interleaved")
    } else if output.with_file {
        Some("--with-file cannot be used with --paired, as a pair is in both files")
    } else {
        None
    }
}

pub fn choose(args: &Args) -> Result<Style> {
    let output = &args.output;
    let (mode, _) = mode(output);
    let by_extension =
        output.output.as_deref().map(|path| format_by_extension(path, mode)).transpose()?.flatten();
    let of_second = output
        .output2
        .as_deref()
        .map(|path| format_by_extension(path, mode))
        .transpose()?
        .flatten();
    let chosen = output.format.map(Format::from).or(by_extension).or(of_second);
    let format = chosen.unwrap_or(Format::Csv);
    let for_matrices = first_used([
        (output.with_alt_name, "--with-alt-name"),
        (format == Format::Fimo, "--format fimo"),
    ]);
    let conflict = if let Some(flag) = for_matrices.filter(|_| args.matrices.pwm.is_empty()) {
        Some(format!("{flag} applies to matrices; give them with --pwm"))
    } else if let Some(reason) = conflict_with_pairs(args) {
        Some(reason.to_owned())
    } else if mode == Mode::Rows {
        conflict_with_format(output, format)
    } else {
        conflict_with_mode(output, chosen)
    };
    if let Some(reason) = conflict {
        return Err(Error::usage(reason));
    }
    Ok(Style {
        mode,
        format,
        has_header: !output.no_header,
        layout: Layout {
            is_one_based: output.one_based || format == Format::Fimo,
            has_flanks: output.flank.is_some(),
            has_region: output.with_region,
            has_alt_name: output.with_alt_name,
            has_file: !output.no_file
                && !output.paired
                && (output.with_file || args.inputs.len() > 1),
        },
        has_colour: output_path(&output.output).is_none()
            && stdout().is_terminal()
            && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()),
    })
}
