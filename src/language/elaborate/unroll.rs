//! Blocks: the rounds of `for`, and the names that `let` gives.

use super::fault::{Evaluated, Fault, fail};
use std::ops::RangeInclusive;

use itertools::{Either, Itertools};

use super::scope::{Definition, Scope};
use super::value::Value;
use crate::base::source::Span;
use crate::base::{limits, spelling};
use crate::language::diagnostic::Code;
use crate::language::syntax;
use crate::language::syntax::tree::{
    Binder, Expression, ExpressionKind, Operator, Statement, StatementKind as Kind,
};

/// What each node or case adds to the work that a spec may take.
const ALLOWANCE: usize = 400;

/// The values that a loop variable takes. A range is not written out.
pub(super) type Rounds = Either<RangeInclusive<i64>, std::vec::IntoIter<i64>>;

/// The items of `permutations(…)`.
fn permuted(binder: &Binder) -> Option<&[Expression]> {
    match &binder.values.kind {
        ExpressionKind::Call(name, items) if name.text == "permutations" => Some(items),
        _ => None,
    }
}

impl<'a> Scope<'a> {
    pub(super) fn rounds(&mut self, binder: &'a Binder) -> Evaluated<Rounds> {
        self.admit(binder)?;
        if let Some(other) = binder.others.first() {
            return fail(
                Code::WrongType,
                other.span,
                "several loop variables go through `permutations(…)` alone",
            );
        }
        match &binder.values.kind {
            ExpressionKind::Chain(first, rest) if rest[0].0 == Operator::To => {
                Ok(Either::Left(self.integer(first)?..=self.integer(&rest[0].1)?))
            }
            _ => Ok(Either::Right(self.integers(&binder.values)?.into_iter())),
        }
    }

    fn admit(&self, binder: &Binder) -> Evaluated<()> {
        for name in std::iter::once(&binder.name).chain(&binder.others) {
            if name.text == "x" {
                return fail(
                    Code::Duplicate,
                    name.span,
                    "x is the point, and cannot be a loop variable",
                );
            } else if self.param(&name.text).is_none() {
                self.refuse_taken(&name.text, name.span)?;
            }
        }
        if self.bindings.variables.len() + self.bindings.orders.len() >= limits::NESTING {
            return Err(syntax::too_deep(binder.name.span).into());
        }
        Ok(())
    }

    /// The list whose orders a loop goes through.
    fn items_to_permute(
        &mut self,
        binder: &'a Binder,
        items: &'a [Expression],
    ) -> Evaluated<Vec<i64>> {
        self.admit(binder)?;
        let items: Vec<_> =
            items.iter().map(|item| self.integers(item)).flatten_ok().try_collect()?;
        let (names, span) = (1 + binder.others.len(), binder.values.span);
        if items.len() > limits::PERMUTED {
            let message = format!(
                "`permutations` takes at most {} items, not {}",
                limits::PERMUTED,
                items.len()
            );
            return fail(Code::TooLarge, span, message);
        } else if names > 1 && names != items.len() {
            return fail(
                Code::TupleLength,
                span,
                format!("each order has {} items, for {names} names", items.len()),
            );
        } else if let Some(twice) =
            binder.others.iter().chain([&binder.name]).duplicates_by(|name| &name.text).next()
        {
            return fail(Code::Duplicate, twice.span, format!("`{}` is named twice", twice.text));
        }
        self.spend((1..=items.len()).product(), span).map(|()| items)
    }

    /// Calls `body` in each round of the nested loops, up to the first that fails.
    pub(super) fn repeat(
        &mut self,
        binders: &'a [Binder],
        body: &mut dyn FnMut(&mut Self) -> Evaluated<()>,
    ) -> Evaluated<()> {
        let Some((binder, inner)) = binders.split_first() else { return body(self) };
        let (variables, orders) = (self.bindings.variables.len(), self.bindings.orders.len());
        let mut round = |scope: &mut Self| {
            let round = scope.passes(binder.guard.as_ref()).and_then(|passes| match passes {
                true => scope.repeat(inner, body),
                false => Ok(()),
            });
            // Logged here, where the round is known.
            let kept = scope.keep(round);
            scope.bindings.variables.truncate(variables);
            scope.bindings.orders.truncate(orders);
            kept.ok_or(Fault::Reported)
        };
        let Some(items) = permuted(binder) else {
            let mut rounds = self.rounds(binder)?;
            self.spend(rounds.size_hint().0, binder.values.span)?;
            return rounds.try_for_each(|value| {
                self.bindings.variables.push((&binder.name.text, value));
                round(self)
            });
        };
        let items = self.items_to_permute(binder, items)?;
        items.iter().copied().permutations(items.len()).try_for_each(|order| {
            let names =
                std::iter::once(&binder.name).chain(&binder.others).map(|name| name.text.as_str());
            match binder.others.is_empty() {
                true => self.bindings.orders.push((&binder.name.text, order)),
                false => self.bindings.variables.extend(names.zip(order)),
            }
            round(self)
        })
    }

