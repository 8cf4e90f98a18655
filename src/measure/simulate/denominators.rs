//! Whether 1 − θ₂/θ₁ is the exponent with which a map approximates a direction by fractions.
//!
//! After n steps the columns of the induction matrix have length e^(nθ₁), and an angle of
//! e^(n(θ₂ − θ₁)) with the point. Scaling a piece changes the length and not the angle. The length
//! is that of a denominator if the matrix has integer entries and gathers no common factor.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::digits::exact_point;
use super::sample::Purpose;
use crate::base::matrix::Matrix;
use crate::base::number::{Rational, content};
use crate::measure::kernel::{Block, Duals, Kernel, Origin};
use crate::model::map::{Case, Condition, Form, Map, Operation, Outcome, Piece};
use crate::{Algorithm, Control};

/// The orbits on which the matrices are multiplied exactly.
const ORBITS: usize = 4;

/// Why the growth of the induction matrices is not known to be that of denominators.
#[derive(Clone, Debug, Serialize, Deserialize, thiserror::Error)]
#[serde(rename_all = "snake_case")]
pub(super) enum Mismatch {
    #[error(
        "the induction matrix of case {case} is {factor} times an integer matrix in lowest terms, \
         so the exponents do not measure how denominators grow; multiplying that step by {factor} \
         gives the same map of directions"
    )]
    Scaled { case: usize, factor: String },
    /// A step of a chart has no factor that its author could change.
    #[error(
        "the induction matrix that mcfc takes for case {case} is {factor} times an integer matrix \
         in lowest terms, so the exponents do not measure how denominators grow"
    )]
    ScaledInChart { case: usize, factor: String },
    #[error(
        "products of the induction matrices gather a common factor, so the exponents do not \
         measure how denominators grow"
    )]
    CommonFactor,
    #[error(
        "the ratio gives more than Dirichlet's bound, so the induction matrices are not integer \
         matrices"
    )]
    BeyondDirichlet,
}

/// It depends on the map alone. If it is cancelled, the answer means nothing.
pub(super) fn compare(
    algorithm: &Algorithm,
    kernel: &Kernel,
    burst: usize,
    control: &Control,
) -> Result<(), Mismatch> {
    let may_fail = |map: &&Map| !(kernel.is_unimodular() && has_integer_coefficients(map));
    let Some(map) = algorithm.as_map().filter(may_fail) else { return Ok(()) };
    compare_pieces(map, kernel, burst, control).map_err(|mismatch| match mismatch {
        Mismatch::Scaled { case, factor } if algorithm.spelling().chart => {
            Mismatch::ScaledInChart { case, factor }
        }
        other => other,
    })
}

fn compare_pieces(
    map: &Map,
    kernel: &Kernel,
    burst: usize,
    control: &Control,
) -> Result<(), Mismatch> {
    let mut pieces =
        Pieces { met: vec![false; map.case_count()], transposes: FxHashMap::default() };
    let gathers = pieces.follow_orbits(map, kernel, burst, control)?;
    // A case too rare for these orbits still moves the last digits of a long run.
    let x = generic_vector(map.dimension);
    for state in &map.states {
        let mut alone = state.clone();
        for case in &state.cases {
            if !pieces.met[case.number] && !control.is_cancelled() {
                alone.cases = vec![Case { condition: Condition::ALWAYS, ..case.clone() }];
                if let Outcome::Piece(piece) = alone.piece_at(&x) {
                    pieces.transpose(piece)?;
                }
            }
        }
    }
    if gathers { Err(Mismatch::CommonFactor) } else { Ok(()) }
}

fn has_integer_coefficients(map: &Map) -> bool {
    let is_integral = |form: &Form| form.terms().iter().all(|term| term.1.denominator().is_one());
    map.cases().flat_map(|case| &case.step).all(is_integral)
        && map
            .states
            .iter()
            .flat_map(|state| &state.operations)
            .flat_map(Operation::arguments)
            .all(is_integral)
}

struct Pieces {
    /// For each case.
    met: Vec<bool>,
    /// From the matrix of a piece to the transpose of its induction matrix.
    transposes: FxHashMap<Matrix, Matrix>,
}

impl Pieces {
    /// Whether a row times the induction matrix keeps gaining a common factor.
    fn follow_orbits(
        &mut self,
        map: &Map,
        kernel: &Kernel,
        burst: usize,
        control: &Control,
    ) -> Result<bool, Mismatch> {
        let steps = ((1 << 18) / map.dimension.pow(2)).min(512);
        let random = Purpose::Denominators.random(0, 0);
        let mut block = Block::new(kernel, Origin::Recurrent, Duals::Frame(0), random);
        let mut rows = vec![generic_vector(map.dimension); ORBITS];
        let mut early = Vec::new();
        for step in (0..steps).take_while(|_| !control.is_cancelled()) {
            // A bounded factor does no harm, and shows early.
            if step == steps / 4 {
                early = rows.iter().map(|row| content(row)).collect();
            }
            for (lane, row) in rows.iter_mut().enumerate() {
                let x = exact_point(&block, lane);
                if let Outcome::Piece(piece) = map.state(block.node(lane)).piece_at(&x)
                    && let Some(transpose) = self.transpose(piece)?
                {
                    *row = transpose.apply(row);
                }
            }
            block.advance(1);
            if (step + 1).is_multiple_of(burst) {
                block.rescale();
            }
        }
        Ok(rows.iter().zip(early).any(|(row, early)| content(row) != early))
    }

    /// The transposed induction matrix, unless the piece is singular.
    fn transpose(&mut self, piece: Piece) -> Result<Option<&Matrix>, Mismatch> {
        self.met[piece.number] = true;
        if !self.transposes.contains_key(&piece.forward) {
            let Some(induction) = piece.forward.inverse() else { return Ok(None) };
            let factor = content(&induction.rows().concat());
            if !factor.is_one() {
                return Err(Mismatch::Scaled {
                    case: piece.number + 1,
                    factor: factor.to_string(),
                });
            }
            self.transposes.insert(piece.forward.clone(), induction.transpose());
        }
        Ok(self.transposes.get(&piece.forward))
    }
}

/// Positive integers in ascending order, no two of them equal.
fn generic_vector(dimension: usize) -> Vec<Rational> {
    (1..=dimension as u64).map(|k| Rational::from(1009 + 101 * k + k.pow(3))).collect()
}
