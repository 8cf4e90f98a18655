//! Reads TOML values as the parts of a spec.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::keys::Key;
use super::tables::Run;
use crate::base::source::{Source, Span, Syntax};
use crate::base::spelling;
use crate::language::diagnostic::{Code, Draft, Log};
use crate::language::syntax::escapes;
use crate::language::syntax::expression::{Parsed, number};
use crate::language::syntax::fragment::Fragment;
use crate::language::syntax::grammar::{self, Rule};
use crate::language::syntax::tree::{Binder, Expression, ExpressionKind, Template};

pub(super) type Value<'a> = Spanned<DeValue<'a>>;

pub(super) struct Reader<'a> {
    pub(super) source: &'a Source,
    /// The text as the TOML parser sees it.
    pub(super) plain: &'a str,
    /// The tables that were cut out of the tree, to be parsed when their turn comes.
    pub(super) runs: &'a [Run],
    pub(super) log: &'a mut Log,
}

/// The entries of a table, each under the known key that it is or was meant to be.
pub(super) struct Entries<'a> {
    pub(super) span: Span,
    pub(super) known: Vec<(&'static str, Span, &'a Value<'a>)>,
}

impl<'a> Entries<'a> {
    pub(super) fn get(&self, name: &str) -> Option<&'a Value<'a>> {
        self.known.iter().find(|(known, ..)| *known == name).map(|&(.., value)| value)
    }

    /// From the table's header to its last value.
    pub(super) fn extent(&self) -> Span {
        self.known.iter().fold(self.span, |span, (.., value)| span.join(value.span().into()))
    }
}

pub(super) fn wrong_type(value: &Value<'_>, wanted: &str) -> Draft {
    let found = match value.get_ref() {
        DeValue::Array(items) => format!("a list of {}", items.len()),
        DeValue::Integer(_) => "an integer".to_owned(),
        other => format!("a {}", other.type_str()),
    };
    Draft::error(Code::WrongType, format!("expected {wanted}, found {found}"))
        .at(value.span().into())
}

/// The items of a list, or the value itself as a list of one.
pub(super) fn one_or_many<'a>(value: &'a Value<'a>) -> &'a [Value<'a>] {
    match value.get_ref() {
        DeValue::Array(items) => items,
        _ => std::slice::from_ref(value),
    }
}

