//! `strong_convergence`: the second Lyapunov exponent θ₂ is negative.
//!
//! Let D(x) be the matrix of the first n steps at x, on the vectors modulo x. For an ergodic algorithm
//! with an invariant probability μ, n·θ₂ ≤ ∫ log ‖D(x)‖ dμ, whatever the norm. With a density in
//! closed form the integral is bounded cylinder by cylinder.
//! `docs/mathematics/strong-convergence.md` has the argument.

mod chart;
mod mass;
mod rounding;
mod search;
mod sum;
mod words;

use dashu_base::Abs;

use super::certificate::strong_convergence::Proof;
use super::density::{self, Evidence, Measure, NoDensity, Obstacle};
use crate::{Algorithm, Control, Rational};
use chart::Chart;
use words::Words;

/// The largest dimension. Beyond it the words are far too many.
const DIMENSION: usize = 6;

macro_rules! in_dimension {
    ($dimension:expr, $function:ident $arguments:tt) => {
        match $dimension {
            2 => $function::<2> $arguments,
            3 => $function::<3> $arguments,
            4 => $function::<4> $arguments,
            5 => $function::<5> $arguments,
            DIMENSION => $function::<DIMENSION> $arguments,
            _ => Err(Gap::Dimension),
        }
    };
}

/// The step of the argument that is missing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Gap {
    #[error("the proof is tried with 2 to {DIMENSION} coordinates")]
    Dimension,
    #[error("the proof needs a density in closed form, and none was found: {0}")]
    Density(NoDensity),
    #[error(
        "the proof needs a density whose equation is an identity, and it was too large to expand"
    )]
    Unproved,
    #[error("the invariant measure is infinite, so there are no exponents per step")]
    Infinite,
    #[error("the proof needs a finite density that is a sum of positive terms")]
    Signs,
    #[error("the proof needs finitely many branches; try the subtractive form of the map")]
    Series,
    #[error("an induction matrix has a determinant below 1, so θ₂ says nothing of approximations")]
    Shrinks,
    #[error("the matrices or the density are too large for exact arithmetic in doubles")]
    Size,
    #[error("no negative bound on θ₂ was found with words of up to {0} steps")]
    Positive(usize),
    #[error("its charts are not one for each state, invertible and positive on its cone")]
    Charts,
}

impl Gap {
    /// Whether more work might close it.
    pub(crate) fn is_budget(self) -> bool {
        let spent = Self::Density(Obstacle::Budget.into());
        matches!(self, Self::Unproved | Self::Positive(_)) || self == spent
    }
}

/// For an algorithm that is ergodic on the simplex, a proof and the cylinders that it sums over.
pub(crate) fn prove(
    algorithm: &Algorithm,
    (for_density, for_sum): (u64, u64),
    control: &Control,
) -> Result<(Proof, u64), Gap> {
    fn find<const D: usize>(
        algorithm: &Algorithm,
        (for_density, for_sum): (u64, u64),
        control: &Control,
    ) -> Result<(Proof, u64), Gap> {
        let options = density::Options {
            budget: for_density,
            control: control.clone(),
            ..Default::default()
        };
        let measure = Measure::find(algorithm, &options).map_err(Gap::Density)?;
        let words = words::<D>(algorithm, &measure)?;
        let search::Found { charts, steps, fineness, cylinders, bound } =
            search::search(&words, for_sum, control).map_err(Gap::Positive)?;
        Ok((Proof { bound, steps, fineness, charts, density: Proof::parts(&measure) }, cylinders))
    }
    in_dimension!(algorithm.dimension(), find(algorithm, (for_density, for_sum), control))
}

/// The bound that the charts and the length of `proof` give with `measure`, if it is negative.
pub(crate) fn evaluate(
    algorithm: &Algorithm,
    measure: &Measure,
    proof: &Proof,
) -> Result<f64, Gap> {
    fn sum<const D: usize>(
        algorithm: &Algorithm,
        measure: &Measure,
        proof: &Proof,
    ) -> Result<f64, Gap> {
        let words = words::<D>(algorithm, measure)?;
        let chart = |(rows, rays): (&Vec<Vec<i32>>, &Vec<[f64; D]>)| {
            let row = |row: &Vec<i32>| Some(<[i32; D]>::try_from(&row[..]).ok()?.map(f64::from));
            let rows: Vec<_> = rows.iter().map(row).collect::<Option<_>>()?;
            Chart::new(rows.try_into().ok()?, rays)
        };
        let charts: Option<Vec<_>> = proof.charts.iter().zip(&words.rays).map(chart).collect();
        let charts =
            charts.filter(|_| proof.charts.len() == words.rays.len()).ok_or(Gap::Charts)?;
        sum::bound(&words, &charts, (proof.steps, proof.fineness), &Control::default())
            .ok_or(Gap::Positive(proof.steps))
    }
    in_dimension!(algorithm.dimension(), sum(algorithm, measure, proof))
}

/// Checks what the argument asks of the measure.
fn words<const D: usize>(algorithm: &Algorithm, measure: &Measure) -> Result<Words<D>, Gap> {
    let transitions = || measure.sheets.iter().flat_map(|sheet| &sheet.transitions);
    match measure.is_finite() {
        Some(false) => Err(Gap::Infinite),
        _ if measure.evidence != Evidence::Identity => Err(Gap::Unproved),
        finite if finite.is_none() || !measure.is_convex() => Err(Gap::Signs),
        _ if transitions().any(|next| next.drift.is_some()) => Err(Gap::Series),
        _ if transitions().any(|next| next.dual.determinant().abs() < Rational::ONE) => {
            Err(Gap::Shrinks)
        }
        _ => Words::new(algorithm, measure).ok_or(Gap::Size),
    }
}
