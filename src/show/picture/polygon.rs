//! The outlines of cones, as polygons in the simplex of three coordinates.
//!
//! A cone of two coordinates is given a third, free one, so that an interval is a triangle with
//! its apex at (0, 0, 1) and needs no geometry of its own.

use std::cmp::Ordering;

use itertools::Itertools;

use crate::base::number::Rational;

/// Three coordinates with sum 1.
pub(super) type Corner = [Rational; 3];

/// Corners in positive order, the least first, so that equal polygons compare equal.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Polygon(Vec<Corner>);

/// Positive if the way from `a` by `b` to `c` turns in the same direction as the border of the simplex.
fn turn(a: &Corner, b: &Corner, c: &Corner) -> Ordering {
    ((&b[0] - &a[0]) * (&c[1] - &a[1])).cmp(&((&b[1] - &a[1]) * (&c[0] - &a[0])))
}

impl Polygon {
    pub fn simplex() -> Self {
        Self::hull((0..3).map(|k| std::array::from_fn(|axis| u8::from(axis == k).into())))
    }

    /// The cone of some rays with two or three coordinates.
    pub fn spanned(rays: impl IntoIterator<Item = Vec<Rational>>) -> Self {
        Self::hull(rays.into_iter().flat_map(|ray| {
            let apex = (ray.len() == 2).then(|| [0, 0, 1].map(Rational::from));
            [[0, 1, 2].map(|k| ray.get(k).cloned().unwrap_or_default())].into_iter().chain(apex)
        }))
    }

    /// The convex hull of vectors with positive sums. Those that are 0 are left out.
    pub fn hull(rays: impl IntoIterator<Item = [Rational; 3]>) -> Self {
        let corners = rays.into_iter().filter_map(|ray| {
            let sum = &ray[0] + &ray[1] + &ray[2];
            (!sum.is_zero()).then(|| ray.map(|entry| entry / &sum))
        });
        let sorted: Vec<Corner> = corners.sorted().dedup().collect();
        let chain = |corners: &mut dyn Iterator<Item = &Corner>| {
            let mut chain: Vec<Corner> = Vec::new();
            for corner in corners {
                while matches!(&chain[..], [.., a, b] if turn(a, b, corner).is_le()) {
                    chain.pop();
                }
                chain.push(corner.clone());
            }
            chain.pop();
            chain
        };
        Self([chain(&mut sorted.iter()), chain(&mut sorted.iter().rev())].concat())
    }

    pub fn corners(&self) -> &[Corner] {
        &self.0
    }
}

/// The closed curves around a union of polygons that do not overlap.
pub(super) fn outline(parts: &[Polygon]) -> Vec<Vec<Corner>> {
    if let [only] = parts {
        return vec![only.0.clone()];
    }
    let corners: Vec<&Corner> = parts.iter().flat_map(|part| &part.0).sorted().dedup().collect();
    // Once edges are cut at every corner on them, the inner ones cancel in pairs.
    let mut edges: Vec<(&Corner, &Corner)> = Vec::new();
    for (a, b) in parts.iter().flat_map(|part| part.0.iter().circular_tuple_windows()) {
        let on_edge = |c: &&Corner| (a.min(b)..=a.max(b)).contains(c) && turn(a, b, c).is_eq();
        for (low, high) in corners.iter().copied().filter(on_edge).tuple_windows() {
            let (from, to) = if a < b { (low, high) } else { (high, low) };
            match edges.iter().position(|&edge| edge == (to, from)) {
                Some(opposite) => drop(edges.swap_remove(opposite)),
                None => edges.push((from, to)),
            }
        }
    }
    let mut curves = Vec::new();
    while let Some((start, mut here)) = edges.pop() {
        let mut curve = vec![start];
        while let Some(next) = edges.iter().position(|&(from, _)| from == here && here != start) {
            curve.push(here);
            here = edges.swap_remove(next).1;
        }
        let bends =
            curve.into_iter().circular_tuple_windows().filter(|(a, b, c)| turn(a, b, c).is_ne());
        curves.push(bends.map(|(_, corner, _)| corner.clone()).collect());
    }
    curves
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cuts_heal_and_a_notch_stays() {
        let polygon = |rays: [[i32; 3]; 3]| Polygon::hull(rays.map(|ray| ray.map(Rational::from)));
        let left = polygon([[1, 0, 0], [1, 1, 0], [0, 0, 1]]);
        let top = polygon([[1, 1, 0], [0, 1, 1], [0, 0, 1]]);
        let bottom = polygon([[1, 1, 0], [0, 1, 1], [0, 1, 0]]);
        let corners = |parts: &[Polygon]| outline(parts).iter().map(Vec::len).collect_vec();
        assert_eq!(corners(&[left.clone(), top.clone()]), [4]);
        assert_eq!(corners(&[left, top, bottom]), [3]);
    }
}
