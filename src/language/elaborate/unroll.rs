//! The rounds of `for` around nodes and cases.

use super::fault::{Evaluated, Fault, fail};
use super::scope::Scope;
use crate::language::diagnostic::Code;
use crate::language::syntax::tree::{Binder, Statement, StatementKind as Kind};

/// What each node or case adds to the work that a spec may take.
const ALLOWANCE: usize = 400;

impl<'a> Scope<'a> {
    /// Calls `visit` on each node and case, in order, and returns whether it never failed. A loop
    /// stops after the first round in which it does.
    pub(super) fn unroll(
        &mut self,
        statements: &'a [Statement],
        visit: &mut dyn FnMut(&mut Self, &'a Statement) -> Evaluated<()>,
    ) -> bool {
        let mut whole = true;
        for statement in statements {
            let result = match &statement.kind {
                Kind::Node(_) | Kind::Case { .. } => {
                    self.grant(ALLOWANCE);
                    visit(self, statement)
                }
                Kind::For { binders, body } => self.repeat(binders, &mut |scope| {
                    scope.spend(body.len(), statement.span)?;
                    scope.unroll(body, visit).then_some(()).ok_or(Fault::Reported)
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
            Kind::Node(_) | Kind::Case { .. } => 1,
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
            .all(|statement| matches!(statement.kind, Kind::Node(_) | Kind::Case { .. }));
        // The innermost of plain loops is a product, so that a huge one is refused at once.
        let product = binders.split_last().filter(|(last, _)| is_flat && last.guard.is_none());
        self.repeat(product.map_or(binders, |(_, outer)| outer), &mut |scope| {
            match product {
                Some((last, _)) => {
                    let rounds = scope.rounds(last)?.size_hint().0;
                    *total = total.saturating_add(rounds.saturating_mul(body.len()));
                    scope.grant(rounds.min(1) * ALLOWANCE / 10);
                }
                None => {
                    body.iter().try_for_each(|statement| scope.count(statement, limit, total))?
                }
            }
            if *total > limit { Err(Fault::Reported) } else { Ok(()) }
        })
    }
}
