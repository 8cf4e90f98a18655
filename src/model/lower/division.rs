//! The shortcuts that lower a quotient: they take the divisor from the dividend, along a direction
//! that the step sees in no other way.

use std::rc::Rc;

use super::shortcut::Shortcut;
use super::simplex::{Simplex, cleared};
use crate::base::budget::{Budget, Spent};
use crate::base::matrix::{Matrix, add_multiple, dot};
use crate::base::number::{Rational, primitive};
use crate::model::cone::{System, fractions};
use crate::model::map::Dependence;

type Row = Vec<Rational>;

/// A shortcut that the dependence of the step allows.
pub(super) struct RemainderShortcut {
    pub(super) shortcut: Shortcut,
    pub(super) forward: Rc<Matrix>,
    divisor: Vec<i64>,
    /// The size of the dividend, less the divisor.
    excess: Vec<i64>,
}

impl RemainderShortcut {
    /// One for each division of the dependence that has such a direction.
    pub(super) fn all(dependence: &Dependence, budget: &mut Budget) -> Result<Vec<Self>, Spent> {
        let mut all = Vec::new();
        for division in dependence.divisions.iter().filter(|division| division.certain) {
            let (dividend, divisor) = (&division.dividend, &division.divisor);
            if dividend.is_linear && divisor.is_linear {
                all.extend(Self::of(dependence, &dividend.row, &divisor.row, budget)?);
            }
        }
        Ok(all)
    }

    fn of(
        dependence: &Dependence,
        dividend: &Row,
        divisor: &Row,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Spent> {
        let d = dividend.len();
        budget.spend(10 * d * (dependence.seen.len() + 4 * dependence.divisions.len()))?;
        // The same quotient may be asked for again, as for its parity.
        let others = dependence.divisions.iter().map(|other| &other.dividend.row);
        let others = others.filter(|other| !is_spanned(other, dividend, divisor));
        let terms = |row: &Row| {
            primitive(row).into_iter().enumerate().filter(|(_, entry)| !entry.is_zero()).collect()
        };
        let mut system = System::new(d);
        for row in dependence.seen.iter().chain(others) {
            system.require(terms(row), false);
            system.require(terms(&row.iter().map(|entry| -entry).collect()), false);
        }
        system.require(terms(dividend), true);
        if !system.solve(budget)? {
            return Ok(None);
        }
        // The sum of the coordinates must fall, so a negative quotient is raised.
        let along = fractions(system.solution());
        let sum = along.iter().fold(Rational::ZERO, |sum, entry| sum + entry);
        if sum.is_zero() {
            return Ok(None);
        }
        let sign = if sum > Rational::ZERO { Rational::ONE } else { Rational::NEG_ONE };
        let rise = dot(dividend, &along) * &sign;
        let direction: Row = along.iter().map(|entry| entry / &rise).collect();
        let mut excess: Row = divisor.iter().map(|entry| -entry).collect();
        add_multiple(&mut excess, &sign, dividend);
        let (Ok(small), Ok(excess)) = (cleared(divisor), cleared(&excess)) else { return Ok(None) };
        Ok(dependence.is_blind_to(divisor, &direction).then(|| Self {
            forward: subtraction(divisor, &direction).into(),
            shortcut: Shortcut::Division { divisor: divisor.clone(), direction },
            divisor: small,
            excess,
        }))
    }

    /// Whether the quotient is not 0 anywhere on the simplex.
    pub(super) fn is_due(&self, simplex: &Simplex) -> bool {
        simplex.sign(&self.excess).is_some_and(|sign| sign.is_ge())
            && simplex.sign(&self.divisor).is_some_and(|sign| sign.is_gt())
    }
}

/// The matrix of x − ⟨divisor, x⟩·direction.
pub(super) fn subtraction(divisor: &[Rational], direction: &[Rational]) -> Matrix {
    let entry =
        |row, column| Rational::from(u8::from(row == column)) - &direction[row] * &divisor[column];
    Matrix::from_fn(divisor.len(), entry)
}

/// Whether `row` is a multiple of `first` plus one of `second`.
fn is_spanned(row: &Row, first: &Row, second: &Row) -> bool {
    let without = |row: &Row, other: &Row| {
        let mut rest = row.clone();
        if let Some(k) = other.iter().position(|entry| !entry.is_zero()) {
            add_multiple(&mut rest, &-(&row[k] / &other[k]), other);
        }
        rest
    };
    without(&without(row, second), &without(first, second)).iter().all(Rational::is_zero)
}
