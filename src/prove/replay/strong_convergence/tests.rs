//! The sum is held against integrals that are computed here from the definitions, for Brun's map.

use itertools::Itertools;

use super::cone::{Cone, Vector};
use super::identity::{Term, is_zero};
use super::*;
use crate::base::lanes::{Lanes, Portable};
use crate::prove::certificate::strong_convergence::Part;
use crate::{Matrix, Rational, Spec};

type Rows = Vec<Vec<f64>>;

fn transposed(a: &Rows) -> Rows {
    (0..a[0].len()).map(|j| a.iter().map(|row| row[j]).collect()).collect()
}

fn apply(a: &Rows, x: &[f64]) -> Vec<f64> {
    a.iter().map(|row| row.iter().zip(x).map(|(a, x)| a * x).sum()).collect()
}

fn times(a: &Rows, b: &Rows) -> Rows {
    let columns = transposed(b);
    a.iter().map(|row| apply(&columns, row)).collect()
}

fn rows(d: usize, is_one: impl Fn(usize, usize) -> bool) -> Rows {
    (0..d).map(|i| (0..d).map(|j| f64::from(is_one(i, j))).collect()).collect()
}

/// Brun's map on sorted points, with its known density.
struct Brun {
    d: usize,
    chart: Rows,
    inverse: Rows,
    /// The forms of each term.
    terms: Vec<Rows>,
    rays: Rows,
}

impl Brun {
    fn new(d: usize) -> Self {
        // No symmetry, so that a row taken for a column shows.
        let entry =
            |i, j| if i == j { 9 } else { (2 * i + 3 * j) % 5 - 2 * i32::from(i + 1 < d as i32) };
        let chart = Matrix::from_fn(d, |i, j| entry(i as i32, j as i32).into());
        let doubles =
            |m: &Matrix| m.rows().iter().map(|r| r.iter().map(word::nearest).collect()).collect();
        let term = |order: Vec<usize>| {
            rows(
                d,
                |i, j| if i == d - 1 { j == d - 2 } else { j == d - 1 || order[..i].contains(&j) },
            )
        };
        let terms = (0..d - 2).permutations(d - 2).map(term).collect();
        let (inverse, rays) = (doubles(&chart.inverse().unwrap()), rows(d, |i, j| i + j >= d - 1));
        Self { d, chart: doubles(&chart), inverse, terms, rays }
    }

    fn integral(&self, steps: usize, fineness: u64) -> Integral {
        let texts =
            |rows: &Rows| rows.iter().map(|r| r.iter().map(f64::to_string).collect()).collect();
        let terms = self.terms.iter().map(|forms| ("1".into(), texts(forms))).collect();
        let density = vec![Part { node: 0, rays: texts(&self.rays), terms }];
        let charts =
            vec![self.chart.iter().map(|r| r.iter().map(|&x| x as i32).collect()).collect()];
        let spec = Spec::load("brun", &[("d", self.d as i64)]).unwrap();
        let proof = Proof { bound: -1.0, steps, fineness, charts, density };
        Integral::new(spec.algorithm(), &proof, &Control::default()).unwrap()
    }

    /// The product for a word. The letter k says that the difference is sorted into place k.
    fn product(&self, word: &[usize]) -> Rows {
        let d = self.d;
        let place = |i: usize, k: usize| i + usize::from(i >= k);
        let letter = |k| rows(d, |i, j| j == place(i.min(d - 2), k) || (i, j) == (d - 1, k));
        word.iter().fold(rows(d, |i, j| i == j), |product, &k| times(&product, &letter(k)))
    }

    fn density(&self, x: &[f64]) -> f64 {
        self.terms.iter().map(|forms| 1.0 / apply(forms, x).iter().product::<f64>()).sum()
    }

    /// The norm at x of the map that `product` gives from vectors modulo x′ to vectors modulo x.
    fn norm(&self, product: &Rows, x: &[f64]) -> f64 {
        let (last, x) = (self.d - 1, apply(&self.chart, x));
        let image = |v: &Vec<f64>| {
            let v = apply(&self.chart, &apply(product, v));
            (0..last).map(|i| v[i] - v[last] * x[i] / x[last]).collect()
        };
        let columns: Rows = transposed(&self.inverse)[..last].iter().map(image).collect();
        let squares = times(&columns, &transposed(&columns));
        let fourths = times(&squares, &squares);
        times(&fourths, &fourths).iter().enumerate().map(|(i, row)| row[i]).sum::<f64>().powf(0.125)
    }

