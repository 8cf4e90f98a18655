//! What a name stands for, in whichever way it is spelt.
//!
//! A name that is spelt as it was declared is that name. Any other spelling, such as `x₁` for `x_1`
//! or `α` for `alpha`, must fit one declaration alone. A name that fits none may be an item of a list.

use itertools::Itertools;

use super::fault::{Evaluated, Fault, fail};
use super::scope::Scope;
use super::value::Value;
use crate::base::number::Rational;
use crate::base::source::Span;
use crate::base::spelling;
use crate::language::diagnostic::{Code, Draft};
use crate::language::syntax::tree::{Expression, ExpressionKind as Kind, Name};
use crate::model::map::{Condition, Form, Map};
use crate::model::orbit::formula::Formula;

impl<'a> Scope<'a> {
    pub(super) fn name(&mut self, name: &str, span: Span) -> Evaluated<Value> {
        if let Some(value) = self.value_of_name(name, span)? {
            return Ok(value);
        }
        Ok(match (name, self.coordinates) {
            _ if self.is_formula() => self.constant(name, span)?,
            ("positive", Some(_)) if !self.is_signed => Value::Condition(Condition::ALWAYS),
            ("positive", Some(d)) => {
                let positive = |k| Condition::Positive { form: Form::coordinate(k), strict: false };
                Value::Condition(Condition::All((0..d).map(positive).collect()))
            }
            ("sorted", Some(d)) => {
                self.spend(d * d, span)?;
                let rise = |row: Vec<Rational>| Condition::Positive {
                    form: Form::linear(&row),
                    strict: false,
                };
                Value::Condition(Condition::All(
                    Map::sorted_domain(d).into_iter().map(rise).collect(),
                ))
            }
            _ => return Err(self.unknown_name(name, span)),
        })
    }

    /// The value of a declared name, of the point, or of a name with a subscript.
    fn value_of_name(&mut self, name: &str, span: Span) -> Evaluated<Option<Value>> {
        if let Some(value) = self.as_declared(name, span)? {
            return Ok(Some(value));
        }
        for (stem, written) in spelling::subscripts(name) {
            let indices = match spelling::upright(written).parse() {
                Ok(index) => vec![index],
                Err(_) if self.declaration(name, span)?.is_some() => break,
                Err(_) => match self.named_indices(&spelling::upright(written), span)? {
                    Some(indices) => indices,
                    None => continue,
                },
            };
            let is_lowered = written.starts_with(spelling::is_subscript);
            let start = span.end().saturating_sub(written.len()).max(span.start());
            let place = if is_lowered { (start..span.end()).into() } else { span };
            let items: Vec<_> = indices
                .into_iter()
                .map(|k| self.subscripted(stem, k, span, place))
                .try_collect()?;
            if let Some(items) = items.into_iter().collect() {
                return Ok(Some(Value::List(items).single()));
            }
        }
        self.in_any_spelling(name, span)
    }

    /// What the k of `x_k` stands for, if it is a name for numbers.
    fn named_indices(&mut self, name: &str, span: Span) -> Evaluated<Option<Vec<i64>>> {
        if let Some(d) = self.coordinates.filter(|_| name == "d" && self.is_formula()) {
            return Ok(Some(vec![d as i64]));
        }
        let (value, causes) = self.with_causes(|scope| scope.in_any_spelling(name, span));
        let items = value?.map(Value::into_items);
        let items = items.filter(|all| all.iter().all(|item| matches!(item, Value::Constant(_))));
        let index = |item| self.as_integer(item, &causes, span);
        items.map(|items| items.into_iter().map(index).collect()).transpose()
    }

    /// The value of a name that is spelt as it was declared, but for how its accents were typed.
    fn as_declared(&mut self, name: &str, span: Span) -> Evaluated<Option<Value>> {
        if let Some(value) = self.defined(name, span)? {
            return Ok(Some(value));
        }
        let Some(value) = self.lookup(name) else {
            let place = self.named(name).filter(|_| self.coordinates.is_some());
            return Ok(place.map(|k| self.coordinate(k)));
        };
        if let Some(causes) = self.param(name).and_then(|param| self.causes.get(param)) {
            self.causes_so_far.extend(causes);
        }
        Ok(Some(Value::Constant(value.ok_or(Fault::Reported)?)))
    }

    /// The value of a declared name or of the point.
    fn in_any_spelling(&mut self, name: &str, span: Span) -> Evaluated<Option<Value>> {
        if let Some(value) = self.as_declared(name, span)? {
            return Ok(Some(value));
        }
        let declared = self.declaration(name, span)?;
        let is_coordinate = declared.as_ref().is_some_and(|known| self.named(known).is_some());
        match (declared, self.coordinates) {
            (Some(known), _) if is_coordinate || name != self.point => {
                self.as_declared(&known, span)
            }
            (_, Some(d)) if spelling::is_alike(name, self.point) => {
                Ok(Some(Value::List((0..d).map(|k| self.coordinate(k)).collect())))
            }
            _ => Ok(None),
        }
    }

