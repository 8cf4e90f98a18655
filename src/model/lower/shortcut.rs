//! Subtractions that may be done before the map gets to them, as its orbit is not changed by that.
//!
//! Without them Jacobi-Perron's map has no finite graph: k subtractions from `x[2]` leave the cone
//! `x[3] ≥ x[2] + k·x[1]`, a new one for each k. `docs/mathematics/maps.md` proves both kinds sound.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::division::{RemainderShortcut, subtraction};
use super::simplex::Simplex;
use crate::base::budget::{Budget, Spent};
use crate::base::matrix::{Matrix, dot};
use crate::base::number::{Rational, primitive};
use crate::base::numbering::Numbering;
use crate::model::cone::fractions;
use crate::model::graph::NodeId;
use crate::model::map::{Case, Dependence, Form, Map, Operation, Outcome, State};

/// A subtraction, and why it may be done early.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shortcut {
    /// x − ⟨divisor, x⟩·direction. It changes a quotient, and the map sees no other change.
    Division { divisor: Vec<Rational>, direction: Vec<Rational> },
    /// It is the step of this case, which commutes with every case before it.
    Case(usize),
}

impl Shortcut {
    pub(super) fn forward(&self, state: &State) -> Matrix {
        let row = |form: &Form| form.coefficients(state.dimension).expect("the step is linear");
        match self {
            Self::Division { divisor, direction } => subtraction(divisor, direction),
            Self::Case(case) => {
                Matrix::from_rows(state.cases[*case].step.iter().map(row).collect())
            }
        }
    }
}

/// Finds the shortcut that is due on a simplex. The shortcuts of one state are all of one kind.
pub(super) struct Shortcuts<'a> {
    map: &'a Map,
    /// Each shortcut with its state: those of cases from the start, and the others once they are taken.
    pub(super) listed: Numbering<(NodeId, Shortcut)>,
    /// For each state and each of its commuting cases, a copy of the state with that case alone.
    cases: Vec<Vec<State>>,
    /// The shortcuts of remainders that each dependence allows.
    divisions: FxHashMap<Rc<Dependence>, Rc<[RemainderShortcut]>>,
    /// For each state whose dependence asks nothing about the simplex, that dependence.
    constant: FxHashMap<NodeId, (Rc<Dependence>, Rc<[RemainderShortcut]>)>,
}

/// The index of a shortcut, its matrix and where it leads.
type Taken = (usize, Rc<Matrix>, Simplex);

impl<'a> Shortcuts<'a> {
    pub(super) fn of(map: &'a Map) -> Self {
        let mut listed = Numbering::default();
        let cases = |(id, state): (NodeId, &State)| {
            let staying = state.cases.iter().take_while(|case| case.next == id).count();
            let commuting = Some(commuting_cases(state).min(staying)).filter(|&count| count > 1);
            let alone = |case: usize| {
                listed.number((id, Shortcut::Case(case)));
                State { cases: vec![state.cases[case].clone()], ..state.clone() }
            };
            (0..commuting.unwrap_or(0)).map(alone).collect()
        };
        let cases = (0..).zip(&map.states).map(cases).collect();
        Self { map, listed, cases, divisions: FxHashMap::default(), constant: FxHashMap::default() }
    }

