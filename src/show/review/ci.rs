//! Reviews in the formats that CI systems read. Notes are left out: nobody has to act on them.

use std::fmt::Write;
use std::path::MAIN_SEPARATOR;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::line_hash::line_hashes;
use super::outcome::Review;
use crate::base::escape::{braces, terminal, xml};
use crate::base::notation::counted;
use crate::language::diagnostic::{Diagnostic, Label, Severity};

fn problems(review: &Review) -> impl Iterator<Item = &Diagnostic> {
    review.diagnostics.iter().filter(|diagnostic| diagnostic.severity != Severity::Note)
}

fn level(diagnostic: &Diagnostic) -> &'static str {
    if diagnostic.is_error() { "error" } else { "warning" }
}

/// The message, then a line for each label that says something and for each note.
fn lines(diagnostic: &Diagnostic) -> impl Iterator<Item = String> {
    let labels = diagnostic.labels.iter().filter(|label| !label.message.is_empty());
    let labels = labels.map(|label| format!("line {}: {}", label.line, label.message));
    [diagnostic.message.clone()]
        .into_iter()
        .chain(labels)
        .chain(diagnostic.notes.iter().cloned())
        .map(|line| terminal(&line))
}

/// A SARIF 2.1.0 log, as code scanning takes it.
pub fn sarif(reviews: &[Review]) -> String {
    let diagnostics = reviews.iter().flat_map(problems).collect_vec();
    let codes = diagnostics.iter().map(|diagnostic| diagnostic.code).sorted().dedup().collect_vec();
    let rules = codes.iter().map(|code| {
        let opening = code.explanation().split("\n\n").next().unwrap_or_default();
        // GitHub takes no more.
        let opening: String = opening.replace('\n', " ").chars().take(1024).collect();
        json!({"id": code, "shortDescription": {"text": code.summary()},
            "fullDescription": {"text": opening},
            "help": {"text": code.explanation(), "markdown": code.explanation()}})
    });
    let (mut occurrences, mut files) = (FxHashMap::default(), FxHashMap::default());
    let results = diagnostics.iter().map(|diagnostic| {
        let location = |label: Option<&Label>| sarif_location(diagnostic.source().name(), label);
        let related = diagnostic.labels.iter().enumerate().skip(1).map(|(id, label)| {
            let mut related = location(Some(label));
            related["id"] = id.into();
            if !label.message.is_empty() {
                related["message"] = json!({"text": sarif_text(&label.message)});
            }
            related
        });
        let source = diagnostic.source();
        let lines = files.entry(source.name()).or_insert_with(|| line_hashes(source));
        let line = diagnostic.labels.first().map_or(1, |label| label.line);
        let (line_hash, repeat) = lines.get(line - 1).unwrap_or(&lines[0]);
        let hash = problem_hash(diagnostic);
        let occurrence = *occurrences.entry(hash.clone()).and_modify(|n| *n += 1).or_insert(1);
        json!({
            "ruleId": diagnostic.code,
            "ruleIndex": codes.partition_point(|&code| code < diagnostic.code),
            "level": level(diagnostic),
            "message": {"text": sarif_message(diagnostic)},
            "locations": [location(diagnostic.labels.first())],
            "relatedLocations": related.collect_vec(),
            "partialFingerprints": {
                "primaryLocationLineHash": format!("{line_hash:x}:{repeat}"),
                "problemHash/v1": format!("{hash}:{occurrence}"),
            },
        })
    });
    let driver =
        json!({"name": "mcfc", "version": env!("CARGO_PKG_VERSION"), "rules": rules.collect_vec()});
    let log = json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{"tool": {"driver": driver}, "columnKind": "unicodeCodePoints", "results": results.collect_vec()}],
    });
    format!("{log:#}\n")
}

/// Identifies a problem, even after its line has moved or its white space has changed.
fn problem_hash(diagnostic: &Diagnostic) -> String {
    let source = diagnostic.source();
    let line = diagnostic.line.map_or("", |line| &source.text()[source.line(line - 1)]);
    let line: String = line.split_whitespace().collect();
    let digest = Sha256::digest(format!("{}\n{}\n{line}", uri(source.name()), diagnostic.code));
    digest[..8].iter().map(|byte| format!("{byte:02x}")).join("")
}

/// A viewer shows a related location only where the message links to it.
fn sarif_message(diagnostic: &Diagnostic) -> String {
    let labels = diagnostic.labels.iter().enumerate().filter_map(|(id, label)| {
        let (line, text) = (label.line, sarif_text(&label.message));
        match (id, text.is_empty()) {
            (0, true) => None,
            (0, false) => Some(format!("line {line}: {text}")),
            (_, true) => Some(format!("see [line {line}]({id})")),
            (_, false) => Some(format!("[line {line}]({id}): {text}")),
        }
    });
    let notes = diagnostic.notes.iter().map(|note| sarif_text(note));
    [sarif_text(&diagnostic.message)].into_iter().chain(labels).chain(notes).join("\n")
}

/// In a SARIF message `[text](target)` is a link and `{0}` a placeholder. Outside a link a
/// backslash stands for itself, but one before the bracket would undo its escape.
fn sarif_text(text: &str) -> String {
    braces(&terminal(text).replace("\\](", "\\] (").replace("](", "\\]("))
}

