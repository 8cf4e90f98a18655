//! Exact orbits of random maps never contradict what is proved of them.

use itertools::Itertools;
use mcfc::Property::*;
use mcfc::Status::*;
use mcfc::check::check;
use mcfc::exact::{Point, step};
use mcfc::{Algorithm, Integer, Rational, Spec, Syntax};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use crate::certificates::assert_accepted;
use crate::graphs::options;

/// A rule for the coordinates in rising order, followed by a sort or left in their places. It may
/// have a gap, and a piece that changes volumes.
fn random_map(random: &mut Random) -> String {
    let d = [2, 2, 3, 3, 3, 3, 4][random.random_range(0..7)];
    let mut new = vec!["<0>".to_owned()];
    for k in 1..d {
        let j = if random.random_bool(0.5) { 0 } else { k - 1 };
        new.push(match random.random_range(0..9) {
            0..3 if k + 1 < d => format!("<{k}>"),
            3 => format!("<{k}> mod <{j}>"),
            4..7 if d == 2 => format!("(2 * <{k}>) mod <{j}>"),
            _ => format!("<{k}> - <{j}>"),
        });
    }
    let guard = match random.random_range(0..14) {
        0 => format!(" and <{}> > 2 * <0>", d - 1),
        1 => format!(" and 2 * <{}> > sum(x) + <0>", d - 1),
        2 => format!(" and <{}> < 3 * <{}>", d - 1, d - 2),
        _ => String::new(),
    };
    let (sorts, turn) = (d == 4 || random.random_bool(0.5), random.random_range(0..d));
    let mut text = format!("dimension {d}\n");
    text += if guard.is_empty() { "" } else { "partial\n" };
    text += if sorts { "domain sorted\n" } else { "" };
    for order in (0..d).permutations(d).take(if sorts { 1 } else { usize::MAX }) {
        let mut places = (0..d).sorted_by_key(|&k| (order[k] + turn) % d).map(|k| &new[k]);
        let (rising, sort) =
            ((0..d).map(|k| format!("<{k}>")).join(" <= "), if sorts { "sort" } else { "" });
        let case = format!("when {rising}{guard} step {sort}({})\n", places.join(", "));
        text += &(0..d)
            .fold(case, |case, k| case.replace(&format!("<{k}>"), &format!("x[{}]", order[k] + 1)));
    }
    text
}

/// A point with 320 random bits in each coordinate, which is `corner` plus at most 1, up to scale.
fn near(corner: &[u32], random: &mut Random) -> Vec<Integer> {
    let mut entry =
        |&k: &u32| (0..5).fold(Integer::from(k), |sum, _| (sum << 64) + random.random::<u64>());
    corner.iter().map(&mut entry).collect()
}

/// The point after so many steps, unless the orbit ends.
fn after(map: &Algorithm, start: Vec<Integer>, steps: usize) -> Option<Vec<f64>> {
    let end =
        (0..steps).try_fold(Point::new(0, start), |point, _| Some(step(map, &point).ok()?.next))?;
    let sum = end.x.iter().fold(Rational::ZERO, |sum, entry| sum + entry);
    Some(end.x.iter().map(|entry| (entry / &sum).to_f64().value()).collect())
}

/// An exact map forgets where and when it started. So orbits from two small boxes, taken one step
/// apart, come to have their largest coordinate in the same places, and as large.
fn forgets_its_start(map: &Algorithm, random: &mut Random) -> bool {
    const ORBITS: usize = 40;
    let d = map.dimension();
    let mut cells = |corner: &[u32], steps| {
        let cell = |x: Vec<f64>| x.iter().position(|&entry| entry > 0.7);
        (0..ORBITS).map(|_| cell(after(map, near(&corner[..d], random), steps).unwrap())).counts()
    };
    let (first, second) = (cells(&[3, 7, 12, 14], 40), cells(&[5, 6, 8, 17], 41));
    let shared = first.iter().map(|(cell, &count)| count.min(*second.get(cell).unwrap_or(&0)));
    2 * shared.sum::<usize>() >= ORBITS
}

/// Whether orbits settle on different directions, at one time modulo every period up to 3.
fn has_several_limits(map: &Algorithm, sorts: bool, random: &mut Random) -> bool {
    let mut limit = |_| {
        let corner = [(); 4].map(|()| 1 << random.random_range(0..12));
        let mut start = near(&corner[..map.dimension()], random);
        if sorts {
            start.sort();
        }
        let [x, later] = [60, 66].map(|steps| after(map, start.clone(), steps).unwrap());
        (distance(&x, &later) < 1e-3).then_some(x)
    };
    let limits = (0..20).filter_map(&mut limit).collect_vec();
    limits.iter().any(|limit| distance(limit, &limits[0]) > 0.05)
}

fn distance(x: &[f64], y: &[f64]) -> f64 {
    x.iter().zip(y).map(|(a, b)| (a - b).abs()).sum()
}

#[test]
fn orbits_bear_out_each_status_of_a_random_map() {
    let mut random = Random::seed_from_u64(13);
    let texts = (0..400).map(|_| random_map(&mut random)).unique().take(90).collect_vec();
    let mut options = options();
    options.only = Some(vec![NormalizedErgodic, Exact, TerminatesAe]);
    options.budget = 500_000;
    let mut tested = Vec::new();
    for text in texts {
        let spec = Spec::parse(&text, Syntax::Dsl).expect(&text);
        let (map, sorts) = (spec.algorithm(), text.contains("sorted"));
        assert_accepted(map, &options);
        let findings = check(map, &options);
        if findings.status(Exact) == Some(Holds) {
            tested.push(if text.contains("(2 *") {
                "exact, with another determinant"
            } else {
                "exact"
            });
            assert!(forgets_its_start(map, &mut random), "{text}");
        }
        if findings.status(NormalizedErgodic) == Some(Fails) {
            tested.push("not ergodic on the simplex");
            assert!(has_several_limits(map, sorts, &mut random), "{text}");
        }
        let status = findings.status(TerminatesAe).unwrap();
        if status != Unknown {
            tested.push(if status == Holds { "ends" } else { "goes on" });
            let goes_on =
                |corner: &[u32]| after(map, near(&corner[..map.dimension()], &mut random), 100);
            let corners = [[1, 3, 9, 20], [1, 2, 900, 902], [1, 500, 502, 504]].repeat(10);
            let left = corners.iter().filter(|corner| status == Fails || corner[2] < 10);
            let left = left.map(|corner| &corner[..]).filter_map(goes_on).count();
            assert!(if status == Holds { left <= 2 } else { left > 0 }, "{left}\n{text}");
        }
    }
    let counts = tested.into_iter().counts();
    assert!(counts.len() == 5 && counts.values().all(|&count| count >= 2), "{counts:?}");
}
