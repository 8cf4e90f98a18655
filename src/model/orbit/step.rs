//! One step of an algorithm: the definition that every faster form is tested against.

use std::fmt;

use itertools::Itertools;

use super::basis::Undecided;
use super::exact_point::ExactPoint;
use super::start::{StartError, check_domain, check_shape, lifted};
use crate::Algorithm;
use crate::base::matrix::Matrix;
use crate::base::number::Rational;
use crate::model::branch::Branch;
use crate::model::graph::{Arrow, Letter, NodeId, Side};
use crate::model::map::Outcome;

/// A point, and the node or state that it is in.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Point {
    /// The node of a graph, or the state of a map.
    pub node: NodeId,
    /// The coordinates.
    pub x: Vec<Rational>,
}

impl Point {
    /// The point `x` at `node`.
    pub fn new(node: NodeId, x: impl IntoIterator<Item: Into<Rational>>) -> Self {
        Self { node, x: x.into_iter().map(Into::into).collect() }
    }
}

/// Which way a step went.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Choice {
    /// An arrow of a graph.
    Arrow {
        /// Which arrow of its node.
        side: Side,
        /// The larger letter, before relabelling.
        winner: Letter,
        /// The letter subtracted from it.
        loser: Letter,
    },
    /// The case of a map with this index.
    Case(usize),
}

impl Choice {
    pub(crate) fn of(branch: &Branch) -> Self {
        match branch {
            Branch::Arrow(arrow) => arrow.into(),
            Branch::Piece(piece) => Self::Case(piece.number),
        }
    }
}

impl From<&Arrow<'_>> for Choice {
    fn from(&Arrow { side, winner, loser, .. }: &Arrow) -> Self {
        Self::Arrow { side, winner, loser }
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Arrow { winner, loser, .. } => write!(f, "{} beats {}", winner + 1, loser + 1),
            Self::Case(index) => write!(f, "case {}", index + 1),
        }
    }
}

/// Why an orbit ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, thiserror::Error)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Stop {
    /// It has as many steps as were asked for.
    #[error("the step limit is reached")]
    Steps,
    /// The loser or a divisor is 0, or the step would only reorder a point with a 0. In a chart or a
    /// signed domain a reordering is a step, and only a fixed point with a 0 ends the orbit.
    #[error("a zero coordinate keeps the step from making progress")]
    Zero,
    /// No case of a map applies.
    #[error("the point is outside every case of the map")]
    Outside,
    /// A comparison of real numbers is a tie, or closer than the largest precision can tell.
    #[error("the next step cannot be settled: it meets a tie, or needs more precision")]
    Undecided,
    /// The orbit has used up its budget.
    #[error("the orbit has outgrown its budget")]
    Budget,
    /// The caller cancelled the run.
    #[error("the run was interrupted")]
    Cancelled,
}

impl From<Undecided> for Stop {
    fn from(_: Undecided) -> Self {
        Self::Undecided
    }
}

/// A step that was taken.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// Where it leads.
    pub next: Point,
    /// Which way it went.
    pub choice: Choice,
    /// The induction matrix M, with M·x' = x. In a chart, M·(x', 1) is a multiple of (x, 1).
    pub matrix: Matrix,
}

/// Why there is no step from a point.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StepError {
    /// The point is not one of the algorithm's.
    #[error(transparent)]
    Start(#[from] StartError),
    /// The orbit ends at the point.
    #[error(transparent)]
    Stopped(#[from] Stop),
}

/// Takes one exact step.
///
/// ```
/// use mcfc::exact::{Point, step};
///
/// let euclid = mcfc::graph::Graph::rauzy_class(&[1, 0])?.into();
/// assert_eq!(step(&euclid, &Point::new(0, [12, 18]))?.next, Point::new(0, [12, 6]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn step(algorithm: &Algorithm, point: &Point) -> Result<Step, StepError> {
    let algorithm = algorithm.as_written();
    check_shape(algorithm, point.node, point.x.len())?;
    let mut exact = ExactPoint::rational(lifted(algorithm, point.x.clone()));
    check_domain(algorithm, point.node, &mut exact)?;
    let branch = take(algorithm, point.node, &mut exact)?;
    let matrix = branch.induction(algorithm.dimension()).ok_or(Stop::Outside)?;
    let next = Point { node: branch.next(), x: algorithm.spelling().shown(&exact.parts[0]) };
    Ok(Step { next, choice: Choice::of(&branch), matrix })
}

/// Takes one step from `exact`, in place.
pub(super) fn take<'a>(
    algorithm: &'a Algorithm,
    state: NodeId,
    exact: &mut ExactPoint,
) -> Result<Branch<'a>, Stop> {
    let branch = choose(algorithm, state, exact)?;
    follow(algorithm, state, &branch, exact).map(|()| branch)
}

/// The branch that `state` takes at `exact`.
pub(super) fn choose<'a>(
    algorithm: &'a Algorithm,
    state: NodeId,
    exact: &mut ExactPoint,
) -> Result<Branch<'a>, Stop> {
    match algorithm.branch(state, exact)? {
        Outcome::Piece(branch) => Ok(branch),
        Outcome::Outside => Err(Stop::Outside),
        Outcome::ZeroDivisor => Err(Stop::Zero),
    }
}

/// Applies `branch` to `exact`, unless the orbit ends there with [`Stop::Zero`].
pub(super) fn follow(
    algorithm: &Algorithm,
    state: NodeId,
    branch: &Branch,
    exact: &mut ExactPoint,
) -> Result<(), Stop> {
    let image = exact.parts.iter().map(|x| branch.apply(x)).collect_vec();
    let is_stuck = match exact.zeros()? {
        0 => false,
        zeros if zeros == exact.dimension() => true,
        _ if algorithm.lies_in_positive_cone() => exact.is_reordering(&image)?,
        _ if branch.next() != state => false,
        _ if algorithm.spelling().chart && exact.basis.bits().is_none() => {
            exact.is_parallel(&image)
        }
        // An irrational fixed point goes on while its vector shrinks: its expansion is periodic.
        _ => exact.equals(&image)?,
    };
    if is_stuck {
        return Err(Stop::Zero);
    }
    exact.parts = image;
    Ok(())
}