    fn corners(&self, product: &Rows) -> Rows {
        self.rays.iter().map(|ray| apply(product, ray)).collect()
    }

    /// ∫ log ‖Dₙ‖·f and ∫ f over a cylinder with no pole, by Gauss's rule on a cube.
    fn quadrature(&self, word: &[usize], points: usize) -> [f64; 2] {
        let product = self.product(word);
        let (corners, mut sums) = (transposed(&self.corners(&product)), [0.0; 2]);
        for nodes in vec![gauss(points); self.d - 1].into_iter().multi_cartesian_product() {
            // The corners have determinant ±1.
            let (mut barycentric, mut rest, mut weight) = (Vec::new(), 1.0, 1.0);
            for (node, own) in nodes {
                barycentric.push(rest * node);
                (weight, rest) = (weight * own * rest, rest * (1.0 - node));
            }
            barycentric.push(rest);
            let x = apply(&corners, &barycentric);
            let mass = weight * self.density(&x);
            sums = [sums[0] + mass * self.norm(&product, &x).ln(), sums[1] + mass];
        }
        sums
    }

    /// The manual's upper bounds of the same two, for a cylinder that is not halved.
    fn formula(&self, word: &[usize]) -> [f64; 2] {
        let (d, product) = (self.d, self.product(word));
        let (mut corners, mut volume) = (self.corners(&product), 1.0 / self.factorial());
        for corner in &mut corners {
            let last = apply(&self.chart, corner)[d - 1];
            corner.iter_mut().for_each(|entry| *entry /= last);
            volume /= last;
        }
        let norms = corners.iter().map(|x| self.norm(&product, x)).collect_vec();
        let (mean, mut sums) = (norms.iter().sum::<f64>() / d as f64, [0.0; 2]);
        for i in 0..d {
            let shares = (0..d).map(|j| (1.0 + f64::from(i == j)) / (d + 1) as f64).collect_vec();
            let lower = volume * self.density(&apply(&transposed(&corners), &shares));
            let upper: f64 = (0..d).map(|j| volume * shares[j] * self.density(&corners[j])).sum();
            let height = mean.ln() + norms[i] / mean - 1.0;
            sums = [sums[0] + (height * lower).max(height * upper), sums[1] + upper];
        }
        sums
    }

    /// The checker's upper bounds of the same two, with simplices halved down to `threshold`.
    fn bounds(&self, integral: &Integral, word: &[usize], threshold: f64) -> [f64; 2] {
        let mut letters = Word::empty(0);
        for (row, entries) in letters.matrix.iter_mut().zip(self.product(word)) {
            row[..self.d].copy_from_slice(&entries);
        }
        let Integral { words, charts, integrands, .. } = integral;
        let cylinder = Cylinders {
            words,
            tables: &[Table::new(words, charts, 0, 0).unwrap()],
            integrand: &integrands[0],
            word: &letters,
            letters: 0,
            threshold: threshold * self.factorial(),
        };
        let totals = in_dimension!(self.d, Cylinders::sum(&cylinder, &|_| true)).unwrap();
        [totals.integral, totals.mass].map(|total| total / self.factorial())
    }

    fn factorial(&self) -> f64 {
        (1..=self.d).product::<usize>() as f64
    }

    fn words(&self, length: usize) -> impl Iterator<Item = Vec<usize>> {
        vec![0..self.d; length].into_iter().multi_cartesian_product()
    }
}

/// The nodes and weights of the Gauss-Legendre rule on [0, 1].
fn gauss(points: usize) -> Vec<(f64, f64)> {
    let n = points as f64;
    let node = |k: usize| {
        let (mut x, mut slope) =
            ((std::f64::consts::PI * (k as f64 + 0.75) / (n + 0.5)).cos(), 0.0);
        for _ in 0..10 {
            let next =
                |(p, q): (f64, f64), j: f64| (((2.0 * j + 1.0) * x * p - j * q) / (j + 1.0), p);
            let (p, q) = (0..points).map(|j| j as f64).fold((1.0, 0.0), next);
            slope = n * (x * p - q) / (x * x - 1.0);
            x -= p / slope;
        }
        ((1.0 + x) / 2.0, 1.0 / ((1.0 - x * x) * slope * slope))
    };
    (0..points).map(node).collect()
}

