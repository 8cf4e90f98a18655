//! The cases of one state.

use std::sync::Arc;

use dashu_base::Abs;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::fault::{Evaluated, Fault, fail};
use super::matrices;
use super::nodes::misspelt_name;
use super::origins::CaseOrigin;
use super::scope::Scope;
use super::value::{Value, settled};
use crate::base::number::{Rational, primitive};
use crate::base::source::Span;
use crate::base::{limits, spelling};
use crate::language::diagnostic::{Code, Draft};
use crate::language::syntax::tree::{
    Expression, ExpressionKind, Statement, StatementKind, Template,
};
use crate::model::graph::NodeId;
use crate::model::map::{Case, Condition, Form, Frame, Outcome, State};

pub(super) struct Cases<'s> {
    own: NodeId,
    /// All states, with their cones alone.
    states: &'s [State],
    frames: &'s [Arc<Frame>],
    names: &'s FxHashMap<String, NodeId>,
    origins: &'s mut Vec<CaseOrigin>,
    pub(super) list: Vec<Case>,
}

impl<'s> Cases<'s> {
    pub(super) fn new(
        own: NodeId,
        states: &'s [State],
        frames: &'s [Arc<Frame>],
        names: &'s FxHashMap<String, NodeId>,
        origins: &'s mut Vec<CaseOrigin>,
    ) -> Self {
        Self { own, states, frames, names, origins, list: Vec::new() }
    }

