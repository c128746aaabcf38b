//! The outputs of a run, which are opened together and appear together.

use std::ffi::OsString;

use super::args::Args;
use super::console::Console;
use super::destination::Destination;
use super::files::output_path;
use crate::door::{self, Printed, Printer, Report, Result};

/// An output that may share the terminal with the progress bar.
pub struct Output<'a> {
    destination: Destination,
    console: &'a Console,
}

impl Printer for Output<'_> {
    fn write(&mut self, text: &[u8]) -> Result<()> {
        if self.destination.is_terminal {
            self.console.aside(|| self.destination.write(text))
        } else {
            self.destination.write(text)
        }
    }

    fn flush(&mut self) -> Result<()> {
        self.destination.flush()
    }

    fn warn(&mut self, warning: &str) {
        self.console.warn(warning);
    }
}

pub struct Outputs<'a> {
    pub main: Output<'a>,
    /// For second mates.
    pub second: Option<Output<'a>>,
    /// The wish for a report, and where it goes.
    pub report: Option<Report>,
    page: Option<Output<'a>>,
}

impl<'a> Outputs<'a> {
    pub fn open(args: &Args, arguments: &[OsString], console: &'a Console) -> Result<Self> {
        let threads = door::thread_count(args.running.threads.unwrap_or(0) as usize);
        let flags = &args.output;
        let open = |flag| {
            let mut destination = Destination::open(output_path(flag), threads)?;
            // None may be left unwritten because another's reader has gone.
            destination.outlasts_reader = flags.output2.is_some() || flags.report.is_some();
            Ok(Output { destination, console })
        };
        Ok(Self {
            main: open(&flags.output)?,
            second: flags.output2.is_some().then(|| open(&flags.output2)).transpose()?,
            report: flags.report.is_some().then(|| Report { command: command_line(arguments) }),
            page: flags.report.is_some().then(|| open(&flags.report)).transpose()?,
        })
    }

    /// Writes the report, lets all the files appear, and shows the summary.
    pub fn publish(mut self, printed: Printed) -> Result<()> {
        if let Some((page, html)) = self.page.as_mut().zip(printed.report) {
            page.write(html.as_bytes())?;
        }
        let console = self.main.console;
        let all = self.page.into_iter().chain(self.second).chain([self.main]);
        Destination::publish(all.map(|output| output.destination).collect())?;
        console.summarise(&printed.summary);
        Ok(())
    }
}

/// The command as a shell would take it again.
fn command_line(arguments: &[OsString]) -> String {
    let quote = |argument: &OsString| {
        let argument = argument.to_string_lossy();
        let is_plain = !argument.is_empty()
            && argument.chars().all(|c| c.is_ascii_alphanumeric() || "-_./=,:+@%".contains(c));
        if is_plain {
            argument.into_owned()
        } else {
            format!("'{}'", argument.replace('\'', r"'\''"))
        }
    };
    let words: Vec<String> =
        ["motifscan".to_owned()].into_iter().chain(arguments.iter().skip(1).map(quote)).collect();
    words.join(" ")
}
