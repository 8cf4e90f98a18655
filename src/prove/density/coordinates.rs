//! Between the positive coordinates used inside, and those of the spec.
//!
//! A density f in a chart stands for f(w / wₙ) / wₙᵈ on the cone, where wₙ is the coordinate that
//! the chart sets to 1.

use dashu_base::Abs;
use itertools::Itertools;

use super::closed_form::Part;
use super::fraction::Fraction;
use super::options::Obstacle;
use super::term::Term;
use super::verdict::{Counterexample, Flaw};
use crate::base::budget::Budget;
use crate::base::matrix::dot;
use crate::base::number::primitive;
use crate::model::cone::{Cone, Vector, fractions};
use crate::model::graph::NodeId;
use crate::model::map::Frame;
use crate::model::orbit::formula::Formula;
use crate::{Algorithm, Matrix, Rational};

/// The coordinates of the spec at each state. The list is empty if they are those used inside.
pub(super) struct SpecCoordinates(Vec<Coordinates>);

impl SpecCoordinates {
    pub(super) fn of(algorithm: &Algorithm) -> Self {
        let chart = algorithm.spelling().chart;
        let of_state = |node| {
            let identity = || chart.then(|| Frame::identity(algorithm.dimension()));
            let frame = algorithm.frame(node).cloned().or_else(identity)?;
            let forward = Matrix::from_rows([frame.kept(), frame.equations()].concat());
            Some(Coordinates { volume: Rational::ONE / forward.determinant().abs(), frame, chart })
        };
        Self(algorithm.states().map_while(of_state).collect())
    }

    /// `None` if they are those used inside, which is so at all states or at none.
    pub(super) fn at(&self, node: NodeId) -> Option<&Coordinates> {
        self.0.get(node as usize)
    }
}

/// The coordinates of the spec at one state.
pub(super) struct Coordinates {
    frame: Frame,
    chart: bool,
    /// The volume in the spec's coordinates of a unit volume inside.
    volume: Rational,
}

impl Coordinates {
    /// A function of the spec's coordinates, in those inside. As a `density` it gains the Jacobian.
    pub(super) fn inward(&self, formula: &Formula, density: bool) -> Formula {
        let linear = |row: &Vec<Rational>| Fraction::linear(row).formula();
        let mut x = self.frame.written().iter().map(linear).collect_vec();
        let mut factors = vec![Formula::Number(self.volume.clone())];
        if let Some(last) = x.pop_if(|_| self.chart) {
            let over = |power: usize| Formula::Power(last.clone().into(), -Rational::from(power));
            x = x.into_iter().map(|own| Formula::Product(vec![own, over(1)])).collect();
            factors.push(over(self.frame.kept().len()));
        }
        factors.retain(|_| density);
        factors.push(substituted(formula, &x));
        Formula::Product(factors)
    }

    pub(super) fn counterexample(&self, Counterexample { point, flaw, .. }: &mut Counterexample) {
        point.x = self.frame.outward(&point.x);
        let mut scale = Rational::ONE / &self.volume;
        if let Some(last) = point.x.pop_if(|_| self.chart) {
            point.x.iter_mut().for_each(|entry| *entry /= &last);
            scale *= last.pow(self.frame.kept().len() as isize);
        }
        let values = match flaw {
            Flaw::Unequal { value, transferred } => vec![value, transferred],
            Flaw::Outside { value, low, high } => [value, low].into_iter().chain(high).collect(),
            Flaw::Negative(value) => vec![value],
            Flaw::Diverges | Flaw::Zero | Flaw::Undefined => Vec::new(),
        };
        values.into_iter().for_each(|value| *value *= &scale);
    }

    /// The part in the spec's coordinates.
    pub(super) fn outward(&self, part: Part, budget: &mut Budget) -> Result<Part, Obstacle> {
        let written = |row: &Vector| self.frame.written_row(&fractions(row));
        let rows = |rows: &[Vector]| rows.iter().map(|row| primitive(&written(row))).collect_vec();
        let term = |Term { coefficient, forms }: &Term| {
            let scale = |row: &Vector| {
                let row = written(row);
                let whole = fractions(&primitive(&row));
                dot(&whole, &whole) / dot(&whole, &row)
            };
            let coefficient =
                forms.iter().map(scale).fold(coefficient / &self.volume, |a, b| a * b);
            Term { coefficient, forms: rows(forms) }
        };
        let n = self.frame.kept()[0].len();
        let mut x =
            Matrix::identity(n).rows().iter().map(|row| Fraction::linear(row)).collect_vec();
        if self.chart {
            x[n - 1] = Rational::ONE.into();
        }
        let mut inner = Vec::new();
        for row in self.frame.kept() {
            inner.extend(Fraction::of(&Fraction::linear(row).formula(), &x, budget)?);
        }
        let mut shown = Vec::new();
        for fraction in &part.shown {
            let own = Fraction::within(&fraction.formula(), &inner, n, budget)?;
            let own = own.expect("a pole inside is one in the spec's coordinates");
            shown.push(own.times((Rational::ONE / &self.volume).into()));
        }
        let mut centre = self.frame.outward(&part.centre);
        if let Some(last) = centre.last().cloned().filter(|_| self.chart) {
            centre.iter_mut().for_each(|entry| *entry /= &last);
        }
        Ok(Part {
            terms: part.terms.iter().map(term).collect(),
            cone: Cone::new(n, &rows(part.cone.rows())),
            conditions: rows(&part.conditions),
            shown,
            centre,
            ..part
        })
    }
}

fn substituted(formula: &Formula, x: &[Formula]) -> Formula {
    let each = |parts: &[Formula]| parts.iter().map(|part| substituted(part, x)).collect();
    match formula {
        Formula::Coordinate(k) => x[*k].clone(),
        Formula::Sum(terms) => Formula::Sum(each(terms)),
        Formula::Product(factors) => Formula::Product(each(factors)),
        Formula::Power(base, exponent) => {
            Formula::Power(substituted(base, x).into(), exponent.clone())
        }
        constant => constant.clone(),
    }
}
