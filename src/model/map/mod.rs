//! Piecewise linear maps of a cone.

mod form;
mod piece;

pub(crate) use form::{Atom, Form};
pub(crate) use piece::{Oracle, Outcome, Piece};

use crate::base::number::Rational;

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

/// `when condition step tuple`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Case {
    pub(crate) condition: Condition,
    /// The new coordinates: as many as the dimension.
    pub(crate) step: Vec<Form>,
}

/// The rows a of the inequalities ⟨a, x⟩ ≥ 0 that cut a closed cone out of a larger one.
pub(crate) type Inequalities = Vec<Vec<Rational>>;

/// A piecewise linear map: cases tried in order on a cone. One that a user holds has been validated.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Map {
    pub(crate) dimension: usize,
    /// Cuts the domain out of the positive cone. `sorted` is the rows `x[k+1] − x[k]`.
    pub(crate) domain: Inequalities,
    /// Cuts the absorbing cone out of the domain.
    pub(crate) absorbing: Option<Inequalities>,
    /// Whether the cases may leave points of the domain uncovered.
    pub(crate) partial: bool,
    /// Shared by the cases, none twice. One is evaluated only where a form that names it is.
    pub(crate) operations: Vec<Operation>,
    pub(crate) cases: Vec<Case>,
}

impl Map {
    /// The number of coordinates.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The number of cases, after `for` has repeated them.
    pub fn case_count(&self) -> usize {
        self.cases.len()
    }

    /// Whether the cases may leave points of the domain uncovered.
    pub fn is_partial(&self) -> bool {
        self.partial
    }

    /// The same map, with no absorbing cone stated.
    pub(crate) fn without_absorbing(&self) -> Self {
        Self { absorbing: None, ..self.clone() }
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
