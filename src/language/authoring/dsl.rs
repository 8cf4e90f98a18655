//! Writes a document in the DSL.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use itertools::Itertools;
use sha2::{Digest, Sha256};

use super::expression::{binder, entries, items, quoted, single, template};
use super::margin::{Comments, ensure_room, page};
use crate::base::source::{Source, Syntax};
use crate::language::diagnostic::Draft;
use crate::language::syntax;
use crate::language::syntax::tree::{
    Document, Expect, Expected, Expression, ExpressionKind, Follower, Part, Statement,
    StatementKind as Kind, Template,
};

/// A statement that its author broke into lines stays so if it is wider than this.
const WIDTH: usize = 100;

pub(super) fn write(document: &Document, source: &Source) -> Result<String, Draft> {
    ensure_room(document, source, 1)?;
    let mut writer = Writer {
        source,
        margin: Comments::new(source.text(), &document.comments),
        lines: Vec::new(),
    };
    writer.block(&document.statements, "", source.text().len());
    Ok(page(writer.lines))
}

/// A digest of each statement without its layout, and of the comments in any order: what
/// formatting must not change.
pub(super) fn content_digest(document: &Document, source: &Source) -> impl Eq + use<> {
    fn add(statements: &[Statement], digest: &mut Sha256) {
        for statement in statements {
            digest.update(line(&statement.kind) + "\n");
            if let Some(body) = statement.kind.body() {
                add(body, digest);
                digest.update("}\n");
            }
        }
    }
    let mut digest = Sha256::new();
    add(&document.statements, &mut digest);
    let comments = document.comments.iter().map(|comment| {
        BuildHasherDefault::<DefaultHasher>::new()
            .hash_one(source.text()[comment.range()].trim_end())
    });
    (digest.finalize(), comments.fold(0, u64::wrapping_add))
}

struct Writer<'a> {
    source: &'a Source,
    margin: Comments<'a>,
    lines: Vec<String>,
}

impl Writer<'_> {
    fn block(&mut self, statements: &[Statement], indent: &str, end: usize) {
        let first = self.lines.len();
        let mut after_node = false;
        for statement in statements {
            let mut before = self.margin.before(statement.span.start());
            // TOML needs a gap between two nodes, and the DSL does not.
            let is_repeated = statement.kind.is_part();
            if std::mem::replace(&mut after_node, is_repeated)
                && is_repeated
                && self.source.syntax() == Syntax::Toml
            {
                before.retain(|line| !line.is_empty());
            }
            self.push(indent, before);
            self.statement(statement, indent);
        }
        let last = self.margin.before(end);
        self.push(indent, last);
        while self.lines.len() > first && self.lines.last().is_some_and(String::is_empty) {
            self.lines.pop();
        }
        if self.lines.get(first).is_some_and(String::is_empty) {
            self.lines.remove(first);
        }
    }

    fn push(&mut self, indent: &str, lines: Vec<&str>) {
        self.lines.extend(
            lines.into_iter().map(|line| {
                if line.is_empty() { String::new() } else { format!("{indent}{line}") }
            }),
        );
    }

    fn statement(&mut self, statement: &Statement, indent: &str) {
        let (span, mut text) = (statement.span, line(&statement.kind));
        let is_dsl = self.source.syntax() == Syntax::Dsl;
        if let Some(body) = statement.kind.body() {
            let header = match &statement.kind {
                Kind::For { binders, .. } => binders
                    .last()
                    .map(|last| last.guard.as_ref().unwrap_or(&last.values).span.end()),
                Kind::State { name, .. } => Some(name.span.end()),
                _ => None,
            };
            let inside = self.margin.inside(header.filter(|_| is_dsl).unwrap_or(span.start()));
            self.push(indent, inside);
            self.lines.push(format!("{indent}{text}{}", self.margin.trailing()));
            self.block(body, &format!("{indent}  "), span.end());
            text = "}".into();
        } else {
            let inside = self.margin.inside(span.end());
            let written = &self.source.text()[span.range()];
            if is_dsl && written.contains('\n') && (!inside.is_empty() || text.len() > WIDTH) {
                text = written.to_owned();
            } else {
                self.push(indent, inside);
            }
        }
        self.lines.push(format!("{indent}{text}{}", self.margin.trailing()));
    }
}

