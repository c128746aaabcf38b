//! Standard error: warnings, the progress bar and the summary.

use std::io::{IsTerminal, Write, stderr};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::Scanner;
use crate::output::explain::describe_strands;
use crate::output::report::counted;
use crate::scan::Totals;

/// A shorter run shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);
const REFRESH: Duration = Duration::from_millis(100);

/// Prints a line in one write, so that no other output tears it. With standard error gone there is nowhere left to report to.
pub fn say(line: std::fmt::Arguments) {
    _ = stderr().write_all(format!("motifscan: {line}\n").as_bytes());
}

pub struct Console {
    is_quiet: bool,
    is_interactive: bool,
    bar: ProgressBar,
    started: Instant,
}

impl Console {
    pub fn new(is_quiet: bool) -> Self {
        let is_interactive = !is_quiet && stderr().is_terminal();
        Self { is_quiet, is_interactive, bar: ProgressBar::hidden(), started: Instant::now() }
    }

    pub fn warn(&self, warning: &str) {
        if !self.is_quiet {
            self.aside(|| say(format_args!("warning: {warning}")));
        }
    }

    /// Lets `print` write to the terminal without tearing the bar.
    pub fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        self.bar.suspend(print)
    }

    /// Runs `work`, showing the bytes that it says it has read out of `total`.
    pub fn with_progress<T>(
        &self,
        total: Option<u64>,
        work: impl FnOnce(Arc<AtomicU64>) -> T,
    ) -> T {
        let bytes_read = Arc::new(AtomicU64::new(0));
        if !self.is_interactive {
            return work(bytes_read);
        }
        let template = match total {
            Some(_) => {
                "{wide_bar} {percent:>3}% of {decimal_total_bytes}, {decimal_bytes_per_sec}, {eta} left"
            }
            None => "{spinner} {decimal_bytes} read, {decimal_bytes_per_sec}",
        };
        self.bar.set_style(
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()),
        );
        self.bar.set_length(total.unwrap_or(u64::MAX));
        let (working, finished) = channel::<()>();
        std::thread::scope(|scope| {
            let count = Arc::clone(&bytes_read);
            scope.spawn(move || {
                while finished.recv_timeout(REFRESH) == Err(RecvTimeoutError::Timeout) {
                    if self.bar.is_hidden() && self.started.elapsed() >= PATIENCE {
                        self.bar.set_draw_target(ProgressDrawTarget::stderr());
                    }
                    self.bar.set_position(count.load(Ordering::Relaxed));
                }
                self.bar.finish_and_clear();
            });
            let _working = working;
            work(bytes_read)
        })
    }

    pub fn summarise(&self, scanner: &Scanner, totals: Totals) {
        if self.is_interactive {
            let is_forward_dna = scanner.catalog.strands == crate::Strands::Forward
                && scanner.settings.alphabet == crate::Alphabet::Dna;
            say(format_args!(
                "{} of {} in {} ({}), {}{}, {:.2} s",
                counted(totals.hits, "hit"),
                counted(scanner.catalog.motifs.len() as u64, "motif"),
                counted(totals.records, "record"),
                counted(totals.letters, "letter"),
                describe_strands(scanner.catalog.strands),
                if is_forward_dna { " (-r searches both)" } else { "" },
                self.started.elapsed().as_secs_f64(),
            ));
        }
    }
}