    /// Takes the first that is due on all of the simplex, and that has an `image`.
    pub(super) fn take(
        &mut self,
        simplex: &Simplex,
        image: fn(&Simplex, &Matrix) -> Option<Simplex>,
        budget: &mut Budget,
    ) -> Result<Option<Taken>, Spent> {
        let (id, d) = (simplex.state, self.map.dimension);
        for (case, alone) in self.cases[id as usize].iter().enumerate() {
            if let Ok(Outcome::Piece(piece)) = simplex.ask(alone, budget)?
                && let Some(next) = image(simplex, &piece.forward)
            {
                let index = self.listed.number((id, Shortcut::Case(case)));
                return Ok(Some((index as usize, piece.forward.into(), next)));
            }
        }
        let divides = |operation: &Operation| matches!(operation, Operation::Remainder { .. });
        if !self.cases[id as usize].is_empty() || !self.map.state(id).operations.iter().any(divides)
        {
            return Ok(None);
        }
        let (dependence, divisions) = self.divisions(simplex, budget)?;
        budget.spend(divisions.len() * d * d)?;
        for division in divisions.iter().filter(|division| division.is_due(simplex)) {
            if let Some(next) = image(simplex, &division.forward)
                && dependence.is_decided_alike(&mut next.interior())
            {
                let index = self.listed.number((id, division.shortcut.clone()));
                return Ok(Some((index as usize, division.forward.clone(), next)));
            }
        }
        Ok(None)
    }

    fn divisions(
        &mut self,
        simplex: &Simplex,
        budget: &mut Budget,
    ) -> Result<(Rc<Dependence>, Rc<[RemainderShortcut]>), Spent> {
        if let Some(known) = self.constant.get(&simplex.state) {
            return Ok(known.clone());
        }
        let mut interior = simplex.interior();
        let dependence = Rc::new(self.map.state(simplex.state).dependence(&mut interior));
        budget.spend(simplex.cost(2 * interior.questions + dependence.seen.len()))?;
        if !self.divisions.contains_key(&dependence) {
            self.divisions
                .insert(dependence.clone(), RemainderShortcut::all(&dependence, budget)?.into());
        }
        let found = (dependence.clone(), self.divisions[&dependence].clone());
        self.constant.extend((interior.questions == 0).then(|| (simplex.state, found.clone())));
        Ok(found)
    }
}

/// How many of the first cases subtract multiples of one divisor, which they leave as it is, and
/// have conditions that the others leave as they are.
fn commuting_cases(state: &State) -> usize {
    let d = state.dimension;
    let mut taken: Vec<Subtraction> = Vec::new();
    for case in state.cases.iter().take(d) {
        let Some(next) = Subtraction::of(case, d) else { break };
        let commutes = |other: &Subtraction| {
            other.divisor == next.divisor && other.is_blind_to(&next) && next.is_blind_to(other)
        };
        if !taken.iter().all(commutes) {
            break;
        }
        taken.push(next);
    }
    taken.len()
}

/// A case with the step x − ⟨divisor, x⟩·direction. Neither vector has a negative entry.
struct Subtraction {
    compared: Vec<Vec<Rational>>,
    divisor: Vec<Rational>,
    direction: Vec<Rational>,
}

impl Subtraction {
    fn of(case: &Case, d: usize) -> Option<Self> {
        let loss = |(k, form): (usize, &Form)| (&Form::coordinate(k) - form).coefficients(d);
        let losses: Vec<_> = case.step.iter().enumerate().map(loss).collect::<Option<_>>()?;
        let nonzero = |entry: &Rational| !entry.is_zero();
        let divisor = fractions(&primitive(losses.iter().find(|row| row.iter().any(nonzero))?));
        let place = divisor.iter().position(nonzero)?;
        let direction: Vec<_> = losses.iter().map(|row| &row[place] / &divisor[place]).collect();
        let is_multiple = |(row, share): (&Vec<Rational>, &Rational)| {
            row.iter()
                .zip(&divisor)
                .all(|(entry, unit)| *entry == share * unit && *entry >= Rational::ZERO)
        };
        let compared = case.condition.compared().into_iter().map(|form| form.coefficients(d));
        let compared = compared.collect::<Option<_>>()?;
        let sound =
            losses.iter().zip(&direction).all(is_multiple) && dot(&divisor, &direction).is_zero();
        sound.then_some(Self { compared, divisor, direction })
    }

    fn is_blind_to(&self, other: &Self) -> bool {
        self.compared.iter().all(|row| dot(row, &other.direction).is_zero())
    }
}
