//! Standard error: warnings, the progress bar and the summary.

use std::io::{IsTerminal, Write, stderr};
use std::sync::atomic::Ordering;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::door::Progress;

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

    /// Runs `work`, showing its `progress` behind `label`.
    pub fn with_progress<T>(
        &self,
        label: &'static str,
        progress: &Progress,
        work: impl FnOnce() -> T,
    ) -> T {
        if !self.is_interactive {
            return work();
        }
        let template = match progress.total {
            Some(_) => {
                "{prefix}{wide_bar} {percent:>3}% of {decimal_total_bytes}, {decimal_bytes_per_sec}, {eta} left"
            }
            None => "{prefix}{spinner} {decimal_bytes} read, {decimal_bytes_per_sec}",
        };
        self.bar.set_draw_target(ProgressDrawTarget::hidden());
        self.bar.reset();
        self.bar.set_prefix(label);
        self.bar.set_style(
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()),
        );
        self.bar.set_length(progress.total.unwrap_or(u64::MAX));
        let (working, finished) = channel::<()>();
        std::thread::scope(|scope| {
            scope.spawn(move || {
                while finished.recv_timeout(REFRESH) == Err(RecvTimeoutError::Timeout) {
                    if self.bar.is_hidden() && self.started.elapsed() >= PATIENCE {
                        self.bar.set_draw_target(ProgressDrawTarget::stderr());
                    }
                    self.bar.set_position(progress.read.load(Ordering::Relaxed));
                }
                self.bar.finish_and_clear();
            });
            let _working = working;
            work()
        })
    }

    pub fn summarise(&self, summary: &str) {
        if self.is_interactive {
            say(format_args!("{summary}, {:.2} s", self.started.elapsed().as_secs_f64()));
        }
    }
}
