//! `x in [0, 1)` and its products, as comparisons.

use super::arithmetic::Operand;
use super::fault::{Evaluated, fail};
use super::scope::Scope;
use super::value::Value;
use crate::base::source::Span;
use crate::language::diagnostic::{Code, Draft};
use crate::language::syntax::tree::{Interval, Membership, Operator};
use crate::model::map::Condition;

impl<'a> Scope<'a> {
    /// That `element` is in the set of `membership`. One interval alone holds each item of a list.
    pub(super) fn is_in(
        &mut self,
        (element, span): Operand,
        membership: &'a Membership,
    ) -> Evaluated<Value> {
        let (items, intervals) = (element.into_items(), &membership.intervals);
        let dimension = match &membership.power {
            Some(power) => self.integer(power)?,
            None if intervals.len() == 1 => items.len() as i64,
            None => intervals.len() as i64,
        };
        if dimension != items.len() as i64 {
            let message =
                format!("this has length {}, but its set has dimension {dimension}", items.len());
            return fail(Code::TupleLength, span, message);
        }
        let mut conditions = Vec::new();
        for (item, interval) in items.into_iter().zip(intervals.iter().cycle()) {
            conditions.push(Value::Condition(self.is_in_interval(item, interval, span)?));
        }
        Value::List(conditions).condition(span).map(Value::Condition)
    }

    fn is_in_interval(
        &mut self,
        item: Value,
        interval: &'a Interval,
        span: Span,
    ) -> Evaluated<Condition> {
        let Interval { ends: [low, high], closed } = interval;
        let (low, high) = ((self.value(low)?, low.span), (self.value(high)?, high.span));
        // In a loop, `k in (1, 3)` goes through a list.
        if *closed == [false; 2] && [&item, &low.0, &high.0].into_iter().all(Value::is_whole) {
            let message = "this could be an open interval or a list of two integers";
            let draft = Draft::error(Code::Syntax, message).at(low.1.join(high.1));
            return Err(draft.help("write `a < k < b`, or `k == a or k == b`").into());
        }
        let [above, below] =
            closed.map(|closed| if closed { Operator::AtMost } else { Operator::Less });
        Ok(Condition::All(vec![
            self.comparison(above, low, (item.clone(), span))?,
            self.comparison(below, (item, span), high)?,
        ]))
    }
}