    /// The one declared name of which `name` is a spelling.
    pub(super) fn declaration(&self, name: &str, span: Span) -> Evaluated<Option<String>> {
        let normal = spelling::normalized(name);
        let bindings = &self.bindings;
        let others = (bindings.variables.iter().map(|(known, _)| *known))
            .chain(bindings.orders.iter().map(|(known, _)| *known))
            .chain(bindings.lets.iter().map(|known| known.name.text.as_str()))
            .chain(self.own_names().iter().map(String::as_str))
            .filter(|known| spelling::normalized(known) == normal);
        let params = self.normalized.get(&*normal).into_iter().flatten().copied();
        let mut fits = params.chain(others);
        let Some(first) = fits.next() else { return Ok(None) };
        match fits.find(|other| *other != first) {
            Some(second) => Err(two_readings(name, [first, second].map(quoted), span).into()),
            None => Ok(Some(first.to_owned())),
        }
    }

    /// The names of the coordinates, unless they are the items of one list.
    fn own_names(&self) -> &[String] {
        let names = &self.spelling.names;
        if names.first().is_some_and(|name| name.ends_with(']')) { &[] } else { names }
    }

    /// `stem` with the subscript k: a declared name, or else an item of a list. A subscript that is
    /// out of range is blamed at `place`.
    fn subscripted(
        &mut self,
        stem: &str,
        k: i64,
        span: Span,
        place: Span,
    ) -> Evaluated<Option<Value>> {
        let is_point = self.is_point(stem);
        if let Some(d) = self.coordinates.filter(|_| is_point && !self.has_numbered_names()) {
            return Ok(Some(self.coordinate(position(k, d, place)?)));
        }
        let name = format!("{stem}_{k}");
        let declared = self.declaration(&name, span)?;
        let value =
            declared.as_ref().map(|known| self.as_declared(known, span)).transpose()?.flatten();
        let list = match self.coordinates {
            // Among `x_0, x_1, x_2`, the subscript is a part of the name and not a position.
            _ if is_point
                && (self.is_renumbered()
                    || declared.as_ref().is_some_and(|known| self.named(known).is_some())) =>
            {
                None
            }
            Some(d) if is_point => Some((0..d).map(|k| self.coordinate(k)).collect()),
            _ => match self.in_any_spelling(stem, span)? {
                Some(Value::List(items)) => Some(items),
                _ => None,
            },
        };
        let item =
            list.map(|mut items: Vec<_>| Ok(items.swap_remove(position(k, items.len(), place)?)));
        match (declared.zip(value), item) {
            (Some((known, value)), Some(Ok(item))) if value.clone().single() != item => {
                Err(two_readings(&name, [quoted(&known), format!("`{stem}[{k}]`")], span).into())
            }
            (Some((_, value)), _) => Ok(Some(value.single())),
            (None, item) => item.transpose(),
        }
    }

    fn is_point(&self, name: &str) -> bool {
        let is_other = || self.bindings.lets.iter().any(|known| known.name.text == name);
        name == self.point || spelling::is_alike(name, self.point) && !is_other()
    }

    /// Whether a name such as `x1` may be declared. Most specs have none, and are spared the search.
    fn has_numbered_names(&self) -> bool {
        let is_numbered = |name: &str| name.ends_with(char::is_numeric);
        self.has_numbered_param
            || self.bindings.variables.iter().any(|(known, _)| is_numbered(known))
            || self.bindings.lets.iter().any(|known| is_numbered(&known.name.text))
            || self.own_names().iter().any(|known| is_numbered(known))
    }

    /// The position and the subscript of each coordinate that has a name such as `x_0`.
    fn numbered_coordinates(&self) -> impl Iterator<Item = (usize, i64)> {
        self.own_names().iter().enumerate().filter_map(|(place, name)| {
            let number = spelling::normalized(name).strip_prefix(self.point)?.parse().ok()?;
            Some((place, number))
        })
    }

    /// Whether some coordinate has a subscript that is not its position.
    fn is_renumbered(&self) -> bool {
        self.numbered_coordinates().any(|(place, number)| number != place as i64 + 1)
    }

    pub(super) fn coordinate(&self, k: usize) -> Value {
        match self.coordinates {
            _ if self.is_formula() => Value::Formula(Formula::Coordinate(k)),
            Some(last) if self.spelling.chart => {
                Value::Ratio(Box::new([k, last].map(Form::coordinate)))
            }
            _ => Value::Form(Form::coordinate(k)),
        }
    }

