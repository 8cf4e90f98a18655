//! What can be written at the cursor.
//!
//! The statement there is half typed, and does not parse. So a word is put in, with each of a few
//! endings, until the parser says what kind of name that word is.

use itertools::Itertools;
use lsp_types::{
    CompletionItem, CompletionItemKind as Icon, CompletionParams, CompletionTriggerKind,
};

use super::document::Document;
use super::symbols::{Kind, Symbols};
use crate::base::source::{Source, Span, Syntax};
use crate::language::elaborate::{CONES, FUNCTIONS, subjects};
use crate::language::syntax::scan::{self, Token};
use crate::language::syntax::{statement_words, toml::keys};
use crate::{Property, Status};

const DSL_ENDINGS: &[&str] = &["", ", _", " holds", ")", "), _", "]", " step _", ", 1 -> _"];
const TOML_ENDINGS: &[&str] = &["", "]", ", \"_\"", ", \"_\"]"];

/// The word that is being typed.
struct Cursor<'a> {
    source: &'a Source,
    word: Span,
    /// The string around it, with its quotes, and whether it has the second.
    string: Option<(Span, bool)>,
}

struct Candidate {
    text: String,
    icon: Icon,
    detail: Option<&'static str>,
}

fn candidates<S: ToString>(icon: Icon, texts: impl IntoIterator<Item = S>) -> Vec<Candidate> {
    texts.into_iter().map(|text| Candidate { text: text.to_string(), icon, detail: None }).collect()
}

pub(super) fn complete(document: &Document, params: CompletionParams) -> Vec<CompletionItem> {
    let text = &document.text;
    let at = text.offset(params.text_document_position_params.position);
    let Some(cursor) = Cursor::new(&text.source, at) else { return Vec::new() };
    let is_unasked = params
        .context
        .is_some_and(|context| context.trigger_kind == CompletionTriggerKind::TriggerCharacter);
    let (kind, symbols) = cursor.probe();
    let mut start = cursor.word.start();
    let candidates = match kind {
        Some(Kind::Place) => {
            start = cursor.inside().unwrap_or(start);
            cursor.places(&symbols)
        }
        Some(Kind::Subject) => expectations(),
        Some(Kind::Status) if cursor.string.is_none() && text.source.syntax() == Syntax::Toml => {
            candidates(Icon::EnumMember, Status::ALL.iter().map(|status| format!("\"{status}\"")))
        }
        Some(Kind::Status) => candidates(Icon::EnumMember, Status::ALL),
        _ if is_unasked => Vec::new(),
        None if cursor.starts_statement() => cursor.statements(),
        Some(Kind::Value) | None => cursor.values(&symbols),
    };
    let item = |Candidate { text: label, icon, detail }| CompletionItem {
        text_edit: Some(text.edit((start..at).into(), &label).into()),
        label,
        kind: Some(document.client.completion_kind(icon)),
        detail: detail.map(str::to_owned),
        ..Default::default()
    };
    candidates.into_iter().unique_by(|candidate| candidate.text.clone()).map(item).collect()
}

fn expectations() -> Vec<Candidate> {
    let candidate = |subject: &str| Candidate {
        text: subject.into(),
        icon: Icon::Property,
        detail: subject.parse().ok().map(Property::definition),
    };
    subjects().map(candidate).collect()
}

impl<'a> Cursor<'a> {
    /// `None` in a comment.
    fn new(source: &'a Source, at: usize) -> Option<Self> {
        let text = source.text();
        let is_letter = |c: char| c.is_alphanumeric() || c == '_';
        let word = text[..at].trim_end_matches(is_letter).len()
            ..text.len() - text[at..].trim_start_matches(is_letter).len();
        let tokens = scan::tokens(text, source.syntax() == Syntax::Toml);
        let string = match tokens.take_while(|(range, _)| range.start < at).last() {
            Some((_, Token::Comment)) => return None,
            Some((range, Token::String)) => {
                let is_closed = text[range.clone()].chars().skip(1).last().is_some_and(is_quote);
                (at < range.end || !is_closed).then(|| (range.into(), is_closed))
            }
            _ => None,
        };
        Some(Self { source, word: word.into(), string })
    }

    /// Where the contents of the string start.
    fn inside(&self) -> Option<usize> {
        self.string.map(|(span, _)| self.source.text().ceil_char_boundary(span.start() + 1))
    }

