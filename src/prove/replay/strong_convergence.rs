//! Replays a bound on θ₂: tests the density that is given, and does the sum in the charts that are given.

use super::rejection::{Rejection, require};
use crate::model::cone::Vector;
use crate::prove::certificate::strong_convergence::{Part, Proof};
use crate::prove::density::{Measure, Options, Term};
use crate::prove::strong_convergence::evaluate;
use crate::{Algorithm, Integer, Rational};

/// The characters of a number. The sum takes none that is nearly so long.
const DIGITS: usize = 100;

/// Accepts a proof for an algorithm that is known to be ergodic on the simplex.
pub(super) fn replay(algorithm: &Algorithm, proof: &Proof) -> Result<(), Rejection> {
    let rejection = |why: String| Rejection::new(format!("its bound on θ₂ is not proved: {why}"));
    let d = algorithm.dimension();
    let parts = proof.density.iter().map(|part| read(part, d)).collect::<Option<Vec<_>>>();
    let parts = parts.ok_or_else(|| rejection("its density cannot be read".into()))?;
    // Room for whatever `check` expands with a raised budget.
    let options = Options { budget: 100 * Options::default().budget, ..Options::default() };
    let measure = Measure::given(algorithm, parts, &options).map_err(|_| {
        rejection("its density does not pass the transfer-operator equation".into())
    })?;
    let bound = evaluate(algorithm, &measure, proof).map_err(|gap| rejection(gap.to_string()))?;
    require(bound == proof.bound, &format!("its evidence gives θ₂ ≤ {bound}, not {}", proof.bound))
}

fn read(part: &Part, d: usize) -> Option<(u32, Vec<Vector>, Vec<Term>)> {
    let integer = |text: &str| text.parse::<Integer>().ok().filter(|_| text.len() <= DIGITS);
    let vectors = |vectors: &[Vec<String>]| -> Option<Vec<Vector>> {
        let vector = |texts: &Vec<String>| {
            let vector: Vector = texts.iter().map(|text| integer(text)).collect::<Option<_>>()?;
            (vector.len() == d && !vector.iter().all(Integer::is_zero)).then_some(vector)
        };
        vectors.iter().map(vector).collect()
    };
    let term = |(coefficient, forms): &(String, Vec<Vec<String>>)| {
        let (above, below) = coefficient.split_once('/').unwrap_or((coefficient, "1"));
        let below = integer(below).filter(|below| !below.is_zero())?;
        let coefficient = Rational::from_parts_signed(integer(above)?, below);
        Some(Term { coefficient, forms: vectors(forms).filter(|forms| forms.len() == d)? })
    };
    Some((part.node, vectors(&part.rays)?, part.terms.iter().map(term).collect::<Option<_>>()?))
}
