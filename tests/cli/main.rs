//! The program as users run it, through a shell.
#![cfg(unix)]

mod batch;
mod documents;
mod enrich;
mod files;
mod formats;
mod matrices;
mod pcr;
mod pipes;
mod places;
mod reads;
mod sheets;
mod usage;
mod variants;

use std::path::Path;
use std::process::{Command, Stdio};

const FASTA: &str = ">chr1 first\nCCGATT\nACAGGT\nGTAATC\n>chr2\ngattaca\n";

/// A scratch folder with `in.fa` and a link to `data/`, and `motifscan` on the path.
struct Shell(tempfile::TempDir);

impl Shell {
    fn new() -> Self {
        let shell = Self(tempfile::tempdir().unwrap());
        let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("data");
        std::os::unix::fs::symlink(data, shell.0.path().join("data")).unwrap();
        shell.with("in.fa", FASTA)
    }

    fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        std::fs::write(self.0.path().join(name), content).unwrap();
        self
    }

    fn command(&self, script: &str) -> Command {
        let programs = Path::new(env!("CARGO_BIN_EXE_motifscan")).parent().unwrap();
        let mut command = Command::new("bash");
        command.args(["-o", "pipefail", "-c", script]).current_dir(&self.0).stdin(Stdio::null());
        command.env("PATH", format!("{}:{}", programs.display(), std::env::var("PATH").unwrap()));
        command
    }

    /// The exit code, standard output and standard error.
    fn run(&self, script: &str) -> (Option<i32>, String, String) {
        let output = self.command(script).output().unwrap();
        let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
        (output.status.code(), text(output.stdout), text(output.stderr))
    }

    /// The output of a script that must succeed and say nothing.
    #[track_caller]
    fn output(&self, script: &str) -> String {
        let (code, output, errors) = self.run(script);
        assert_eq!((code, errors.as_str()), (Some(0), ""), "{script}");
        output
    }

    #[track_caller]
    fn assert_fails(&self, script: &str, code: i32, message: &str) {
        let (actual, output, errors) = self.run(script);
        assert_eq!((actual, output.as_str()), (Some(code), ""), "{script}: {errors}");
        assert!(errors.contains(message), "{script}: {errors}");
    }
}
