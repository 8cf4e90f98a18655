//! The translation surfaces over a Rauzy class: genus, stratum, and component after Kontsevich and
//! Zorich. `docs/mathematics/graphs.md` has the method.

use std::fmt;

use itertools::Itertools;
use serde::Serialize;

use super::Graph;
use super::names::Names;

/// A connected component of a stratum of translation surfaces.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Surface {
    /// The genus.
    pub genus: usize,
    /// The orders of the zeros, descending. A marked point has order 0.
    pub zeros: Vec<usize>,
    /// Which component of that stratum it is.
    pub component: Component,
}

/// What tells the components of a stratum apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Component {
    /// All its surfaces are hyperelliptic.
    Hyp,
    /// The spin structure is odd.
    Odd,
    /// The spin structure is even.
    Even,
    /// The other component of a stratum with two odd zeros of the same order.
    Nonhyp,
    /// The stratum is connected, and none of these.
    #[serde(rename = "c")]
    Connected,
}

/// As in `H(4)^odd`.
impl fmt::Display for Surface {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let component = match self.component {
            Component::Hyp => "^hyp",
            Component::Odd => "^odd",
            Component::Even => "^even",
            Component::Nonhyp => "^nonhyp",
            Component::Connected => "",
        };
        write!(f, "H({}){component}", self.zeros.iter().format(", "))
    }
}

impl Graph {
    /// The surfaces over its interval exchanges, if it was generated as a Rauzy class.
    pub fn surface(&self) -> Option<Surface> {
        let (Names::Permutations { rows, letters }, d) = (&self.names, self.dimension) else {
            return None;
        };
        // Each class has a permutation that exchanges its first and last letters (Rauzy).
        let mut nodes = letters.chunks(rows * d).map(|node| node.split_at((rows - 1) * d));
        let place =
            |top: &[u8], letter: u8| top.iter().position(|&l| l == letter).unwrap_or(letter.into());
        let is_standard = |&(top, bottom): &(&[u8], &[u8])| {
            place(top, bottom[0]) == d - 1 && place(top, bottom[d - 1]) == 0
        };
        let (top, bottom) = nodes.find(is_standard)?;
        let bottom = bottom.iter().map(|&letter| place(top, letter)).collect_vec();
        let zeros = zeros(&bottom);
        let true_zeros = zeros.iter().filter(|&&order| order > 0).collect_vec();
        let component = match true_zeros[..] {
            _ if is_hyperelliptic(&bottom) => Component::Hyp,
            _ if zeros.iter().all(|order| order % 2 == 0) => {
                if has_odd_spin(&bottom) {
                    Component::Odd
                } else {
                    Component::Even
                }
            }
            [a, b] if a == b => Component::Nonhyp,
            _ => Component::Connected,
        };
        Some(Surface { genus: zeros.iter().sum::<usize>() / 2 + 1, zeros, component })
    }
}

/// Walks round each vertex of the polygon. A zero of order k is met at k + 1 inner corners on top.
fn zeros(bottom: &[usize]) -> Vec<usize> {
    let d = bottom.len();
    let mut turn = vec![d; d + 1];
    turn[0] = bottom[0];
    bottom.array_windows().for_each(|&[letter, next]| turn[letter + 1] = next);
    let (mut seen, mut zeros) = (vec![false; d + 1], Vec::new());
    for mut corner in 0..=d {
        let mut inner = 0usize;
        while !std::mem::replace(&mut seen[corner], true) {
            inner += usize::from((1..d).contains(&corner));
            corner = turn[corner];
        }
        zeros.extend(inner.checked_sub(1));
    }
    zeros.into_iter().sorted().rev().collect()
}

/// The surface is one cylinder, with the letters but the last in order round its top and those of
/// `bottom` round its bottom. A half turn exchanges the two just if one order reverses the other.
fn is_hyperelliptic(bottom: &[usize]) -> bool {
    let count = bottom.len() - 1;
    // Two letters that follow each other on both sides meet at a marked point, and count as one.
    let pairs = bottom[1..].iter().circular_tuple_windows();
    let kept = pairs.filter(|&(a, b)| (a + 1) % count != *b).map(|(_, b)| b).collect_vec();
    kept.iter().circular_tuple_windows().filter(|(a, b)| a < b).count() <= 1
}

/// The Arf invariant of the quadratic form that is 1 on each letter's curve.
fn has_odd_spin(bottom: &[usize]) -> bool {
    let mut crossed = vec![0u64; bottom.len()];
    for [&a, &b] in bottom.iter().array_combinations().filter(|[a, b]| a > b) {
        (crossed[a], crossed[b]) = (crossed[a] | 1 << b, crossed[b] | 1 << a);
    }
    // A class of curves: its letters, the letters that it crosses an odd number of times, and the form.
    type Curve = (u64, u64, bool);
    let meet = |a: Curve, b: Curve| (a.0 & b.1).count_ones() % 2 == 1;
    let sum = |a: Curve, b: Curve| (a.0 ^ b.0, a.1 ^ b.1, a.2 ^ b.2 ^ meet(a, b));
    let mut curves: Vec<Curve> =
        (0..).zip(crossed).map(|(k, crossed)| (1 << k, crossed, true)).collect();
    let mut is_odd = false;
    while let Some(a) = curves.pop() {
        let Some(partner) = curves.iter().position(|&b| meet(a, b)) else { continue };
        let b = curves.swap_remove(partner);
        is_odd ^= a.2 && b.2;
        for curve in &mut curves {
            for (own, other) in [(a, b), (b, a)] {
                *curve = if meet(*curve, other) { sum(*curve, own) } else { *curve };
            }
        }
    }
    is_odd
}
