//! Imports run one way through the layers of `src/`.

use std::fs;
use std::path::{Path, PathBuf};

const LAYERS: [&str; 7] = ["base", "model", "language", "measure", "prove", "show", "front"];

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

fn sources(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
}

/// The source without comments and unit tests, on one line.
fn code(source: &str) -> String {
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    code.lines().filter(|line| !line.trim().starts_with("//")).collect()
}

/// The first word of each path from the root of the crate.
fn roots(source: &str, depth: usize) -> Vec<String> {
    let code = code(source).replace(&"super::".repeat(depth), "crate::");
    let paths = code.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(group) => group.split(';').next().unwrap().split(',').collect(),
        None => vec![rest],
    });
    paths.filter_map(|path| words(path).next()).map(String::from).collect()
}

/// The layer itself, or the one from which `lib.rs` re-exports the name.
fn layer(root: &str, lib: &str) -> Option<usize> {
    let position = |name| LAYERS.iter().position(|&layer| layer == name);
    let export =
        lib.lines().find(|line| line.starts_with("pub use") && words(line).any(|w| w == root));
    position(root).or_else(|| words(export?).find_map(position))
}

#[test]
fn no_layer_imports_from_a_later_one() {
    let src = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let lib = fs::read_to_string(src.join("lib.rs")).unwrap();
    for (rank, name) in LAYERS.iter().enumerate() {
        for path in sources(&src.join(name)) {
            let inner = path.strip_prefix(&src).unwrap();
            if inner.extension().unwrap() != "rs" || inner.to_str().unwrap().contains("tests") {
                continue;
            }
            let depth = inner.iter().count() - usize::from(inner.ends_with("mod.rs"));
            for root in roots(&fs::read_to_string(&path).unwrap(), depth) {
                assert!(
                    layer(&root, &lib).is_none_or(|used| used <= rank),
                    "{inner:?} uses {root}"
                );
            }
        }
    }
    assert_eq!(fs::read_dir(src).unwrap().count(), LAYERS.len() + 2, "beside lib.rs and main.rs");
}

#[test]
fn an_import_is_seen_however_it_is_written() {
    let lib = "pub use language::spec::{self, Spec};";
    for source in [
        "use crate::language::spec;",
        "use crate::{base::file,\n Spec};",
        "super::super::spec::x()",
    ] {
        assert!(roots(source, 2).iter().any(|root| layer(root, lib) == Some(2)), "{source}");
    }
}

#[test]
fn the_library_keeps_clocks_files_and_threads_in_one_place_each() {
    let places = [
        ("base/clock.rs", &["web_time", "SystemTime", "time::Instant"][..]),
        ("base/file.rs", &["std::fs", "fs::", "File::", "tempfile"]),
        ("base/threads", &["rayon", "thread::", "std::thread"]),
    ];
    let src = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for path in LAYERS[..6].iter().flat_map(|layer| sources(&src.join(layer))) {
        let inner = path.strip_prefix(&src).unwrap();
        let code = code(&fs::read_to_string(&path).unwrap());
        for (place, names) in places {
            let is_allowed = inner.starts_with(place) || inner.to_str().unwrap().contains("tests");
            let starts_word = |(at, _)| !code[..at].ends_with(char::is_alphanumeric);
            let used = names.iter().find(|name| code.match_indices(*name).any(starts_word));
            assert!(is_allowed || used.is_none(), "{inner:?} uses {used:?}; see {place}");
        }
    }
}
