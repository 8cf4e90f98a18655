//! Bounds on ∫ λᵢ·f over a simplex, for each barycentric coordinate λᵢ.
//!
//! All are d! times too large, which cancels in the end. They are rounded as they come, and no
//! subtraction goes into them.

use super::integrand::Term;
use super::simplices::{Four, Simplices};
use super::word::MAX_DIMENSION;
use crate::base::lanes::Lanes;

/// Jensen's bound: f at the mean of the corners with corner i counted twice. `means` is room for
/// the values of the forms there.
#[inline(always)]
pub(super) fn lower<L: Lanes, const D: usize>(
    zero: L,
    simplices: &Simplices<D>,
    terms: &[Term],
    means: &mut [[Four; D]],
) -> [L; D] {
    for (means, values) in means.iter_mut().zip(&simplices.forms) {
        let mut sum = zero.load(values[0]);
        for i in 1..D {
            sum = sum + zero.load(values[i]);
        }
        for i in 0..D {
            means[i] = (sum + zero.load(values[i])).to_array();
        }
    }
    // Those are D + 1 times the means, and f is homogeneous of degree −D.
    let volume = zero.load(simplices.volume) * zero.splat((D + 1).pow(D as u32) as f64);
    let mut bounds = density(zero, terms, means);
    for bound in &mut bounds {
        *bound = *bound * volume;
    }
    bounds
}

/// The same mean of the values of f at the corners, or Hepp's bound for terms with a pole there.
#[inline(always)]
pub(super) fn upper<L: Lanes, const D: usize>(
    zero: L,
    simplices: &Simplices<D>,
    terms: &[Term],
) -> [Four; D] {
    let values = density(zero, terms, &simplices.forms);
    let mut sum = values[0];
    for i in 1..D {
        sum = sum + values[i];
    }
    let volume = zero.load(simplices.volume) / zero.splat((D + 1) as f64);
    let mut bounds = [zero.to_array(); D];
    for i in 0..D {
        bounds[i] = ((sum + values[i]) * volume).to_array();
    }
    for (lane, sum) in sum.to_array().into_iter().enumerate() {
        if !sum.is_finite() {
            for (bounds, bound) in bounds.iter_mut().zip(upper_at_pole(simplices, terms, lane)) {
                bounds[lane] = bound;
            }
        }
    }
    bounds
}

/// f at D points, from the value of each form at each.
#[inline(always)]
fn density<L: Lanes, const D: usize>(zero: L, terms: &[Term], forms: &[[Four; D]]) -> [L; D] {
    let mut sums = [zero; D];
    for term in terms {
        let indices = &term.forms[..D];
        let mut products = [zero; D];
        for i in 0..D {
            products[i] = zero.load(forms[indices[0]][i]);
        }
        for k in 1..D {
            for i in 0..D {
                products[i] = products[i] * zero.load(forms[indices[k]][i]);
            }
        }
        for i in 0..D {
            sums[i] = sums[i] + zero.splat(term.coefficient) / products[i];
        }
    }
    sums
}

#[cold]
fn upper_at_pole<const D: usize>(
    simplices: &Simplices<D>,
    terms: &[Term],
    lane: usize,
) -> [f64; D] {
    let factorial = (1..=D).product::<usize>() as f64;
    let mut bounds = [0.0; D];
    for term in terms {
        let forms: [[f64; D]; D] =
            std::array::from_fn(|k| simplices.forms[term.forms[k]].map(|values| values[lane]));
        let own: [f64; D] = if forms.as_flattened().contains(&0.0) {
            // λᵢ is at most 1.
            [factorial * hepp(&forms); D]
        } else {
            let values = std::array::from_fn(|i| forms.iter().fold(1.0, |f, form| f / form[i]));
            values.map(|value| (values.iter().sum::<f64>() + value) / (D + 1) as f64)
        };
        bounds.iter_mut().zip(own).for_each(|(bound, own)| *bound += term.coefficient * own);
    }
    bounds.map(|bound| bound * simplices.volume[lane])
}

/// Hepp's bound on ∫ 1 / ∏ forms over the standard simplex, from the value of each form at each
/// corner. It is infinite only if the integral is.
pub(super) fn hepp<const D: usize>(forms: &[[f64; D]; D]) -> f64 {
    // A sector is an order of the corners. For each set of corners, this is the sum over its
    // orders of the factors that they give when they come first.
    let mut sums = [0.0; 1 << MAX_DIMENSION];
    sums[0] = 1.0;
    let all = (1 << D) - 1;
    for set in 0..all {
        let holds = |i: &usize| set >> i & 1 == 1;
        let vanishing = forms.iter().filter(|form| (0..D).filter(holds).all(|i| form[i] == 0.0));
        if set != 0 {
            let taken = (0..D).filter(holds).count() + vanishing.clone().count();
            if taken >= D {
                return f64::INFINITY;
            }
            sums[set] /= (D - taken) as f64;
        }
        for next in (0..D).filter(|i| !holds(i)) {
            let first_values = vanishing.clone().map(|form| form[next]).filter(|&v| v != 0.0);
            sums[set | 1 << next] += sums[set] / first_values.product::<f64>();
        }
    }
    sums[all]
}