#[test]
fn the_bounds_of_a_cylinder_are_above_its_integrals_and_close_in_on_them() {
    // The dimension, the length, the cylinders to skip, the points of the rule, the gap at the end.
    for (d, length, skip, points, gap) in [(3, 5, 4, 24, 2e-4), (4, 6, 411, 18, 4e-3)] {
        let brun = Brun::new(d);
        let (integral, mut signs) = (brun.integral(length, 1), [0; 2]);
        // The last word has the pole.
        for word in brun.words(length).step_by(skip) {
            let (exact, rougher) =
                (brun.quadrature(&word, points), brun.quadrature(&word, points - 2));
            let mass = exact[1];
            signs[usize::from(exact[0] > 0.0)] += 1;
            for k in 0..2 {
                assert!(
                    (exact[k] - rougher[k]).abs() < 1e-9 * mass,
                    "{word:?} {exact:?} {rougher:?}"
                );
                let excess = [2.0, 1e-2, 1e-4].map(|share| {
                    (brun.bounds(&integral, &word, share * mass)[k] - exact[k]) / mass
                });
                assert!(excess.iter().all(|&e| e > 1e-9) && excess[2] < gap, "{word:?} {excess:?}");
            }
        }
        assert!(signs[0] > 0 && signs[1] > 0, "{signs:?}");
    }
}

#[test]
fn the_bounds_of_a_cylinder_are_those_of_the_manual_rounded_upward() {
    for (d, length, skip) in [(3, 7, 23), (4, 6, 41), (5, 5, 53), (6, 4, 47)] {
        let brun = Brun::new(d);
        let integral = brun.integral(length, 1);
        for word in brun.words(length).step_by(skip).filter(|word| word.iter().any(|&k| k < d - 1))
        {
            let (found, plain) =
                (brun.bounds(&integral, &word, f64::INFINITY), brun.formula(&word));
            let excess = [0, 1].map(|k| (found[k] - plain[k]) / plain[1]);
            assert!(excess.iter().all(|e| (1e-12..1e-9).contains(e)), "{word:?} {excess:?}");
        }
    }
}

fn whole_sum(units: &Units) -> Totals {
    let mut totals = Totals::default();
    (0..units.count).for_each(|unit| totals.add(units.sum(unit, &|_| true).unwrap()));
    totals
}

#[test]
fn the_sum_holds_each_cylinder_once_however_it_is_cut() {
    for (d, steps) in [(3, 6), (5, 4)] {
        let brun = Brun::new(d);
        let integral = brun.integral(steps, 2000);
        let threshold = integral.threshold / brun.factorial();
        let each = brun.words(steps).map(|word| brun.bounds(&integral, &word, threshold));
        let expected = each.fold([0.0; 2], |a, b| [a[0] + b[0], a[1] + b[1]]);
        for (count, first, last) in [(1, 0, 0), (1, 0, steps), (4, 2, 1), (100, 1, 2)] {
            let totals =
                whole_sum(&Units::new(brun.integral(steps, 2000), count, first, last).unwrap());
            assert_eq!(totals.simplices, d.pow(steps as u32) as u64);
            for (found, expected) in [totals.integral, totals.mass].iter().zip(expected) {
                assert!(
                    (found / brun.factorial() / expected - 1.0).abs() < 1e-8,
                    "{found} {expected}"
                );
            }
        }
    }
}

/// The mass is ∫ log(1 + x) / x over [0, 1], and the density has a pole.
#[test]
fn the_whole_mass_is_just_above_its_closed_form() {
    let totals = whole_sum(&Brun::new(3).integral(4, 100_000).into_units().unwrap());
    let excess = totals.mass / 6.0 / (std::f64::consts::PI.powi(2) / 12.0) - 1.0;
    assert!(0.0 < excess && excess < 2e-3, "{excess}");
}

