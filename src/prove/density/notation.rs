//! A sum of fractions as text that a claim can repeat, or as LaTeX.

use dashu_base::Abs;
use itertools::Itertools;

use super::fraction::Fraction;
use super::polynomial::{Monomial, Polynomial};
use crate::base::escape;
use crate::base::notation::combination;
use crate::base::number::{Integer, Rational};
use crate::base::spelling::{subscripts, upright};
use crate::model::map::Spelling;

#[derive(Clone, Copy)]
pub(super) enum Notation<'a> {
    Text(&'a Spelling),
    Latex(&'a Spelling),
}

fn sign(place: usize, fraction: &Fraction) -> &'static str {
    match (place, fraction.coefficient < Rational::ZERO) {
        (0, false) => "",
        (_, false) => "+ ",
        (_, true) => "- ",
    }
}

/// The name of a coordinate, for math mode.
fn symbol(name: &str) -> String {
    let (stem, index) = name.strip_suffix(']').and_then(|name| name.split_once('[')).unzip();
    let plain = upright(name);
    let numbered = subscripts(&plain).find(|(_, index)| index.parse::<u32>().is_ok());
    let (stem, index) = stem.zip(index).or(numbered).unzip();
    let stem = match stem.unwrap_or(name) {
        letter if matches!(letter.as_bytes(), [byte] if byte.is_ascii_alphabetic()) => {
            letter.into()
        }
        word => format!("\\text{{{}}}", escape::latex_paragraph(word)),
    };
    index.map_or(stem.clone(), |index| format!("{stem}_{{{index}}}"))
}

/// The sum in lines of LaTeX that fit on a page. A fraction that is too wide becomes a product with
/// negative powers, which can be broken.
pub(super) fn display_lines(fractions: &[Fraction], spelling: &Spelling) -> Vec<String> {
    /// In TeX points, beside `f(x) =` on a page of the `article` class.
    const ROOM: usize = 270;
    let width = |latex: &str| -> usize {
        let each = |c| match c {
            '+' | '-' => 13,
            '{' | '}' | '_' | '^' | ' ' => 0,
            _ => 5,
        };
        latex.chars().map(each).sum()
    };
    let mut lines = Vec::new();
    for (k, fraction) in fractions.iter().enumerate() {
        let whole = Notation::Latex(spelling).size(fraction);
        lines.push(sign(k, fraction).to_owned());
        let factors = fraction.factors.iter().map(|(factor, &exponent)| (factor, exponent));
        let product =
            Notation::Latex(spelling).product(&factors.sorted_by_key(|f| f.1 < 0).collect_vec());
        let number = Some(fraction.coefficient.clone().abs()).filter(|number| !number.is_one());
        let number = number.map(|number| number.to_string());
        let pieces = match whole.split("}{").all(|side| width(side) <= ROOM) {
            true => vec![&whole[..]],
            false => number.as_deref().into_iter().chain(product.split_inclusive(' ')).collect(),
        };
        for piece in pieces {
            match lines.last_mut() {
                Some(line) if line.len() <= 2 || width(line) + width(piece) <= ROOM => {
                    *line += piece
                }
                _ => lines.push(format!("\\quad {piece}")),
            }
        }
    }
    lines
}

impl Notation<'_> {
    /// The coefficients must be whole.
    pub(super) fn sum(self, fractions: &[Fraction]) -> String {
        self.lines(fractions).join(" ")
    }

    /// The sum with a line for each fraction.
    pub(super) fn lines(self, fractions: &[Fraction]) -> Vec<String> {
        let line = |(k, fraction)| format!("{}{}", sign(k, fraction), self.size(fraction));
        fractions.iter().enumerate().map(line).collect()
    }

    /// A fraction without its sign.
    fn size(self, fraction: &Fraction) -> String {
        let [above, below] = [1, -1].map(|side| {
            let factors = fraction.factors.iter().filter(|(_, exponent)| side * **exponent > 0);
            let short_first = factors.sorted_by_key(|(factor, _)| factor.terms().len());
            short_first.map(|(factor, exponent)| (factor, side * exponent)).collect_vec()
        });
        let number = fraction.coefficient.clone().abs();
        let numerator = match (self, &above[..], number.is_one()) {
            (_, [], _) => number.to_string(),
            (Self::Latex(_), [(lone, 1)], true) if !below.is_empty() => self.polynomial(lone),
            (_, _, true) => self.product(&above),
            (_, _, false) => [number.to_string(), self.product(&above)].join(self.times()),
        };
        match (self, below.len()) {
            (_, 0) => numerator,
            (Self::Latex(_), _) => format!("\\frac{{{numerator}}}{{{}}}", self.product(&below)),
            (Self::Text(_), 1) => format!("{numerator} / {}", self.product(&below)),
            (Self::Text(_), _) => format!("{numerator} / ({})", self.product(&below)),
        }
    }

    fn product(self, factors: &[(&Polynomial, i64)]) -> String {
        let factor = |&(polynomial, exponent): &(&Polynomial, i64)| {
            let text = self.polynomial(polynomial);
            let lone = polynomial.terms().len() == 1
                && polynomial.terms().flat_map(|(monomial, _)| monomial).sum::<u16>() == 1;
            self.power(if lone { text } else { format!("({text})") }, exponent)
        };
        factors.iter().map(factor).join(self.times())
    }

    fn polynomial(self, polynomial: &Polynomial) -> String {
        let term = |(monomial, coefficient): (&Monomial, &Integer)| match self.monomial(monomial) {
            constant if constant.is_empty() => {
                (coefficient.signum().into(), coefficient.clone().abs().to_string())
            }
            monomial => (Rational::from(coefficient.clone()), monomial),
        };
        let mut terms = polynomial.terms().map(term).collect_vec();
        // 1 − x, and not −x + 1.
        if let Some(first) = terms.iter().position(|(coefficient, _)| *coefficient > Rational::ZERO)
        {
            terms[..=first].rotate_right(1);
        }
        let times = self.times().trim();
        combination(terms, |coefficient, monomial| format!("{coefficient}{times}{monomial}"))
    }

    fn monomial(self, monomial: &Monomial) -> String {
        let coordinate = |k: usize| match self {
            Self::Text(spelling) => spelling.name(k),
            Self::Latex(spelling) => symbol(&spelling.name(k)),
        };
        let present = monomial.iter().positions(|&exponent| exponent > 0);
        present.map(|k| self.power(coordinate(k), monomial[k].into())).join(self.times().trim())
    }

    fn power(self, base: String, exponent: i64) -> String {
        match (self, exponent) {
            (_, 1) => base,
            (Self::Text(_), _) => format!("{base}^{exponent}"),
            (Self::Latex(_), _) => format!("{base}^{{{exponent}}}"),
        }
    }

    fn times(self) -> &'static str {
        if matches!(self, Self::Text(_)) { " * " } else { " " }
    }
}
