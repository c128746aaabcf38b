//! The `motifscan` program.

fn main() -> std::process::ExitCode {
    motifscan::cli::main()
}
