//! The shape of the source: imports run one way, and the program keeps to its door.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use regex::Regex;

/// The code under `path`, without comments and tests.
fn code(path: &Path) -> String {
    if path.is_dir() {
        return modules(path)
            .values()
            .chain([&path.join("mod.rs")])
            .map(|path| code(path))
            .collect();
    }
    let text = std::fs::read_to_string(path).unwrap();
    let lines = text.lines().take_while(|&line| line != "mod tests {");
    lines
        .filter(|line| !line.trim_start().starts_with("//"))
        .map(|line| format!("{line}\n"))
        .collect()
}

fn modules(folder: &Path) -> BTreeMap<String, PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let rust =
        paths.filter(|path| path.is_dir() || path.extension().is_some_and(|end| end == "rs"));
    let named = rust.map(|path| (path.file_stem().unwrap().to_str().unwrap().to_owned(), path));
    named.filter(|(name, _)| !["mod", "lib", "main", "tests"].contains(&name.as_str())).collect()
}

/// The first names after each `prefix::` in `code`.
fn named_after(prefix: &str, code: &str) -> BTreeSet<String> {
    let paths = Regex::new(&format!(r"\b(?:{prefix})::(?:(\w+)|\{{([^}}]*)\}})")).unwrap();
    let lists =
        paths.captures_iter(code).map(|found| found.get(1).or(found.get(2)).unwrap().as_str());
    lists.flat_map(|list| list.split(',')).map(|name| name.trim().to_owned()).collect()
}

/// Fails if the modules in `folder`, whose path is `path`, or those below them import in a circle.
fn assert_no_circles(folder: &Path, path: &str) {
    let mut imports = BTreeMap::new();
    for (name, file) in modules(folder) {
        let prefix = if file.is_dir() { path.to_owned() } else { format!("{path}|super") };
        imports.insert(name.clone(), named_after(&prefix, &code(&file)));
        if file.is_dir() {
            let nearest = named_after("super", &code(&file.join("mod.rs")));
            imports.get_mut(&name).unwrap().extend(nearest);
            assert_no_circles(&file, &format!("{path}::{name}"));
        }
    }
    loop {
        let left: BTreeSet<String> = imports.keys().cloned().collect();
        imports.retain(|name, used| used.iter().any(|other| other != name && left.contains(other)));
        if imports.len() == left.len() {
            assert!(left.is_empty(), "a circle among {left:?} in {path}");
            return;
        }
    }
}

#[test]
fn imports_run_one_way() {
    assert_no_circles(Path::new("src"), "crate");
}

#[test]
fn the_program_uses_only_its_door_and_the_public_interface() {
    let private = modules(Path::new("src"));
    let used = named_after("crate", &code(Path::new("src/cli")));
    assert_eq!(
        used.iter().filter(|name| private.contains_key(*name)).collect::<Vec<_>>(),
        ["cli", "door"]
    );
}
