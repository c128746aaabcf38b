//! Slips on the command line: a value given to the wrong flag, or a flag given twice.

use std::ffi::OsString;
use std::path::Path;

use clap::{ArgAction, Command};

use super::args::Args;
use crate::Error;
use crate::Scanner;
use crate::door::{Result, excerpt};

const FILE_EXTENSIONS: [&str; 14] = [
    "fa", "fasta", "fna", "faa", "txt", "csv", "tsv", "xlsx", "xls", "ods", "gz", "bed", "meme",
    "jaspar",
];

/// Whether a word that names no file reads as a pattern.
fn is_pattern(args: &Args, word: &Path) -> bool {
    let alphabet = args.motifs.alphabet.map(Into::into).unwrap_or_default();
    let Some(text) = word.to_str().filter(|_| !word.exists()) else { return false };
    let pattern = text.rsplit('=').next().unwrap_or_default();
    word.extension().is_none_or(|extension| extension.is_empty())
        && !text.contains('/')
        && Scanner::builder().alphabet(alphabet).motif(pattern).threads(1).build().is_ok()
}

/// Refuses a file name where a pattern belongs, and a pattern where a file name belongs.
pub fn check_values(args: &Args) -> Result<()> {
    let motifs = &args.motifs;
    let is_text = motifs.alphabet.map(Into::into) == Some(crate::Alphabet::Text);
    for value in motifs.motif.iter().filter(|_| !is_text) {
        let path = Path::new(value);
        let has_extension = path.extension().is_some_and(|extension| {
            FILE_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
        });
        let is_valid = || {
            Scanner::builder()
                .alphabet(motifs.alphabet.map(Into::into).unwrap_or_default())
                .motif(value)
                .threads(1)
                .build()
                .is_ok()
        };
        if has_extension
            || (path.exists() && !path.is_dir() && (value.contains('/') || !is_valid()))
        {
            return Err(Error::usage(format!(
                "--motif takes a pattern, and '{}' is a file name; give a file of patterns with -f (--motif-file), or of matrices with --pwm",
                excerpt(value)
            )));
        }
    }
    let has_motifs = !(motifs.motif.is_empty()
        && motifs.motif_file.is_empty()
        && motifs.regex.is_empty()
        && motifs.regex_file.is_empty()
        && args.matrices.pwm.is_empty());
    let files = motifs.motif_file.iter().chain(&args.matrices.pwm);
    let inputs = args.inputs.iter().filter(|_| !args.running.explain || !has_motifs);
    if let Some(word) = files.chain(inputs).find(|word| is_pattern(args, word)) {
        let cause = "there is no such file; give a pattern with -m (--motif)";
        let error = Error::input(word.display(), cause);
        return Err(if has_motifs { error } else { Error::usage(format!("no motifs: {error}")) });
    }
    Ok(())
}

/// What is to be said of a command line that works, though perhaps not as it was meant to.
pub fn warnings(args: &Args, command: Command, flags: &[OsString]) -> Vec<String> {
    let mut warnings = repeated_flags(command, flags);
    let typed = [(&args.motifs.motif, "-f"), (&args.motifs.regex, "--regex-file")];
    for (values, file_flag) in typed {
        for value in values.iter().filter(|value| Path::new(value).is_file()) {
            warnings.push(format!(
                "'{}' is searched as it is written; to read the file of that name, use {file_flag}",
                excerpt(value)
            ));
        }
    }
    warnings
}

/// The parser keeps only a flag's last value, so the line is parsed again, keeping all.
fn repeated_flags(command: Command, flags: &[OsString]) -> Vec<String> {
    let is_single = |flag: &clap::Arg| matches!(flag.get_action(), ArgAction::Set);
    let gathering = command
        .clone()
        .mut_args(|flag| if is_single(&flag) { flag.action(ArgAction::Append) } else { flag });
    let Ok(matches) = gathering.try_get_matches_from(flags) else { return Vec::new() };
    let describe = |flag: &clap::Arg| {
        let mut values = matches.get_raw(flag.get_id().as_str())?;
        let last = values.next_back()?;
        let differs = values.any(|value| {
            value != last && !(flag.is_ignore_case_set() && value.eq_ignore_ascii_case(last))
        });
        differs.then(|| {
            format!(
                "--{} takes one value, and only the last, '{}', is used; run once for each",
                flag.get_long().unwrap_or_default(),
                excerpt(&last.to_string_lossy())
            )
        })
    };
    command.get_arguments().filter(|flag| is_single(flag)).filter_map(describe).collect()
}
