//! The tables of a TOML spec as statements.

use toml::de::{DeTable, DeValue};

use super::excerpt::Excerpt;
use super::keys::{self, Key};
use super::reader::{Entries, Reader, Value, one_or_many, wrong_type};
use crate::base::source::{Span, Syntax};
use crate::language::diagnostic::{Code, Draft};
use crate::language::syntax::grammar::Rule;
use crate::language::syntax::tree::{
    Binder, Expect, Expected, Expression, ExpressionKind, Follower, Name, Node, Statement,
    StatementKind as Kind, Template,
};
use crate::language::syntax::{escapes, room};

impl Reader<'_> {
    pub(super) fn document(&mut self, table: &DeTable<'_>) -> Vec<Statement> {
        let mut statements = Vec::new();
        let entries = self.entries(table, Span::default(), keys::ROOT);
        if entries.known.len() < table.len() {
            // Tables under a key that is not known may declare any name in the file.
            let is_unknown = |key: &str| entries.known.iter().all(|(name, ..)| *name != key);
            let holds_tables = table.iter().any(|(key, value)| {
                is_unknown(key.get_ref())
                    && one_or_many(value).iter().any(|item| item.get_ref().is_table())
            });
            let end = if holds_tables { self.plain.len() } else { 0 };
            statements.push(Statement { span: (0..end).into(), kind: Kind::Broken });
        }
        for &(name, key, value) in &entries.known {
            let kind = match name {
                "format" => Kind::Format(self.expression(value, Rule::only_items)),
                "dimension" => Kind::Dimension(self.expression(value, Rule::only_items)),
                "domain" => Kind::Domain(self.expression(value, Rule::only_items)),
                "absorbing" => Kind::Absorbing(self.expression(value, Rule::only_items)),
                "rauzy" => Kind::Rauzy {
                    permutation: self.expression(value, Rule::only_letters),
                    labelled: false,
                },
                "name" => {
                    let name = self.name(value);
                    self.log
                        .keep(name)
                        .map_or(Kind::Broken, |name| Kind::Name(name.text.into_owned()))
                }
                "labelled" | "partial" if !self.flag(value) => continue,
                "labelled" => Kind::Labelled,
                "partial" => Kind::Partial,
                "node" | "case" => {
                    statements.extend(self.repeated(name, value));
                    continue;
                }
                _ => {
                    self.named(name, value, &mut statements);
                    continue;
                }
            };
            statements.push(Statement { span: key.join(value.span().into()), kind });
        }
        statements
    }

    /// `[params]`, `[check]` and `[expect]`, whose keys the user chooses.
    fn named(&mut self, section: &str, value: &Value<'_>, statements: &mut Vec<Statement>) {
        let Some(table) = self.table(value) else {
            return statements.push(Statement { span: value.span().into(), kind: Kind::Broken });
        };
        for (key, value) in table {
            let name = Name { span: key.span().into(), text: key.get_ref().to_string() };
            let written = self.plain.get(key.span()).unwrap_or_default();
            escapes::warn(written, name.span.start(), Syntax::Toml, true, self.log);
            let span = name.span.join(value.span().into());
            if name.text != "format"
                && keys::ROOT.iter().any(|key| key.name == name.text)
                && section == "expect"
            {
                let draft =
                    Draft::error(Code::UnknownKey, format!("`{}` is not a key here", name.text))
                        .at(name.span);
                self.log.push(draft.help("move it above the first table"));
                statements.push(Statement { span, kind: Kind::Broken });
                continue;
            }
            let kinds = match section {
                "params" => vec![Kind::Param(name, self.expression(value, Rule::only_items))],
                "check" => {
                    let values = self.expression(value, Rule::only_items);
                    vec![Kind::Sweep(Box::new(Binder { name, values, guard: None }))]
                }
                _ => one_or_many(value)
                    .iter()
                    .map(|value| self.expectation(name.clone(), value))
                    .collect(),
            };
            statements.extend(kinds.into_iter().map(|kind| Statement { span, kind }));
        }
    }

    fn expectation(&mut self, subject: Name, value: &Value<'_>) -> Kind {
        let entries = match value.get_ref() {
            DeValue::Table(table) => self.entries(table, value.span().into(), keys::EXPECTATION),
            _ => Entries { span: subject.span, known: vec![("value", subject.span, value)] },
        };
        self.require(&entries, "expectation", &["value"]);
        let value = entries.get("value").and_then(|value| match value.get_ref() {
            DeValue::String(_) => {
                let expected = self.string(value).and_then(|string| string.expected(&subject));
                self.log.keep(expected)
            }
            DeValue::Boolean(_) => {
                self.log.keep(Err(wrong_type(value, "\"holds\", \"fails\" or \"unknown\"")))
            }
            _ => Some(Expected::Expression(self.expression(value, Rule::only_items))),
        });
        let [tolerance, guard] = ["within", "if"].map(|key| self.optional(&entries, key));
        value.map_or(Kind::Broken, |value| {
            Kind::Expect(Box::new(Expect { subject, value, tolerance, guard }))
        })
    }

    fn optional(&mut self, entries: &Entries<'_>, key: &str) -> Option<Expression> {
        entries.get(key).map(|value| self.expression(value, Rule::only_items))
    }

    /// `[[node]]` or `[[case]]`. A table with `for` may hold more tables in place of its own keys.
    fn repeated(&mut self, what: &str, value: &Value<'_>) -> Vec<Statement> {
        let keys: &[Key] = if what == "node" { keys::NODE } else { keys::CASE };
        let mut statements = Vec::new();
        for item in one_or_many(value) {
            let Some(table) = self.table(item) else {
                statements.push(Statement { span: item.span().into(), kind: Kind::Broken });
                continue;
            };
            let entries = self.entries(table, item.span().into(), keys);
            let span = entries.extent();
            let body = match entries.get(what) {
                Some(inner) => {
                    if let Some((name, at, _)) =
                        entries.known.iter().find(|(name, ..)| *name != "for" && *name != what)
                    {
                        let message = format!(
                            "a table that holds other {what}s takes `for` alone, not `{name}`"
                        );
                        self.log.push(Draft::error(Code::Misplaced, message).at(*at));
                    }
                    self.repeated(what, inner)
                }
                None if what == "node" => vec![Statement { span, kind: self.node(&entries) }],
                None => vec![Statement { span, kind: self.case(&entries) }],
            };
            match entries.get("for").map(|value| self.binders(value)) {
                None => statements.extend(body),
                Some(binders) => {
                    let kind = self
                        .log
                        .keep(binders)
                        .map_or(Kind::Broken, |binders| Kind::For { binders, body });
                    let span = body_extent(&kind, span);
                    statements.push(Statement { span, kind });
                }
            }
            self.run_after(item, what, &mut statements);
        }
        statements
    }

    /// Adds the tables that were cut out of the text after `item`, if any were.
    fn run_after(&mut self, item: &Value<'_>, what: &str, statements: &mut Vec<Statement>) {
        let runs = self.runs;
        let Ok(index) = runs.binary_search_by_key(&item.span().start, |run| run.after) else {
            return;
        };
        let excerpt = Excerpt::of(self.plain, &runs[index]);
        let fits =
            !self.log.is_flooded() && self.log.keep(room::ensure_for(statements.len())).is_some();
        let table = fits.then(|| excerpt.parse(self.source, self.log)).flatten();
        // Under `[[node.node]]` the list is two keys down.
        let mut list = table.as_ref().and_then(|table| table.values().next());
        while let Some(DeValue::Table(outer)) = list.map(Value::get_ref) {
            list = outer.values().next();
        }
        match list {
            Some(list) => statements.extend(self.repeated(what, list)),
            None => statements
                .push(Statement { span: runs[index].range.clone().into(), kind: Kind::Broken }),
        }
        if !fits {
            self.runs = &[];
            // The tables that are not read may declare any name.
            statements.push(Statement { span: (0..self.plain.len()).into(), kind: Kind::Broken });
        }
    }

    fn case(&mut self, entries: &Entries<'_>) -> Kind {
        self.require(entries, "case", &["step"]);
        Kind::Case {
            when: self.optional(entries, "when").map(Box::new),
            step: self.optional(entries, "step").unwrap_or(Expression::broken(entries.span)),
        }
    }

    fn node(&mut self, entries: &Entries<'_>) -> Kind {
        self.require(entries, "node", &["i", "j", "omega", "followers"]);
        let span = entries.span;
        let letters =
            ["i", "j"].map(|key| self.optional(entries, key).unwrap_or(Expression::broken(span)));
        let omega =
            entries.get("omega").map_or_else(|| Template::broken(span), |value| self.omega(value));
        let mut followers = match self.pair(entries.get("followers"), "a list of two followers") {
            Some(pair) => pair.each_ref().map(|value| self.follower(value)),
            None => [span; 2].map(broken_follower),
        };
        let relabellings =
            self.pair(entries.get("relabel"), "a list of two relabellings, one for each arrow");
        for (follower, value) in followers.iter_mut().zip(relabellings.into_iter().flatten()) {
            // An empty list leaves the letters where they are.
            let order = self.expression(value, Rule::only_letters);
            let is_empty = matches!(&order.kind, ExpressionKind::Tuple(items) if items.is_empty());
            follower.relabel = (!is_empty).then(|| Box::new(order));
        }
        let named = entries.known.iter().find(|(name, ..)| *name == "omega");
        let head = named.map_or(span, |(_, key, _)| key.join(omega.span));
        Kind::Node(Box::new(Node { head, letters, omega, followers }))
    }

    fn pair<'t>(
        &mut self,
        value: Option<&'t Value<'t>>,
        wanted: &str,
    ) -> Option<&'t [Value<'t>; 2]> {
        let value = value?;
        self.log.keep(one_or_many(value).try_into().map_err(|_| wrong_type(value, wanted)))
    }

    fn follower(&mut self, value: &Value<'_>) -> Follower {
        let span = value.span().into();
        match (value.get_ref(), one_or_many(value)) {
            (DeValue::Array(_), [i, j, omega]) => {
                let letters = [i, j].map(|letter| self.expression(letter, Rule::only_items));
                Follower {
                    span,
                    letters: Some(Box::new(letters)),
                    omega: self.omega(omega),
                    relabel: None,
                }
            }
            (DeValue::Array(_), _) => {
                self.log.push(wrong_type(value, "an ω or a full label [i, j, ω]"));
                broken_follower(span)
            }
            _ => Follower { span, letters: None, omega: self.omega(value), relabel: None },
        }
    }
}

fn broken_follower(span: Span) -> Follower {
    Follower { span, letters: None, omega: Template::broken(span), relabel: None }
}

/// A table's own span stops before the tables inside it.
fn body_extent(kind: &Kind, span: Span) -> Span {
    match kind {
        Kind::For { body, .. } => {
            body.iter().fold(span, |span, statement| span.join(statement.span))
        }
        _ => span,
    }
}