    /// `list_{index}`.
    pub(super) fn subscript(
        &mut self,
        list: &'a Expression,
        index: &'a Expression,
    ) -> Evaluated<Value> {
        let Some(stem) = list.enclosed_name() else { return self.index(list, index) };
        let span = list.span.join(index.span);
        let indices = self.integers(index)?;
        let item = |k| match self.subscripted(stem, k, span, index.span)? {
            Some(item) => Ok(item),
            None => self.name(&format!("{stem}_{k}"), span),
        };
        let items: Vec<_> = indices.into_iter().map(item).try_collect()?;
        Ok(Value::List(items.into_iter().flat_map(Value::into_items).collect()))
    }

    /// `list[index]`.
    pub(super) fn index(
        &mut self,
        list: &'a Expression,
        index: &'a Expression,
    ) -> Evaluated<Value> {
        let span = list.span.join(index.span);
        let items = match (&list.kind, self.coordinates) {
            (Kind::Name(stem), Some(d)) if self.is_point(stem) => {
                return self.index_of_point(index, d, span);
            }
            (Kind::Name(stem), _) => match self.value_of_name(stem, list.span)? {
                Some(Value::List(items)) => items,
                // As Mathematica prints `Sqrt[2]`.
                None if self.is_formula()
                    && stem != self.point
                    && !self.has_numbered_coordinate(stem) =>
                {
                    let name = Name { span: list.span, text: stem.clone() };
                    return self.call(&name, std::slice::from_ref(index), span);
                }
                single => return self.index_of_stem(list, stem, single, index),
            },
            _ => self.value(list)?.into_items(),
        };
        self.spend(items.iter().map(Value::weight).sum(), span)?;
        let pick = |k| Ok(items[position(k, items.len(), index.span)?].clone());
        self.integers(index)?.into_iter().map(pick).collect::<Evaluated<_>>().map(Value::List)
    }

    fn has_numbered_coordinate(&self, stem: &str) -> bool {
        let mut stems = self.own_names().iter().flat_map(|name| spelling::subscripts(name));
        stems.any(|(known, _)| spelling::is_alike(known, stem))
    }

    /// `x[index]` counts positions. A literal index may also be the subscript of a coordinate's name.
    fn index_of_point(&mut self, index: &'a Expression, d: usize, span: Span) -> Evaluated<Value> {
        if let Kind::Integer(k) = index.kind
            && let Some((named, _)) = self.numbered_coordinates().find(|&(_, number)| number == k)
        {
            return match position(k, d, span) {
                Ok(place) if place != named => {
                    let [by_name, by_place] =
                        [named, place].map(|k| quoted(&self.spelling.names[k]));
                    let readings = [by_name, format!("{by_place}, which is coordinate {k}")];
                    Err(two_readings(&format!("{}[{k}]", self.point), readings, span).into())
                }
                _ => Ok(self.coordinate(named)),
            };
        }
        let indices = self.integers(index)?;
        let pick = |k| Ok(self.coordinate(position(k, d, index.span)?));
        indices.into_iter().map(pick).collect::<Evaluated<_>>().map(Value::List)
    }

    /// `a[1]` where `a` is no list. It is the declared name `a_1`, or else the `single` value of `a`.
    fn index_of_stem(
        &mut self,
        list: &'a Expression,
        stem: &str,
        single: Option<Value>,
        index: &'a Expression,
    ) -> Evaluated<Value> {
        let (span, mut items) = (list.span.join(index.span), Vec::new());
        for k in self.integers(index)? {
            let declared = self.declaration(&format!("{stem}_{k}"), span)?;
            let item = match (declared, &single) {
                (Some(known), _) => self.name(&known, span)?,
                (None, Some(value)) => position(k, 1, index.span).map(|_| value.clone())?,
                (None, None) => self.value(list)?,
            };
            items.extend(item.into_items());
        }
        Ok(Value::List(items))
    }
}

fn quoted(name: &str) -> String {
    format!("`{name}`")
}

fn two_readings(name: &str, [first, second]: [String; 2], span: Span) -> Draft {
    Draft::error(Code::UnknownName, format!("`{name}` could be {first} or {second}"))
        .at(span)
        .help("write the one that is meant as it is declared")
}

/// From 0, for an index that counts from 1.
fn position(index: i64, length: usize, span: Span) -> Evaluated<usize> {
    let place = usize::try_from(index).ok().filter(|k| (1..=length).contains(k));
    let message = || format!("index {index} is out of range: indices run from 1 to {length}");
    place.map_or_else(|| fail(Code::BadIndex, span, message()), |k| Ok(k - 1))
}
