//! Coordinates in which a cone has interior and lies in the positive cone.
//!
//! A *frame* is such a change of coordinates. It is unimodular on the span of the cone, so it
//! changes neither determinants, nor integer points, nor Lebesgue measure. The *written* coordinates
//! are those of the spec, and the *kept* ones are the new ones that do not vanish on the cone.

use std::sync::Arc;

use dashu_base::Abs;

use super::{Atom, Case, Condition, Digit, Form, Inequalities, Map, Operation, State};
use crate::Algorithm;
use crate::base::budget::{Budget, Spent};
use crate::base::matrix::{Matrix, add_multiple, dot};
use crate::base::number::{Integer, Rational, primitive};
use crate::model::cone::{Cone, Vector, fractions, is_attained, negated};

type Rows = Vec<Vec<Rational>>;

/// The change u = F·x. Its first `dimension` coordinates are kept, and the others vanish on the cone.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Frame {
    pub(crate) dimension: usize,
    forward: Matrix,
    backward: Matrix,
}

/// Why a cone has no frame.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Unframed {
    /// It has no interior in the subspace of its equations, or that subspace is only a line.
    Empty,
    /// It contains the whole line through this vector.
    Line(Vec<Rational>),
    Budget,
}

impl From<Spent> for Unframed {
    fn from(_: Spent) -> Self {
        Self::Budget
    }
}

impl Frame {
    pub(crate) fn identity(dimension: usize) -> Self {
        Self::new(dimension, Matrix::identity(dimension).rows().to_vec())
    }

    fn new(dimension: usize, forms: Rows) -> Self {
        let forward = Matrix::from_rows(forms);
        Self { dimension, backward: forward.inverse().expect("the forms are a basis"), forward }
    }

    /// A frame for the domain of a state as written. Two opposite inequalities make an equation.
    pub(crate) fn of(state: &State, budget: &mut Budget) -> Result<Self, Unframed> {
        let cone = Cone::domain(state);
        let rows = cone.rows();
        let mut frame = Self::identity(state.dimension);
        for (k, row) in rows.iter().enumerate() {
            budget.spend(rows.len())?;
            if rows[..k].contains(&negated(row))
                && let Some(forms) = frame.ending_with(&fractions(row))
            {
                budget.spend(state.dimension.pow(3))?;
                frame = Self::new(frame.dimension - 1, forms);
            }
        }
        if frame.is_identity() && !state.signed {
            return Ok(frame);
        }
        let inner = frame.cone(rows);
        let d = frame.dimension;
        if d < 2 || inner.interior_point(budget)?.is_none() {
            return Err(Unframed::Empty);
        }
        let units = Cone::positive(d);
        let mut is_positive = true;
        for unit in units.rows() {
            is_positive = is_positive && !is_attained(inner.rows(), &negated(unit), budget)?;
        }
        if is_positive {
            return Ok(frame);
        }
        let line: Vec<_> =
            inner.rows().iter().flat_map(|row| [row.clone(), negated(row)]).collect();
        for unit in units.rows() {
            if let Some(point) = crate::model::cone::attained(&line, unit, budget)? {
                return Err(Unframed::Line(frame.outward(&fractions(&point))));
            }
        }
        frame.sheared(rows, &inner, budget)
    }

    /// Adds to each coordinate the least multiple of a positive form that makes it positive too.
    fn sheared(self, rows: &[Vector], inner: &Cone, budget: &mut Budget) -> Result<Self, Unframed> {
        let d = self.dimension;
        let sum = (0..d).map(|k| inner.rows().iter().map(|row| &row[k]).sum()).collect();
        let mut height: Vector = sum;
        // Prefer a coordinate that is positive on the cone but at the origin, as the last of a chart is.
        let units = Cone::positive(d);
        for unit in units.rows() {
            if !is_attained(&[inner.rows(), &[negated(unit)]].concat(), &height, budget)? {
                height = unit.clone();
            }
        }
        let mut outer = vec![Rational::ZERO; self.forward.dimension()];
        for (weight, form) in fractions(&height).iter().zip(self.forward.rows()) {
            add_multiple(&mut outer, weight, form);
        }
        let mut forms = self.ending_with(&outer).expect("a cone with no line has a positive form");
        let inner = Self::new(d, forms.clone()).cone(rows);
        let height = forms[d - 1].clone();
        for (k, form) in forms[..d - 1].iter_mut().enumerate() {
            let mut is_negative_somewhere = |times: &Integer| {
                let mut sum = units.rows()[k].clone();
                sum[d - 1] = times.clone();
                is_attained(inner.rows(), &negated(&sum), budget)
            };
            let (mut short, mut enough) = (Integer::NEG_ONE, Integer::ZERO);
            while is_negative_somewhere(&enough)? {
                (short, enough) = (enough.clone(), 2 * enough + 1);
            }
            while &enough - &short > Integer::ONE {
                let middle: Integer = (&short + &enough) / 2;
                match is_negative_somewhere(&middle)? {
                    true => short = middle,
                    false => enough = middle,
                }
            }
            add_multiple(form, &enough.into(), &height);
        }
        Ok(Self::new(d, forms))
    }

