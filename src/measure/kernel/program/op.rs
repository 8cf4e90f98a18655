//! The operations of a program. Their operands are rows.

/// A linear combination, as pairs of a row and its coefficient.
pub(super) type Terms = Vec<(usize, f64)>;

/// The one case whose lanes an operation changes, or `None` for every lane.
pub(super) type Guard = Option<f64>;

/// What an operation updates besides its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Carry {
    Nothing,
    /// The dual vectors, by the inverse transpose. The operands are coordinates.
    Duals,
    /// The derivatives of the values by each coordinate.
    Derivatives,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Op {
    /// Adds a multiple of one coordinate to another.
    Shear { target: usize, source: usize, factor: f64, guard: Guard },
    /// Multiplies a coordinate.
    Scale { target: usize, factor: f64, guard: Guard },
    /// Moves each of these coordinates to the row of the one before it, and the first to the last.
    Cycle { rows: Vec<usize> },
    /// Exchanges two coordinates in the lanes of one case.
    Swap { rows: [usize; 2], case: f64 },
    /// Replaces `target` by its remainder modulo `source`.
    Reduce { target: usize, source: usize, guard: Guard, carry: Carry },
    /// Replaces `target` by `own` times itself plus `terms`, where that is less if `least`, and else
    /// where it is greater.
    Fold { target: usize, own: f64, terms: Terms, least: bool, guard: Guard },
    /// Moves the first row to its place among the others, which ascend if `rising`, else descend.
    Insert { rows: Vec<usize>, rising: bool, guard: Guard, carry: Carry },
    /// Writes a linear combination to a scratch row.
    Combine { target: usize, terms: Terms, guard: Guard, carry: Carry },
    /// Adds a combination of absolute values, so that rounding cannot decide a tie.
    Tolerate { target: usize, terms: Terms },
    /// `target` and `other` if `all`, else `target` or `other`. A value is true unless negative.
    Join { target: usize, other: usize, all: bool },
    /// Gives `case` to the lanes where the combination is true, and `otherwise`, if any, to the rest.
    /// With `within`, only the lanes that have that state in that row can get the case.
    Choose { terms: Terms, case: f64, otherwise: Option<f64>, within: Option<(usize, f64)> },
    /// Writes `state` to `row` in the lanes of one case.
    Enter { row: usize, case: f64, state: f64 },
    /// Moves to the point in the rows from `image` on, and solves for the duals by its derivatives.
    Solve { image: usize },
}

/// One step of a map.
#[derive(Clone, Debug)]
pub(in crate::measure::kernel) struct Program {
    pub(super) ops: Vec<Op>,
    /// The rows that it needs after the coordinates. The first holds the case of each lane.
    pub(in crate::measure::kernel) scratch: usize,
    /// The row with the state of each lane, if there are several.
    pub(in crate::measure::kernel) state_row: Option<usize>,
    /// From the row of a value to that of its first derivative, and from there to the next.
    pub(super) derivative_pitch: usize,
    /// Whether every piece is known to have determinant ±1.
    pub(in crate::measure::kernel) unimodular: bool,
}

impl Program {
    /// The case of a lane that a partial map has lost.
    pub(in crate::measure::kernel) const NO_CASE: f64 = -1.0;

    /// The time of a step with one dual, roughly, in units of half an unguarded shear.
    ///
    /// It is the same for every instruction set, since plain code slows all kernels about alike.
    pub(in crate::measure::kernel) fn cost(&self, dimension: usize) -> usize {
        let each = |op: &Op| match op {
            Op::Insert { rows, guard, .. } => (2 + usize::from(guard.is_some())) * (rows.len() - 1),
            Op::Cycle { rows } => rows.len(),
            Op::Combine { terms, carry: Carry::Derivatives, .. } => terms.len() * dimension,
            Op::Combine { terms, .. } | Op::Tolerate { terms, .. } | Op::Choose { terms, .. } => {
                terms.len().max(2)
            }
            Op::Solve { .. } => 2 * dimension.pow(3),
            Op::Shear { guard: None, .. }
            | Op::Scale { .. }
            | Op::Join { .. }
            | Op::Enter { .. } => 2,
            Op::Shear { .. } | Op::Swap { .. } | Op::Reduce { .. } | Op::Fold { .. } => 3,
        };
        self.ops.iter().map(each).sum()
    }

    /// Whether it finds the duals by solving a system in each lane.
    #[cfg(test)]
    pub(in crate::measure::kernel) fn solves(&self) -> bool {
        self.ops.iter().any(|op| matches!(op, Op::Solve { .. }))
    }

    #[cfg(test)]
    pub(in crate::measure::kernel) fn folds(&self) -> bool {
        self.ops.iter().any(|op| matches!(op, Op::Fold { .. }))
    }

    /// The conditions that it tests.
    #[cfg(test)]
    pub(in crate::measure::kernel) fn tests(&self) -> usize {
        self.ops.iter().filter(|op| matches!(op, Op::Choose { .. })).count()
    }

    #[cfg(test)]
    pub(in crate::measure::kernel) fn insertions(&self) -> usize {
        self.ops.iter().filter(|op| matches!(op, Op::Insert { .. })).count()
    }
}
