//! What a density is made of.

use super::fraction::Fraction;
use crate::base::number::{Integer, Rational};
use crate::model::cone::fractions;

/// `coefficient` / ∏ ⟨form, x⟩.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Term {
    /// For a solid simplex of a dual cone, its determinant times a constant of the whole density.
    pub coefficient: Rational,
    /// As many as the dimension: the rays of that simplex, some repeated if it is flat.
    pub forms: Vec<Vec<Integer>>,
}

impl Term {
    pub(super) fn fraction(&self) -> Fraction {
        let poles = self.forms.iter().filter_map(|row| Fraction::linear(&fractions(row)).power(-1));
        poles.fold(self.coefficient.clone().into(), Fraction::times)
    }

    pub(super) fn value(&self, x: &[f64]) -> f64 {
        let below: f64 = self.forms.iter().map(|form| form_value(form, x)).product();
        self.coefficient.to_f64_fast() / below
    }
}

pub(super) fn form_value(form: &[Integer], x: &[f64]) -> f64 {
    form.iter().zip(x).map(|(entry, x)| entry.to_f64().value() * x).sum()
}
