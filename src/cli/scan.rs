//! The plain scan.

use super::call::Call;
use super::choices;
use super::outputs::Outputs;
use crate::door::{self, Printer, Progress, Result};
use crate::{Error, Input, Scanner};

pub fn run(call: &Call) -> Result<()> {
    let (scanner, inputs) = prepare(call)?;
    if call.args.running.explain {
        call.explain(&scanner)?;
    } else {
        scanner.warnings().iter().for_each(|warning| call.console.warn(warning));
        call.print(inputs, 1, |inputs, Outputs { main, second, report, .. }| {
            if call.args.output.paired {
                let second = second.as_mut().map(|second| second as &mut dyn Printer);
                door::print_pairs(&scanner, inputs, &call.style, report.take(), main, second)
            } else {
                door::print(&scanner, inputs, &call.style, report.take(), main)
            }
        })?;
    }
    // Freeing a large panel piece by piece takes longer than letting the process end.
    std::mem::forget(scanner);
    Ok(())
}

/// Builds the scanner and finds the inputs, reading them already if the matrices need it.
fn prepare(call: &Call) -> Result<(Scanner, Vec<Input<'static>>)> {
    let Call { args, builder, console, .. } = call;
    let passes = choices::first_passes(args);
    let Some(flag) = passes.first() else {
        let scanner = builder.build()?;
        return Ok((scanner, if args.running.explain { Vec::new() } else { call.inputs()? }));
    };
    if args.running.explain && args.inputs.is_empty() {
        return Err(Error::usage(format!("--explain needs the input files for {flag}")));
    }
    let mut inputs = call.inputs()?;
    let progress = Progress::watch(&mut inputs, passes.len() as u64);
    let scanner =
        console.with_progress("first pass ", &progress, || builder.build_for(&mut inputs))?;
    Ok((scanner, inputs))
}