    /// The kind of name at the cursor, and the names of a text that has one there.
    fn probe(&self) -> (Option<Kind>, Symbols) {
        let (text, syntax) = (self.source.text(), self.source.syntax());
        let (word, end) = match self.string {
            Some((span, true)) => (format!("_{}", &text[self.word.end()..span.end()]), span.end()),
            Some((_, false)) => ("_\"".into(), self.word.end()),
            None if syntax == Syntax::Toml => ("\"_\"".into(), self.word.end()),
            None => ("_".into(), self.word.end()),
        };
        let depth = scan::tokens(text, false).fold(0usize, |depth, (_, token)| match token {
            Token::Other('{') if syntax == Syntax::Dsl => depth + 1,
            Token::Other('}') => depth.saturating_sub(1),
            _ => depth,
        });
        let (before, after, braces) =
            (&text[..self.word.start()], &text[end..], "\n}".repeat(depth));
        let read = |ending: &str| {
            let whole = [before, &word, ending, after, &braces].concat();
            let symbols = Symbols::of(&Source::new("", &whole, syntax));
            // A broken ω of TOML stands for all of its table.
            let found = symbols.at(self.word.start()).filter(|mention| mention.name.contains('_'));
            (found.map(|mention| mention.kind), symbols)
        };
        let endings = if syntax == Syntax::Dsl { DSL_ENDINGS } else { TOML_ENDINGS };
        let mut tries = endings.iter().map(|ending| read(ending));
        let first = tries.next().expect("the empty ending comes first");
        if first.0.is_some() {
            first
        } else {
            tries.find(|(kind, _)| kind.is_some()).unwrap_or(first)
        }
    }

    fn starts_statement(&self) -> bool {
        let before = self.source.text()[..self.word.start()].trim_end_matches([' ', '\t']);
        self.string.is_none() && (before.is_empty() || before.ends_with(['\n', ';', '{', '}']))
    }

    /// The words of the DSL, or the keys of the TOML table that the cursor is in.
    fn statements(&self) -> Vec<Candidate> {
        if self.source.syntax() == Syntax::Dsl {
            return candidates(Icon::Keyword, statement_words());
        }
        let mut lines = self.source.text()[..self.word.start()].lines().rev();
        let header = lines.find_map(|line| line.trim().strip_prefix('[')?.split(']').next());
        let keys = match header.and_then(|path| path.rsplit(['[', '.']).next()).map(str::trim) {
            None => keys::ROOT,
            Some("expect") => return expectations(),
            Some("node") => keys::NODE,
            Some("case") => keys::CASE,
            Some("state") => keys::STATE,
            Some(_) => &[],
        };
        let candidate = |key: &keys::Key| Candidate {
            text: key.name.into(),
            icon: Icon::Keyword,
            detail: Some(key.meaning),
        };
        keys.iter().filter(|key| key.name.is_ascii()).map(candidate).collect()
    }

    fn places(&self, symbols: &Symbols) -> Vec<Candidate> {
        let declared = symbols.mentions.iter().filter(|mention| {
            mention.kind == Kind::Place
                && mention.declares()
                && !mention.span.touches(self.word.start())
        });
        let written =
            declared.filter_map(|mention| symbols.source.text().get(mention.span.range()));
        // A node of TOML that lacks its ω has the span of its header.
        let written = written.filter(|text| !text.starts_with(['[', '{']));
        let fitted =
            written.map(|text| match self.string.is_some() && text.starts_with(is_quote) {
                true => text.chars().dropping(1).dropping_back(1).as_str(),
                false => text,
            });
        candidates(Icon::Reference, fitted)
    }

    fn values(&self, symbols: &Symbols) -> Vec<Candidate> {
        let at = self.word.start();
        let visible = symbols.mentions.iter().filter(|mention| {
            let is_in_scope = mention.scope.is_some_and(|scope| scope.touches(at));
            mention.kind == Kind::Value && is_in_scope && !mention.span.touches(at)
        });
        let names = candidates(Icon::Variable, visible.map(|mention| &mention.name));
        [names, candidates(Icon::Function, FUNCTIONS), candidates(Icon::Constant, CONES)]
            .into_iter()
            .concat()
    }
}

fn is_quote(c: char) -> bool {
    matches!(c, '"' | '\'' | '“' | '”')
}
