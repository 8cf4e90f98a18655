//! Gives a name another spelling wherever it is used.
//!
//! The result is read back first, and withheld unless each name stands for what it did.

use itertools::Itertools;
use lsp_types::{PrepareRenameParams, RenameParams, WorkspaceEdit};
use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use super::document::Document;
use super::fixes::changes;
use super::symbols::{HOLE, Kind, Mention, Symbols};
use crate::Spec;
use crate::base::escape::{braces, quoted, terminal};
use crate::base::source::{Source, Span, Syntax};
use crate::base::spelling::{self, composed};
use crate::language::diagnostic::spell_omega;

/// The mentions that change together, and the start of their names that changes. The nodes `b1` and
/// `"b{k}"` are one family, with the stem `b`.
struct Family<'a> {
    members: Vec<&'a Mention>,
    stem: &'a str,
}

impl<'a> Family<'a> {
    fn of(symbols: &'a Symbols, mention: &'a Mention) -> Option<Self> {
        let mut kinds = vec![mention];
        let members = loop {
            let is_kin = |other: &&Mention| kinds.iter().any(|known| known.is_like(other));
            let members = symbols.mentions.iter().filter(is_kin).collect_vec();
            let wider = members.iter().copied().unique_by(|member| &member.name).collect_vec();
            if wider.len() <= kinds.len() {
                break members;
            }
            kinds = wider;
        };
        let stems = members.iter().filter_map(|member| Some(member.name.split_once(HOLE)?.0));
        let stem = stems.min_by_key(|stem| stem.len()).unwrap_or(&mention.name);
        (!stem.is_empty() && !members.is_empty()).then_some(Self { members, stem })
    }

    fn renamed(&self, member: &Mention, new: &str) -> String {
        new.to_owned() + member.name.strip_prefix(self.stem).unwrap_or_default()
    }

    fn edit(&self, member: &Mention, new: &str, source: &Source) -> Option<(Span, String)> {
        let (span, renamed) = (member.span, self.renamed(member, new));
        let (before, after) = (&source.text()[..span.start()], &source.text()[span.end()..]);
        let written = &source.text()[span.range()];
        Some(match (member.kind, renamed.split_once(HOLE)) {
            (Kind::Place, None) => (span, spell_omega(&renamed, source.syntax())),
            (Kind::Place, Some((start, _))) => {
                let quote = written.chars().next()?.len_utf8();
                let hole = written.replace("{{", "  ").find('{')?;
                let start = quoted(&braces(start));
                let inner = start[1..start.len() - 1].to_owned();
                ((span.start() + quote..span.start() + hole).into(), inner)
            }
            // A key of TOML needs quotes unless it is ASCII.
            _ if source.syntax() == Syntax::Toml
                && !new.is_ascii()
                && before.trim_end_matches([' ', '\t']).ends_with(['\n', '{', ',', '.'])
                && after.trim_start().starts_with('=')
                && !after.trim_start().starts_with("==") =>
            {
                (span, quoted(new))
            }
            // The k of `xₖ`.
            _ if written.starts_with(spelling::is_subscript) => (span, format!("_{renamed}")),
            _ => (span, renamed),
        })
    }

    /// Why the text `after` the change does not say what the one `before` did.
    fn flaw(&self, new: &str, before: &Symbols, after: &Symbols) -> Option<&'static str> {
        let names: FxHashSet<_> = self.members.iter().map(|old| (old.span, &old.name)).collect();
        let pairs = || before.mentions.iter().zip(&after.mentions);
        let (members, others): (Vec<_>, Vec<_>) =
            pairs().partition(|(old, _)| names.contains(&(old.span, &old.name)));
        if new.is_empty()
            || !after.parses
            || after.mentions.len() != before.mentions.len()
            || members.iter().any(|(old, now)| now.name != composed(&self.renamed(old, new)))
        {
            return Some("cannot stand as a name here");
        }
        let members = members.iter().map(|(_, now)| now).unique_by(|now| (&now.name, now.scope));
        let clashes = members.cartesian_product(&others).any(|(member, (_, other))| {
            let is_twin =
                member.declares() && member.scope == other.scope && member.name == other.name;
            member.kind == other.kind && (is_twin || member.is_like(other))
        });
        (clashes || pairs().any(|(old, now)| old.binding != now.binding))
            .then_some("already stands for something else")
    }
}

/// Whether `after` has the algorithm of `before`, if that loads. The text alone cannot tell: in a
/// loop, `a_k` may stand for each of the names `a_1` and `a_2`.
fn is_same_algorithm(before: &Source, after: &Source) -> bool {
    let Ok(before) = Spec::new(before, &Default::default()) else { return true };
    Spec::new(after, &Default::default()).is_ok_and(|after| {
        match (before.algorithm().as_map(), after.algorithm().as_map()) {
            (Some(before), Some(after)) => before.states == after.states,
            _ => before.algorithm() == after.algorithm(),
        }
    })
}

pub(super) fn prepare(document: &Document, params: PrepareRenameParams) -> Option<Value> {
    let symbols = Symbols::of(&document.text.source);
    let mention =
        symbols.at(document.text.offset(params.text_document_position_params.position))?;
    let family = Family::of(&symbols, mention)?;
    Some(json!({"range": document.text.range(mention.span), "placeholder": family.stem}))
}

pub(super) fn rename(document: &Document, params: RenameParams) -> Result<WorkspaceEdit, String> {
    let (text, new) = (&document.text, params.new_name.as_str());
    let symbols = Symbols::of(&text.source);
    if !symbols.parses {
        return Err("mend the syntax errors first, for they may hide a use of the name".into());
    }
    let mention = symbols.at(text.offset(params.text_document_position_params.position));
    let found = mention.and_then(|mention| Family::of(&symbols, mention));
    let family = found.ok_or("there is no name here that the spec declares")?;
    let edits = family.members.iter().filter_map(|member| family.edit(member, new, &text.source));
    let edits = edits.sorted().dedup().collect_vec();

    let (mut result, mut copied) = (String::new(), 0);
    for (span, spelling) in &edits {
        result.extend([&text.source.text()[copied.min(span.start())..span.start()], spelling]);
        copied = span.end();
    }
    result.push_str(&text.source.text()[copied..]);
    let after = Symbols::of(&Source::new("", &result, text.source.syntax()));
    let changes_meaning = || {
        let is_value = family.members[0].kind == Kind::Value;
        (is_value && !is_same_algorithm(&text.source, &after.source)).then_some(
            "would change the algorithm, as a subscript or an index relies on the old name",
        )
    };
    match family.flaw(new, &symbols, &after).or_else(changes_meaning) {
        Some(flaw) => Err(format!("`{}` {flaw}", terminal(new))),
        None => Ok(changes(document, edits.iter().map(|(at, new)| text.edit(*at, new)).collect())),
    }
}
