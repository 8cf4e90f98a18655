//! What the thing under the cursor is: a property's definition, a node's predecessors, a case's matrix.

use itertools::Itertools;
use lsp_types::{Hover, HoverParams, MarkupContent, MarkupKind};

use super::document::Document;
use super::symbols::{Kind, Mention, Symbols};
use crate::base::budget::Budget;
use crate::base::escape::terminal;
use crate::base::notation::{counted, string_rows};
use crate::base::source::Span;
use crate::base::spelling::composed;
use crate::model::graph::NodeId;
use crate::model::orbit::Choice;
use crate::{Matrix, Property, Spec};

/// How many nodes, arrows or matrices are shown.
const SHOWN: usize = 6;
/// The quotients for which a case's matrices are shown.
const QUOTIENTS: usize = 3;
/// Some tens of milliseconds, for the editor is waiting.
const BUDGET: u64 = 4_000_000;

/// A paragraph of a hover.
enum Block {
    /// Our own words, in which backticks mark code.
    Prose(String),
    /// Lines to show as they are, whatever names they hold.
    Verbatim(Vec<String>),
}

impl Block {
    fn written(self, markdown: bool) -> String {
        let text = match self {
            Self::Prose(text) => return if markdown { text } else { text.replace('`', "") },
            Self::Verbatim(lines) => lines.iter().map(|line| terminal(line)).join("\n"),
        };
        let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or_default();
        let fence = "`".repeat(3.max(longest + 1));
        if markdown { format!("{fence}text\n{text}\n{fence}") } else { text }
    }
}

pub(super) fn hover(document: &Document, params: HoverParams) -> Option<Hover> {
    let at = document.text.offset(params.text_document_position_params.position);
    let symbols = Symbols::of(&document.text.source);
    let spec = document.results.spec.as_deref();
    let named =
        symbols.at(at).and_then(|mention| Some((mention.span, name(document, &symbols, mention)?)));
    let (span, blocks) = named.or_else(|| node(spec?, at)).or_else(|| case(spec?, at))?;
    let markdown = document.client.markdown_hovers;
    let contents = MarkupContent {
        kind: if markdown { MarkupKind::Markdown } else { MarkupKind::PlainText },
        value: blocks.into_iter().map(|block| block.written(markdown)).join("\n\n") + "\n",
    };
    Some(Hover { contents: contents.into(), range: Some(document.text.range(span)) })
}

fn name(document: &Document, symbols: &Symbols, mention: &Mention) -> Option<Vec<Block>> {
    let spec = document.results.spec.as_deref();
    match mention.kind {
        Kind::Subject => Some(property(document, mention.name.parse().ok()?)),
        Kind::Place => {
            let algorithm = spec?.algorithm();
            let is_meant = |&state: &NodeId| {
                let own =
                    algorithm.compared_letters(state).map(|own| own.map(|k| i64::from(k) + 1));
                algorithm.name(state).is_some_and(|name| mention.covers(&composed(&name)))
                    && own.zip(mention.letters).is_none_or(|(own, written)| own == written)
            };
            predecessors(spec?, algorithm.states().filter(is_meant))
        }
        Kind::Value => {
            let is_global = symbols.mentions[mention.binding?].scope?.range().len()
                == symbols.source.text().len();
            let mut params = spec?.parameters().iter().filter(|_| is_global);
            let (name, value) = params.find(|(name, _)| composed(name) == mention.name)?;
            Some(vec![Block::Verbatim(vec![format!("{name} = {value}")])])
        }
        Kind::Status => None,
    }
}

fn property(document: &Document, property: Property) -> Vec<Block> {
    let first = document.results.reviews.first();
    let found = first.and_then(|review| review.findings.properties.get(&property));
    let status = found.map(|found| vec![format!("{}: {}", found.status, found.reason)]);
    let definition = Block::Prose(format!("`{property}`: {}", property.definition()));
    [definition].into_iter().chain(status.map(Block::Verbatim)).collect()
}

