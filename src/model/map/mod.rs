//! Piecewise linear maps, with a cone for each state.

mod dependence;
mod exchange;
mod form;
mod frame;
mod merge;
mod piece;
mod reading;
mod simplicial;
mod spelling;

pub(crate) use dependence::Dependence;
pub(crate) use exchange::Exchange;
pub(crate) use form::{Atom, Form};
pub(crate) use frame::{Frame, Unframed};
pub(crate) use piece::{Oracle, Outcome, Piece};
pub(crate) use simplicial::Outlet;
pub(crate) use spelling::Spelling;

use std::sync::Arc;

use crate::Algorithm;
use crate::base::number::Rational;
use crate::model::graph::NodeId;

/// The two things a map can do that are not linear. Each reads only earlier operations.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    /// Output k is the k-th smallest of the forms; equal ones keep their order. Also `min`, `max`.
    Sort(Vec<Form>),
    /// The one output is `dividend − floor(dividend / divisor) · divisor`.
    Remainder { dividend: Form, divisor: Form },
}

/// When a case applies. `not` has been pushed down to the comparisons.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Condition {
    /// `form > 0` if `strict`, else `form ≥ 0`.
    Positive { form: Form, strict: bool },
    /// All hold. With none, it is always true.
    All(Vec<Condition>),
    /// At least one holds. With none, it is never true.
    Any(Vec<Condition>),
}

impl Condition {
    pub(crate) const ALWAYS: Self = Self::All(Vec::new());

    pub(crate) fn negated(&self) -> Self {
        let each = |parts: &[Self]| parts.iter().map(Self::negated).collect();
        match self {
            Self::Positive { form, strict } => Self::Positive { form: -form, strict: !strict },
            Self::All(parts) => Self::Any(each(parts)),
            Self::Any(parts) => Self::All(each(parts)),
        }
    }
}

/// `floor(dividend / divisor)`, or minus that.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Digit {
    pub(crate) dividend: Form,
    pub(crate) divisor: Form,
    pub(crate) negated: bool,
}

/// `when condition step tuple -> next`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Case {
    pub(crate) condition: Condition,
    /// The new coordinates: as many as the dimension.
    pub(crate) step: Vec<Form>,
    pub(crate) next: NodeId,
    /// Which case of the spec it comes from, from 0. A case in which a denominator or the argument
    /// of `abs` changes sign becomes one case for each sign, all with the same number.
    pub(crate) number: usize,
    /// The quotients that the spec writes. `run` prints them, and the step does not read them.
    pub(crate) digits: Vec<Digit>,
}

impl Case {
    /// A case with the number 0 and no digits, which leads to the first state.
    pub(crate) fn new(condition: Condition, step: Vec<Form>) -> Self {
        Self { condition, step, next: 0, number: 0, digits: Vec::new() }
    }
}

/// The rows a of the inequalities ⟨a, x⟩ ≥ 0 that cut a closed cone out of a larger one.
pub(crate) type Inequalities = Vec<Vec<Rational>>;

/// A state of a map: a cone, and the cases that are tried in order at a point of it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct State {
    /// A map with one state need not name it.
    pub(crate) name: Option<String>,
    pub(crate) dimension: usize,
    /// Cuts the domain out of the positive cone. `sorted` is the rows `x[k+1] − x[k]`.
    pub(crate) domain: Inequalities,
    /// Whether the domain is cut out of all space, so that coordinates may be negative. That is so
    /// only in a map [as written](Map::written).
    pub(crate) signed: bool,
    /// Cuts the absorbing cone out of the domain.
    pub(crate) absorbing: Option<Inequalities>,
    /// The sorts and remainders of all the cases, each once. An operation is evaluated only when a
    /// form that reads its output is.
    pub(crate) operations: Vec<Operation>,
    pub(crate) cases: Vec<Case>,
}

/// A piecewise linear map. One that a user holds has been validated.
///
/// Its cones have interior and lie in the positive cone. If those of the spec do not, the map is
/// that of the spec in other coordinates.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Map {
    pub(crate) dimension: usize,
    /// Whether the cases may leave points of the domain uncovered.
    pub(crate) partial: bool,
    /// Orbits start at the first.
    pub(crate) states: Vec<State>,
    pub(crate) spelling: Spelling,
    /// The map in the coordinates of the spec, and the change of coordinates at each state. `None`
    /// if this map is in those coordinates.
    pub(crate) written: Option<Arc<(Algorithm, Vec<Arc<Frame>>)>>,
}

impl std::hash::Hash for Map {
    fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
        self.states.hash(hasher);
    }
}

impl Map {
    pub(crate) fn new(states: Vec<State>, partial: bool) -> Self {
        let dimension = states[0].dimension;
        Self { dimension, partial, states, spelling: Spelling::default(), written: None }
    }

    /// The dimension of its cones: one more than that of a chart.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The number of cases, after `for` has repeated them.
    pub fn case_count(&self) -> usize {
        self.cases().map(|case| case.number + 1).max().unwrap_or(0)
    }

    /// Whether the cases may leave points of the domain uncovered.
    pub fn is_partial(&self) -> bool {
        self.partial
    }

    pub(crate) fn state(&self, state: NodeId) -> &State {
        &self.states[state as usize]
    }

    /// Its state, if it has just one.
    pub(crate) fn only_state(&self) -> Option<&State> {
        self.states.first().filter(|_| self.states.len() == 1)
    }

    /// The cases of all states.
    pub(crate) fn cases(&self) -> impl Iterator<Item = &Case> {
        self.states.iter().flat_map(|state| &state.cases)
    }

    pub(crate) fn has_absorbing_cone(&self) -> bool {
        self.states.iter().any(|state| state.absorbing.is_some())
    }

    /// The same map, with no absorbing cone stated.
    pub(crate) fn without_absorbing(&self) -> Self {
        let mut map = self.clone();
        map.states.iter_mut().for_each(|state| state.absorbing = None);
        map
    }

    /// The rows of `domain sorted`: each coordinate is at most the next.
    pub(crate) fn sorted_domain(dimension: usize) -> Inequalities {
        let rise = |k: usize| {
            let mut row = vec![Rational::ZERO; dimension];
            (row[k - 1], row[k]) = (Rational::NEG_ONE, Rational::ONE);
            row
        };
        (1..dimension).map(rise).collect()
    }
}
