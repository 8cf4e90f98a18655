//! The determinants of all the linear pieces of a case at once.
//!
//! The forms of the step span a space W. If permuting the outputs of a sort keeps W, it changes
//! the determinant only in sign, so any order stands for all. If the divisor of a remainder lies in
//! W, changing the quotient is a row operation, so the quotient 0 stands for all.

use std::collections::BTreeMap;

use dashu_base::{Abs, UnsignedAbs};
use itertools::Itertools;

use super::region::{Known, Region, output, substituted};
use super::search::Goal;
use super::values::Values;
use crate::base::budget::{Budget, Spent};
use crate::base::matrix::Matrix;
use crate::base::number::{Integer, Rational};
use crate::model::map::{Atom, Form, Operation, State};

/// The most remainders whose quotients are varied together.
const QUOTIENTS: usize = 8;

/// What is known of the determinants of a step on a region.
pub(super) enum Determinants {
    /// All have this absolute value.
    Equal(Rational),
    /// They may differ until this output is settled.
    Depend { operation: usize, index: usize, may_vanish: bool },
}

/// A point whose piece is singular, or else one whose determinant is none of 0, 1 and −1.
pub(super) struct BadPiece<'a> {
    pub(super) step: &'a [Form],
    pub(super) singular: bool,
}

impl Goal for BadPiece<'_> {
    fn accepts(&self, _: &Region, values: &mut Values) -> bool {
        let Some(matrix) = values.matrix(self.step) else { return false };
        let size = matrix.determinant().abs();
        size.is_zero() == self.singular && !size.is_one()
    }

    fn narrow<'a>(
        &self,
        region: Region<'a>,
        _: &mut Values,
        budget: &mut Budget,
    ) -> Result<Vec<Region<'a>>, Spent> {
        budget.spend(10 * self.step.len().pow(3))?;
        Ok(match determinants(&region, self.step, budget)? {
            Determinants::Depend { operation, index, may_vanish }
                if may_vanish || !self.singular =>
            {
                region.split_output(operation, index)
            }
            _ => Vec::new(),
        })
    }
}

pub(super) fn determinants(
    region: &Region,
    step: &[Form],
    budget: &mut Budget,
) -> Result<Determinants, Spent> {
    let mut rows: Vec<Form> = step.iter().map(|form| region.simplified(form)).collect();
    loop {
        budget.spend(40 * rows.len() * rows.len())?;
        let Some(span) = RowSpace::of(&rows) else {
            return Ok(Determinants::Equal(Rational::ZERO));
        };
        let Some((operation, index)) = rows.iter().flat_map(Form::outputs).max() else {
            return Ok(Determinants::Equal(span.volume()));
        };
        let Some(values) = representative(region, operation, &span) else {
            return match region.known(operation) {
                Known::Order { .. } => {
                    Ok(Determinants::Depend { operation, index, may_vanish: true })
                }
                Known::Quotient { .. } => over_quotients(region, &rows, budget),
            };
        };
        let value = |other, index| values.get(&index).filter(|_| other == operation).cloned();
        rows = rows.iter().map(|row| substituted(row, value)).collect();
    }
}

/// Values for the open outputs of an operation that stand for all the others, if W allows that.
fn representative(
    region: &Region,
    operation: usize,
    span: &RowSpace,
) -> Option<BTreeMap<usize, Form>> {
    let inputs = region.state.operations[operation].arguments();
    let input = |place: usize| region.simplified(inputs[place]);
    match region.known(operation) {
        Known::Quotient { .. } => span.contains(input(1)).then(|| [(0, input(0))].into()),
        Known::Order { low, open, .. } => {
            let places = low.len()..low.len() + open.len();
            let keeps = |(a, b): (usize, usize)| {
                let at = |index| Atom::Output { operation, index };
                span.0.values().all(|row| weight(row, at(a)) == weight(row, at(b)))
                    || span.contains(&output(operation, a) - &output(operation, b))
            };
            let symmetric = places.clone().tuple_windows().all(keeps);
            symmetric.then(|| places.zip(open.iter().map(|&place| input(place))).collect())
        }
    }
}

fn weight(form: &Form, atom: Atom) -> Option<&Rational> {
    form.terms().iter().find(|(other, _)| *other == atom).map(|(_, weight)| weight)
}

