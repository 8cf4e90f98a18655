//! Writes a document in TOML, whose sections come in a fixed order.

use itertools::Itertools;

use super::expression::{binder, entries, items, quoted, template};
use super::margin::{Comments, ensure_room, page};
use crate::base::limits;
use crate::base::source::Source;
use crate::language::diagnostic::Draft;
use crate::language::syntax::tree::{
    Binder, Document, Expect, Expected, Expression, ExpressionKind, Follower, Fork, Node,
    Statement, StatementKind as Kind, Template,
};

pub(super) fn write(document: &Document, source: &Source) -> Result<String, Draft> {
    /// The shortest that a node can be written.
    const NODE: &str = "\n[[node]]\ni = 1\nj = 2\nomega = \"a\"\nfollowers = [\"a\", \"a\"]\n";
    if document.statements.iter().filter(|it| matches!(it.kind, Kind::Node(_))).count()
        > limits::FILE_BYTES / NODE.len()
    {
        return Err(super::too_long());
    }
    ensure_room(document, source, 7)?;
    let mut margin = Comments::new(source.text(), &document.comments);
    let start = document.statements.first().map_or(0, |first| first.span.start());
    let mut top = owned(margin.before(start));
    let [mut params, mut definitions, mut sweeps, mut tables] = [const { Vec::new() }; 4];
    let mut expectations: Vec<Subject<'_>> = Vec::new();
    let what = document.statements.iter().find_map(table_name).unwrap_or("case");
    for statement in &document.statements {
        if statement.kind.is_part() || statement.kind.body().is_some() {
            table(statement, what, what, &mut margin, &mut tables);
            continue;
        }
        let mut comments = owned(margin.inside(statement.span.end()));
        let (section, key, text) = match &statement.kind {
            Kind::Param(name, default) => (&mut params, name.text.as_str(), value(default)),
            Kind::Let(name, meaning) => (&mut definitions, name.text.as_str(), value(meaning)),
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
        if let Kind::Rauzy { labelled, reduced, left, .. } = statement.kind {
            let flags = [(labelled, "labelled"), (reduced, "reduced"), (left, "left")];
            section.extend(flags.iter().filter(|flag| flag.0).map(|flag| entry(flag.1, "true")));
        }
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
    let sections = [
        top,
        section("params", params),
        section("let", definitions),
        section("check", sweeps),
        tables,
        expect,
        end,
    ];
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

fn table_name(statement: &Statement) -> Option<&'static str> {
    match &statement.kind {
        Kind::Node(_) | Kind::Fork(_) => Some("node"),
        Kind::State { .. } => Some("state"),
        Kind::For { body, .. } => body.iter().find_map(table_name),
        _ => None,
    }
}

fn setting(kind: &Kind) -> (&'static str, String) {
    match kind {
        Kind::Format(version) => ("format", value(version)),
        Kind::Name(name) => ("name", quoted(name)),
        Kind::Dimension(dimension) => ("dimension", value(dimension)),
        Kind::Rauzy {
            permutation: Expression { kind: ExpressionKind::Rows(rows), .. }, ..
        } => ("rauzy", quoted(rows)),
        Kind::Rauzy { permutation, .. } => ("rauzy", letters(permutation)),
        Kind::Coordinates { names, chart } => {
            (if *chart { "chart" } else { "coordinates" }, letters(names))
        }
        Kind::Signed => ("signed", "true".into()),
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
    margin: &mut Comments<'_>,
    lines: &mut Vec<String>,
) {
    let (binders, body): (&[Binder], _) = match &statement.kind {
        Kind::For { binders, body } => (binders, &body[..]),
        _ => (&[], std::slice::from_ref(statement)),
    };
    let (own, parts): (Vec<_>, Vec<_>) =
        body.iter().partition(|it| !it.kind.is_part() && it.kind.body().is_none());
    let (mut own, mut inner, mut inner_what) = (own, Vec::new(), what);
    let mut keys = match parts[..] {
        [Statement { kind: Kind::Node(node), .. }] => node_keys(node),
        [Statement { kind: Kind::Fork(fork), .. }] => fork_keys(fork),
        [Statement { kind: Kind::Case { when, step, next }, .. }] => {
            let step = match &step.kind {
                ExpressionKind::Matrix(rows) => entry("matrix", &list(rows.iter().map(letters))),
                _ => entry("step", &value(step)),
            };
            let when = when.iter().map(|when| entry("when", &value(when)));
            let next = next.iter().map(|next| entry("next", &quoted(&template(next))));
            when.chain([step]).chain(next).collect()
        }
        // What a loop defines can name its state, and what the state defines cannot.
        [Statement { kind: Kind::State { name, body }, .. }] if own.is_empty() => {
            (own, inner) =
                body.iter().partition(|it| !it.kind.is_part() && it.kind.body().is_none());
            inner_what = "case";
            vec![entry("name", &quoted(&template(name)))]
        }
        [] => vec![entry(what, "[]")],
        _ => {
            inner = parts;
            Vec::new()
        }
    };
    let mut definitions = Vec::new();
    for statement in own {
        match &statement.kind {
            Kind::Let(name, meaning) => definitions.push(entry(&name.text, &value(meaning))),
            other => {
                let (key, text) = setting(other);
                keys.push(entry(key, &text));
            }
        }
    }
    let span = statement.span;
    lines.push(String::new());
    lines.extend(owned(margin.inside(if inner.is_empty() { span.end() } else { span.start() })));
    lines.push(format!("[[{path}]]{}", margin.trailing()));
    lines.extend(
        (!binders.is_empty())
            .then(|| entry("for", &quoted(&binders.iter().map(binder).join(", ")))),
    );
    lines.extend(
        (!definitions.is_empty()).then(|| format!("let = {{ {} }}", definitions.join(", "))),
    );
    lines.extend(keys);
    for inner in inner {
        table(inner, inner_what, &format!("{path}.{inner_what}"), margin, lines);
    }
}

fn fork_keys(fork: &Fork) -> Vec<String> {
    let letters = entry("letters", &list(fork.arrows.iter().map(|(letter, _)| value(letter))));
    let followers = fork.arrows.iter().map(|(_, follower)| follower).collect_vec();
    [vec![letters], arrow_keys(&fork.omega, &followers)].concat()
}

fn node_keys(node: &Node) -> Vec<String> {
    let letters = vec![entry("i", &value(&node.letters[0])), entry("j", &value(&node.letters[1]))];
    [letters, arrow_keys(&node.omega, &node.followers.each_ref())].concat()
}

fn arrow_keys(omega: &Template, followers: &[&Follower]) -> Vec<String> {
    let follower = |follower: &&Follower| {
        let omega = quoted(&template(&follower.omega));
        follower
            .letters
            .as_ref()
            .map_or(omega.clone(), |letters| list(letters.iter().map(value).chain([omega])))
    };
    let mut keys = vec![
        entry("omega", &quoted(&template(omega))),
        entry("followers", &list(followers.iter().map(follower))),
    ];
    if followers.iter().any(|follower| follower.relabel.is_some()) {
        let orders = followers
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
    let is_number = match magnitude {
        // TOML has no repeating decimals.
        ExpressionKind::Decimal(decimal) => !decimal.1.contains('('),
        other => matches!(other, ExpressionKind::Integer(_)),
    };
    if is_number && text.parse::<toml_edit::Value>().is_ok() { text } else { quoted(&text) }
}
