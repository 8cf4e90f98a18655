//! Whether the cylinders of a closed class shrink to points.
//!
//! A word of branches is *positive* if its cylinder touches no facet of the cone where it starts.
//! With one such word, a finite measure is ergodic and its branches are a generator, as Rokhlin's
//! formula needs. `docs/mathematics/densities.md` has the proof.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::markov::{MarkovCone, Transition};
use crate::base::budget::{Budget, Spent};
use crate::base::matrix::{add_multiple, dot};
use crate::base::number::Rational;
use crate::model::cone::fractions;

/// Builds the word facet by facet: a cylinder that has left a facet never touches it again.
pub(super) fn has_positive_word(class: &[MarkovCone], budget: &mut Budget) -> Result<bool, Spent> {
    let mut facets = class[0].cone.rows().iter().map(|row| fractions(row)).collect_vec();
    let mut end = 0;
    while let Some(facet) = facets.pop() {
        let Some(word) = word_off(class, end, facet, budget)? else { return Ok(false) };
        for next in word {
            facets = facets.iter().map(|form| pulled(form, next, budget)).try_collect()?;
            end = next.target;
        }
    }
    Ok(true)
}

/// A shortest word from the cone `start` on whose cylinder `form` has no zero, if there is one.
fn word_off<'c>(
    class: &'c [MarkovCone],
    start: usize,
    form: Vec<Rational>,
    budget: &mut Budget,
) -> Result<Option<Vec<&'c Transition>>, Spent> {
    // Each word as its last cone, the form there, and the word before with the last transition.
    let mut words = vec![(start, form, None::<(usize, &Transition)>)];
    // All that matters of a form is the face where it vanishes, and the faces are finitely many.
    let (mut faces, mut index) = (FxHashSet::default(), 0);
    while let Some((end, form, _)) = words.get(index).cloned() {
        let rays = class[end].cone.rays();
        budget.spend(8 * rays.len() * form.len())?;
        let face = rays.iter().positions(|ray| dot(&form, &fractions(ray)).is_zero()).collect_vec();
        if face.is_empty() {
            let back = std::iter::successors(words[index].2, |&(before, _)| words[before].2);
            return Ok(Some(back.map(|(_, next)| next).collect_vec().into_iter().rev().collect()));
        } else if faces.insert((end, face)) {
            for next in &class[end].transitions {
                words.push((next.target, pulled(&form, next, budget)?, Some((index, next))));
            }
        }
        index += 1;
    }
    Ok(None)
}

/// The form that has at the image of x the value that `form` has at x. A family is taken by its
/// second branch, which touches no face that another avoids.
fn pulled(
    form: &[Rational],
    next: &Transition,
    budget: &mut Budget,
) -> Result<Vec<Rational>, Spent> {
    budget.spend(8 * form.len().pow(2))?;
    let mut pulled = next.dual.apply(form);
    if let Some(drift) = &next.drift {
        add_multiple(&mut pulled, &Rational::ONE, &drift.apply(form));
    }
    Ok(pulled)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prove::density::Options;
    use crate::prove::density::classes::Decomposition;
    use crate::{Spec, Syntax};

    #[test]
    fn a_word_is_positive_only_if_it_shrinks_every_direction() {
        let steps = [
            ("(frac(2 * x), frac(3 * y))", true),
            ("(y, frac(2 * x))", true),
            ("(frac(2 * x), y)", false),
            ("(frac(2 * x), 1 - y)", false),
            ("(y, x)", false),
        ];
        for (step, shrinks) in steps {
            let text = format!("chart x, y\ndomain 0 <= x <= 1, 0 <= y <= 1\nstep {step}");
            let (spec, options) = (Spec::parse(&text, Syntax::Dsl).unwrap(), Options::default());
            let budget = &mut options.share(1);
            let cones = Decomposition::of(spec.algorithm(), &options, budget).unwrap().cones;
            assert_eq!(has_positive_word(&cones, budget), Ok(shrinks), "{step}");
        }
    }
}
