//! The entropy and θ₁ of a finite measure, by quadrature.
//!
//! θ₁ is the mean of log(|x| / |x'|), where x' is the image of x. If the branches are a generator,
//! Rokhlin's formula gives the entropy as the mean logarithm of the Jacobian on the simplex, which
//! is d·θ₁ less the mean of log |det M|.

use std::f64::consts::PI;
use std::fmt;

use dashu_base::Abs;
use itertools::Itertools;
use serde::Serialize;

use super::measure::{Measure, SIMPLICES};
use crate::base::budget::{Budget, Spent};
use crate::base::matrix::dot;
use crate::base::numbering::Numbering;
use crate::model::cone::fractions;
use crate::{Integer, Matrix, Rational};

/// The nodes on each side of the middle of an interval, in finer and finer rules.
const LEVELS: [i32; 11] = [2, 3, 4, 6, 9, 13, 20, 30, 45, 68, 100];

/// What rounding may add to an error.
const ROUNDING: f64 = 1e-12;

/// A number found by quadrature.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Integral {
    /// What the finest rule gives.
    pub value: f64,
    /// How far coarser rules are from that. It is an estimate, and no proof.
    pub error: f64,
}

impl Integral {
    /// The one value of several integrals, if all are known and agree within their errors.
    pub(super) fn common(all: impl Iterator<Item = Option<Self>>) -> Option<Self> {
        let all: Vec<_> = all.collect::<Option<_>>()?;
        let first = *all.first()?;
        all.iter().try_fold(first, |common, other| {
            let distance = (other.value - first.value).abs();
            let error = common.error.max(distance + other.error);
            (distance <= first.error + other.error).then_some(Self { error, ..common })
        })
    }

    /// The decimals that the error leaves, and at most ten.
    fn decimals(&self) -> usize {
        (-(2.0 * self.error).log10()).floor().clamp(0.0, 10.0) as usize
    }

    /// For LaTeX's math mode.
    pub(super) fn latex(&self) -> String {
        let decimals = self.decimals();
        format!("{:.decimals$} \\pm 10^{{-{decimals}}}", self.value)
    }
}

impl fmt::Display for Integral {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let decimals = self.decimals();
        write!(f, "{:.decimals$} ± 1e-{decimals}", self.value)
    }
}

/// The entropy and θ₁ to within `tolerance`, or as well as the budget allows.
pub(super) fn integrate(
    measure: &Measure,
    tolerance: f64,
    budget: &mut Budget,
) -> Option<[Integral; 2]> {
    let pieces = pieces(measure, budget)?;
    let mut results: Vec<[f64; 2]> = Vec::new();
    let mut best = None;
    for level in LEVELS {
        let Ok(result) = means(&pieces, level, budget) else { break };
        results.push(result);
        let [.., coarse, middle, fine] = results[..] else { continue };
        // Two rules may agree by chance, so the one before them counts too.
        let integrals = [0, 1].map(|k| Integral {
            value: (fine[k] / ROUNDING).round() / ROUNDING.recip(),
            error: (fine[k] - middle[k]).abs().max((fine[k] - coarse[k]).abs() / 100.0) + ROUNDING,
        });
        best = Some(integrals).filter(|all| all.iter().all(|integral| integral.error < 0.05));
        if integrals.iter().all(|integral| integral.error < tolerance) {
            break;
        }
    }
    best
}

/// A simplex of the points that take one branch, or of each branch of a family.
struct Piece {
    /// At each corner, the values of the forms of the density and then |x|.
    values: Vec<Vec<f64>>,
    /// What each further branch of a family adds to them.
    drift: Option<Vec<Vec<f64>>>,
    /// |x'| at each corner.
    image: Vec<f64>,
    terms: Vec<(f64, Vec<usize>)>,
    /// The determinants of the induction matrix and of the corners' images, without their signs.
    determinants: [f64; 2],
}

fn pieces(measure: &Measure, budget: &mut Budget) -> Option<Vec<Piece>> {
    let simplices = measure.cones.iter().map(|own| own.cone.simplices(SIMPLICES));
    let simplices: Vec<_> = simplices.collect::<Option<_>>()?;
    let float = |number: Rational| number.to_f64().value();
    let mut pieces = Vec::new();
    for own in measure.cones.iter().filter(|own| !own.terms.is_empty()) {
        let (d, mut forms) = (own.cone.dimension(), Numbering::default());
        let terms = own.terms.iter().map(|term| {
            let numbers = term.forms.iter().map(|form| forms.number(form.clone()) as usize);
            (float(term.coefficient.clone()), numbers.collect_vec())
        });
        let terms = terms.collect_vec();
        let size = vec![Integer::ONE; d];
        let forms = forms.items.iter().chain([&size]).map(|form| fractions(form)).collect_vec();
        for next in &own.transitions {
            for rays in &simplices[next.target] {
                budget.spend(16 * d * d * (forms.len() + d)).ok()?;
                let rays = rays.iter().map(|ray| fractions(ray)).collect_vec();
                let values = |dual: &Matrix| {
                    let moved = forms.iter().map(|form| dual.apply(form)).collect_vec();
                    rays.iter()
                        .map(|ray| moved.iter().map(|form| float(dot(form, ray))).collect())
                        .collect()
                };
                pieces.push(Piece {
                    values: values(&next.dual),
                    drift: next.drift.as_ref().map(values),
                    image: rays.iter().map(|ray| float(dot(ray, &fractions(&size)))).collect(),
                    terms: terms.clone(),
                    determinants: [&next.dual, &Matrix::from_rows(rays.clone())]
                        .map(|matrix| float(matrix.determinant().abs())),
                });
            }
        }
    }
    Some(pieces)
}

