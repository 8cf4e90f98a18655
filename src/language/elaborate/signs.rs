//! The sign of a form where a case applies. If it has both, the case is read once for each.

use std::sync::Arc;

use super::fault::{Evaluated, Fault, fail};
use super::scope::Scope;
use crate::base::budget::Spent;
use crate::base::number::Rational;
use crate::base::source::Span;
use crate::language::diagnostic::{Code, Draft};
use crate::model::cone::fractions;
use crate::model::map::{Condition, Form, Frame, State};
use crate::model::well_formed::point_where;

/// The signs that may cut one case, and those that `abs` may ask for before it sorts instead.
const CUTS: [usize; 2] = [10, 3];

/// Where the case at hand applies. Its forms are in the coordinates of the spec.
pub(super) struct Ground {
    frame: Arc<Frame>,
    /// The cones of the state in that frame, and the operations so far.
    framed: State,
    /// That no earlier case applies.
    pub(super) untaken: Vec<Condition>,
    /// The signs chosen in this reading, and the case's own condition once that is known.
    pub(super) conditions: Vec<Condition>,
    /// For each cut, whether the negative side is taken. It may reach past those made so far.
    pub(super) sides: Vec<bool>,
    cuts: usize,
    /// The signs settled in this reading.
    known: Vec<(Form, Rational)>,
}

impl Ground {
    pub(super) fn new(state: &State, frame: Arc<Frame>) -> Self {
        let framed = frame.cones(state);
        let (untaken, conditions, sides, known) = Default::default();
        Self { frame, framed, untaken, conditions, sides, cuts: 0, known }
    }

    /// Ends a reading of a case, and tells whether another is due.
    pub(super) fn turn(&mut self) -> bool {
        self.sides.truncate(std::mem::take(&mut self.cuts));
        self.conditions.clear();
        self.known.clear();
        while self.sides.pop_if(|negative| *negative).is_some() {}
        self.sides.last_mut().map(|negative| *negative = true).is_some()
    }
}

fn positive(form: Form, strict: bool) -> Condition {
    Condition::Positive { form, strict }
}

impl Scope<'_> {
    /// A point of the domain where the conditions hold, with a neighbourhood if it must be `inside`.
    pub(super) fn in_domain(
        &mut self,
        conditions: &[Condition],
        inside: bool,
        span: Span,
    ) -> Evaluated<Option<Vec<Rational>>> {
        let Some(Ground { frame, framed, .. }) = &mut self.ground else {
            return fail(Code::NotCone, span, "a domain is given by linear inequalities");
        };
        let added = &self.operations.list[framed.operations.len()..];
        framed.operations.extend(added.iter().map(|operation| frame.operation(operation)));
        let conditions: Vec<_> =
            conditions.iter().map(|condition| frame.condition(condition)).collect();
        let work =
            self.budget.spend(100 * framed.dimension * (conditions.len() + framed.domain.len()));
        match work.and_then(|()| point_where(framed, &conditions, inside, &mut self.budget)) {
            Ok(point) => Ok(point.map(|point| frame.outward(&fractions(&point)))),
            Err(Spent) if self.log.has_errors() => Err(Fault::Reported),
            Err(Spent) => Err(super::defects::unvalidated(span).into()),
        }
    }

    /// A point where the case at hand applies, and `also` holds.
    pub(super) fn in_case(
        &mut self,
        also: &[Condition],
        inside: bool,
        span: Span,
    ) -> Evaluated<Option<Vec<Rational>>> {
        let ground =
            self.ground.iter().flat_map(|ground| ground.untaken.iter().chain(&ground.conditions));
        let all: Vec<_> = ground.chain(also).cloned().collect();
        self.in_domain(&all, inside, span)
    }

    fn is_possible(&mut self, condition: Condition, span: Span) -> Evaluated<bool> {
        // The domain alone mostly settles it, at less cost.
        let condition = [condition];
        Ok(self.in_domain(&condition, false, span)?.is_some()
            && self.in_case(&condition, false, span)?.is_some())
    }

    /// ±1, unless the form has both signs and the case has `most` cuts already. It is `strict` if
    /// the sign of 0 makes no difference.
    fn settle(
        &mut self,
        form: &Form,
        strict: bool,
        most: usize,
        span: Span,
    ) -> Evaluated<Option<Rational>> {
        let mut known = self.ground.iter().flat_map(|ground| &ground.known).filter(|_| strict);
        let multiple =
            |(unit, sign): &(Form, _)| Some(sign * form.proportion(unit)?.numerator().signum());
        if let Some(sign) = known.find_map(multiple).filter(|sign: &Rational| !sign.is_zero()) {
            return Ok(Some(sign));
        }
        let negative = self.is_possible(positive(-form, true), span)?;
        let is_cut = negative && self.is_possible(positive(form.clone(), strict), span)?;
        let ground = self.ground.as_mut().expect("there was an answer");
        let negative = match is_cut {
            false => negative,
            true if ground.cuts >= most => return Ok(None),
            true => {
                ground.cuts += 1;
                ground.sides.resize(ground.sides.len().max(ground.cuts), false);
                let negative = ground.sides[ground.cuts - 1];
                ground
                    .conditions
                    .push(positive(if negative { -form } else { form.clone() }, negative));
                negative
            }
        };
        let sign = if negative { Rational::NEG_ONE } else { Rational::ONE };
        ground.known.push((form.clone(), sign.clone()));
        Ok(Some(sign))
    }

    fn cut(&mut self, form: &Form, strict: bool, span: Span) -> Evaluated<Rational> {
        let refusal = || {
            fail(
                Code::TooLarge,
                span,
                format!("at most {} signs can change within one case", CUTS[0]),
            )
        };
        self.settle(form, strict, CUTS[0], span)?.map_or_else(refusal, Ok)
    }

    /// The sign of a form, where it is not 0.
    pub(super) fn sign(&mut self, form: &Form, span: Span) -> Evaluated<Rational> {
        self.cut(form, true, span)
    }

    /// The sign of a form, with 1 for that of 0.
    pub(super) fn exact_sign(&mut self, form: &Form, span: Span) -> Evaluated<Rational> {
        self.cut(form, false, span)
    }

    /// The sign of a form where it is not 0, unless that takes many cuts or there is no case to cut.
    pub(super) fn cheap_sign(&mut self, form: &Form, span: Span) -> Evaluated<Option<Rational>> {
        if self.ground.is_none() { Ok(None) } else { self.settle(form, true, CUTS[1], span) }
    }

    /// The sign of a form that divides.
    pub(super) fn denominator(&mut self, form: &Form, span: Span) -> Evaluated<Rational> {
        let sign = self.sign(form, span)?;
        let is_flat = self.ground.as_ref().is_some_and(|ground| ground.frame.form(form).is_zero());
        if (is_flat || form.outputs().next().is_some())
            && let Some(point) =
                self.in_case(&[positive(form.scaled(&-&sign), false)], true, span)?
        {
            let draft = Draft::error(Code::BadDivisor, "a denominator vanishes on an open set");
            return Err(draft
                .label(span, format!("divides by 0 around {}", self.spelling.point(&point)))
                .into());
        }
        Ok(sign)
    }
}
