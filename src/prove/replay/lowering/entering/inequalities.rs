//! Homogeneous linear inequalities, solved exactly by the simplex method with Bland's rule.

use crate::base::budget::{Budget, Spent};
use crate::base::matrix::add_multiple;
use crate::base::number::Rational;

/// A constant, and then the coefficient of each parameter.
type Affine = Vec<Rational>;

/// The unknowns and the slacks, written in as many parameters as there are unknowns. The point at
/// which all parameters are 0 is the candidate for a solution.
#[derive(Clone)]
pub(super) struct Inequalities {
    unknowns: Vec<Affine>,
    /// None may be negative.
    slacks: Vec<Affine>,
    /// The slack that each parameter is. One that is none may have either sign.
    parameters: Vec<Option<usize>>,
}

impl Inequalities {
    pub(super) fn new(count: usize) -> Self {
        let unknown = |k| (0..=count).map(|place| u8::from(place == k).into()).collect();
        let unknowns = (1..=count).map(unknown).collect();
        Self { unknowns, slacks: Vec::new(), parameters: vec![None; count] }
    }

    /// Adds Σ weight·unknown ≥ 0. A solution can be scaled up, so > 0 is taken as ≥ 1.
    pub(super) fn add<'a>(
        &mut self,
        terms: impl Iterator<Item = (usize, &'a Rational)>,
        strict: bool,
    ) {
        let mut slack = vec![Rational::ZERO; 1 + self.unknowns.len()];
        slack[0] -= Rational::from(u8::from(strict));
        terms.for_each(|(k, weight)| add_multiple(&mut slack, weight, &self.unknowns[k]));
        self.slacks.push(slack);
    }

    pub(super) fn value(&self, unknown: usize) -> &Rational {
        &self.unknowns[unknown][0]
    }

    /// Whether there is a solution. If so, the candidate is one.
    pub(super) fn solve(&mut self, budget: &mut Budget) -> Result<bool, Spent> {
        loop {
            let size = (self.unknowns.len() + self.slacks.len()) * self.unknowns.len();
            budget.spend(8 * size)?;
            let Some(low) = self.slacks.iter().position(|slack| slack[0] < Rational::ZERO) else {
                return Ok(true);
            };
            let can_raise = |&k: &usize| match self.parameters[k] {
                Some(_) => self.slacks[low][k + 1] > Rational::ZERO,
                None => !self.slacks[low][k + 1].is_zero(),
            };
            let raising = (0..self.parameters.len()).filter(can_raise);
            // Otherwise the slack is a negative number plus terms that are not positive.
            let Some(k) = raising.min_by_key(|&k| self.parameters[k]) else { return Ok(false) };
            self.exchange(k, low);
        }
    }

    /// Makes a slack the parameter `k`.
    fn exchange(&mut self, k: usize, slack: usize) {
        let rate = self.slacks[slack][k + 1].clone();
        let mut old: Affine = self.slacks[slack].iter().map(|entry| -entry / &rate).collect();
        old[k + 1] = Rational::ONE / rate;
        for affine in self.unknowns.iter_mut().chain(&mut self.slacks) {
            let weight = std::mem::take(&mut affine[k + 1]);
            add_multiple(affine, &weight, &old);
        }
        self.parameters[k] = Some(slack);
    }
}
