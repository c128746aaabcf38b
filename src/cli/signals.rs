//! Cleans up before a signal ends the program.

use std::io;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::*;

/// The signals that end a program unless it catches them, other than those of a crash.
fn fatal_signals() -> Vec<i32> {
    let mut signals = vec![
        SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGALRM, SIGVTALRM, SIGPROF, SIGXCPU,
        SIGABRT, SIGTRAP, SIGSYS,
    ];
    #[cfg(target_os = "linux")]
    {
        use rustix::process::Signal;
        // The C library keeps the first few real-time signals for itself.
        const REAL_TIME: std::ops::RangeInclusive<i32> = 34..=64;
        signals.extend(
            [SIGIO, Signal::POWER.as_raw(), Signal::STKFLT.as_raw()].into_iter().chain(REAL_TIME),
        );
    }
    signals.sort_unstable();
    signals
}

/// The signals that were set to be ignored, as by `nohup`, or that a profiler has taken; one bit
/// each from signal 1.
fn taken_signals() -> u64 {
    let Ok(status) = std::fs::read_to_string("/proc/self/status") else {
        return probe_ignored();
    };
    let masks = status
        .lines()
        .filter_map(|line| line.strip_prefix("SigIgn:").or(line.strip_prefix("SigCgt:")));
    masks
        .filter_map(|mask| u64::from_str_radix(mask.trim(), 16).ok())
        .fold(0, |all, mask| all | mask)
}

/// Without `/proc`, as on macOS, a child shows what is ignored, since it inherits that.
fn probe_ignored() -> u64 {
    let is_ignored = |signal: i32| {
        let mut shell = Command::new("/bin/sh");
        shell
            .args(["-c", &format!("kill -{signal} $$")])
            .stdin(Stdio::null())
            .stderr(Stdio::null());
        shell.status().is_ok_and(|status| status.signal().is_none())
    };
    // A shell ignores SIGQUIT together with SIGINT, and probing it would dump core.
    let probes = [(SIGHUP, SIGHUP), (SIGINT, SIGINT), (SIGINT, SIGQUIT)];
    probes
        .into_iter()
        .filter(|&(probe, _)| is_ignored(probe))
        .map(|(_, signal)| 1 << (signal - 1))
        .sum()
}

/// Runs `clean_up` on a fatal signal, and holds what it returns while the signal ends the program.
/// Only the first call has any effect.
pub fn on_fatal_signal<T: 'static>(clean_up: fn() -> T) -> io::Result<()> {
    static IS_WATCHING: AtomicBool = AtomicBool::new(false);
    if IS_WATCHING.swap(true, Ordering::Relaxed) {
        return Ok(());
    }
    let taken = taken_signals();
    let mut signals = signal_hook::iterator::Signals::new([0; 0])?;
    for signal in fatal_signals().into_iter().filter(|signal| taken >> (signal - 1) & 1 == 0) {
        // An emulator or another C library may reserve one.
        _ = signals.add_signal(signal);
    }
    std::thread::Builder::new().spawn(move || {
        if let Some(signal) = signals.forever().next() {
            let _held = clean_up();
            _ = signal_hook::low_level::emulate_default_handler(signal);
            // It does not know every signal; this is how a shell would report one.
            signal_hook::low_level::exit(128 + signal);
        }
    })?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[cfg(target_os = "linux")]
    #[test]
    fn the_probe_agrees_with_the_kernel() {
        let probed = 1 << (SIGHUP - 1) | 1 << (SIGINT - 1);
        assert_eq!(probe_ignored() & probed, taken_signals() & probed);
    }
}
