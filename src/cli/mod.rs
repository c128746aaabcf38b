//! The command line: flags to a scanner, a scan to its outputs, and errors to exit codes.
//!
//! It uses the library through its public interface and [`crate::door`] alone.

mod args;
mod bgzf;
mod choices;
mod console;
mod destination;
mod files;
mod hints;
#[cfg(unix)]
mod signals;
mod staging;
mod style;

use std::process::ExitCode;

use clap::{ArgMatches, CommandFactory, FromArgMatches};

use self::args::Args;
use self::console::{Console, say};
use self::destination::Destination;
use crate::door::{self, Explanation, Printer, Progress, Report, Result, Style};
use crate::{Builder, Error, ErrorKind, Input, Scanner};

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
    let builder = choices::builder(args, matches)?;
    let style = style::choose(args)?;
    files::check_outputs(args)?;
    let (scanner, inputs) = prepare(args, &builder, &console)?;
    let mut warnings = hints::warnings(args);
    warnings.extend(style::describe_false_extension(&args.output, &style));
    warnings.iter().chain(scanner.warnings()).for_each(|warning| console.warn(warning));
    if args.running.explain {
        print(
            files::output_path(&args.output.output),
            Explanation(&scanner).to_string().as_bytes(),
        )?;
    } else {
        scan(args, &scanner, inputs, &style, &console)?;
    }
    // Freeing a large panel piece by piece takes longer than letting the process end.
    std::mem::forget(scanner);
    Ok(())
}

/// Builds the scanner and finds the inputs, reading them already if the matrices need it.
fn prepare(
    args: &Args,
    builder: &Builder,
    console: &Console,
) -> Result<(Scanner, Vec<Input<'static>>)> {
    let passes = choices::first_passes(args);
    let Some(flag) = passes.first() else {
        let scanner = builder.build()?;
        return Ok((scanner, if args.running.explain { Vec::new() } else { files::inputs(args)? }));
    };
    if args.running.explain && args.inputs.is_empty() {
        return Err(Error::usage(format!("--explain needs the input files for {flag}")));
    }
    let mut inputs = files::inputs(args)?;
    let progress = Progress::watch(&mut inputs, passes.len() as u64);
    let scanner =
        console.with_progress("first pass ", &progress, || builder.build_for(&mut inputs))?;
    Ok((scanner, inputs))
}

/// The main output, which shares the terminal with the progress bar.
struct MainOutput<'a> {
    destination: Destination,
    console: &'a Console,
}

impl Printer for MainOutput<'_> {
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

fn scan(
    args: &Args,
    scanner: &Scanner,
    mut inputs: Vec<Input>,
    style: &Style,
    console: &Console,
) -> Result<()> {
    let threads = door::thread_count(args.running.threads.unwrap_or(0) as usize);
    let open = |flag| Destination::open(files::output_path(flag), threads);
    let mut main = MainOutput { destination: open(&args.output.output)?, console };
    let mut page = args.output.report.is_some().then(|| open(&args.output.report)).transpose()?;
    if let Some(page) = &mut page {
        // Neither may be left unwritten because the other's reader has gone.
        main.destination.outlasts_reader = true;
        page.outlasts_reader = true;
    }

    let report = page.is_some().then(|| Report { command: command_line() });
    let progress = Progress::watch(&mut inputs, 1);
    let printed = console
        .with_progress("", &progress, || door::print(scanner, inputs, style, report, &mut main))?;
    if let Some((page, html)) = page.as_mut().zip(printed.report) {
        page.write(html.as_bytes())?;
    }
    Destination::publish(page.into_iter().chain([main.destination]).collect())?;
    console.summarise(&printed.summary);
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
