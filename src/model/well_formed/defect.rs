//! What can be wrong with a map.

use crate::base::number::Rational;
use crate::model::cone::Vector;

/// A fault of one state of a map. Each `point` is a small integer point of the domain that shows it, and each
/// `image` is where the map sends that point.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Defect {
    /// The domain has no interior. Nothing else is examined.
    EmptyDomain,
    /// The absorbing cone has no interior.
    EmptyAbsorbing,
    /// No case applies on a set of positive measure, and the map is not `partial`.
    Gap { point: Vector },
    /// A warning: some points have no case, but only where a comparison is a tie.
    TieGap { point: Vector },
    /// The divisor of `operation` is negative at the point, or 0 on an open set around it.
    Divisor { case: usize, operation: usize, point: Vector, divisor: Rational },
    /// The linear piece at the point is not invertible.
    Singular { case: usize, point: Vector, image: Vec<Rational> },
    /// Coordinate `letter` of the image is negative.
    Negative { case: usize, letter: usize, point: Vector, image: Vec<Rational> },
    /// The image breaks inequality `row` of the domain.
    LeavesDomain { case: usize, row: usize, point: Vector, image: Vec<Rational> },
    /// The point is in the absorbing cone, and its image breaks inequality `row` of that cone.
    LeavesAbsorbing { case: usize, row: usize, point: Vector, image: Vec<Rational> },
    /// A warning: the case applies nowhere.
    Unreachable { case: usize },
    /// A warning: the piece at the point has a determinant other than ±1.
    Determinant { case: usize, point: Vector, determinant: Rational },
    /// The budget ran out, on this case if there is one, so the map is not known to be well formed.
    Budget { case: Option<usize> },
}

impl Defect {
    /// The case that is to blame.
    pub(crate) fn case(&self) -> Option<usize> {
        match self {
            Self::EmptyDomain | Self::EmptyAbsorbing | Self::Gap { .. } | Self::TieGap { .. } => {
                None
            }
            Self::Divisor { case, .. }
            | Self::Singular { case, .. }
            | Self::Negative { case, .. }
            | Self::LeavesDomain { case, .. }
            | Self::LeavesAbsorbing { case, .. }
            | Self::Unreachable { case }
            | Self::Determinant { case, .. } => Some(*case),
            Self::Budget { case } => *case,
        }
    }

    /// Whether the map must be refused. The other defects are warnings.
    pub(crate) fn is_error(&self) -> bool {
        !matches!(self, Self::TieGap { .. } | Self::Unreachable { .. } | Self::Determinant { .. })
    }
}
