//! A claim with `sort`, `min`, `max`, `abs` or comparisons, as one rational function on each of
//! some cones.

use std::cell::RefCell;
use std::cmp::Ordering;

use itertools::Itertools;

use super::claim::{ClaimError, read};
use super::coordinates::Coordinates;
use super::fraction::Fraction;
use super::options::Obstacle;
use crate::base::budget::Budget;
use crate::model::cone::{Cone, Vector, negated};
use crate::model::graph::NodeId;
use crate::model::orbit::formula::Formula;
use crate::{Algorithm, Matrix, Rational};

/// Cuts the cone of `node` until no comparison of the claim has both signs. Each cone comes with
/// what the claim is there, in the spec's coordinates.
pub(super) fn cases(
    algorithm: &Algorithm,
    claim: &str,
    (node, coordinates): (NodeId, Option<&Coordinates>),
    budget: &mut Budget,
) -> Result<Vec<(Cone, Formula)>, ClaimError> {
    let mut open =
        algorithm.recurrent(node).solid(budget).map_err(Obstacle::from)?.into_iter().collect_vec();
    let mut cases = Vec::new();
    while let Some(cone) = open.pop() {
        budget.spend(20_000 + 1000 * claim.len()).map_err(Obstacle::from)?;
        let asked = RefCell::new(ConeOracle { cone: &cone, budget, cut: None, spent: false });
        let formulas = read(algorithm, claim, &|formula| match coordinates {
            Some(coordinates) => asked.borrow_mut().sign(&coordinates.inward(formula, false)),
            None => asked.borrow_mut().sign(formula),
        });
        match asked.into_inner() {
            ConeOracle { spent: true, .. } => return Err(Obstacle::Budget.into()),
            ConeOracle { cut: Some(row), .. } => {
                for side in [negated(&row), row] {
                    open.extend(cone.meet(&[side], budget).map_err(Obstacle::from)?);
                }
            }
            _ => {
                let mut formulas = formulas?;
                cases.push((cone, formulas.swap_remove(node as usize % formulas.len())));
            }
        }
    }
    Ok(cases)
}

/// Answers the comparisons of a claim for a whole cone.
struct ConeOracle<'a> {
    cone: &'a Cone,
    budget: &'a mut Budget,
    /// A form that has both signs on the cone.
    cut: Option<Vector>,
    spent: bool,
}

impl ConeOracle<'_> {
    /// The sign of `formula` almost everywhere on the cone. Without one, the reading stops.
    fn sign(&mut self, formula: &Formula) -> Result<Ordering, &'static str> {
        let units = Matrix::identity(self.cone.dimension());
        let x = units.rows().iter().map(|row| Fraction::linear(row)).collect_vec();
        let function = Fraction::of(formula, &x, self.budget);
        self.spent = function.is_err();
        let function = function.ok().flatten().ok_or("division by zero")?;
        let mut sign = function.coefficient.cmp(&Rational::ZERO);
        for (factor, _) in function.factors.iter().filter(|(_, exponent)| *exponent % 2 != 0) {
            let row = factor
                .as_linear()
                .ok_or("a claim may compare only linear forms, such as x[1] + x[2] and x[3]")?;
            match self.cone.signs(&row) {
                (Ordering::Less, Ordering::Greater) => {
                    self.cut = Some(row);
                    return Err("it has both signs");
                }
                (Ordering::Less, _) => sign = sign.reverse(),
                _ => {}
            }
        }
        Ok(sign)
    }
}