impl<'a> Reader<'a> {
    pub(super) fn entries<'t>(
        &mut self,
        table: &'t DeTable<'t>,
        span: Span,
        keys: &'static [Key],
    ) -> Entries<'t> {
        let mut entries = Entries { span, known: Vec::with_capacity(table.len()) };
        for (key, value) in table {
            let (name, at): (&str, Span) = (key.get_ref(), key.span().into());
            let names = keys.iter().map(|key| key.name);
            let known = names.clone().find(|known| *known == name).or_else(|| {
                let draft =
                    Draft::error(Code::UnknownKey, format!("`{name}` is not a key here")).at(at);
                let belongs_above = super::keys::ROOT.iter().any(|key| key.name == name);
                self.log.push(match belongs_above {
                    true => draft.help(format!("move `{name}` above the first table")),
                    false if grammar::is_unlabelled(name) => draft.help(grammar::UNLABELLED),
                    false => draft.misspelt(name, names.clone()),
                });
                // Read as what was meant, so that one slip gives one error.
                spelling::nearest(name, names).filter(|near| !table.contains_key(*near))
            });
            match known.map(|known| if known == "ω" { "omega" } else { known }) {
                Some(known) if entries.get(known).is_none() => {
                    entries.known.push((known, at, value))
                }
                Some(known) => self.log.push(
                    Draft::error(Code::Duplicate, format!("`{known}` is given twice")).at(at),
                ),
                None => {}
            }
        }
        entries
    }

    pub(super) fn table<'t>(&mut self, value: &'t Value<'t>) -> Option<&'t DeTable<'t>> {
        self.log.keep(value.get_ref().as_table().ok_or_else(|| wrong_type(value, "a table")))
    }

    pub(super) fn require(&mut self, entries: &Entries<'_>, what: &str, names: &[&str]) {
        let missing: Vec<_> = names
            .iter()
            .filter(|name| entries.get(name).is_none())
            .map(|name| format!("`{name}`"))
            .collect();
        if !missing.is_empty() {
            let message = format!("this {what} has no {}", missing.join(" and no "));
            self.log.push(Draft::error(Code::Missing, message).at(entries.span));
        }
    }

    pub(super) fn flag(&mut self, value: &Value<'_>) -> bool {
        let flag = value.get_ref().as_bool().ok_or_else(|| wrong_type(value, "`true` or `false`"));
        self.log.keep(flag).unwrap_or_default()
    }

    /// A string that holds an expression.
    pub(super) fn string(&mut self, value: &Value<'_>) -> Parsed<Fragment<'a>> {
        self.contents(value, false)
    }

    /// A string that holds a name or an ω.
    pub(super) fn name(&mut self, value: &Value<'_>) -> Parsed<Fragment<'a>> {
        self.contents(value, true)
    }

    fn contents(&mut self, value: &Value<'_>, is_name: bool) -> Parsed<Fragment<'a>> {
        if !value.get_ref().is_str() {
            return Err(wrong_type(value, "a string"));
        }
        // A pasted quote is two bytes wider than the plain one that the TOML parser saw.
        let (text, range) = (self.source.text(), value.span());
        let start = text.floor_char_boundary(range.start);
        let literal = &text[start..text.ceil_char_boundary(range.end)];
        escapes::warn(literal, start, Syntax::Toml, is_name, self.log);
        Fragment::unquote(literal, start)
    }

    /// A number, an expression in a string, or a list of those.
    pub(super) fn expression(&mut self, value: &Value<'_>, entry: Rule) -> Expression {
        let span = value.span().into();
        let parsed = match value.get_ref() {
            DeValue::String(_) => self.string(value).and_then(|string| string.parse_as(entry)),
            DeValue::Integer(integer) => i64::from_str_radix(integer.as_str(), integer.radix())
                .map_or_else(
                    |_| signed(integer.as_str(), span),
                    |integer| signed(&integer.to_string(), span),
                ),
            DeValue::Float(float) if !float.as_str().contains('n') => signed(float.as_str(), span),
            DeValue::Array(items) => {
                let items =
                    items.iter().flat_map(|item| match self.expression(item, Rule::only_items) {
                        Expression { kind: ExpressionKind::Items(items), .. } => items,
                        item => vec![item],
                    });
                Ok(Expression { span, kind: ExpressionKind::Tuple(items.collect()) })
            }
            _ => Err(wrong_type(value, "a number or an expression in a string")),
        };
        self.log.keep(parsed).unwrap_or(Expression::broken(span))
    }

    pub(super) fn omega(&mut self, value: &Value<'_>) -> Template {
        let span = value.span().into();
        let parsed = match value.get_ref() {
            DeValue::Integer(_) => Ok(Template::literal(span, &self.source.text()[value.span()])),
            _ => self.name(value).and_then(|string| string.template(span)),
        };
        self.log.keep(parsed).unwrap_or_else(|| Template::broken(span))
    }

    pub(super) fn binders(&mut self, value: &Value<'_>) -> Parsed<Vec<Binder>> {
        let mut binders = Vec::new();
        for item in one_or_many(value) {
            let string = self.string(item)?;
            let string = string.respelt()?;
            for pair in grammar::parse(Rule::only_loops, &string)?
                .filter(|pair| pair.as_rule() == Rule::binder)
            {
                binders.push(string.binder(pair)?);
            }
        }
        if binders.is_empty() {
            Err(wrong_type(value, "a loop such as \"k in 1..d\""))
        } else {
            Ok(binders)
        }
    }
}

fn signed(text: &str, span: Span) -> Parsed<Expression> {
    let size = number(text.trim_start_matches(['+', '-']), span, true)?;
    Ok(if text.starts_with('-') {
        Expression { span, kind: ExpressionKind::Negate(Box::new(size)) }
    } else {
        size
    })
}
