//! Tools for those who write specs: a starting point, a formatter, a converter and a schema.

mod dsl;
mod expect;
mod expression;
pub(crate) mod graph;
mod margin;
mod schema;
mod tidy;
mod toml;

pub(crate) use expect::expecting;
pub use schema::schema;

use crate::language::diagnostic::{Code, Draft, Log};
use crate::language::elaborate::{FORMAT, default_name};
use crate::language::syntax::tree::{Document, Statement, StatementKind};
use crate::{LoadError, Source, Spec, Syntax, base::limits, language::syntax};

/// The kinds of spec.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Kind {
    /// Nodes with their followers.
    #[default]
    Graph,
    /// A piecewise linear map.
    Map,
    /// A Rauzy class.
    Rauzy,
    /// A map of an interval or a polygon.
    Chart,
}

/// A commented spec that passes `check`. It has no name, so it takes that of its file.
pub fn starter(kind: Kind, syntax: Syntax) -> String {
    let body = match kind {
        Kind::Graph => include_str!("starters/graph.mcf"),
        Kind::Map => include_str!("starters/map.mcf"),
        Kind::Chart => include_str!("starters/chart.mcf"),
        Kind::Rauzy => include_str!("starters/rauzy.mcf"),
    };
    let source = Source::new("", &format!("format {FORMAT}\n\n{body}"), Syntax::Dsl);
    write(syntax::parse(&source, &mut Log::default()), &source, syntax).expect("a starter is short")
}

/// The text of `source` in the standard layout, with every comment.
///
/// The spec must parse, but need not be well formed. Formatting the result changes nothing.
pub fn format(source: &Source) -> Result<String, LoadError> {
    format_parsed(parse(source)?, source)
}

/// Each tree is dropped before the next is made, for one may take a good part of the memory.
fn format_parsed(document: Document, source: &Source) -> Result<String, LoadError> {
    let content_digest = dsl::content_digest(&document, source);
    let text = match source.syntax() {
        Syntax::Dsl => write(document, source, Syntax::Dsl),
        Syntax::Toml => {
            drop(document);
            tidy::tidy(&syntax::toml::plain(source.text()))
        }
    };
    let formatted = result(text, source, source.syntax())?;
    if formatted.text() != source.text() {
        let reread = parse(&formatted).map_err(|error| unread(error, source, "formatted"))?;
        if dsl::content_digest(&reread, &formatted) != content_digest {
            return Err(refusal(unfaithful("formatted"), source));
        }
    }
    Ok(formatted.text().to_owned())
}

/// The spec in the syntax `to`, with its comments, parameters and loops. It must load.
///
/// A spec that takes its name from its file is given that name, so that it keeps it anywhere.
pub fn convert(source: &Source, to: Syntax) -> Result<String, LoadError> {
    let mut log = Log::default();
    let mut document = syntax::parse(source, &mut log);
    let spec = Spec::of(&document, source, &Default::default(), log)?;
    if to == source.syntax() {
        return format_parsed(document, source);
    }
    let statements = &mut document.statements;
    let is_named =
        statements.iter().any(|statement| matches!(statement.kind, StatementKind::Name(_)));
    if !is_named && !source.name().starts_with('<') && !spec.name().is_empty() {
        let place = usize::from(matches!(statements[0].kind, StatementKind::Format(_)));
        let at = if place == 0 { statements[0].span.start() } else { statements[0].span.end() };
        statements.insert(
            place,
            Statement { span: (at..at).into(), kind: StatementKind::Name(default_name(source)) },
        );
    }
    let converted = result(write(document, source, to), source, to)?;
    let is_same = |other: Spec| {
        (other.algorithm(), other.parameters(), other.sweeps())
            == (spec.algorithm(), spec.parameters(), spec.sweeps())
            && other.expectations().len() == spec.expectations().len()
    };
    let reread = Spec::new(&converted, &Default::default());
    if is_same(reread.map_err(|error| unread(error, source, "converted"))?) {
        Ok(converted.text().to_owned())
    } else {
        Err(refusal(unfaithful("converted"), source))
    }
}

fn write(document: Document, source: &Source, syntax: Syntax) -> Result<String, Draft> {
    match syntax {
        Syntax::Dsl => dsl::write(&document, source),
        Syntax::Toml => toml::write(&document, source),
    }
}

/// A text that was written for `source`, ready to be read back.
fn result(
    text: Result<String, Draft>,
    source: &Source,
    syntax: Syntax,
) -> Result<Source, LoadError> {
    match text {
        Ok(text) if text.len() <= limits::FILE_BYTES => {
            Ok(Source::new(source.name(), &text, syntax))
        }
        Ok(_) => Err(refusal(too_long(), source)),
        Err(draft) => Err(refusal(draft, source)),
    }
}

fn parse(source: &Source) -> Result<Document, LoadError> {
    let mut log = Log::default();
    let document = syntax::parse(source, &mut log);
    if log.has_errors() { Err(LoadError { diagnostics: log.finish(source) }) } else { Ok(document) }
}

fn refusal(draft: Draft, source: &Source) -> LoadError {
    LoadError { diagnostics: vec![draft.on(source)] }
}

/// Each result is read back first, and withheld if it says something else.
fn unfaithful(done: &str) -> Draft {
    Draft::error(Code::Syntax, format!("this spec cannot be {done} without changing what it says"))
}

/// Why a result that could not be read back is withheld.
fn unread(error: LoadError, source: &Source, done: &str) -> LoadError {
    let size = error.diagnostics.into_iter().find(|diagnostic| diagnostic.code == Code::TooLarge);
    refusal(
        size.map_or_else(|| unfaithful(done), |size| Draft::error(size.code, size.message)),
        source,
    )
}

fn too_long() -> Draft {
    let message = format!(
        "the result would be larger than {} MiB, the most that a spec can be",
        limits::FILE_BYTES >> 20
    );
    Draft::error(Code::TooLarge, message)
}
