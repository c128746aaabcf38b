//! The files of a run: all inputs are there before it starts, and no output is one of them.

use std::io::{IsTerminal, stdin};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::args::Args;
use super::destination::{as_file, follow_links};
use crate::Error;
use crate::Input;
use crate::door::Result;

const STDIN: &str = "stdin";

fn is_dash(path: &Path) -> bool {
    path == Path::new("-")
}

/// The path of an output flag, unless it stands for standard output.
pub fn output_path(flag: &Option<PathBuf>) -> Option<&Path> {
    flag.as_deref().filter(|path| !is_dash(path))
}

pub fn inputs(args: &Args) -> Result<Vec<Input<'static>>> {
    let standard = || {
        as_file(stdin())
            .map(|file| Input::file(STDIN, file))
            .map_err(|error| Error::unreadable(error).at(STDIN))
    };
    if args.inputs.is_empty() && stdin().is_terminal() {
        return Err(Error::usage(
            "no input; name a FASTA or FASTQ file, or pipe one to standard input",
        ));
    } else if args.inputs.is_empty() {
        return Ok(vec![standard()?]);
    } else if args.inputs.iter().filter(|path| is_dash(path)).count() > 1 {
        return Err(Error::usage("standard input ('-') can be read only once"));
    }
    args.inputs
        .iter()
        .map(|path| if is_dash(path) { standard() } else { Input::path(path) })
        .collect()
}

/// The identity of a regular file. Anything else is not opened, as a named pipe would block.
fn identity(path: &Path) -> Option<Handle> {
    path.is_file().then(|| Handle::from_path(path).ok()).flatten()
}

fn standard_identity(handle: std::io::Result<Handle>) -> Option<Handle> {
    handle
        .ok()
        .filter(|handle| handle.as_file().metadata().is_ok_and(|metadata| metadata.is_file()))
}

/// Where a file that may not exist yet would be.
fn location(path: &Path) -> Option<PathBuf> {
    let path = std::path::absolute(follow_links(path)?).ok()?;
    Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
}

pub fn check_outputs(args: &Args) -> Result<()> {
    let output = output_path(&args.output.output);
    let report = output_path(&args.output.report);
    let is_same_place = output
        .zip(report)
        .is_some_and(|(a, b)| location(a).is_some_and(|a| Some(a) == location(b)));
    if args.output.report.is_some() && (output.is_none() && report.is_none() || is_same_place) {
        return Err(Error::usage("--report and the main output need separate files"));
    }
    let main = output.map_or_else(|| standard_identity(Handle::stdout()), identity);
    let written: Vec<Handle> = main.into_iter().chain(report.and_then(identity)).collect();
    if written.is_empty() {
        return Ok(());
    }
    let motifs = &args.motifs;
    let matrices = &args.matrices;
    let steering = motifs
        .motif_file
        .iter()
        .chain(&motifs.regex_file)
        .chain(&matrices.pwm)
        .chain(&matrices.background)
        .chain(&args.matching.regions);
    let piped = args.inputs.is_empty().then_some(Path::new("-"));
    for path in args.inputs.iter().chain(steering).map(PathBuf::as_path).chain(piped) {
        let read = if is_dash(path) { standard_identity(Handle::stdin()) } else { identity(path) };
        if read.is_some_and(|read| written.contains(&read)) {
            let name = if is_dash(path) { STDIN.to_owned() } else { path.display().to_string() };
            return Err(Error::usage(format!(
                "{name} is both an input and an output; write to another file"
            )));
        }
    }
    Ok(())
}
