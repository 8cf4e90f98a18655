//! The nodes, cases and states of a TOML spec.

use toml::de::DeValue;

use super::excerpt::Excerpt;
use super::keys::{self, Key};
use super::reader::{Entries, Reader, Value, one_or_many, wrong_type};
use crate::base::source::Span;
use crate::language::diagnostic::{Code, Draft};
use crate::language::syntax::grammar::Rule;
use crate::language::syntax::room;
use crate::language::syntax::tree::{
    Expression, ExpressionKind, Follower, Fork, Node, Statement, StatementKind as Kind, Template,
};

impl Reader<'_> {
    /// `[[node]]`, `[[case]]` or `[[state]]`. A table with `for` may hold more tables in place of its own keys.
    pub(super) fn repeated(&mut self, what: &str, value: &Value<'_>) -> Vec<Statement> {
        let keys: &[Key] = match what {
            "node" => keys::NODE,
            "case" => keys::CASE,
            _ => keys::STATE,
        };
        let mut statements = Vec::new();
        for item in one_or_many(value) {
            let Some(table) = self.table(item) else {
                statements.push(Statement { span: item.span().into(), kind: Kind::Broken });
                continue;
            };
            let entries = self.entries(table, item.span().into(), keys);
            let span = entries.extent();
            let mut body = Vec::new();
            if let Some(definitions) = entries.get("let") {
                self.named("let", definitions, &mut body);
                if what != "state" && entries.get("for").is_none() {
                    let draft =
                        Draft::error(Code::Misplaced, "`let` belongs beside `for` or in a state");
                    self.log
                        .push(draft.at(definitions.span().into()).help("move it under `[let]`"));
                }
            }
            let parts = match entries.get(what) {
                Some(inner) => {
                    if let Some((name, at, _)) =
                        entries.known.iter().find(|(name, ..)| !["for", "let", what].contains(name))
                    {
                        let message = format!(
                            "a table that holds other {what}s takes `for` alone, not `{name}`"
                        );
                        self.log.push(Draft::error(Code::Misplaced, message).at(*at));
                    }
                    self.repeated(what, inner)
                }
                None if what == "state" => {
                    let kind = self.state(&entries, std::mem::take(&mut body));
                    vec![Statement { span: body_extent(&kind, span), kind }]
                }
                None if entries.get("letters").is_some() => {
                    vec![Statement { span, kind: self.fork(&entries) }]
                }
                None if what == "node" => vec![Statement { span, kind: self.node(&entries) }],
                None => vec![Statement { span, kind: self.case(&entries) }],
            };
            body.extend(parts);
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

    fn state(&mut self, entries: &Entries<'_>, mut body: Vec<Statement>) -> Kind {
        self.require(entries, "state", &["name"]);
        for &(name, key, value) in &entries.known {
            let kind = match name {
                "domain" => Kind::Domain(self.expression(value, Rule::only_items)),
                "absorbing" => Kind::Absorbing(self.expression(value, Rule::only_items)),
                _ => continue,
            };
            body.push(Statement { span: key.join(value.span().into()), kind });
        }
        body.sort_by_key(|statement| statement.span.start());
        body.extend(
            entries.get("case").map_or_else(Vec::new, |cases| self.repeated("case", cases)),
        );
        Kind::State { name: self.template(entries, "name"), body }
    }

    fn template(&mut self, entries: &Entries<'_>, key: &str) -> Template {
        entries.get(key).map_or_else(|| Template::broken(entries.span), |value| self.omega(value))
    }

    /// Refuses a table that has `key` and also one of those that it stands for.
    fn exclude(&mut self, entries: &Entries<'_>, key: &str, others: &[&str]) {
        if let Some((other, at, _)) = entries.known.iter().find(|(name, ..)| others.contains(name))
        {
            let message = format!("a table with `{key}` has no `{other}`");
            self.log.push(Draft::error(Code::Misplaced, message).at(*at));
        }
    }

    fn case(&mut self, entries: &Entries<'_>) -> Kind {
        let step = match entries.get("matrix") {
            Some(rows) => {
                self.exclude(entries, "matrix", &["step"]);
                let each =
                    one_or_many(rows).iter().map(|row| self.expression(row, Rule::only_items));
                Expression {
                    span: rows.span().into(),
                    kind: ExpressionKind::Matrix(each.collect()),
                }
            }
            None => {
                self.require(entries, "case", &["step"]);
                self.optional(entries, "step").unwrap_or(Expression::broken(entries.span))
            }
        };
        let next = entries.get("next").map(|state| Box::new(self.omega(state)));
        Kind::Case { when: self.optional(entries, "when").map(Box::new), step, next }
    }

    fn fork(&mut self, entries: &Entries<'_>) -> Kind {
        self.require(entries, "node", &["omega", "followers"]);
        self.exclude(entries, "letters", &["i", "j"]);
        let list = |key| entries.get(key).map_or(&[][..], one_or_many);
        let (letters, followers, orders) = (list("letters"), list("followers"), list("relabel"));
        if letters.len() < 2
            || letters.len() != followers.len()
            || ![0, letters.len()].contains(&orders.len())
        {
            let message = "a node has two letters or more, and for each a follower, and a relabelling if any has one";
            self.log.push(Draft::error(Code::WrongType, message).at(entries.span));
            return Kind::Broken;
        }
        let arrow = |(k, (letter, follower))| {
            let relabel = orders.get(k).and_then(|order| self.relabelling(order));
            (
                self.expression(letter, Rule::only_items),
                Follower { relabel, ..self.follower(follower) },
            )
        };
        let arrows = letters.iter().zip(followers).enumerate().map(arrow).collect();
        let omega = self.template(entries, "omega");
        Kind::Fork(Box::new(Fork { head: omega.span, omega, arrows }))
    }

    /// An empty list leaves the letters where they are.
    fn relabelling(&mut self, value: &Value<'_>) -> Option<Box<Expression>> {
        let order = self.expression(value, Rule::only_letters);
        let is_empty = matches!(&order.kind, ExpressionKind::Tuple(items) if items.is_empty());
        (!is_empty).then(|| Box::new(order))
    }

    fn node(&mut self, entries: &Entries<'_>) -> Kind {
        self.require(entries, "node", &["i", "j", "omega", "followers"]);
        let span = entries.span;
        let letters =
            ["i", "j"].map(|key| self.optional(entries, key).unwrap_or(Expression::broken(span)));
        let omega = self.template(entries, "omega");
        let mut followers = match self.pair(entries.get("followers"), "a list of two followers") {
            Some(pair) => pair.each_ref().map(|value| self.follower(value)),
            None => [span; 2].map(broken_follower),
        };
        let relabellings =
            self.pair(entries.get("relabel"), "a list of two relabellings, one for each arrow");
        for (follower, value) in followers.iter_mut().zip(relabellings.into_iter().flatten()) {
            follower.relabel = self.relabelling(value);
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
        Kind::For { body, .. } | Kind::State { body, .. } => {
            body.iter().fold(span, |span, statement| span.join(statement.span))
        }
        _ => span,
    }
}