fn node(spec: &Spec, at: usize) -> Option<(Span, Vec<Block>)> {
    let (states, origins) = (spec.algorithm().states(), spec.origins());
    let is_here = |&state: &NodeId| origins.cases.is_empty() && origins.node(state).touches(at);
    let mut nodes = states.filter(is_here).peekable();
    Some((origins.node(*nodes.peek()?), predecessors(spec, nodes)?))
}

fn predecessors(spec: &Spec, mut states: impl Iterator<Item = NodeId>) -> Option<Vec<Block>> {
    let mut lines = Vec::new();
    for state in states.by_ref().take(SHOWN) {
        let mut entering = entering(spec, state);
        let shown = entering.by_ref().take(SHOWN).map(|line| format!("  {line}")).collect_vec();
        let count = shown.len() + entering.count();
        lines.push(format!(
            "{} has {}",
            spec.algorithm().label(state)?,
            counted(count, "predecessor")
        ));
        lines.extend(shown.into_iter().chain((count > SHOWN).then(|| "  …".to_owned())));
    }
    lines.extend(Some(states.count()).filter(|&n| n > 0).map(|n| format!("and {n} more")));
    (!lines.is_empty()).then(|| vec![Block::Verbatim(lines)])
}

/// A line for each arrow or case that leads to `target`.
fn entering(spec: &Spec, target: NodeId) -> impl Iterator<Item = String> {
    spec.algorithm().entering(target).map(|(source, choice)| {
        let how = match choice {
            Choice::Case(number) => spec.origins().cases.get(number).map(|case| {
                format!(", by the case on line {}", spec.source().position(case.step.start()).0)
            }),
            _ => Some(format!(", when {choice}")),
        };
        spec.algorithm().label(source).unwrap_or_default() + &how.unwrap_or_default()
    })
}

fn case(spec: &Spec, at: usize) -> Option<(Span, Vec<Block>)> {
    let (algorithm, cases) = (spec.algorithm().as_written(), &spec.origins().cases);
    let span = cases.iter().map(|case| case.whole).find(|span| span.touches(at))?;
    let (mut matrices, mut truncated, mut budget) = (Vec::new(), false, Budget::new(BUDGET));
    for state in algorithm.states() {
        let domain = [algorithm.domain(state)];
        let Ok(partition) = algorithm.partition(state, &domain, Some(QUOTIENTS), &mut budget)
        else {
            return Some((
                span,
                vec![Block::Prose("This map has too many linear pieces to list.".into())],
            ));
        };
        truncated |= partition.truncated;
        let is_here = |number: usize| cases[number].whole == span;
        let own = partition.cylinders.iter().filter(|part| part.branch.case().is_some_and(is_here));
        matrices.extend(own.map(|cylinder| cylinder.induction().0));
    }
    let matrices = matrices
        .into_iter()
        .unique()
        .sorted_by_key(|m| m.column_sums().into_iter().max())
        .collect_vec();
    let bound =
        if truncated { format!(" with quotients up to {QUOTIENTS}") } else { String::new() };
    let title = match matrices.len() {
        0 => return Some((span, vec![Block::Prose(format!("No piece{bound} takes this case."))])),
        1 => format!("The induction matrix{bound}"),
        count if count <= SHOWN => format!("The {count} induction matrices{bound}"),
        count => format!("{SHOWN} of the {count} induction matrices{bound}"),
    };
    let grids = matrices.iter().take(SHOWN).map(|matrix| Block::Verbatim(grid(matrix)));
    let meaning = match algorithm.spelling().chart {
        true => "(x, 1) is a multiple of M·(x′, 1)",
        false => "x = M·x′",
    };
    let title = Block::Prose(format!("{title}, where {meaning}:"));
    Some((span, [title].into_iter().chain(grids).collect()))
}

fn grid(matrix: &Matrix) -> Vec<String> {
    let rows = string_rows(matrix);
    let width = rows.iter().flatten().map(String::len).max().unwrap_or_default();
    rows.iter().map(|row| row.iter().map(|entry| format!("{entry:>width$}")).join("  ")).collect()
}
