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
mod outputs;
#[cfg(unix)]
mod signals;
mod staging;
mod style;

use std::process::ExitCode;

use clap::{ArgMatches, CommandFactory, FromArgMatches};

use self::args::Args;
use self::console::{Console, say};
use self::destination::Destination;
use self::outputs::Outputs;
use crate::door::{self, Explanation, Printer, Progress, Result, Style};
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

fn scan(
    args: &Args,
    scanner: &Scanner,
    mut inputs: Vec<Input>,
    style: &Style,
    console: &Console,
) -> Result<()> {
    let mut outputs = Outputs::open(args, console)?;
    let report = outputs.report();
    let Outputs { main, second, .. } = &mut outputs;
    let progress = Progress::watch(&mut inputs, 1);
    let printed = console.with_progress("", &progress, || {
        if args.output.paired {
            let second = second.as_mut().map(|second| second as &mut dyn Printer);
            door::print_pairs(scanner, inputs, style, report, main, second)
        } else {
            door::print(scanner, inputs, style, report, main)
        }
    })?;
    outputs.publish(printed)
}
