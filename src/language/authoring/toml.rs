//! Writes a document in TOML, whose sections come in a fixed order.

use itertools::Itertools;

use super::expression::{binder, entries, items, quoted, template};
use super::margin::{Margin, ensure_room, page};
use crate::base::limits;
use crate::base::source::Source;
use crate::language::diagnostic::Draft;
use crate::language::syntax::tree::{
    Binder, Document, Expect, Expected, Expression, ExpressionKind, Follower, Node, Statement,
    StatementKind as Kind,
};

pub(super) fn write(document: &Document, source: &Source) -> Result<String, Draft> {
    /// The shortest that a node can be written.
    const NODE: &str = "\n[[node]]\ni = 1\nj = 2\nomega = \"a\"\nfollowers = [\"a\", \"a\"]\n";
    if document.statements.iter().filter(|it| has_node(it)).count()
        > limits::FILE_BYTES / NODE.len()
    {
        return Err(super::too_long());
    }
    ensure_room(document, source, 7)?;
    let mut margin = Margin::new(source.text(), &document.comments);
    let start = document.statements.first().map_or(0, |first| first.span.start());
    let mut top = owned(margin.before(start));
    let (mut params, mut sweeps, mut tables) = (Vec::new(), Vec::new(), Vec::new());
    let mut expectations: Vec<Subject<'_>> = Vec::new();
    let what = if document.statements.iter().any(has_node) { "node" } else { "case" };
    for statement in &document.statements {
        if matches!(statement.kind, Kind::Node(_) | Kind::Case { .. } | Kind::For { .. }) {
            table(statement, what, what, &mut margin, &mut tables);
            continue;
        }
        let mut comments = owned(margin.inside(statement.span.end()));
        let (section, key, text) = match &statement.kind {
            Kind::Param(name, default) => (&mut params, name.text.as_str(), value(default)),
            Kind::Sweep(sweep) => (&mut sweeps, sweep.name.text.as_str(), value(&sweep.values)),
            Kind::Expect(expect) => {
                comments.extend(
                    Some(margin.trailing().trim_start().to_owned())
                        .filter(|comment| !comment.is_empty()),
                );
                match expectations
                    .iter_mut()
                    .find(|subject| subject.expects[0].subject.text == expect.subject.text)
                {
                    Some(subject) => {
                        subject.comments.append(&mut comments);
                        subject.expects.push(expect);
                    }
                    None => expectations.push(Subject { comments, expects: vec![expect] }),
                }
                continue;
            }
            kind => {
                let (key, text) = setting(kind);
                (&mut top, key, text)
            }
        };
        section.append(&mut comments);
        section.push(entry(key, &text) + &margin.trailing());
        section.extend(
            matches!(statement.kind, Kind::Rauzy { labelled: true, .. })
                .then(|| entry("labelled", "true")),
        );
    }
    let section = |name: &str, lines: Vec<String>| {
        if lines.is_empty() {
            lines
        } else {
            [vec![String::new(), format!("[{name}]")], lines].concat()
        }
    };
    let expect = section("expect", expectations.into_iter().flat_map(Subject::lines).collect());
    let end = owned(margin.before(source.text().len()));
    let sections = [top, section("params", params), section("check", sweeps), tables, expect, end];
    Ok(page(sections.into_iter().flatten()))
}

/// All that is expected of one thing, since a key can stand only once.
struct Subject<'a> {
    comments: Vec<String>,
    expects: Vec<&'a Expect>,
}

impl Subject<'_> {
    fn lines(mut self) -> Vec<String> {
        let spell = |expect: &&Expect| {
            let expected = match &expect.value {
                Expected::Expression(expected) => value(expected),
                Expected::Formula(formula) => quoted(&formula.text),
            };
            let clauses = [("within", &expect.tolerance), ("if", &expect.guard)];
            let mut clauses = clauses
                .iter()
                .filter_map(|(key, clause)| Some(entry(key, &value(clause.as_ref()?))));
            match clauses.join(", ") {
                clauses if clauses.is_empty() => expected,
                clauses => format!("{{ value = {expected}, {clauses} }}"),
            }
        };
        let text = match &self.expects[..] {
            [only] => spell(only),
            several => list(several.iter().map(spell)),
        };
        self.comments.push(entry(&self.expects[0].subject.text, &text));
        self.comments
    }
}