    /// The forms of a frame whose last kept coordinate is a positive multiple of `row` on the span,
    /// by Euclid's algorithm. `None` if the row vanishes there.
    fn ending_with(&self, row: &[Rational]) -> Option<Rows> {
        let mut forms = self.forward.rows().to_vec();
        let mut weights = primitive(&self.row(row));
        loop {
            let used: Vec<_> = (0..self.dimension).filter(|&k| !weights[k].is_zero()).collect();
            let &pivot = used.iter().rev().min_by_key(|&&k| weights[k].clone().abs())?;
            if used.len() == 1 {
                let last =
                    forms.remove(pivot).iter().map(|entry| entry * &weights[pivot]).collect();
                forms.insert(self.dimension - 1, last);
                return Some(forms);
            }
            for k in used.into_iter().filter(|&k| k != pivot) {
                let quotient = &weights[k] / &weights[pivot];
                weights[k] = &weights[k] % &weights[pivot];
                let other = forms[k].clone();
                add_multiple(&mut forms[pivot], &quotient.into(), &other);
            }
        }
    }

    pub(crate) fn is_identity(&self) -> bool {
        self.forward == Matrix::identity(self.dimension)
    }

    /// The kept coordinates, as forms in the written ones.
    pub(crate) fn kept(&self) -> &[Vec<Rational>] {
        &self.forward.rows()[..self.dimension]
    }

    /// The forms that vanish on the cone.
    pub(crate) fn equations(&self) -> &[Vec<Rational>] {
        &self.forward.rows()[self.dimension..]
    }

    /// The written coordinates of a point.
    pub(crate) fn outward(&self, u: &[Rational]) -> Vec<Rational> {
        self.backward.apply(u)
    }

    /// The written coordinates, as forms in the kept ones.
    pub(crate) fn written(&self) -> Rows {
        self.backward.rows().iter().map(|row| row[..self.dimension].to_vec()).collect()
    }

    /// A linear form in the written coordinates, in the kept ones.
    pub(crate) fn row(&self, row: &[Rational]) -> Vec<Rational> {
        self.backward.transpose().rows()[..self.dimension]
            .iter()
            .map(|axis| dot(axis, row))
            .collect()
    }

    /// A linear form in the kept coordinates, in the written ones.
    pub(crate) fn written_row(&self, row: &[Rational]) -> Vec<Rational> {
        self.forward.transpose().apply(row)
    }

    /// A linear map in written coordinates, from the kept ones here to those of `next`.
    pub(crate) fn matrix(&self, written: &Matrix, next: &Self) -> Matrix {
        let columns = written.transpose();
        Matrix::from_rows(next.kept().iter().map(|row| self.row(&columns.apply(row))).collect())
    }

    fn cone(&self, rows: &[Vector]) -> Cone {
        let rows: Rows = rows.iter().map(|row| self.row(&fractions(row))).collect();
        Cone::new(self.dimension, &[]).cut(&rows)
    }

    /// A form in the written coordinates, in the kept ones.
    pub(crate) fn form(&self, form: &Form) -> Form {
        Form::from_terms(form.terms().iter().flat_map(|(atom, weight)| {
            match *atom {
                Atom::Coordinate(k) => Form::linear(&self.backward.rows()[k][..self.dimension])
                    .scaled(weight)
                    .terms()
                    .to_vec(),
                Atom::Output { .. } => vec![(*atom, weight.clone())],
            }
        }))
    }

    pub(crate) fn condition(&self, condition: &Condition) -> Condition {
        let each = |parts: &[Condition]| parts.iter().map(|part| self.condition(part)).collect();
        match condition {
            Condition::Positive { form, strict } => {
                Condition::Positive { form: self.form(form), strict: *strict }
            }
            Condition::All(parts) => Condition::All(each(parts)),
            Condition::Any(parts) => Condition::Any(each(parts)),
        }
    }

