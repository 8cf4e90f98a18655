//! From inequalities to extreme rays, by the double description method, and on to simplices.

use dashu_base::Signed;

use super::vector::{Vector, combine, product, unit};
use crate::base::budget::Budget;
use crate::base::number::Integer;

/// The work after which a cone counts as too large whatever the limit: about a second.
const WORK: u64 = 500_000_000;

/// The extreme rays of the cone where every row is at least 0, unless it holds a line or more than
/// `limit` rays come up on the way.
pub(super) fn extreme(dimension: usize, rows: &[Vector], limit: usize) -> Option<Vec<Vector>> {
    let mut lines: Vec<Vector> = (0..dimension).map(|axis| unit(dimension, axis)).collect();
    let mut rays: Vec<Ray> = Vec::new();
    let mut budget = Budget::new(WORK);
    for (index, row) in rows.iter().enumerate() {
        match lines.iter().position(|line| !product(row, line).is_zero()) {
            Some(place) => {
                let mut line = lines.remove(place);
                if product(row, &line).is_negative() {
                    line.iter_mut().for_each(|entry| *entry = -&*entry);
                }
                let rate = product(row, &line);
                for vector in lines.iter_mut().chain(rays.iter_mut().map(|ray| &mut ray.vector)) {
                    *vector = combine(&rate, vector, &product(row, vector), &line);
                }
                rays.iter_mut().for_each(|ray| ray.tight.set(index));
                let mut tight = Rows(vec![0; rows.len().div_ceil(64)]);
                (0..index).for_each(|earlier| tight.set(earlier));
                rays.push(Ray { vector: line, tight });
            }
            None => rays = cut(rays, row, index, dimension - lines.len(), limit, &mut budget)?,
        }
    }
    lines.is_empty().then(|| rays.into_iter().map(|ray| ray.vector).collect())
}

struct Ray {
    vector: Vector,
    /// The rows so far that vanish on it.
    tight: Rows,
}

struct Rows(Vec<u64>);

impl Rows {
    fn set(&mut self, index: usize) {
        self.0[index / 64] |= 1 << (index % 64);
    }

    fn shared<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = u64> + 'a {
        self.0.iter().zip(&other.0).map(|(a, b)| a & b)
    }
}

/// Drops the rays below `row`, and adds one where it crosses each face between two adjacent rays.
fn cut(
    rays: Vec<Ray>,
    row: &Vector,
    index: usize,
    rank: usize,
    limit: usize,
    budget: &mut Budget,
) -> Option<Vec<Ray>> {
    let values: Vec<Integer> = rays.iter().map(|ray| product(row, &ray.vector)).collect();
    budget.spend(10 * rays.len() * row.len()).ok()?;
    let mut crossings = Vec::new();
    let room = limit.checked_sub(values.iter().filter(|value| !value.is_negative()).count())?;
    for (below, low) in rays.iter().zip(&values).filter(|(_, value)| value.is_negative()) {
        let pass = rays.len() * (2 + below.tight.0.len());
        budget.spend(pass).ok()?;
        for (above, high) in rays.iter().zip(&values).filter(|(_, value)| **value > Integer::ZERO) {
            let count: u32 = below.tight.shared(&above.tight).map(u64::count_ones).sum();
            if count as usize + 2 < rank {
                continue;
            }
            budget.spend(pass).ok()?;
            let mut tight = Rows(below.tight.shared(&above.tight).collect());
            let on_face = |ray: &&Ray| ray.tight.shared(&tight).eq(tight.0.iter().copied());
            if rays.iter().filter(on_face).nth(2).is_none() {
                tight.set(index);
                crossings
                    .push(Ray { vector: combine(high, &below.vector, low, &above.vector), tight });
            }
            if crossings.len() > room {
                return None;
            }
        }
    }
    let kept = rays.into_iter().zip(values).filter(|(_, value)| !value.is_negative());
    let marked = kept.map(|(mut ray, value)| {
        if value.is_zero() {
            ray.tight.set(index);
        }
        ray
    });
    Some(marked.chain(crossings).collect())
}

/// Cuts a cone into at most `limit` simplices, each a list of indices into `rays`.
///
/// A face is cut by joining its first ray to the simplices of each facet that misses that ray, so
/// neighbours meet in whole faces.
pub(super) fn triangulate(
    rays: &[Vector],
    rows: &[Vector],
    limit: usize,
) -> Option<Vec<Vec<usize>>> {
    let vanishing = |row: &Vector| rays.iter().map(|ray| product(row, ray).is_zero()).collect();
    let tight: Vec<Vec<bool>> = rows.iter().map(vanishing).collect();
    let mut simplices = Vec::new();
    let mut budget = Budget::new(WORK);
    let mut open = vec![(Vec::new(), (0..rays.len()).collect::<Vec<_>>())];
    while let Some((mut corners, face)) = open.pop() {
        let Some(&apex) = face.first() else {
            simplices.push(corners);
            if simplices.len() > limit {
                return None;
            }
            continue;
        };
        corners.push(apex);
        budget.spend(rows.len() * (20 + 2 * face.len())).ok()?;
        let far = facets(&face, &tight).into_iter().filter(|facet| facet.first() != Some(&apex));
        open.extend(far.rev().map(|facet| (corners.clone(), facet)));
    }
    Some(simplices)
}

/// The largest proper faces of a face, each an ascending list of rays.
fn facets(face: &[usize], tight: &[Vec<bool>]) -> Vec<Vec<usize>> {
    let on = |row: &[bool]| face.iter().copied().filter(|&ray| row[ray]).collect::<Vec<_>>();
    let mut proper: Vec<_> = tight
        .iter()
        .map(|row| (on(row), row))
        .filter(|(rays, _)| rays.len() < face.len())
        .collect();
    proper.sort_by_key(|(rays, _)| std::cmp::Reverse(rays.len()));
    let mut largest: Vec<(Vec<usize>, &Vec<bool>)> = Vec::new();
    for (rays, row) in proper {
        if !largest.iter().any(|(_, other)| rays.iter().all(|&ray| other[ray])) {
            largest.push((rays, row));
        }
    }
    largest.into_iter().map(|(rays, _)| rays).collect()
}