fn owned(lines: Vec<&str>) -> Vec<String> {
    lines.into_iter().map(str::to_owned).collect()
}

fn has_node(statement: &Statement) -> bool {
    matches!(&statement.kind, Kind::Node(_))
        || matches!(&statement.kind, Kind::For { body, .. } if body.iter().any(has_node))
}

fn setting(kind: &Kind) -> (&'static str, String) {
    match kind {
        Kind::Format(version) => ("format", value(version)),
        Kind::Name(name) => ("name", quoted(name)),
        Kind::Dimension(dimension) => ("dimension", value(dimension)),
        Kind::Rauzy { permutation, .. } => ("rauzy", letters(permutation)),
        Kind::Domain(cone) => ("domain", value(cone)),
        Kind::Absorbing(cone) => ("absorbing", value(cone)),
        Kind::Labelled => ("labelled", "true".into()),
        _ => ("partial", "true".into()),
    }
}

/// A loop around one node or case is that table with `for`. Any other holds tables of its own.
fn table(
    statement: &Statement,
    what: &str,
    path: &str,
    margin: &mut Margin<'_>,
    lines: &mut Vec<String>,
) {
    let (binders, body): (&[Binder], _) = match &statement.kind {
        Kind::For { binders, body } => (binders, &body[..]),
        _ => (&[], std::slice::from_ref(statement)),
    };
    let keys = match body {
        [Statement { kind: Kind::Node(node), .. }] => Some(node_keys(node)),
        [Statement { kind: Kind::Case { when, step }, .. }] => Some(
            when.iter()
                .map(|when| entry("when", &value(when)))
                .chain([entry("step", &value(step))])
                .collect(),
        ),
        [] => Some(vec![entry(what, "[]")]),
        _ => None,
    };
    let span = statement.span;
    lines.push(String::new());
    lines.extend(owned(margin.inside(if keys.is_some() { span.end() } else { span.start() })));
    lines.push(format!("[[{path}]]{}", margin.trailing()));
    lines.extend(
        (!binders.is_empty())
            .then(|| entry("for", &quoted(&binders.iter().map(binder).join(", ")))),
    );
    match keys {
        Some(keys) => lines.extend(keys),
        None => body
            .iter()
            .for_each(|inner| table(inner, what, &format!("{path}.{what}"), margin, lines)),
    }
}

fn node_keys(node: &Node) -> Vec<String> {
    let follower = |follower: &Follower| {
        let omega = quoted(&template(&follower.omega));
        follower
            .letters
            .as_ref()
            .map_or(omega.clone(), |letters| list(letters.iter().map(value).chain([omega])))
    };
    let mut keys = vec![
        entry("i", &value(&node.letters[0])),
        entry("j", &value(&node.letters[1])),
        entry("omega", &quoted(&template(&node.omega))),
        entry("followers", &list(node.followers.iter().map(follower))),
    ];
    if node.followers.iter().any(|follower| follower.relabel.is_some()) {
        let orders = node
            .followers
            .iter()
            .map(|follower| follower.relabel.as_deref().map_or("[]".into(), letters));
        keys.push(entry("relabel", &list(orders)));
    }
    keys
}

fn entry(key: &str, value: &str) -> String {
    let is_bare = key.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-');
    format!("{} = {value}", if is_bare { key.to_owned() } else { quoted(key) })
}

fn list(mut values: impl Iterator<Item = String>) -> String {
    format!("[{}]", values.join(", "))
}

fn letters(order: &Expression) -> String {
    list(entries(order).iter().map(value))
}

/// A number as itself where TOML reads it so, and anything else in a string.
fn value(expression: &Expression) -> String {
    let text = items(expression);
    let magnitude = match &expression.kind {
        ExpressionKind::Negate(operand) => &operand.kind,
        kind => kind,
    };
    let is_number = matches!(magnitude, ExpressionKind::Integer(_) | ExpressionKind::Decimal(_));
    if is_number && text.parse::<toml_edit::Value>().is_ok() { text } else { quoted(&text) }
}
