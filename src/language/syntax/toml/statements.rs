//! The tables of a TOML spec as statements.

use toml::de::{DeTable, DeValue};

use super::keys;
use super::reader::{Entries, Reader, Value, one_or_many, wrong_type};
use crate::base::source::{Span, Syntax};
use crate::language::diagnostic::{Code, Draft};
use crate::language::syntax::escapes;
use crate::language::syntax::grammar::Rule;
use crate::language::syntax::tree::{
    Binder, Expect, Expected, Expression, ExpressionKind, Name, Statement, StatementKind as Kind,
};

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
                "coordinates" | "chart" => Kind::Coordinates {
                    names: self.expression(value, Rule::only_items),
                    chart: name == "chart",
                },
                "rauzy" => {
                    let [reduced, left] = ["reduced", "left"]
                        .map(|key| entries.get(key).is_some_and(|value| self.flag(value)));
                    Kind::Rauzy {
                        permutation: self.permutation(value),
                        labelled: false,
                        reduced,
                        left,
                    }
                }
                "reduced" | "left" => {
                    if entries.get("rauzy").is_none() {
                        self.log.push(
                            Draft::error(
                                Code::Missing,
                                format!("`{name}` needs a `rauzy` permutation"),
                            )
                            .at(key),
                        );
                    }
                    continue;
                }
                "name" => {
                    let name = self.name(value);
                    self.log
                        .keep(name)
                        .map_or(Kind::Broken, |name| Kind::Name(name.text.into_owned()))
                }
                "labelled" | "partial" | "signed" if !self.flag(value) => continue,
                "labelled" => Kind::Labelled,
                "partial" => Kind::Partial,
                "signed" => Kind::Signed,
                "node" | "case" | "state" => {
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

    /// Letters by their numbers, or two rows in a string.
    fn permutation(&mut self, value: &Value<'_>) -> Expression {
        let is_rows =
            |text: &&str| text.contains('/') && !text.contains(['(', ',']) && !text.contains("..");
        match value.get_ref().as_str().filter(is_rows) {
            Some(rows) => {
                Expression { span: value.span().into(), kind: ExpressionKind::Rows(rows.into()) }
            }
            None => self.expression(value, Rule::only_letters),
        }
    }

    /// `[params]`, `[let]`, `[check]` and `[expect]`, whose keys the user chooses.
    pub(super) fn named(
        &mut self,
        section: &str,
        value: &Value<'_>,
        statements: &mut Vec<Statement>,
    ) {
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
                "let" => vec![Kind::Let(name, self.expression(value, Rule::only_items))],
                "check" => {
                    let values = self.expression(value, Rule::only_items);
                    vec![Kind::Sweep(Box::new(Binder {
                        name,
                        others: Vec::new(),
                        values,
                        guard: None,
                    }))]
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

    pub(super) fn optional(&mut self, entries: &Entries<'_>, key: &str) -> Option<Expression> {
        entries.get(key).map(|value| self.expression(value, Rule::only_items))
    }
}