/// A `file:` URI for an absolute path of Unix or Windows, and otherwise a relative reference.
fn uri(path: &str) -> String {
    let path = match (path.strip_prefix(r"\\?\UNC\"), path.strip_prefix(r"\\?\")) {
        (Some(share), _) => format!(r"\\{share}"),
        (_, plain) => plain.unwrap_or(path).to_owned(),
    };
    let (mut uri, rest, separator) = match path.as_bytes() {
        [drive, b':', b'\\' | b'/', ..] if drive.is_ascii_alphabetic() => {
            (format!("file:///{}", &path[..2]), &path[2..], '\\')
        }
        [b'\\', b'\\', ..] => ("file:".into(), &path[..], '\\'),
        [b'/', ..] => ("file://".into(), &path[..], MAIN_SEPARATOR),
        _ => (String::new(), &path[..], MAIN_SEPARATOR),
    };
    for byte in rest.replace(separator, "/").trim_start_matches("./").bytes() {
        match byte {
            b'/' | b'-' | b'_' | b'.' | b'~' | b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' => {
                uri.push(byte.into())
            }
            _ => write!(uri, "%{byte:02X}").expect("a string takes any text"),
        }
    }
    uri
}

fn sarif_location(path: &str, label: Option<&Label>) -> Value {
    // GitHub needs a region, also for a problem of the whole file.
    let [line, column, end_line, end_column] =
        label.map_or([1; 4], |label| [label.line, label.column, label.end_line, label.end_column]);
    json!({"physicalLocation": {
        "artifactLocation": {"uri": uri(path)},
        "region": {"startLine": line, "startColumn": column, "endLine": end_line, "endColumn": end_column},
    }})
}

/// A JUnit XML report with one test case for each review.
pub fn junit(reviews: &[Review]) -> String {
    let failures = reviews.iter().filter(|review| !review.passes()).count();
    let counts =
        format!(r#"name="mcfc check" tests="{}" failures="{failures}" errors="0""#, reviews.len());
    let case = |review: &Review| {
        let drawn = xml(&problems(review).join(""));
        let body = match review.diagnostics.iter().find(|diagnostic| diagnostic.is_error()) {
            Some(first) => format!(
                r#"<failure type="{}" message="{}">{drawn}</failure>"#,
                first.code,
                xml(&first.message)
            ),
            None if drawn.is_empty() => String::new(),
            None => format!("<system-out>{drawn}</system-out>"),
        };
        let [title, name, path] =
            [&review.title(), &review.name, &review.path].map(|text| xml(text));
        format!(
            "    <testcase name=\"{title}\" classname=\"{name}\" file=\"{path}\">{body}</testcase>\n"
        )
    };
    let cases = reviews.iter().map(case).join("");
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts}>\n  <testsuite {counts}>\n{cases}  </testsuite>\n</testsuites>\n"
    )
}

/// One workflow command for each problem, which GitHub Actions shows as an annotation.
///
/// It shows only the first ten errors and the first ten warnings, so a notice lists the others.
pub fn github(reviews: &[Review]) -> String {
    let data = |text: &str| text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
    let annotation = |diagnostic: &Diagnostic| {
        let file =
            data(&terminal(diagnostic.source().name())).replace(':', "%3A").replace(',', "%2C");
        let place = diagnostic.labels.first().map_or(String::new(), |label| {
            match label.end_line == label.line {
                true => format!(
                    ",line={},col={},endColumn={}",
                    label.line, label.column, label.end_column
                ),
                false => format!(",line={},endLine={}", label.line, label.end_line),
            }
        });
        let message = data(&lines(diagnostic).join("\n"));
        format!("::{} file={file}{place},title={}::{message}\n", level(diagnostic), diagnostic.code)
    };
    let all = || reviews.iter().flat_map(problems);
    let hidden = ["error", "warning"].map(|kind| {
        all().filter(move |diagnostic| level(diagnostic) == kind).skip(ANNOTATIONS).map(brief)
    });
    let hidden = hidden.into_iter().flatten().collect_vec();
    let notice = (!hidden.is_empty()).then(|| {
        let title = format!("{} without an annotation", counted(hidden.len(), "more problem"));
        format!("::notice title={}::{}\n", title.replace(',', "%2C"), data(&hidden.join("\n")))
    });
    all().map(annotation).chain(notice).collect()
}

/// How many errors GitHub shows for one step of a workflow, and how many warnings.
const ANNOTATIONS: usize = 10;

/// `a.mcf:3: error: what is wrong`.
fn brief(diagnostic: &Diagnostic) -> String {
    let line = diagnostic.line.map(|line| format!(":{line}")).unwrap_or_default();
    let path = diagnostic.source().name();
    terminal(&format!("{path}{line}: {}: {}", level(diagnostic), diagnostic.message))
}

#[cfg(test)]
mod tests {
    use super::uri;

    /// The forms are those of RFC 8089, appendices E.2 and E.3.
    #[test]
    fn an_absolute_path_is_a_file_uri() {
        assert_eq!(uri(r"C:\my specs\a.mcf"), "file:///C:/my%20specs/a.mcf");
        assert_eq!(uri(r"\\?\C:\a.mcf"), "file:///C:/a.mcf");
        assert_eq!(uri(r"\\host\share\a.mcf"), "file://host/share/a.mcf");
        assert_eq!(uri(r"\\?\UNC\host\share\a.mcf"), "file://host/share/a.mcf");
        assert_eq!(uri("/specs/a.mcf"), "file:///specs/a.mcf");
        assert_eq!(uri("./c:a.mcf"), "c%3Aa.mcf");
    }
}
