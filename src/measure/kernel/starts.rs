//! Uniformly random points of a cone, scaled to sum 1.

use rand::RngExt;

use super::block::Block;
use super::compiled::{Kernel, Origin};
use super::random::{Random, stream};
use super::rows::LANES;
use crate::base::budget::Budget;
use crate::base::matrix::Matrix;
use crate::base::number::{Integer, Rational};
use crate::model::cone::{Cone, fractions};

/// The most simplices into which a cone is cut.
const SIMPLICES: usize = 128;

/// A cone inside the positive one, and the best way to draw from it.
pub(crate) struct Starts {
    dimension: usize,
    /// The inequalities, without those that positivity implies.
    walls: Vec<Vec<f64>>,
    method: Method,
}

enum Method {
    /// Draw from the positive cone until a point is inside.
    Rejection,
    /// The corners of each simplex, with the share of the volume up to and including it.
    Simplices(Vec<(f64, Vec<Vec<f64>>)>),
    /// Hit-and-run from this interior point. It alone is only nearly uniform.
    HitAndRun(Vec<f64>),
}

impl Starts {
    /// `None` if no interior point is found.
    pub(super) fn new(cone: &Cone, dimension: usize) -> Option<Self> {
        let walls = cone.rows().iter().filter(|row| row.iter().any(|a| *a < Integer::ZERO));
        let walls = walls.map(|row| floats(&scaled(row))).collect();
        let mut starts = Self { dimension, walls, method: Method::Rejection };
        if !starts.is_roomy() {
            starts.method = match cone.simplices(SIMPLICES) {
                Some(simplices) if simplices.is_empty() => return None,
                Some(simplices) => Method::Simplices(weighed(&simplices)),
                None => {
                    let point =
                        cone.interior_point(&mut Budget::new(crate::model::well_formed::BUDGET));
                    Method::HitAndRun(floats(&scaled(&point.ok()??)))
                }
            };
        }
        Some(starts)
    }

    /// Whether about one positive point in 8·d lies inside, or more.
    fn is_roomy(&self) -> bool {
        let (mut random, mut x) = (stream(0, 0, 0), vec![0.0; self.dimension]);
        let mut hits = (0..32 * self.dimension).filter(|_| {
            uniform(&mut x, &mut random);
            self.contains(&x)
        });
        hits.nth(3).is_some()
    }

    pub(crate) fn contains(&self, x: &[f64]) -> bool {
        self.walls.iter().all(|wall| dot(wall, x) >= 0.0)
    }

    pub(super) fn draw(&self, x: &mut [f64], random: &mut Random) {
        uniform(x, random);
        match &self.method {
            Method::Rejection => {
                while !self.contains(x) {
                    uniform(x, random);
                }
            }
            Method::Simplices(simplices) => {
                let pick: f64 = random.random();
                let index = simplices.partition_point(|(share, _)| *share < pick);
                let weights = x.to_vec();
                x.fill(0.0);
                for (weight, corner) in weights.iter().zip(&simplices[index].1) {
                    x.iter_mut().zip(corner).for_each(|(x, corner)| *x += weight * corner);
                }
            }
            Method::HitAndRun(centre) => {
                x.copy_from_slice(centre);
                (0..64 * self.dimension).for_each(|_| self.hit_and_run(x, random));
            }
        }
    }

    /// Moves to a uniform point of the chord on which one letter trades with another.
    fn hit_and_run(&self, x: &mut [f64], random: &mut Random) {
        let up = random.random_range(0..self.dimension);
        let down = (up + random.random_range(1..self.dimension)) % self.dimension;
        let (mut least, mut most) = (-x[up], x[down]);
        for wall in &self.walls {
            let slope = wall[up] - wall[down];
            if slope > 0.0 {
                least = least.max(-dot(wall, x) / slope);
            } else if slope < 0.0 {
                most = most.min(-dot(wall, x) / slope);
            }
        }
        let shift = least + (most - least) * random.random::<f64>();
        x[up] += shift;
        x[down] -= shift;
    }
}