#[test]
fn a_bound_needs_every_cylinder_and_is_rounded_up() {
    let goal = Goal { steps: 2, simplices: 9, stated: -0.16 };
    let bound = |integral, simplices| {
        goal.bound(Totals { integral, mass: 3.0, simplices, out_of_range: false })
    };
    assert_eq!([bound(-1.0, 9), bound(-1.5, 9)], [Ok(-0.166666), Ok(-0.249999)]);
    assert_eq!([bound(-1.0, 8), bound(0.0, 9)], [Err(Fault::Incomplete), Err(Fault::NotNegative)]);
    assert_eq!(bound(-0.8, 9), Err(Fault::Overstated { found: -0.133333, stated: -0.16 }));
    for integral in [f64::NAN, f64::NEG_INFINITY] {
        let mut totals = Totals::default();
        totals.add(Totals { integral, mass: 1.0, simplices: 9, out_of_range: false });
        assert_eq!(goal.bound(totals), Err(Fault::Range));
    }
}

#[test]
fn hepps_bound_is_the_sum_over_the_sectors() {
    // 1 / (x·(x + 2y)): the pole x = 0 is not integrable.
    assert_eq!(mass::hepp(&[[1.0, 0.0], [1.0, 2.0]]), f64::INFINITY);
    // 1 / ((y + 2z)(x + y + z)²): the sectors that begin with x, y and z give these.
    let expected = (1.0 + 0.5) + (0.5 + 0.5) + (0.25 + 0.25);
    assert_eq!(mass::hepp(&[[0.0, 1.0, 2.0], [1.0; 3], [1.0; 3]]), expected);
}

#[test]
fn the_logarithm_is_within_its_stated_error() {
    for x in (-30_000..30_000).map(|k| 1.0123_f64.powi(k)).chain([2f64.sqrt(), 0.5f64.sqrt()]) {
        assert!((norm::log(Portable::ZERO.splat(x)).to_array()[0] - x.ln()).abs() < 1e-12, "{x}");
    }
}

fn vectors<const D: usize>(rows: &[[i32; D]]) -> Vec<Vector> {
    rows.iter().map(|row| row.map(Rational::from).into()).collect()
}

#[test]
fn the_cone_over_a_cube_is_cut_and_tiled() {
    let corners =
        (0..8).map(|k| [k & 1, k >> 1 & 1, k >> 2, 1]).chain([[1, 1, 0, 2], [1, 1, 1, 2]]);
    let cube = Cone::hull(&vectors(&corners.collect_vec())).unwrap();
    assert_eq!((cube.rays.len(), cube.facets.len(), cube.simplices().len()), (8, 6, 6));
    // The plane through the centre meets it in a hexagon.
    let halves = cube.split(&vectors(&[[2, 2, 2, -3]])[0]).map(Option::unwrap);
    for half in &halves {
        assert_eq!((half.rays.len(), half.facets.len()), (10, 7));
        assert_eq!(Cone::hull(&half.rays).as_ref(), Some(half));
    }
    assert_eq!(halves[0].volume() + halves[1].volume(), cube.volume());
    assert_eq!(Cone::hull(&vectors(&[[1, 0, 0], [0, 1, 0], [1, 1, 0]])), None);
    assert_eq!(Cone::hull(&vectors(&[[1, 0], [0, 1], [-1, 0]])), None);
}

#[test]
fn an_identity_may_have_repeated_and_dependent_forms() {
    let term =
        |c: i32, forms: [[i32; 3]; 3]| Term { coefficient: c.into(), forms: vectors(&forms) };
    let (x, y, sum) = ([1, 0, 0], [0, 1, 0], [1, 1, 0]);
    // 1 / (x²y) = 1 / (x²(x + y)) + 1 / (xy(x + y)).
    let mut terms = [term(-1, [x, x, y]), term(-2, [x, [-2, 0, 0], sum]), term(1, [sum, y, x])];
    let budget = &mut Budget::new(10_000);
    assert_eq!(is_zero(&terms, budget), Ok(true));
    assert_eq!(is_zero(&terms[1..], budget), Ok(false));
    terms[2] = term(1, [sum, y, y]);
    assert_eq!(is_zero(&terms, budget), Ok(false));
}