    /// Adds a case of the spec: one for each choice of the signs that cut it.
    pub(super) fn read<'a>(
        &mut self,
        scope: &mut Scope<'a>,
        statement: &'a Statement,
    ) -> Evaluated<()> {
        let StatementKind::Case { when, step, next } = &statement.kind else { return Ok(()) };
        let next = next.as_ref().map_or(Ok(self.own), |name| self.state(scope, name));
        let next = scope.keep(next);
        let (when, first) = (when.as_deref(), self.list.len());
        loop {
            let case = self.with_signs(scope, when, step, next.unwrap_or(self.own), first);
            let region = scope.region.as_mut().expect("a case is read on its state");
            if case.is_err() {
                region.sides.clear();
            }
            let goes_on = region.next_signs();
            self.list.extend(case?);
            if self.list.len() > limits::CASES {
                return fail(
                    Code::TooLarge,
                    step.span,
                    format!("its signs make more than {} cases", limits::CASES),
                );
            } else if !goes_on {
                self.list[first..].iter().for_each(|case| region.exclude(&case.condition));
                break;
            }
        }
        if self.list.len() > first {
            let is_matrix = matches!(step.kind, ExpressionKind::Matrix(_));
            self.origins.push(CaseOrigin {
                whole: statement.span,
                when: when.map(|when| when.span),
                step: step.span,
                round: scope.round(),
                is_matrix,
            });
        }
        next.map(drop).ok_or(Fault::Reported)
    }

    fn state<'a>(&self, scope: &mut Scope<'a>, written: &'a Template) -> Evaluated<NodeId> {
        let mut name = String::new();
        scope.spell_name(written, &mut name)?;
        self.names.get(spelling::composed(&name).as_ref()).copied().ok_or_else(|| {
            let draft = Draft::error(Code::UnknownState, format!("no state is called `{name}`"))
                .at(written.span);
            match self.names.len() {
                _ if scope.may_be_unread(&name) => Fault::Reported,
                0 => draft.help("put the cases in states: `state a { step … -> b }`").into(),
                count if scope.may_suggest(count) => misspelt_name(
                    draft,
                    written,
                    &name,
                    self.names.keys().map(String::as_str).sorted(),
                )
                .into(),
                _ => draft.into(),
            }
        })
    }

    /// The case with the signs that are chosen now, unless they or the loop variables rule it out.
    fn with_signs<'a>(
        &self,
        scope: &mut Scope<'a>,
        when: Option<&'a Expression>,
        step: &'a Expression,
        next: NodeId,
        first: usize,
    ) -> Evaluated<Option<Case>> {
        scope.operations.digits.clear();
        let condition = when.map(|when| scope.condition(when)).transpose();
        let condition = scope.keep(condition);
        if scope.is_in_loop() && condition.iter().flatten().any(|when| settled(when) == Some(false))
        {
            return Ok(None);
        }
        let region = scope.region.as_mut().expect("a case is read on its state");
        region.conditions.extend(condition.iter().flatten().cloned());
        // If no choice of signs leaves a point, the last is kept, so that validation reports the case.
        let is_needless = region.sides.contains(&false) || self.list.len() > first;
        if !region.sides.is_empty()
            && is_needless
            && scope.in_case(&[], false, step.span)?.is_none()
        {
            return Ok(None);
        }
        let target = &self.states[next as usize];
        let mut forms = match &step.kind {
            ExpressionKind::Matrix(rows) => {
                let earlier = self
                    .list
                    .iter()
                    .filter(|case| self.origins.get(case.number).is_some_and(|own| own.is_matrix));
                let earlier = earlier.map(|case| (&case.condition, self.origins[case.number].step));
                matrices::step(scope, rows, step.span, target, earlier)?
            }
            _ => tuple(scope, step, target.dimension)?,
        };
        condition.ok_or(Fault::Reported)?;
        for equation in self.frames[next as usize].equations() {
            self.keeps_to(scope, equation, &forms, step.span)?;
        }
        if scope.spelling.chart {
            let factor = self.factor(scope, &forms, next, step.span)?;
            forms = forms.iter().map(|form| form.scaled(&factor)).collect();
        }
        let conditions = scope.region.iter().flat_map(|region| region.conditions.clone());
        let condition =
            conditions.exactly_one().unwrap_or_else(|all| Condition::All(all.collect()));
        let digits = scope.operations.digits.drain(..).sorted_by_key(|(span, _)| span.start());
        let digits = digits.map(|(_, digit)| digit).collect();
        Ok(Some(Case { condition, step: forms, next, number: self.origins.len(), digits }))
    }

    /// Refuses a step whose image breaks an equation of the next domain.
    fn keeps_to(
        &self,
        scope: &mut Scope<'_>,
        equation: &[Rational],
        step: &[Form],
        span: Span,
    ) -> Evaluated<()> {
        let excess = Form::weighted(equation, step);
        if self.frames[self.own as usize].form(&excess).is_zero() {
            return Ok(());
        }
        let sides = [-&excess, excess].map(|form| Condition::Positive { form, strict: true });
        let Some(point) = scope.in_case(&[Condition::Any(sides.into())], false, span)? else {
            return Ok(());
        };
        let needed = scope.spelling.inequality(equation).replace("<=", "==");
        let draft = Draft::error(Code::LeavesDomain, "this step leaves the domain");
        Err(draft
            .label(
                span,
                format!("the image of {} does not have {needed}", scope.spelling.point(&point)),
            )
            .into())
    }

    /// A chart gives a step only up to a factor. At one point of the case, this factor makes the
    /// determinant ±1 if a rational one can, and otherwise the induction matrix integers in lowest terms.
    fn factor(
        &self,
        scope: &mut Scope<'_>,
        step: &[Form],
        next: NodeId,
        span: Span,
    ) -> Evaluated<Rational> {
        let point = match scope.in_case(&[], true, span)? {
            None => scope.in_case(&[], false, span)?,
            inside => inside,
        };
        scope.spend(scope.operations.list.len() / 16, span)?;
        let cases = vec![Case::new(Condition::ALWAYS, step.to_vec())];
        let operations = std::mem::take(&mut scope.operations.list);
        let alone = State { dimension: step.len(), operations, cases, ..State::default() };
        let outcome = point.map(|point| alone.piece_at(&point));
        scope.operations.list = alone.operations;
        let Some(Outcome::Piece(piece)) = outcome else {
            return Ok(Rational::ONE);
        };
        let forward =
            self.frames[self.own as usize].matrix(&piece.forward, &self.frames[next as usize]);
        let Some(induction) = forward.inverse() else { return Ok(Rational::ONE) };
        let (volume, d) = (induction.determinant().abs(), forward.dimension());
        let root =
            Rational::from_parts(volume.numerator().nth_root(d), volume.denominator().nth_root(d));
        let entries = induction.rows().concat();
        let (entry, whole) = entries
            .iter()
            .zip(primitive(&entries))
            .find(|(entry, _)| !entry.is_zero())
            .expect("it is invertible");
        Ok(if root.pow(d as isize) == volume { root } else { entry / Rational::from(whole) })
    }
}

/// The new coordinates. In a chart they end with their denominator.
fn tuple<'a>(
    scope: &mut Scope<'a>,
    step: &'a Expression,
    dimension: usize,
) -> Evaluated<Vec<Form>> {
    let items = match &step.kind {
        ExpressionKind::Tuple(items) | ExpressionKind::Items(items) => items,
        _ => std::slice::from_ref(step),
    };
    let (mut values, mut whole, chart) = (Vec::new(), true, scope.spelling.chart);
    for item in items {
        let check =
            |value: Value| if chart { Ok(value) } else { value.form(item.span).map(Value::Form) };
        let more = scope.value(item).and_then(|value| {
            value.into_items().into_iter().map(check).collect::<Evaluated<Vec<_>>>()
        });
        whole &= scope.keep(more).map(|more| values.extend(more)).is_some();
    }
    let (length, wanted) = (values.len(), dimension - usize::from(chart));
    match chart {
        _ if !whole => Err(Fault::Reported),
        _ if length != wanted => {
            let size = if chart { "the number of coordinates" } else { "the dimension" };
            fail(
                Code::TupleLength,
                step.span,
                format!("this tuple has length {length}, but {size} is {wanted}"),
            )
        }
        true => {
            scope.over_one(values, step.span).map(|(above, below)| [above, vec![below]].concat())
        }
        false => values.into_iter().map(|value| value.form(step.span)).collect(),
    }
}
