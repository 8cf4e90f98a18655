//! The checker uses only the modules that the manual lists, and the manual has their sizes.

use std::fs;
use std::path::{Path, PathBuf};

const PAGE: &str = include_str!("../docs/mathematics/trusted.md");

fn src() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

/// The rows of the table under a heading: the paths in the first cell, and the lines in the second.
fn rows(heading: &str) -> Vec<(Vec<PathBuf>, usize)> {
    let section = PAGE.split("\n## ").find(|section| section.starts_with(heading)).unwrap();
    let row = |line: &str| {
        let cells: Vec<_> = line.split('|').collect();
        let paths = cells[1].split('`').skip(1).step_by(2).map(|path| src().join(path));
        (paths.collect(), cells[2].trim().replace(',', "").parse().unwrap())
    };
    section.lines().filter(|line| line.starts_with("| `")).map(row).collect()
}

/// Each source file at or below `path` with its text, but for tests.
fn sources(path: &Path) -> Vec<(PathBuf, String)> {
    if path.file_stem().is_some_and(|stem| stem == "tests") {
        return Vec::new();
    } else if path.is_dir() {
        return fs::read_dir(path).unwrap().flat_map(|it| sources(&it.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap_or_else(|error| panic!("{path:?}: {error}"));
    vec![(path.into(), text.split("#[cfg(test)]\nmod tests").next().unwrap().into())]
}

fn without_comments(text: &str) -> String {
    text.lines().filter(|line| !line.trim().starts_with("//")).collect::<Vec<_>>().join(" ")
}

/// The paths that `text` begins with, as in `a::{b, c::d}`, and the rest of the text.
fn paths(text: &str) -> (Vec<Vec<&str>>, &str) {
    let text = text.trim_start();
    if let Some(mut rest) = text.strip_prefix('{') {
        let mut all = Vec::new();
        loop {
            let (more, after) = paths(rest);
            all.extend(more.into_iter().filter(|path| path != &[""]));
            let end = after.find([',', '}']).unwrap();
            rest = &after[end + 1..];
            if after[end..].starts_with('}') {
                return (all, rest);
            }
        }
    }
    let end = text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len());
    let (word, rest) = text.split_at(end);
    let (tails, rest) = rest.strip_prefix("::").map_or((vec![vec![]], rest), paths);
    (tails.into_iter().map(|tail| [vec![word], tail].concat()).collect(), rest)
}

/// The file that defines what a path from `folder` names, through any re-exports.
fn definition(folder: &Path, path: &[&str]) -> PathBuf {
    let own = folder.join(if folder == src() { "lib.rs" } else { "mod.rs" });
    let [first, rest @ ..] = path else { return own };
    let (inner, file) = (folder.join(first), folder.join(format!("{first}.rs")));
    if inner.is_dir() {
        return definition(&inner, rest);
    } else if file.is_file() {
        return file;
    }
    let text = without_comments(&fs::read_to_string(&own).unwrap());
    let mut uses = text.split("use ").skip(1).flat_map(|rest| paths(rest).0);
    match uses.find(|used| used.last() == Some(first)).as_deref() {
        Some(["crate", used @ ..]) => definition(&src(), used),
        Some(used) => definition(folder, used),
        None => own,
    }
}

/// The files that a source at this depth below `src` names.
fn imports(text: &str, depth: usize) -> Vec<PathBuf> {
    let code = without_comments(text).replace(&"super::".repeat(depth), "crate::");
    let code = code.replace(&"super::".repeat(depth - 1), "crate::prove::");
    let named = code.split("crate::").skip(1).flat_map(|rest| paths(rest).0);
    named.map(|path| definition(&src(), &path)).collect()
}

fn is_listed(file: &Path) -> bool {
    rows("The checker").iter().flat_map(|row| &row.0).any(|listed| file.starts_with(listed))
}

#[test]
fn the_checker_imports_only_what_is_listed() {
    let mut count = 0;
    for (path, text) in sources(&src().join("prove/replay")) {
        let inner = path.strip_prefix(src()).unwrap();
        for file in imports(&text, inner.iter().count() - usize::from(inner.ends_with("mod.rs"))) {
            assert!(is_listed(&file), "{inner:?} uses {file:?}");
            count += 1;
        }
    }
    assert!(count > 100, "{count}");
}

#[test]
fn an_import_of_the_search_is_seen_however_it_is_written() {
    for source in [
        "use crate::model::cone::Cone;",
        "use crate::{Algorithm, model::{map::Map, lower::OwnArrow as Arrow},\n};",
        "let x = crate::prove::decide::check(a);",
        "use super::super::density::Term;",
    ] {
        assert!(!imports(source, 3).iter().all(|file| is_listed(file)), "{source}");
    }
    assert_eq!(imports("use crate::Algorithm;", 3), [src().join("model/algorithm.rs")]);
}

/// A method needs no import, so a file that is not listed could add one to a type that is.
#[test]
fn the_checker_calls_no_method_from_a_file_that_is_not_listed() {
    const TYPES: [&str; 7] =
        ["Algorithm", "Graph", "Map", "State", "Form", "Condition", "Operation"];
    let checker: String =
        sources(&src().join("prove/replay")).iter().map(|it| without_comments(&it.1)).collect();
    let mut methods = Vec::new();
    for (path, text) in sources(&src().join("model")).into_iter().filter(|it| !is_listed(&it.0)) {
        let blocks = text.split("\nimpl ").skip(1).map(|rest| rest.split("\n}").next().unwrap());
        for block in blocks.filter(|block| TYPES.contains(&paths(block).0[0][0])) {
            let functions = block.split("pub(crate) fn ").skip(1);
            for rest in functions.filter(|rest| rest.split(')').next().unwrap().contains("self")) {
                let name = paths(rest).0[0][0].to_owned();
                let is_own = checker.contains(&format!("fn {name}(&self"));
                assert!(is_own || !checker.contains(&format!(".{name}(")), "{name} of {path:?}");
                methods.push(name);
            }
        }
    }
    assert!(["merged", "partition"].iter().all(|name| methods.contains(&name.to_string())));
}

#[test]
fn the_sizes_are_right_to_within_a_tenth() {
    for (paths, stated) in [rows("The checker"), rows("Loading")].concat() {
        let files = paths.iter().flat_map(|path| sources(path));
        let lines: usize = files.map(|(_, text)| text.lines().count()).sum();
        assert!(10 * lines.abs_diff(stated) <= lines, "{paths:?} have {lines} lines");
    }
}