/// The determinant has degree at most one in each quotient. Counted from a bound of each, it is a
/// polynomial in numbers that are not negative, and it cannot vanish if its terms have one sign.
fn over_quotients(
    region: &Region,
    rows: &[Form],
    budget: &mut Budget,
) -> Result<Determinants, Spent> {
    let depend =
        |(operation, index), may_vanish| Determinants::Depend { operation, index, may_vanish };
    // For each open remainder: its operation, a bound of its quotient, and the way to the others.
    let mut quotients: Vec<(usize, Integer, i8)> = Vec::new();
    let mut open: Vec<_> = rows.iter().flat_map(Form::outputs).collect();
    while let Some((operation, index)) = open.pop() {
        quotients.push(match region.known(operation) {
            _ if quotients.iter().any(|quotient| quotient.0 == operation) => continue,
            Known::Quotient { least: Some(least), .. } => (operation, least.clone(), 1),
            Known::Quotient { most: Some(most), .. } => (operation, most.clone(), -1),
            _ => return Ok(depend((operation, index), true)),
        });
        for input in region.state.operations[operation].arguments() {
            open.extend(region.simplified(input).outputs());
        }
    }
    let freest = quotients.iter().min_by_key(|(_, bound, _)| bound.unsigned_abs());
    let freest = (freest.expect("the rows name a remainder").0, 0);
    if quotients.len() > QUOTIENTS {
        return Ok(depend(freest, true));
    }
    budget.spend((10 * rows.len().pow(3)) << quotients.len())?;
    let corner = |mask: usize| {
        let quotient = |(bit, (operation, bound, way)): (usize, &(usize, Integer, i8))| {
            (*operation, bound + way * (mask >> bit & 1) as i8)
        };
        determinant_at(region, rows, &quotients.iter().enumerate().map(quotient).collect())
    };
    let mut terms: Vec<Rational> = (0..1 << quotients.len()).map(corner).collect();
    for (bit, mask) in (0..quotients.len()).cartesian_product(0..terms.len()) {
        if mask >> bit & 1 == 1 {
            terms[mask] = &terms[mask] - &terms[mask ^ 1 << bit];
        }
    }
    if terms[1..].iter().all(Rational::is_zero) {
        return Ok(Determinants::Equal(terms.swap_remove(0).abs()));
    }
    let opposed = terms.iter().any(|term| term * &terms[0] < Rational::ZERO);
    Ok(depend(freest, terms[0].is_zero() || opposed))
}

/// The determinant of rows that are linear once these remainders have these quotients.
fn determinant_at(
    region: &Region,
    rows: &[Form],
    quotients: &BTreeMap<usize, Integer>,
) -> Rational {
    let State { dimension, operations, .. } = region.state;
    let value = |operation: usize, _| {
        let Operation::Remainder { dividend, divisor } = &operations[operation] else {
            return None;
        };
        let multiple = divisor.scaled(&quotients[&operation].clone().into());
        Some(region.simplified(&(dividend - &multiple)))
    };
    let linear = |row| substituted(row, value).coefficients(*dimension).expect("all is settled");
    Matrix::from_rows(rows.iter().map(linear).collect()).determinant()
}

/// Independent forms in echelon form, each under the latest atom that it names.
struct RowSpace(BTreeMap<Atom, Form>);

impl RowSpace {
    /// `None` if the forms are dependent.
    fn of(forms: &[Form]) -> Option<Self> {
        let mut span = Self(BTreeMap::new());
        for form in forms {
            let rest = span.reduce(form.clone());
            span.0.insert(rest.terms().last()?.0, rest);
        }
        Some(span)
    }

    fn reduce(&self, mut form: Form) -> Form {
        while let Some((atom, weight)) = form.terms().last()
            && let Some(row) = self.0.get(atom)
        {
            form = &form - &row.scaled(&(weight / leading(row)));
        }
        form
    }

    fn contains(&self, form: Form) -> bool {
        self.reduce(form).is_zero()
    }

    /// The absolute value of the determinant, if there are as many forms as atoms.
    fn volume(&self) -> Rational {
        self.0.values().fold(Rational::ONE, |product, row| product * leading(row)).abs()
    }
}

fn leading(form: &Form) -> &Rational {
    &form.terms()[form.terms().len() - 1].1
}
