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
use crate::model::well_formed::{Uncovered, point_where};

/// How many forms may change sign within one case.
const MOST_CUTS: usize = 10;

/// In a case with this many cuts, `abs(t)` is evaluated as `max(-t, t)` and makes no more.
const CUTS_FOR_ABS: usize = 3;

/// Where the case at hand applies. Its forms are in the coordinates of the spec.
pub(super) struct CaseRegion {
    frame: Arc<Frame>,
    /// The cones of the state in that frame, and the operations so far.
    framed: State,
    /// That no earlier case applies, in that frame. What `uncovered` can say is left to it.
    untaken: Vec<Condition>,
    uncovered: Option<Uncovered>,
    /// The signs chosen now, and the case's own condition once that is known.
    pub(super) conditions: Vec<Condition>,
    /// For each form that changes sign in the case, whether its negative side is chosen.
    /// The later entries may be for forms that the evaluation has not met yet.
    pub(super) sides: Vec<bool>,
    cuts: usize,
    /// The forms whose signs are known under this choice.
    known: Vec<(Form, Rational)>,
}

impl CaseRegion {
    pub(super) fn new(state: &State, frame: Arc<Frame>) -> Self {
        let framed = frame.cones(state);
        let (untaken, conditions, sides, known) = Default::default();
        Self { frame, framed, untaken, uncovered: None, conditions, sides, cuts: 0, known }
    }

    /// Leaves out the points of a case that has been read.
    pub(super) fn exclude(&mut self, condition: &Condition) {
        let mut first_new = self.untaken.len();
        self.untaken.push(self.frame.condition(condition).negated());
        if self.uncovered.is_none() {
            (self.uncovered, first_new) = (Uncovered::new(self.framed.dimension, first_new), 0);
        }
        if let Some(uncovered) = &mut self.uncovered {
            let rest = self.untaken.split_off(first_new).into_iter();
            self.untaken.extend(rest.filter(|untaken| !uncovered.remove(untaken, false)));
        }
    }

    /// Whether it is known without a search that the case at hand shares no open set with earlier ones.
    pub(super) fn is_apart(&self) -> bool {
        let Some(uncovered) = self.uncovered.as_ref().filter(|_| self.untaken.is_empty()) else {
            return false;
        };
        let domain = self.framed.domain.iter().map(|row| positive(Form::linear(row), false));
        let own = self.conditions.iter().map(|condition| self.frame.condition(condition));
        uncovered.almost_contains(&own.chain(domain).collect::<Vec<_>>())
    }

    /// Moves on to the next choice of signs for the case, and tells whether there is one.
    pub(super) fn next_signs(&mut self) -> bool {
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
        self.search(conditions, false, inside, span)
    }

    /// A point where the case at hand applies, and `also` holds.
    pub(super) fn in_case(
        &mut self,
        also: &[Condition],
        inside: bool,
        span: Span,
    ) -> Evaluated<Option<Vec<Rational>>> {
        self.search(also, true, inside, span)
    }

    fn search(
        &mut self,
        wanted: &[Condition],
        in_case: bool,
        inside: bool,
        span: Span,
    ) -> Evaluated<Option<Vec<Rational>>> {
        let Some(CaseRegion { frame, framed, untaken, uncovered, conditions: own, .. }) =
            &mut self.region
        else {
            return fail(Code::NotCone, span, "a domain is given by linear inequalities");
        };
        let added = &self.operations.list[framed.operations.len()..];
        framed.operations.extend(added.iter().map(|operation| frame.operation(operation)));
        let (mut conditions, own) =
            if in_case { (untaken.clone(), &own[..]) } else { (Vec::new(), &[][..]) };
        conditions.extend(own.iter().chain(wanted).map(|condition| frame.condition(condition)));
        let mut search = |conditions: &[Condition]| {
            self.budget.spend(100 * framed.dimension * (conditions.len() + framed.domain.len()))?;
            point_where(framed, conditions, inside, &mut self.budget)
        };
        let found = match uncovered.as_ref().filter(|_| in_case) {
            None => search(&conditions),
            Some(uncovered) => (uncovered.meeting(&conditions))
                .find_map(|ends| search(&[&ends, &conditions[..]].concat()).transpose())
                .transpose(),
        };
        match found {
            Ok(point) => Ok(point.map(|point| frame.outward(&fractions(&point)))),
            Err(Spent) if self.log.has_errors() => Err(Fault::Reported),
            Err(Spent) => Err(super::defects::unvalidated(span).into()),
        }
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
        let mut known = self.region.iter().flat_map(|region| &region.known).filter(|_| strict);
        let multiple =
            |(unit, sign): &(Form, _)| Some(sign * form.proportion(unit)?.numerator().signum());
        if let Some(sign) = known.find_map(multiple).filter(|sign: &Rational| !sign.is_zero()) {
            return Ok(Some(sign));
        }
        let negative = self.is_possible(positive(-form, true), span)?;
        let is_cut = negative && self.is_possible(positive(form.clone(), strict), span)?;
        let region = self.region.as_mut().expect("there was an answer");
        let negative = match is_cut {
            false => negative,
            true if region.cuts >= most => return Ok(None),
            true => {
                region.cuts += 1;
                region.sides.resize(region.sides.len().max(region.cuts), false);
                let negative = region.sides[region.cuts - 1];
                region
                    .conditions
                    .push(positive(if negative { -form } else { form.clone() }, negative));
                negative
            }
        };
        let sign = if negative { Rational::NEG_ONE } else { Rational::ONE };
        region.known.push((form.clone(), sign.clone()));
        Ok(Some(sign))
    }

    fn cut(&mut self, form: &Form, strict: bool, span: Span) -> Evaluated<Rational> {
        let refusal = || {
            fail(
                Code::TooLarge,
                span,
                format!("at most {MOST_CUTS} signs can change within one case"),
            )
        };
        self.settle(form, strict, MOST_CUTS, span)?.map_or_else(refusal, Ok)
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
        if self.region.is_none() { Ok(None) } else { self.settle(form, true, CUTS_FOR_ABS, span) }
    }

    /// The sign of a form that divides.
    pub(super) fn denominator(&mut self, form: &Form, span: Span) -> Evaluated<Rational> {
        let sign = self.sign(form, span)?;
        let is_flat = self.region.as_ref().is_some_and(|region| region.frame.form(form).is_zero());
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
