//! Points, forms and inequalities as text, in the names and coordinates of the spec.

use crate::base::notation::{combination, tuple};
use crate::base::number::Rational;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Spelling {
    /// What the coordinates are called. Empty for `x[1]`, `x[2]`, ….
    pub(crate) names: Vec<String>,
    /// Whether the last coordinate is taken to be 1, and not written.
    pub(crate) chart: bool,
}

impl Spelling {
    pub(crate) fn name(&self, k: usize) -> String {
        self.names.get(k).cloned().unwrap_or_else(|| format!("x[{}]", k + 1))
    }

    /// A point of the cone as the spec writes it: in a chart, divided by its last coordinate.
    pub(crate) fn shown(&self, x: &[Rational]) -> Vec<Rational> {
        match x.split_last() {
            Some((last, rest)) if self.chart && !last.is_zero() => {
                rest.iter().map(|entry| entry / last).collect()
            }
            _ => x.to_vec(),
        }
    }

    /// As in `(1, 2)`, or `1/2` in a chart of one coordinate.
    pub(crate) fn point(&self, x: &[Rational]) -> String {
        match (&self.shown(x)[..], x.last()) {
            (_, Some(last)) if self.chart && last.is_zero() => "infinity".into(),
            ([only], _) => only.to_string(),
            (shown, _) => tuple(shown),
        }
    }

    /// ⟨row, x⟩, as in `x - 2*y + 1`.
    pub(crate) fn linear(&self, row: &[Rational]) -> String {
        let (row, constant) = match row.split_last() {
            Some((last, rest)) if self.chart => (rest, last.clone()),
            _ => (row, Rational::ZERO),
        };
        let terms = row.iter().enumerate().filter(|(_, entry)| !entry.is_zero());
        let terms: Vec<_> = terms.map(|(k, entry)| (entry.clone(), self.name(k))).collect();
        if terms.is_empty() {
            return constant.to_string();
        }
        let sum = combination(terms, |factor, name| format!("{factor}*{name}"));
        match constant {
            _ if constant.is_zero() => sum,
            _ if constant < Rational::ZERO => format!("{sum} - {}", -constant),
            _ => format!("{sum} + {constant}"),
        }
    }

    /// ⟨row, x⟩ ≥ 0, with no minus sign on either side.
    pub(crate) fn inequality(&self, row: &[Rational]) -> String {
        if *self == Self::default() {
            return crate::base::notation::inequality(row);
        }
        let side = |sign: i8| {
            let kept = |entry: &Rational| (entry * Rational::from(sign)).max(Rational::ZERO);
            self.linear(&row.iter().map(kept).collect::<Vec<_>>())
        };
        format!("{} <= {}", side(-1), side(1))
    }
}