impl Block<'_> {
    /// Moves most lanes of a new block to points beside the hyperplanes `walls`, on either side and
    /// at distances from 2⁻⁴ to 2⁻³⁶. A lane for which no such point is found stays where it is.
    pub(crate) fn move_beside(&mut self, kernel: &Kernel, walls: &[Vec<f64>], random: &mut Random) {
        const TRIES: usize = 8;
        let starts = kernel.starts(Origin::Recurrent);
        let mut other = vec![0.0; starts.dimension];
        for (lane, wall) in (LANES / 4..LANES).zip(walls.iter().flat_map(|wall| [wall; 2]).cycle())
        {
            let own: Vec<f64> = self.point(lane).collect();
            let side = if lane % 2 == 0 { 1.0 } else { -1.0 };
            let beside = |_| {
                // Where the line through two uniform points crosses the wall.
                starts.draw(&mut other, random);
                let slope = dot(wall, &other) - dot(wall, &own);
                let distance = side / (1u64 << random.random_range(4..=36)) as f64;
                let along = -dot(wall, &own) / slope + distance * slope.signum();
                let x: Vec<_> = own.iter().zip(&other).map(|(a, b)| a + along * (b - a)).collect();
                (x.iter().all(|&x| x > 0.0) && starts.contains(&x)).then_some(x)
            };
            for (k, x) in (0..TRIES).find_map(beside).into_iter().flatten().enumerate() {
                self.rows.row_mut(k)[lane] = x;
            }
        }
    }
}

/// A uniform point of the simplex: the gaps between sorted uniform numbers.
fn uniform(x: &mut [f64], random: &mut Random) {
    x.fill_with(|| random.random());
    x[0] = 1.0;
    x.sort_unstable_by(f64::total_cmp);
    for k in (1..x.len()).rev() {
        x[k] -= x[k - 1];
    }
}

fn weighed(simplices: &[Vec<Vec<Integer>>]) -> Vec<(f64, Vec<Vec<f64>>)> {
    let mut total = Rational::ZERO;
    let mut running = Vec::new();
    for rays in simplices {
        let corners: Vec<_> = rays.iter().map(|ray| scaled(ray)).collect();
        let rounded = corners.iter().map(|corner| floats(corner)).collect();
        total += match simplices.len() {
            1 => Rational::ONE,
            _ => dashu_base::Abs::abs(Matrix::from_rows(corners).determinant()),
        };
        running.push((total.clone(), rounded));
    }
    running
        .into_iter()
        .map(|(volume, corners)| ((volume / &total).to_f64().value(), corners))
        .collect()
}

/// With absolute values that add up to 1, so that no entry is too large for a double.
fn scaled(vector: &[Integer]) -> Vec<Rational> {
    let sum: Integer = vector.iter().map(dashu_base::Abs::abs).sum();
    let sum = Rational::from(sum);
    fractions(vector).into_iter().map(|entry| entry / &sum).collect()
}

fn floats(vector: &[Rational]) -> Vec<f64> {
    vector.iter().map(|entry| entry.to_f64().value()).collect()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::map::Map;

    /// The k-th smallest of d uniform gaps has mean (1/d + … + 1/(d − k + 1)) / d.
    #[test]
    fn each_method_gives_the_order_statistics_of_uniform_gaps() {
        const D: usize = 5;
        const DRAWS: usize = 4000;
        let cone = Cone::positive(D).cut(&Map::sorted_domain(D));
        let simplices = Method::Simplices(weighed(&cone.simplices(1).unwrap()));
        let centre = (1..=D).map(|k| k as f64 / 15.0).collect();
        for method in [Method::Rejection, simplices, Method::HitAndRun(centre)] {
            let starts = Starts { method, ..Starts::new(&cone, D).unwrap() };
            let (mut random, mut x, mut sums) = (stream(1, 0, 0), [0.0; D], [0.0; D]);
            for _ in 0..DRAWS {
                starts.draw(&mut x, &mut random);
                assert!(x.is_sorted());
                sums.iter_mut().zip(x).for_each(|(sum, x)| *sum += x);
            }
            for (k, sum) in sums.iter().enumerate() {
                let mean = (D - k..=D).map(|n| 1.0 / (n * D) as f64).sum::<f64>();
                assert!((sum / DRAWS as f64 - mean).abs() < 0.006, "{k}: {sum}");
            }
        }
    }

    /// The points whose last letter is largest are a cube, whose simplices are the orders of the
    /// rest. Cutting off x₁ > x₃/2 gives simplices of different volumes.
    #[test]
    fn simplices_are_weighed_by_their_volumes() {
        let rows = [[-2, 0, 1], [0, -1, 1]].map(|row| row.map(Rational::from).to_vec());
        let cone = Cone::positive(3).cut(&rows);
        let simplices = Method::Simplices(weighed(&cone.simplices(8).unwrap()));
        let means = [Method::Rejection, simplices].map(|method| {
            let starts = Starts { method, ..Starts::new(&cone, 3).unwrap() };
            let (mut random, mut x) = (stream(2, 0, 0), [0.0; 3]);
            let second = |_| {
                starts.draw(&mut x, &mut random);
                x[1]
            };
            (0..40_000).map(second).sum::<f64>() / 40_000.0
        });
        assert!((means[0] - means[1]).abs() < 0.003, "{means:?}");
    }
}
