//! The command line: flags to a scanner, a scan to its outputs, and errors to exit codes.
//!
//! It uses the library through its public interface and `crate::door` alone.

mod args;
mod bgzf;
mod call;
mod choices;
mod console;
mod destination;
mod files;
mod hints;
mod outputs;
mod scan;
#[cfg(unix)]
mod signals;
mod staging;
mod style;
mod subcommands;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};

use self::args::Args;
use self::call::Call;
use self::console::say;
use self::destination::Destination;
use self::subcommands::Subcommand;
use crate::door::Result;
use crate::{Error, ErrorKind};

/// Runs the program with the process's arguments.
pub fn main() -> ExitCode {
    run_command(std::env::args_os().collect()).into()
}

/// Runs the program with `arguments`, the first of which is its name, and returns its exit code.
/// Help and a command line that cannot be parsed end the process.
pub fn run_command(arguments: Vec<OsString>) -> u8 {
    match run(arguments) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            say(format_args!("error: {error}"));
            if error.kind() == ErrorKind::Usage { 2 } else { 1 }
        }
        _ => 0,
    }
}

fn run(arguments: Vec<OsString>) -> Result<()> {
    let subcommand = Subcommand::recognise(&arguments);
    let command = subcommand.map_or_else(Args::command, Subcommand::command);
    // The parser takes the first word for the program's name.
    let flags = arguments[usize::from(subcommand.is_some())..].to_vec();
    let matches = command.clone().get_matches_from(&flags);
    let args = Args::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());

    let mut text = Vec::new();
    if let Some(shell) = args.running.completions {
        let mut all = Args::command()
            .subcommands(subcommands::ALL.iter().map(Subcommand::for_completion))
            .disable_help_subcommand(true);
        clap_complete::generate(shell, &mut all, "motifscan", &mut text);
        return Destination::print(None, &text);
    } else if args.running.man {
        let rendered = clap_mangen::Man::new(command).render(&mut text);
        rendered.map_err(|error| Error::output("the manual page", error))?;
        return Destination::print(None, &text);
    }

    if subcommand.is_none_or(|subcommand| subcommand.takes_motifs()) {
        hints::check_values(&args)?;
    }
    if let Some(subcommand) = subcommand {
        subcommand.check_flags(&matches)?;
    }
    let call = Call::new(args, matches, arguments)?;
    let other_files = subcommand.map(|subcommand| subcommand.files(&call.matches));
    files::check_outputs(&call.args, &other_files.unwrap_or_default())?;
    call.warn_of_slips(command, &flags);
    match subcommand {
        Some(subcommand) => subcommand.run(&call),
        None => {
            subcommands::describe_file_of_that_name(&call.args, &flags)
                .inspect(|warning| call.console.warn(warning));
            scan::run(&call)
        }
    }
}