fn line(kind: &Kind) -> String {
    match kind {
        Kind::Format(version) => format!("format {}", single(version)),
        Kind::Name(name) => format!("algorithm {}", word(name)),
        Kind::Param(name, default) => format!("param {} = {}", name.text, single(default)),
        Kind::Dimension(dimension) => format!("dimension {}", single(dimension)),
        Kind::Sweep(sweep) => format!("check {}", binder(sweep)),
        Kind::Coordinates { names, chart } => {
            let word = if *chart { "chart" } else { "coordinates" };
            format!("{word} {}", entries(names).iter().map(items).join(", "))
        }
        Kind::Let(name, value) => format!("let {} = {}", name.text, items(value)),
        Kind::Rauzy { permutation, labelled, reduced, left } => {
            let letters = entries(permutation);
            let is_plain =
                letters.iter().all(|letter| matches!(letter.kind, ExpressionKind::Integer(_)));
            let letters = letters.iter().map(items).join(if is_plain { " " } else { ", " });
            let has_rows = matches!(permutation.kind, ExpressionKind::Rows(_));
            let flags =
                [(*labelled, " labelled"), (*reduced && has_rows, " reduced"), (*left, " left")];
            let flags: String = flags.iter().filter(|flag| flag.0).map(|flag| flag.1).collect();
            if has_rows {
                format!("rauzy {letters}{flags}")
            } else {
                format!("rauzy ({letters}){flags}")
            }
        }
        Kind::Labelled => "labelled".into(),
        Kind::Domain(cone) => format!("domain {}", items(cone)),
        Kind::Absorbing(cone) => format!("absorbing {}", items(cone)),
        Kind::Partial => "partial".into(),
        Kind::Signed => "signed".into(),
        Kind::State { name, .. } => format!("state {} {{", omega(name)),
        Kind::Fork(fork) => {
            let arrow = |(letter, to): &(_, _)| format!("{} -> {}", single(letter), follower(to));
            format!("node {}: {}", omega(&fork.omega), fork.arrows.iter().map(arrow).join(", "))
        }
        Kind::Node(node) => {
            format!(
                "node {} -> {}",
                label(&node.letters, &node.omega),
                node.followers.iter().map(follower).join(", ")
            )
        }
        Kind::Case { when, step, next } => {
            let when = when.iter().map(|when| format!("when {} ", items(when))).join("");
            let word =
                if matches!(step.kind, ExpressionKind::Matrix(_)) { "matrix" } else { "step" };
            let next = next.iter().map(|next| format!(" -> {}", omega(next))).join("");
            format!("{when}{word} {}{next}", items(step))
        }
        Kind::For { binders, .. } => format!("for {} {{", binders.iter().map(binder).join(", ")),
        Kind::Expect(expect) => expectation(expect),
        Kind::Broken => String::new(),
    }
}

fn expectation(expect: &Expect) -> String {
    let value = match &expect.value {
        Expected::Expression(value) => single(value),
        Expected::Formula(formula) => quoted(&formula.text),
    };
    let clauses = [("within", &expect.tolerance), ("if", &expect.guard)];
    let mut clauses = clauses
        .iter()
        .filter_map(|(word, clause)| Some(format!(" {word} {}", single(clause.as_ref()?))));
    format!("expect {} {value}{}", expect.subject.text, clauses.join(""))
}

fn word(text: &str) -> String {
    if syntax::is_bare(text) { text.to_owned() } else { quoted(text) }
}

fn omega(omega: &Template) -> String {
    match &omega.parts[..] {
        [Part::Text(text)] if syntax::is_bare(text) => text.clone(),
        _ => quoted(&template(omega)),
    }
}

fn label([i, j]: &[Expression; 2], name: &Template) -> String {
    format!("({}, {}, {})", single(i), single(j), omega(name))
}

fn follower(follower: &Follower) -> String {
    let target = follower
        .letters
        .as_ref()
        .map_or_else(|| omega(&follower.omega), |letters| label(letters, &follower.omega));
    let order = follower
        .relabel
        .iter()
        .map(|order| format!(" relabel ({})", entries(order).iter().map(items).join(", ")));
    target + &order.collect::<String>()
}
