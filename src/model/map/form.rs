//! Linear forms in the coordinates and in the values that a map derives from them.

use std::ops::{Add, Neg, Sub};

use crate::base::number::Rational;

/// A value that a form can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Atom {
    /// `x[k]`, from 0.
    Coordinate(usize),
    /// Output `index` of the map's operation number `operation`.
    Output { operation: usize, index: usize },
}

/// A combination of atoms with rational coefficients: sorted by atom, none twice, none zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Form(Vec<(Atom, Rational)>);

impl Form {
    pub(crate) fn coordinate(k: usize) -> Self {
        Atom::Coordinate(k).into()
    }

    pub(crate) fn from_terms(terms: impl IntoIterator<Item = (Atom, Rational)>) -> Self {
        let mut terms: Vec<_> = terms.into_iter().collect();
        terms.sort_by_key(|(atom, _)| *atom);
        terms.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            if same {
                kept.1 += &next.1;
            }
            same
        });
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        Self(terms)
    }

    pub(crate) fn terms(&self) -> &[(Atom, Rational)] {
        &self.0
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn scaled(&self, factor: &Rational) -> Self {
        Self::from_terms(self.0.iter().map(|(atom, coefficient)| (*atom, coefficient * factor)))
    }

    /// ⟨row, x⟩.
    pub(crate) fn linear(row: &[Rational]) -> Self {
        Self::from_terms((0..).map(Atom::Coordinate).zip(row.iter().cloned()))
    }

    /// The form ⟨row, tuple⟩.
    pub(crate) fn weighted(row: &[Rational], tuple: &[Self]) -> Self {
        let used = row.iter().zip(tuple).filter(|(weight, _)| !weight.is_zero());
        Self::from_terms(used.flat_map(|(weight, form)| {
            form.0.iter().map(move |(atom, coefficient)| (*atom, coefficient * weight))
        }))
    }

    /// The number c with `self` = c · `unit`, if there is one.
    pub(crate) fn proportion(&self, unit: &Self) -> Option<Rational> {
        let leading = &unit.0.first()?.1;
        let ratio = self.0.first().map_or(Rational::ZERO, |(_, own)| own / leading);
        (unit.scaled(&ratio) == *self).then_some(ratio)
    }

    /// The coefficient of each coordinate, unless the form names the output of an operation.
    pub(crate) fn coefficients(&self, dimension: usize) -> Option<Vec<Rational>> {
        let mut row = vec![Rational::ZERO; dimension];
        for (atom, coefficient) in &self.0 {
            let Atom::Coordinate(k) = *atom else { return None };
            row[k] = coefficient.clone();
        }
        Some(row)
    }
}

impl From<Atom> for Form {
    fn from(atom: Atom) -> Self {
        Self(vec![(atom, Rational::ONE)])
    }
}

impl Add for &Form {
    type Output = Form;

    fn add(self, other: Self) -> Form {
        Form::from_terms(self.0.iter().chain(&other.0).cloned())
    }
}

impl Neg for &Form {
    type Output = Form;

    fn neg(self) -> Form {
        self.scaled(&Rational::NEG_ONE)
    }
}

impl Sub for &Form {
    type Output = Form;

    fn sub(self, other: Self) -> Form {
        self + &-other
    }
}
