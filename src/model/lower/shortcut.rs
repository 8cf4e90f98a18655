//! Subtractions that may be done before the map gets to them, as its orbit is not changed by that.
//!
//! Without them Jacobi-Perron's map has no finite graph: k subtractions from `x[2]` leave the cone
//! `x[3] ≥ x[2] + k·x[1]`, a new one for each k. `docs/mathematics/maps.md` proves both kinds sound.

use crate::base::budget::{Budget, Spent};
use crate::base::matrix::dot;
use crate::base::number::{Rational, primitive};
use crate::model::cone::{System, fractions};
use crate::model::graph::NodeId;
use crate::model::map::{Atom, Case, Condition, Form, Map, Operation, State};

/// The subtraction x − ⟨divisor, x⟩·direction, and why it may be done early.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Shortcut {
    /// It lowers the quotient of this remainder by 1, and the map sees no other change.
    Remainder { operation: usize, direction: Vec<Rational> },
    /// It is the step of this case, which commutes with every case before it.
    Case(usize),
}

impl Shortcut {
    /// The subtraction as a state with one case, which applies where it is due.
    pub(crate) fn as_state(&self, state: &State) -> State {
        let case = match self {
            Self::Case(case) => state.cases[*case].clone(),
            Self::Remainder { operation, direction } => {
                let arguments = state.operations[*operation].arguments();
                let lowered = |(k, share)| &Form::coordinate(k) - &arguments[1].scaled(share);
                let positive = |form, strict| Condition::Positive { form, strict };
                let due = positive(arguments[0] - arguments[1], false);
                let due = Condition::All(vec![positive(arguments[1].clone(), true), due]);
                Case::new(due, direction.iter().enumerate().map(lowered).collect())
            }
        };
        State { cases: vec![case], ..state.clone() }
    }
}

/// The shortcuts of each state. Those of one state are all of one kind.
pub(super) fn shortcuts(map: &Map, budget: &mut Budget) -> Result<Vec<(NodeId, Shortcut)>, Spent> {
    let mut all = Vec::new();
    for (id, state) in (0..).zip(&map.states) {
        all.extend(of_state(id, state, budget)?.into_iter().map(|shortcut| (id, shortcut)));
    }
    Ok(all)
}

fn of_state(id: NodeId, state: &State, budget: &mut Budget) -> Result<Vec<Shortcut>, Spent> {
    let staying = state.cases.iter().take_while(|case| case.next == id).count();
    let commuting = commuting_cases(state).min(staying);
    if commuting > 1 {
        return Ok((0..commuting).map(Shortcut::Case).collect());
    }
    let mut found = Vec::new();
    for operation in 0..state.operations.len() {
        let direction = unseen_direction(state, operation, budget)?;
        found.extend(direction.map(|direction| Shortcut::Remainder { operation, direction }));
    }
    Ok(found)
}

/// A direction that raises the dividend of a remainder by 1 and changes no other form of the map.
fn unseen_direction(
    state: &State,
    operation: usize,
    budget: &mut Budget,
) -> Result<Option<Vec<Rational>>, Spent> {
    let d = state.dimension;
    let Operation::Remainder { dividend, divisor } = &state.operations[operation] else {
        return Ok(None);
    };
    let (Some(row), Some(_)) = (dividend.coefficients(d), divisor.coefficients(d)) else {
        return Ok(None);
    };
    let arguments = state.operations.iter().flat_map(Operation::arguments);
    let cases =
        state.cases.iter().flat_map(|case| case.condition.compared().into_iter().chain(&case.step));
    let mut system = System::new(d);
    for form in arguments.chain(cases) {
        budget.spend(10 * form.terms().len())?;
        let plain = form.terms().iter().filter_map(|(atom, weight)| match atom {
            Atom::Coordinate(k) => Some((*k, weight.clone())),
            Atom::Output { .. } => None,
        });
        let (letters, weights): (Vec<_>, Vec<_>) = plain.unzip();
        let terms: Vec<_> = letters.into_iter().zip(primitive(&weights)).collect();
        let is_dividend = std::ptr::eq(form, dividend);
        if !is_dividend {
            system.require(terms.iter().map(|(k, weight)| (*k, -weight)).collect(), false);
        }
        system.require(terms, is_dividend);
    }
    Ok(system.solve(budget)?.then(|| {
        let direction = fractions(system.solution());
        let rise = dot(&row, &direction);
        direction.iter().map(|entry| entry / &rise).collect()
    }))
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
