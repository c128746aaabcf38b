//! Runs the commands that the README and the docs show, and compares what they print.

use std::path::Path;

use crate::Shell;

/// Runs each `$ command` of each `console` block in one folder. Returns how many there were.
fn check(page: &Path) -> usize {
    let (text, shell, mut count) = (std::fs::read_to_string(page).unwrap(), Shell::new(), 0);
    for block in text.split("```console").skip(1).map(|rest| rest.split("```").next().unwrap()) {
        for example in block.split("\n$ ").skip(1) {
            let (command, expected) = example.split_once('\n').unwrap_or((example, ""));
            let script = command.replace("cargo run --release --", "motifscan");
            let (_, output, errors) = shell.run(&script);
            assert_eq!(
                (output + &errors).trim_end(),
                expected.trim_end(),
                "{}: {command}",
                page.display()
            );
            count += 1;
        }
    }
    count
}

#[test]
fn the_examples_print_what_they_show() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    assert!(check(&root.join("README.md")) > 0);
    let pages = std::fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    assert!(pages.map(|page| check(&page)).sum::<usize>() > 10);
}
