//! One run of the program, with its flags checked: what the scan and the subcommands share.

use std::ffi::OsString;

use clap::{ArgMatches, Command, FromArgMatches};

use super::args::Args;
use super::console::Console;
use super::destination::Destination;
use super::outputs::Outputs;
use super::{choices, files, hints, style};
use crate::door::{Explanation, Printed, Progress, Result, Style};
use crate::{Builder, Input, Scanner};

pub struct Call {
    pub args: Args,
    pub matches: ArgMatches,
    pub builder: Builder,
    pub style: Style,
    pub console: Console,
    /// The whole command line.
    arguments: Vec<OsString>,
}

impl Call {
    pub fn new(args: Args, matches: ArgMatches, arguments: Vec<OsString>) -> Result<Self> {
        let console = Console::new(args.running.quiet);
        let builder = choices::builder(&args, &matches)?;
        let style = style::choose(&args)?;
        Ok(Self { args, matches, builder, style, console, arguments })
    }

    /// Warns of slips in the `flags`, which `command` has parsed.
    pub fn warn_of_slips(&self, command: Command, flags: &[OsString]) {
        let mut warnings = hints::warnings(&self.args, command, flags);
        warnings.extend(style::describe_false_extension(&self.args.output, &self.style));
        warnings.iter().for_each(|warning| self.console.warn(warning));
    }

    /// A subcommand's own flags.
    pub fn own_flags<T: FromArgMatches>(&self) -> T {
        T::from_arg_matches(&self.matches).unwrap_or_else(|error| error.exit())
    }

    pub fn inputs(&self) -> Result<Vec<Input<'static>>> {
        files::inputs(&self.args.inputs)
    }

    pub fn explain(&self, scanner: &Scanner) -> Result<()> {
        scanner.warnings().iter().for_each(|warning| self.console.warn(warning));
        let path = files::output_path(&self.args.output.output);
        Destination::print(path, Explanation(scanner).to_string().as_bytes())
    }

    /// Opens the outputs, has `work` fill them from `inputs`, which it reads `passes` times, and
    /// lets them appear.
    pub fn print<'i>(
        &self,
        mut inputs: Vec<Input<'i>>,
        passes: u64,
        work: impl FnOnce(Vec<Input<'i>>, &mut Outputs) -> Result<Printed>,
    ) -> Result<()> {
        let mut outputs = Outputs::open(&self.args, &self.arguments, &self.console)?;
        let progress = Progress::watch(&mut inputs, passes);
        let printed = self.console.with_progress("", &progress, || work(inputs, &mut outputs))?;
        outputs.publish(printed)
    }
}
