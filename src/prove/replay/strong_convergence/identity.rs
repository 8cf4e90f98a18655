//! Decides whether a sum of terms c / ∏ ⟨form, x⟩ is the zero function.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::cone::{Vector, combination, negated, shortest};
use crate::base::budget::{Budget, Spent};
use crate::base::number::Rational;

/// c / ∏ ⟨form, x⟩. No form is 0.
#[derive(Clone, Debug)]
pub(super) struct Term {
    pub(super) coefficient: Rational,
    pub(super) forms: Vec<Vector>,
}

impl Term {
    /// The same function in primitive forms, each negated unless `keeps_sign` says so of it.
    pub(super) fn normalized(&self, keeps_sign: impl Fn(&Vector) -> bool) -> Self {
        let mut coefficient = self.coefficient.clone();
        let normalize = |form: &Vector| {
            let new = shortest(&if keeps_sign(form) { form.clone() } else { negated(form) });
            let k = form.iter().position(|entry| !entry.is_zero()).expect("no form is 0");
            coefficient *= &new[k] / &form[k];
            new
        };
        let forms = self.forms.iter().map(normalize).collect();
        Self { coefficient, forms }
    }
}

/// Whether the terms add up to 0.
///
/// Number the forms. If a form g is Σ aᵢ·ℓᵢ for later forms ℓᵢ of a term, the term is multiplied by
/// 1 = Σ aᵢ·ℓᵢ / g, which gives terms with g in the place of an ℓᵢ. That is an identity, so `true`
/// is right. Terms that cannot be so rewritten hold no broken circuit, and such terms are linearly
/// independent, so `false` is right too.
pub(super) fn is_zero(terms: &[Term], budget: &mut Budget) -> Result<bool, Spent> {
    let starts_positive =
        |form: &Vector| form.iter().find(|entry| !entry.is_zero()) > Some(&Rational::ZERO);
    let terms = terms.iter().map(|term| term.normalized(starts_positive)).collect_vec();
    let forms: BTreeSet<&Vector> = terms.iter().flat_map(|term| &term.forms).collect();
    let forms = Vec::from_iter(forms);
    // The coefficient of each sorted list of numbers of forms.
    let mut sum: BTreeMap<Vec<usize>, Rational> = BTreeMap::new();
    for term in &terms {
        let numbers = term.forms.iter().map(|form| forms.partition_point(|&other| other < form));
        *sum.entry(numbers.sorted().collect()).or_default() += &term.coefficient;
    }
    // Rewriting gives only earlier lists, so the last one has its final coefficient.
    'terms: while let Some((numbers, coefficient)) = sum.pop_last() {
        if coefficient.is_zero() {
            continue;
        }
        for (g, form) in forms.iter().enumerate() {
            budget.spend(form.len().pow(2))?;
            let first_later = numbers.partition_point(|&number| number <= g);
            let later = numbers[first_later..].iter().map(|&k| forms[k].clone()).collect_vec();
            let Some(factors) = combination(&later, form) else { continue };
            for (place, factor) in (first_later..).zip(factors) {
                let mut numbers = numbers.clone();
                numbers[place] = g;
                numbers.sort_unstable();
                *sum.entry(numbers).or_default() += factor * &coefficient;
            }
            continue 'terms;
        }
        return Ok(false);
    }
    Ok(true)
}
