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
const READ_TWICE: &str = "standard input ('-') can be read only once";

fn is_dash(path: &Path) -> bool {
    path == Path::new("-")
}

/// The path of an output flag, unless it stands for standard output.
pub fn output_path(flag: &Option<PathBuf>) -> Option<&Path> {
    flag.as_deref().filter(|path| !is_dash(path))
}

/// Standard input stands for no paths, or for `-`.
pub fn inputs(paths: &[PathBuf]) -> Result<Vec<Input<'static>>> {
    let standard = || {
        as_file(stdin())
            .map(|file| Input::file(STDIN, file))
            .map_err(|error| Error::unreadable(error).at(STDIN))
    };
    if paths.is_empty() && stdin().is_terminal() {
        return Err(Error::usage(
            "no input; name a FASTA or FASTQ file, or pipe one to standard input",
        ));
    } else if paths.is_empty() {
        return Ok(vec![standard()?]);
    } else if paths.iter().filter(|path| is_dash(path)).count() > 1 {
        return Err(Error::usage(READ_TWICE));
    }
    paths.iter().map(|path| if is_dash(path) { standard() } else { Input::path(path) }).collect()
}

/// The inputs of a flag, which are read after the `first`.
pub fn more_inputs(first: &[PathBuf], paths: &[PathBuf]) -> Result<Vec<Input<'static>>> {
    let has_dash = |paths: &[PathBuf]| paths.iter().any(|path| is_dash(path));
    if has_dash(paths) && (first.is_empty() || has_dash(first)) {
        return Err(Error::usage(READ_TWICE));
    }
    if paths.is_empty() { Ok(Vec::new()) } else { inputs(paths) }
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

/// Whether two outputs, where `None` is standard output, would be written to the same place.
fn is_same_place(one: Option<&Path>, other: Option<&Path>) -> bool {
    match (one, other) {
        (Some(one), Some(other)) => location(one).is_some_and(|one| Some(one) == location(other)),
        (Some(path), None) | (None, Some(path)) => {
            identity(path).is_some_and(|file| Some(file) == standard_identity(Handle::stdout()))
        }
        (None, None) => true,
    }
}

/// `other_files` are read too, besides those that `args` name.
pub fn check_outputs(args: &Args, other_files: &[PathBuf]) -> Result<()> {
    let mut outputs = vec![("the main output", output_path(&args.output.output))];
    for (flag, value) in [("--output2", &args.output.output2), ("--report", &args.output.report)] {
        if value.is_none() {
            continue;
        }
        let path = output_path(value);
        if let Some((other, _)) = outputs.iter().find(|(_, other)| is_same_place(path, *other)) {
            return Err(Error::usage(format!("{flag} and {other} need separate files")));
        }
        outputs.push((flag, path));
    }
    let written: Vec<Handle> = (outputs.iter())
        .filter_map(|(_, path)| path.map_or_else(|| standard_identity(Handle::stdout()), identity))
        .collect();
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
        .chain(&args.matching.regions)
        .chain(other_files);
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
