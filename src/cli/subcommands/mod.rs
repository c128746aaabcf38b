//! The subcommands. Each has the scan's flags that apply to it, and some of its own.

mod enrich;
mod pcr;
mod variants;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, Resettable, TypedValueParser};
use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Command, CommandFactory, ValueEnum};

use super::args::{Args, FormatArg};
use super::call::Call;
use crate::Error;
use crate::door::Result;

pub static ALL: [Subcommand; 3] = [pcr::SUBCOMMAND, enrich::SUBCOMMAND, variants::SUBCOMMAND];

/// The flags that every subcommand has.
const COMMON_FLAGS: [&str; 6] = ["output", "format", "no-header", "threads", "quiet", "man"];

/// The warning for a scan of several files whose first may have been meant as a subcommand.
pub fn describe_file_of_that_name(args: &Args, arguments: &[OsString]) -> Option<String> {
    let name = ALL
        .iter()
        .map(|one| one.name)
        .find(|name| arguments.get(1).is_some_and(|first| first == name))?;
    (args.inputs.len() > 1).then(|| {
        format!("the file '{name}' is scanned; to run the subcommand of that name, rename the file")
    })
}

pub struct Subcommand {
    name: &'static str,
    /// Those of the scan's flags that apply: to the search, and to the output.
    flags: [&'static [&'static str]; 2],
    /// Those that are not shown, but passed on to be refused with their reason.
    refused_flags: &'static [&'static str],
    formats: &'static [&'static str],
    /// Adds its own flags and description.
    augment: fn(Command) -> Command,
    examples: &'static str,
    /// By id, the help of those of the scan's flags that mean something else here.
    helps: &'static [(&'static str, &'static str)],
    /// The ids of its own flags that name files to read.
    file_flags: &'static [&'static str],
    run: fn(&Call) -> Result<()>,
}

impl Subcommand {
    /// The subcommand that `arguments` name first, unless they are a scan of a file of that name.
    pub fn recognise(arguments: &[OsString]) -> Option<&'static Self> {
        let first = arguments.get(1)?;
        let subcommand = ALL.iter().find(|subcommand| first == subcommand.name)?;
        let is_file = Path::new(first).metadata().is_ok_and(|metadata| !metadata.is_dir());
        let is_scan = is_file
            && Args::command()
                .try_get_matches_from(arguments)
                .is_ok_and(|matches| !matches.get_flag("man"));
        (!is_scan).then_some(subcommand)
    }

    fn takes(&self, flag: &Arg) -> bool {
        let mut taken = self.flags.into_iter().flatten().chain(&COMMON_FLAGS);
        flag.get_long().is_none_or(|long| taken.any(|one| *one == long))
    }

    /// Its parser, which knows all the scan's flags so as to refuse them by name.
    pub fn command(&self) -> Command {
        let formats = PossibleValuesParser::new(self.formats)
            .try_map(|name| FormatArg::from_str(&name, true));
        // Its own flags come first in the help, and its description replaces the scan's.
        let own = (self.augment)(Command::new("motifscan")).next_help_heading(None);
        let is_own = |flag: &Arg| own.get_arguments().any(|one| one.get_id() == flag.get_id());
        let command = <Args as clap::Args>::augment_args(own.clone())
            .about(own.get_about().cloned().unwrap_or_default())
            .long_about(own.get_long_about().cloned().unwrap_or_default())
            .after_help(self.examples)
            .after_long_help(self.examples)
            .bin_name(format!("motifscan {}", self.name))
            .display_name(format!("motifscan-{}", self.name))
            .mut_args(
                |flag| if self.takes(&flag) || is_own(&flag) { flag } else { flag.hide(true) },
            )
            .mut_arg("format", |flag| {
                flag.value_parser(formats)
                    .help("By default told by the extension of --output, else csv")
            });
        self.helps.iter().fold(command, |command, &(id, help)| {
            command.mut_arg(id, |flag| flag.help(help).long_help(None).hide_short_help(false))
        })
    }

    /// The same without its hidden flags, which completion scripts would offer.
    pub fn for_completion(&self) -> Command {
        let command = self.command();
        let shown = command.get_arguments().filter(|flag| !flag.is_hide_set());
        Command::new(self.name)
            .about(command.get_about().cloned().unwrap_or_default())
            .args(shown.map(|flag| flag.clone().conflicts_with(Resettable::Reset)))
    }

    pub fn takes_motifs(&self) -> bool {
        self.flags[0].contains(&"motif")
    }

    /// Refuses a flag that does not apply.
    pub fn check_flags(&self, matches: &ArgMatches) -> Result<()> {
        let name = self.name;
        let is_given = |flag: &&Arg| {
            matches.value_source(flag.get_id().as_str()) == Some(ValueSource::CommandLine)
        };
        let scan = Args::command();
        let others = scan.get_arguments().filter(|flag| !self.takes(flag)).filter(is_given);
        match others.filter_map(Arg::get_long).find(|flag| !self.refused_flags.contains(flag)) {
            Some(flag) => Err(Error::usage(format!("--{flag} does not apply to {name}"))),
            None => Ok(()),
        }
    }

    pub fn run(&self, call: &Call) -> Result<()> {
        // An output's extension may have chosen the format.
        let format = call.style.format.name();
        if !self.formats.iter().any(|known| known.eq_ignore_ascii_case(format)) {
            let known = self.formats.join(", ");
            return Err(Error::usage(format!(
                "{} does not write {format}; use one of {known}",
                self.name
            )));
        }
        (self.run)(call)
    }

    pub fn files(&self, matches: &ArgMatches) -> Vec<PathBuf> {
        self.file_flags
            .iter()
            .filter_map(|id| matches.get_many::<PathBuf>(id))
            .flatten()
            .cloned()
            .collect()
    }
}
