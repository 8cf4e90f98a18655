//! The sum beside integrals that a quadrature gives to ten digits, straight from the definitions.

use std::f64::consts::PI;

use itertools::iproduct;

use super::*;
use crate::Spec;
use crate::prove::density::Measure;

const CHART: Square<3> = [[5.0, 1.0, 0.0], [-1.0, 4.0, 1.0], [2.0, 1.0, 3.0]];

/// Brun's map has the density 1 / (x₂·x₃·(x₁ + x₃)) on the cone with these columns.
const CONE: Square<3> = [[0.0, 0.0, 1.0], [0.0, 1.0, 1.0], [1.0, 1.0, 1.0]];

/// Its induction matrices, for x₃ − x₂ becoming the largest, the middle and the least coordinate.
const BRANCHES: [Square<3>; 3] = [
    [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 1.0, 1.0]],
    [[1.0, 0.0, 0.0], [0.0, 0.0, 1.0], [0.0, 1.0, 1.0]],
    [[0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [1.0, 0.0, 1.0]],
];

fn brun() -> (Words<3>, Vec<Chart<3>>) {
    let spec = Spec::load("brun", &[]).unwrap();
    let measure = Measure::find(spec.algorithm(), &Default::default()).unwrap();
    let words = Words::new(spec.algorithm(), &measure).unwrap();
    let chart = Chart::new(CHART, &words.rays[0]).unwrap();
    (words, vec![chart])
}

fn matrix(word: &[usize]) -> Square<3> {
    word.iter().fold(Word::<3>::empty(0).matrix, |matrix, &k| product(&matrix, &BRANCHES[k]))
}

/// The nodes and weights of the tanh-sinh rule on (0, 1), which a pole at an end does not disturb.
fn rule() -> Vec<(f64, f64)> {
    let node = |k: i32| {
        let (t, step) = (f64::from(k) / 12.0, 1.0 / 12.0);
        let u = PI / 2.0 * t.sinh();
        (1.0 / (1.0 + (-2.0 * u).exp()), step * PI / 4.0 * t.cosh() / u.cosh().powi(2))
    };
    (-40..=40).map(node).collect()
}

/// Over the cylinder of `word`, the integrals of log ‖D‖ and of 1, for a triangle of area 1.
fn integrals(word: &Square<3>, scale: f64, inverse: &Square<3>) -> (f64, f64) {
    let (rays, m) = (product(word, &CONE), product(&product(&CHART, word), inverse));
    let apply = |matrix: &Square<3>, x: [f64; 3]| {
        matrix.map(|row| row[0] * x[0] + row[1] * x[1] + row[2] * x[2])
    };
    let (mut growth, mut mass) = (0.0, 0.0);
    for (&(s, ds), &(t, dt)) in iproduct!(&rule(), &rule()) {
        let x = apply(&rays, [1.0 - s, s * (1.0 - t), s * t]);
        let weight = 2.0 * s * ds * dt / (x[1] * x[2] * (x[0] + x[2]));
        let y = apply(&CHART, x);
        let [a, b, c, d] = [(0, 0), (0, 1), (1, 0), (1, 1)]
            .map(|(i, j)| scale * (m[i][j] - y[i] / y[2] * m[2][j]));
        let (even, odd) = ((a + d).hypot(b - c) / 2.0, (a - d).hypot(b + c) / 2.0);
        growth += weight * ((even + odd).powi(8) + (even - odd).powi(8)).ln() / 8.0;
        mass += weight;
    }
    (growth, mass)
}

fn totals(words: &Words<3>, charts: &[Chart<3>], steps: usize, fineness: u64) -> (f64, f64) {
    let sum = Sum::new(words, charts, steps, fineness).unwrap();
    let units = (0..sum.units).map(|unit| sum.unit(unit, &Control::default()).unwrap());
    let Totals { gain, loss, mass } = units.fold(Totals::default(), |sum, unit| sum + unit);
    (gain - loss, mass)
}

#[test]
fn a_cylinder_is_bounded_from_above_and_ever_more_closely() {
    let (mut words, charts) = brun();
    let cylinders: [&[usize]; 5] = [&[1], &[2, 0], &[0, 0, 2], &[2, 1, 2, 2], &[1, 0, 2, 1, 1, 2]];
    // Far from 1 a scale gives every corner the same sign, so that one bound on the mass decides.
    for (word, scale) in iproduct!(cylinders, [1e-9, 1.0, 1e9]) {
        let matrix = matrix(word);
        words.cones[0].steps = vec![Word { matrix, scale, determinant: 1.0, end: 0 }];
        let (growth, mass) = integrals(&matrix, scale, &charts[0].inverse);
        let fine = (2e4 / mass) as u64;
        for (fineness, gap) in [(1, 2.0), (fine / 200, 2e-2), (fine, 2e-4)] {
            let bounds = totals(&words, &charts, 1, fineness);
            let gaps = [(bounds.0 - growth) / (1.0 + scale.ln().abs()), bounds.1 - mass];
            let is_close = gaps.iter().all(|&above| 0.0 < above && above < gap * mass);
            assert!(is_close, "{word:?} {scale} {fineness}: {bounds:?} for {growth}, {mass}");
        }
    }
}

#[test]
fn the_sum_has_each_cylinder_once() {
    let (words, charts) = brun();
    let all = (0..4).map(|_| 0..3).multi_cartesian_product();
    let parts = all.map(|word| integrals(&matrix(&word), 1.0, &charts[0].inverse)).collect_vec();
    let (growth, mass) = parts.iter().fold((0.0, 0.0), |(a, b), (c, d)| (a + c, b + d));
    // With x₃ = 1 the mass is 2·∫ log(1 + x₂) / x₂ = π²/6.
    assert!((mass - PI * PI / 6.0).abs() < 1e-10, "{mass}");
    let lightest = parts.iter().map(|part| part.1).fold(mass, f64::min);
    let bounds = totals(&words, &charts, 4, 100_000);
    for above in [bounds.0 - growth, bounds.1 - mass] {
        assert!(0.0 < above && above < lightest / 10.0, "{bounds:?} for {growth}, {mass}");
    }
}

#[test]
fn the_units_have_each_prefix_once() {
    let (words, charts) = brun();
    let mut sum = Sum::new(&words, &charts, 9, 1).unwrap();
    let mut masses = Vec::new();
    for units in [1, 7, 81] {
        sum.units = units;
        let each = (0..units).map(|unit| sum.unit(unit, &Control::default()).unwrap().mass);
        masses.push(each.sum::<f64>());
    }
    assert!(masses.iter().all(|mass| (mass - masses[0]).abs() < 1e-12), "{masses:?}");
    assert!(masses[0] > PI * PI / 6.0, "{masses:?}");
}