    /// Makes known the `let`s of a block.
    pub(super) fn define(&mut self, statements: &'a [Statement]) {
        for statement in statements {
            let Kind::Let(name, meaning) = &statement.kind else { continue };
            let is_variable = self.bindings.variables.iter().any(|(known, _)| *known == name.text);
            let free = match self.bindings.lets.len() {
                limits::SORTED.. => fail(
                    Code::TooLarge,
                    name.span,
                    format!("at most {} names can be defined", limits::SORTED),
                ),
                _ if is_variable => fail(
                    Code::Duplicate,
                    name.span,
                    format!("`{}` is a loop variable already", name.text),
                ),
                _ => self.refuse_taken(&name.text, name.span),
            };
            if self.keep(free).is_some() {
                let seen = [self.bindings.variables.len(), self.bindings.orders.len()];
                self.bindings.lets.push(Definition { name, meaning, seen });
            }
        }
    }

    /// Runs `inside` with the `let`s of a block.
    pub(super) fn within<T>(
        &mut self,
        block: &'a [Statement],
        inside: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let known = self.bindings.lets.len();
        self.define(block);
        let result = inside(self);
        self.bindings.lets.truncate(known);
        result
    }

    /// The value of a name that `let` or a loop over permutations gives.
    pub(super) fn defined(&mut self, name: &str, span: Span) -> Evaluated<Option<Value>> {
        if let Some((_, order)) = self.bindings.orders.iter().rfind(|(known, _)| *known == name) {
            return Ok(Some(Value::List(
                order.iter().map(|&k| Value::Constant(k.into())).collect(),
            )));
        }
        let lets = &self.bindings.lets;
        let Some(place) = lets.iter().position(|known| spelling::is_same(&known.name.text, name))
        else {
            return Ok(None);
        };
        if self.depth > 2 * limits::NESTING {
            return Err(syntax::too_deep(span).into());
        }
        let Definition { meaning, seen: [variables, orders], .. } = lets[place];
        let all = self.bindings.clone();
        self.spend(all.lets.len() / 8, span)?;
        self.bindings.lets.truncate(place);
        self.bindings.variables.truncate(variables);
        self.bindings.orders.truncate(orders);
        let value = self.value(meaning);
        self.bindings = all;
        value.map(Some)
    }

    /// Calls `visit` on each node, case and state, in order, and returns whether it never failed. A loop
    /// stops after the first round in which it does.
    pub(super) fn unroll(
        &mut self,
        statements: &'a [Statement],
        visit: &mut dyn FnMut(&mut Self, &'a Statement) -> Evaluated<()>,
    ) -> bool {
        let mut whole = true;
        for statement in statements {
            let result = match &statement.kind {
                part if part.is_part() => {
                    self.grant(ALLOWANCE);
                    visit(self, statement)
                }
                Kind::For { binders, body } => self.repeat(binders, &mut |scope| {
                    scope.spend(body.len(), statement.span)?;
                    scope
                        .within(body, |scope| scope.unroll(body, visit))
                        .then_some(())
                        .ok_or(Fault::Reported)
                }),
                _ => Ok(()),
            };
            whole &= self.keep(result).is_some();
        }
        whole
    }

    /// Refuses more than `limit` nodes or cases before any is made.
    pub(super) fn bound(
        &mut self,
        statements: &'a [Statement],
        limit: usize,
        what: &str,
    ) -> Evaluated<()> {
        let mut total = 0usize;
        for statement in statements {
            // After an error the count is partial, and unrolling stops at the same place.
            let counted = self.count(statement, limit, &mut total);
            if total > limit {
                let span = match &statement.kind {
                    Kind::For { binders, .. } => binders[0].values.span,
                    _ => statement.span,
                };
                return fail(Code::TooLarge, span, format!("this makes more than {limit} {what}"));
            }
            self.keep(counted);
        }
        Ok(())
    }

    /// Adds the nodes or cases of a statement to `total`, and gives up once that is past `limit`.
    fn count(
        &mut self,
        statement: &'a Statement,
        limit: usize,
        total: &mut usize,
    ) -> Evaluated<()> {
        let more = match &statement.kind {
            Kind::For { binders, body } => return self.count_loop(binders, body, limit, total),
            Kind::State { body, .. } if !body.is_empty() => {
                let before = *total;
                let each = |scope: &mut Self| {
                    body.iter().try_for_each(|part| scope.count(part, limit, total))
                };
                return self.within(body, each).map(|()| *total = (*total).max(before + 1));
            }
            part if part.is_part() => 1,
            _ => 0,
        };
        *total = total.saturating_add(more);
        self.grant(more * ALLOWANCE / 10);
        self.spend(1, statement.span)
    }

    fn count_loop(
        &mut self,
        binders: &'a [Binder],
        body: &'a [Statement],
        limit: usize,
        total: &mut usize,
    ) -> Evaluated<()> {
        let is_flat = body
            .iter()
            .all(|statement| statement.kind.is_part() && statement.kind.body().is_none());
        // The innermost of plain loops is a product, so that a huge one is refused at once.
        let product = binders
            .split_last()
            .filter(|(last, _)| is_flat && last.guard.is_none() && permuted(last).is_none());
        self.repeat(product.map_or(binders, |(_, outer)| outer), &mut |scope| {
            match product {
                Some((last, _)) => {
                    let rounds = scope.rounds(last)?.size_hint().0;
                    *total = total.saturating_add(rounds.saturating_mul(body.len()));
                    scope.grant(rounds.min(1) * ALLOWANCE / 10);
                }
                None => scope.within(body, |scope| {
                    body.iter().try_for_each(|statement| scope.count(statement, limit, total))
                })?,
            }
            if *total > limit { Err(Fault::Reported) } else { Ok(()) }
        })
    }
}
