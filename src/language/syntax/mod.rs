//! From text to a tree of statements, in either syntax.

mod adjacent;
mod dsl;
pub(crate) mod escapes;
mod expression;
mod fragment;
mod grammar;
pub(crate) mod room;
pub(crate) mod scan;
mod separators;
mod split;
pub(crate) mod toml;
pub(crate) mod tree;

use crate::base::limits;
use crate::base::source::{Source, Span, Syntax};
use crate::language::diagnostic::{Code, Draft, Log, Severity};
pub(crate) use grammar::{is_bare, statement_words, too_deep};
use tree::Document;

/// Reads as much of `source` as makes sense, and logs the rest.
pub(crate) fn parse(source: &Source, log: &mut Log) -> Document {
    if source.text().len() > limits::FILE_BYTES {
        log.push(too_long());
        return Document::broken("");
    }
    if let Some(line) = source.guessed_line() {
        let draft =
            Draft::error(Code::Encoding, "this line is not UTF-8, and is read as Latin-1").at(line);
        log.push(draft.severity(Severity::Warning).help("save the file as UTF-8"));
    }
    match source.syntax() {
        Syntax::Toml => toml::parse(source, log),
        Syntax::Dsl => dsl::parse(source.text(), log),
    }
}

/// The items of a start, or of a claim if `names_x`.
pub(crate) fn formulas(text: &str, names_x: bool) -> Result<Vec<tree::Expression>, Draft> {
    let mut whole = fragment::Fragment::new(text, 0);
    whole.is_formula = true;
    let plain = whole.respelt()?;
    if !names_x {
        separators::check(&plain)?;
    }
    plain.formulas()
}

/// The items of the claim that is the contents of a string of `source`, with their places there.
pub(crate) fn claim_at(source: &str, span: Span) -> Option<Vec<tree::Expression>> {
    let mut claim = fragment::Fragment::new(source.get(span.range())?, span.start());
    claim.is_formula = true;
    if source[..span.start()].trim_end().ends_with('"') {
        claim = claim.unescape().ok()?;
    }
    claim.respelt().ok()?.formulas().ok()
}

pub(crate) fn too_long() -> Draft {
    Draft::error(
        Code::TooLarge,
        format!("the file is larger than {} MiB", limits::FILE_BYTES >> 20),
    )
    .help("`for` and `rauzy` describe large graphs in a few lines")
}
