//! The command line: flags to a scanner, a scan to its outputs, and errors to exit codes.

mod args;
mod console;
mod files;
mod hints;
mod settings;

use std::process::ExitCode;

use clap::{ArgMatches, CommandFactory, FromArgMatches};

use self::args::Args;
use self::console::{Console, say};
use crate::error::{Error, ErrorKind, Result};
use crate::input::Input;
use crate::output::destination::Destination;
use crate::output::explain::Explanation;
use crate::output::report::Page;
use crate::output::{Batch, Formatter, Style, Writer};
use crate::scan::{Collector, Scan};
use crate::{Builder, Scanner};

/// Runs the program with the process's arguments.
pub fn main() -> ExitCode {
    let matches = Args::command().get_matches();
    let args = Args::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    match run(&args, &matches) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            say(format_args!("error: {error}"));
            ExitCode::from(if error.kind() == ErrorKind::Usage { 2 } else { 1 })
        }
        _ => ExitCode::SUCCESS,
    }
}

fn print(path: Option<&std::path::Path>, text: &[u8]) -> Result<()> {
    let mut destination = Destination::open(path, 1)?;
    destination.write(text)?;
    Destination::publish(vec![destination])
}

fn run(args: &Args, matches: &ArgMatches) -> Result<()> {
    let mut text = Vec::new();
    if let Some(shell) = args.running.completions {
        clap_complete::generate(shell, &mut Args::command(), "motifscan", &mut text);
        return print(None, &text);
    } else if args.running.man {
        let rendered = clap_mangen::Man::new(Args::command()).render(&mut text);
        rendered.map_err(|error| Error::output("the manual page", error))?;
        return print(None, &text);
    }

    let console = Console::new(args.running.quiet);
    hints::check_values(args)?;
    let builder = settings::builder(args, matches)?;
    let names = files::input_names(args);
    let style = settings::style(&args.output, &names)?;
    files::check_outputs(args)?;
    let (scanner, inputs) = prepare(args, &builder)?;
    let mut warnings = hints::warnings(args);
    warnings.extend(settings::describe_false_extension(&args.output, &style));
    warnings.iter().chain(scanner.warnings()).for_each(|warning| console.warn(warning));
    if args.running.explain {
        print(
            files::output_path(&args.output.output),
            Explanation(&scanner).to_string().as_bytes(),
        )?;
    } else {
        scan(args, &scanner, inputs, (&style, &names), &console)?;
    }
    // Freeing a large panel piece by piece takes longer than letting the process end.
    std::mem::forget(scanner);
    Ok(())
}

/// Builds the scanner and finds the inputs, reading them once already if the background needs it.
fn prepare(args: &Args, builder: &Builder) -> Result<(Scanner, Vec<Input<'static>>)> {
    if !settings::estimates_background(args) {
        let scanner = builder.build()?;
        return Ok((scanner, if args.running.explain { Vec::new() } else { files::inputs(args)? }));
    } else if args.running.explain && args.inputs.is_empty() {
        return Err(Error::usage("--explain needs the input files to estimate --background input"));
    }
    let mut inputs = files::inputs(args)?;
    Ok((builder.build_for(&mut inputs)?, inputs))
}

/// Takes the scan's results in order, sharing the terminal with the progress bar.
struct Printer<'a> {
    writer: Writer<'a>,
    names: &'a [String],
    console: &'a Console,
    is_terminal: bool,
}

impl Collector<Batch> for Printer<'_> {
    fn collect(&mut self, part: &mut Batch) -> Result<std::ops::ControlFlow<()>> {
        let (names, tears_bar) = (self.names, self.is_terminal && part.has_text());
        let mut write = || self.writer.write(part, |file| &names[file]);
        let written = if tears_bar { self.console.aside(write) } else { write() };
        written.map(std::ops::ControlFlow::Continue)
    }

    fn flush(&mut self) -> Result<()> {
        self.writer.flush()
    }

    fn warn(&mut self, warning: String) {
        self.console.warn(&warning);
    }
}

fn scan(
    args: &Args,
    scanner: &Scanner,
    inputs: Vec<Input>,
    (style, names): (&Style, &[String]),
    console: &Console,
) -> Result<()> {
    let open = |flag| Destination::open(files::output_path(flag), scanner.settings.threads);
    let mut destination = open(&args.output.output)?;
    let mut report = args.output.report.is_some().then(|| open(&args.output.report)).transpose()?;
    if let Some(report) = &mut report {
        // Neither may be left unwritten because the other's reader has gone.
        destination.outlasts_reader = true;
        report.outlasts_reader = true;
    }

    let formatter = Formatter::new(scanner, style, report.is_some());
    let is_terminal = destination.is_terminal;
    let writer = Writer::new(scanner, style, destination, report.is_some());
    let mut printer = Printer { writer, names, console, is_terminal };
    let size = inputs.iter().map(|input| input.size).sum();
    let totals = console.with_progress(size, |bytes_read| {
        Scan { bytes_read, ..scanner.start() }.run(inputs, &formatter, &mut printer)
    })?;

    if let (Some(report), Some(tallies)) = (&mut report, &printer.writer.tallies) {
        report.write(
            Page { tallies, totals, command: &command_line(), inputs: names }
                .to_string()
                .as_bytes(),
        )?;
    }
    Destination::publish(report.into_iter().chain([printer.writer.finish()?]).collect())?;
    console.summarise(scanner, totals);
    Ok(())
}

/// The command as a shell would take it again.
fn command_line() -> String {
    let quote = |argument: std::ffi::OsString| {
        let argument = argument.to_string_lossy();
        let is_plain = !argument.is_empty()
            && argument.chars().all(|c| c.is_ascii_alphanumeric() || "-_./=,:+@%".contains(c));
        if is_plain {
            argument.into_owned()
        } else {
            format!("'{}'", argument.replace('\'', r"'\''"))
        }
    };
    let words: Vec<String> = ["motifscan".to_owned()]
        .into_iter()
        .chain(std::env::args_os().skip(1).map(quote))
        .collect();
    words.join(" ")
}
