//! The checker's proof beside that of the search, with which it shares no code.

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::is_shown_by;
use crate::base::budget::Budget;
use crate::model::map::Map;
use crate::model::well_formed::drives_in;
use crate::{Rational, Spec, Syntax};

fn map(text: &str) -> Map {
    Spec::parse(text, Syntax::Dsl).expect(text).algorithm().as_map().unwrap().clone()
}

/// The coordinates, from 1, that show it.
fn showing(map: &Map) -> Vec<usize> {
    (1..=map.dimension).filter(|k| is_shown_by(map, k - 1).unwrap()).collect()
}

#[test]
fn the_least_coordinate_shows_it_for_selmer() {
    for d in [3, 4, 12] {
        let selmer = Spec::load("selmer", &[("d", d)]).unwrap();
        assert_eq!(showing(selmer.algorithm().as_map().unwrap()), [1]);
    }
}

#[test]
fn unbounded_quotients_and_gaps_on_ties_are_no_obstacle() {
    let head = "coordinates x, y, z\npartial\nabsorbing x <= z, y <= z\n";
    let step = "step (y mod x, z mod x, x)";
    for condition in ["", "when y mod x > 0", "when max(x, y) > min(x, y)", "when x < y or x > y"] {
        assert_eq!(showing(&map(&format!("{head}{condition} {step}"))), [1, 2, 3], "{condition}");
    }
    // These leave a gap of positive measure outside the cone.
    for condition in ["when 2 * (y mod x) > x", "when max(x, y) > 2 * min(x, y)", "when x < z"] {
        assert!(showing(&map(&format!("{head}{condition} {step}"))).is_empty(), "{condition}");
    }
}

#[test]
fn an_orbit_that_stays_outside_is_seen() {
    let text = include_str!("../../../../../tests/stored/format-1/not-entered.mcf");
    assert!(showing(&map(text)).is_empty());
}

#[test]
fn it_agrees_with_the_search_on_random_maps() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(19);
    let mut answers = Vec::new();
    for _ in 0..150 {
        let d = random.random_range(3..=4);
        let mut step = || {
            let j = random.random_range(1..d);
            let operation = ["-", "-", "mod"].choose(&mut random).unwrap();
            format!("step sort(x[1..{}], x[{d}] {operation} x[{j}])\n", d - 1)
        };
        let head = format!("dimension {d}\ndomain sorted\nwhen x[{d}] > 2 * x[2] ");
        let mut map = map(&[head, step(), step()].concat());
        // Neither proof uses that the cone is invariant.
        let mut row = (0..d).map(|_| Rational::from(random.random_range(0..3))).collect_vec();
        row[d - 1] = Rational::NEG_ONE;
        map.states[0].absorbing = Some(vec![row]);
        for k in 0..d {
            let Ok(expected) = drives_in(&map, k, &mut Budget::new(2_000_000)) else { continue };
            assert_eq!(is_shown_by(&map, k), Ok(expected), "{k} {map:?}");
            answers.push(expected);
        }
    }
    let counts = answers.into_iter().counts();
    assert!(counts[&true] > 30 && counts[&false] > 30, "{counts:?}");
}