    pub(crate) fn operation(&self, operation: &Operation) -> Operation {
        match operation {
            Operation::Sort(forms) => Operation::Sort(forms.iter().map(|f| self.form(f)).collect()),
            Operation::Remainder { dividend, divisor } => {
                Operation::Remainder { dividend: self.form(dividend), divisor: self.form(divisor) }
            }
        }
    }

    /// The domain and the absorbing cone of a state in the kept coordinates, with no cases.
    pub(crate) fn cones(&self, state: &State) -> State {
        let rows = |rows: &[Vec<Rational>]| -> Inequalities {
            let all = rows.iter().map(|row| self.row(row));
            all.filter(|row| row.iter().any(|entry| *entry < Rational::ZERO)).collect()
        };
        let mut domain = rows(&state.domain);
        if !state.signed {
            domain.extend(rows(Matrix::identity(state.dimension).rows()));
        }
        let (name, absorbing) = (state.name.clone(), state.absorbing.as_deref().map(rows));
        State { name, dimension: self.dimension, domain, absorbing, ..State::default() }
    }

    /// A step that agrees with `step` on the span of the cone and is invertible on all space, or
    /// `None` if `step` is that already.
    ///
    /// A step need be invertible only on the span, but `run` inverts its whole matrix.
    fn invertible(&self, step: &[Form], next: &Self) -> Option<Vec<Form>> {
        let d = self.forward.dimension();
        let across = self.backward.transpose();
        let lift = |equation: &Vec<Rational>| {
            let row = Form::weighted(equation, step).coefficients(d)?;
            Some(across.rows()[self.dimension..].iter().map(|axis| dot(axis, &row)).collect())
        };
        let quotient: Option<Rows> = next.equations().iter().map(lift).collect();
        if quotient.is_some_and(|rows| !Matrix::from_rows(rows).determinant().is_zero()) {
            return None;
        }
        let kept = next.kept().iter().map(|row| Form::weighted(row, step));
        let u: Vec<_> = kept.chain(self.equations().iter().map(|row| Form::linear(row))).collect();
        Some(next.backward.rows().iter().map(|row| Form::weighted(row, &u)).collect())
    }
}

impl Map {
    /// Changes a map as written to the frames of its states, which must all have one dimension.
    pub(crate) fn framed(mut self, frames: Vec<Arc<Frame>>) -> Self {
        if frames.iter().all(|frame| frame.is_identity()) {
            self.states.iter_mut().for_each(|state| state.signed = false);
            return self;
        }
        let inner = |(state, frame): (&mut State, &Arc<Frame>)| {
            let operations = state.operations.iter().map(|op| frame.operation(op)).collect();
            let case = |case: &mut Case| {
                let next = &frames[case.next as usize];
                let coordinate = |row: &Vec<_>| frame.form(&Form::weighted(row, &case.step));
                let step = next.kept().iter().map(coordinate).collect();
                if let Some(step) = frame.invertible(&case.step, next) {
                    case.step = step;
                }
                let digits = Vec::<Digit>::new();
                Case { condition: frame.condition(&case.condition), step, digits, ..*case }
            };
            let cases = state.cases.iter_mut().map(case).collect();
            State { operations, cases, ..frame.cones(state) }
        };
        let states = self.states.iter_mut().zip(&frames).map(inner).collect();
        let (inner, spelling) = (Self::new(states, self.partial), self.spelling.clone());
        Self { spelling, written: Some(Arc::new((Algorithm::Map(self), frames))), ..inner }
    }

    /// The frame of a state, unless the map is in the coordinates of its spec.
    pub(crate) fn frame(&self, state: u32) -> Option<&Frame> {
        self.written.as_ref().map(|written| &*written.1[state as usize])
    }

    /// A point of a state, in the homogeneous coordinates of the spec.
    pub(crate) fn outward(&self, state: u32, u: &[Rational]) -> Vec<Rational> {
        self.frame(state).map_or_else(|| u.to_vec(), |frame| frame.outward(u))
    }

    /// A point of a state, as the spec would write it.
    pub(crate) fn spell_point(&self, state: u32, u: &[Rational]) -> String {
        self.spelling.point(&self.outward(state, u))
    }

    /// ⟨row, u⟩ ≥ 0 at a state, as the spec would write it.
    pub(crate) fn spell_inequality(&self, state: u32, row: &[Rational]) -> String {
        let written = self.frame(state).map(|frame| frame.written_row(row));
        self.spelling.inequality(written.as_deref().unwrap_or(row))
    }
}