/// A point u of the unit interval, 1 − u without cancellation, and a weight.
type Node = [f64; 3];

/// The tanh-sinh rule, whose nodes crowd towards the ends, where the poles are.
fn tanh_sinh(level: i32) -> Vec<Node> {
    let spacing = (2.2 * f64::from(level)).ln().min(3.3) / f64::from(level);
    let node = |k| {
        let t = f64::from(k) * spacing;
        let [u, v] = [-PI, PI].map(|sign| (1.0 + (sign * t.sinh()).exp()).recip());
        [u, v, spacing * PI * t.cosh() * u * v]
    };
    (-level..=level).map(node).collect()
}

/// Points j with weights, for a sum over j ≥ 0: some terms, and Gregory's formula for the rest.
fn gregory(level: i32, nodes: &[Node]) -> Vec<(f64, f64)> {
    let (head, order) = (level as usize + 4, (level as usize).min(10));
    let mut rule = (0..=head + order).map(|j| (j as f64, f64::from(j < head))).collect_vec();
    // The coefficients of x / log(1 + x) weigh the forward differences.
    let (mut coefficients, mut difference) = (vec![1.0], vec![1.0]);
    for n in 1..=order + 1 {
        let term = |k: usize| coefficients[n - k] * (-1f64).powi(k as i32 + 1) / (k + 1) as f64;
        coefficients.push((1..=n).map(term).sum());
        rule[head..]
            .iter_mut()
            .zip(&difference)
            .for_each(|(node, c)| node.1 += coefficients[n] * c);
        let padded = || [0.0].into_iter().chain(difference.iter().copied()).chain([0.0]);
        difference = padded().tuple_windows().map(|(left, own)| left - own).collect();
    }
    let head = head as f64;
    rule.extend(nodes.iter().map(|[u, _, weight]| (head / u, weight * head / (u * u))));
    rule
}

/// The entropy and θ₁ by the rules of one level.
fn means(pieces: &[Piece], level: i32, budget: &mut Budget) -> Result<[f64; 2], Spent> {
    let nodes = tanh_sinh(level);
    let (single, series) = ([(0.0, 1.0)], gregory(level, &nodes));
    let rule = |piece: &Piece| if piece.drift.is_some() { &series[..] } else { &single[..] };
    let d = pieces[0].values.len();
    for piece in pieces {
        let each = rule(piece).len() * (8 + piece.values[0].len() + piece.terms.len() * d);
        budget.spend(nodes.len().saturating_pow(d as u32 - 1).saturating_mul(each))?;
    }
    let (mut mass, mut growth, mut volume) = (0.0, 0.0, 0.0);
    for piece in pieces {
        for &(j, weight) in rule(piece) {
            let [own, grown] = piece.integrals(j, &nodes).map(|integral| integral * weight);
            (mass, growth) = (mass + own, growth + grown);
            volume += own * piece.determinants[0].ln();
        }
    }
    Ok([(d as f64 * growth - volume) / mass, growth / mass])
}

impl Piece {
    /// The integrals of f and of f·log(|x| / |x'|) over the simplex of branch `j`.
    fn integrals(&self, j: f64, nodes: &[Node]) -> [f64; 2] {
        let mut scale: f64 = self.determinants.iter().product();
        // Each corner is scaled to |x| = 1, and |x'| takes the place of that.
        let corner = |(k, values): (usize, &Vec<f64>)| {
            let mut values = values.clone();
            if let Some(drift) = &self.drift {
                values.iter_mut().zip(&drift[k]).for_each(|(value, drift)| *value += j * drift);
            }
            let size = std::mem::replace(values.last_mut().expect("|x| is there"), self.image[k]);
            scale /= size;
            values.iter().map(|value| value / size).collect_vec()
        };
        let corners = self.values.iter().enumerate().map(corner).collect_vec();
        let mut sums = vec![0.0; corners.len() * corners[0].len()];
        self.over(&corners, &mut sums, 1.0, nodes).map(|integral| integral * scale)
    }

    /// Shares `rest` out among `corners`. `sums` starts with the values that earlier corners gave.
    fn over(&self, corners: &[Vec<f64>], sums: &mut [f64], rest: f64, nodes: &[Node]) -> [f64; 2] {
        let (first, others) = corners.split_first().expect("a simplex has corners");
        let (sums, later) = sums.split_at_mut(first.len());
        if others.is_empty() {
            let value = |form: usize| sums[form] + rest * first[form];
            let term = |(c, forms): &(f64, Vec<usize>)| {
                c / forms.iter().map(|&f| value(f)).product::<f64>()
            };
            let density: f64 = self.terms.iter().map(term).sum();
            return [density, -density * value(first.len() - 1).ln()];
        }
        let mut total = [0.0; 2];
        for [u, v, weight] in nodes {
            (0..first.len()).for_each(|form| later[form] = sums[form] + rest * u * first[form]);
            let inner = self.over(others, later, rest * v, nodes);
            total = [0, 1].map(|k| total[k] + inner[k] * weight * rest);
        }
        total
    }
}
