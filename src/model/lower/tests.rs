//! Lowered graphs against the exact orbits of their maps.

use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::*;
use crate::base::number::{Integer, Rational};
use crate::model::map::Outcome;
use crate::{Spec, Syntax, model::orbit};

/// Well-formed maps on the sorted cone, with up to two cases of subtractions and remainders.
pub(crate) fn random_maps(count: usize) -> impl Iterator<Item = (String, Map)> {
    let mut random = Random::seed_from_u64(7);
    let texts = std::iter::repeat_with(move || {
        let d = random.random_range(2..=4);
        let [a, b, c] = [(); 3].map(|()| random.random_range(1..d));
        let mut text = format!("dimension {d}\ndomain sorted\n");
        if random.random_bool(0.5) {
            text += &format!(
                "when x[{d}] > x[{a}] + x[{b}] step sort(x[1..{}], x[{d}] - x[{c}])\n",
                d - 1
            );
        }
        let mut entry = |k: usize| match (random.random_range(0..8), random.random_range(1..k)) {
            (0..3, _) if k < d => format!("x[{k}]"),
            (3, j) => format!("x[{k}] mod x[{j}]"),
            (_, j) => format!("x[{k}] - x[{j}]"),
        };
        text + &format!("step sort(x[1], {})\n", (2..=d).map(&mut entry).join(", "))
    });
    texts.unique().take(count).map(|text| {
        let spec = Spec::parse(&text, Syntax::Dsl).expect(&text);
        let map = spec.algorithm().as_map().unwrap().clone();
        (text, map)
    })
}

fn step(map: &Map, x: &[Rational]) -> Option<Vec<Rational>> {
    let Outcome::Piece(piece) = map.state(0).piece_at(x) else { return None };
    Some(piece.forward.apply(x))
}

/// Follows a point along the map, the graph of simplices and the minimized graph.
fn assert_same_orbits(name: &str, map: &Map, lowering: &Lowering, random: &mut Random) {
    let cones = &lowering.cones;
    let which = random.random_range(0..cones.starts.len());
    let (start, entry) = (&cones.starts[which], &lowering.entries()[which]);
    let mut huge = || (0..4).fold(Integer::ZERO, |sum, _| (sum << 64) + random.random::<u64>());
    let y = (0..map.dimension).map(|_| Rational::from(huge())).collect_vec();
    let x = start.simplex.basis().apply(&y);
    let mut merged = orbit::Point::new(entry.node, entry.basis.inverse().unwrap().apply(&x));
    let mut point = orbit::Point::new(start.node, y);
    let mut orbit = vec![x];
    let count = |moves: &[Move]| moves.iter().filter(|&&next| next == Move::Step).count();
    let mut steps = count(&start.moves);
    let (full, minimized) = (cones.graph.clone().into(), lowering.graph().clone().into());
    for _ in 0..30 {
        assert!(point.x.iter().sorted().eq(merged.x.iter().sorted()), "{name}");
        let here = cones.simplices[point.node as usize].basis().apply(&point.x);
        while orbit.len() <= steps + 1 {
            orbit.push(step(map, orbit.last().unwrap()).unwrap());
        }
        if cones.shortcuts.is_empty() {
            assert_eq!(here, orbit[steps], "{name}");
        } else if let Shortcut::Division { .. } = cones.shortcuts[0].1 {
            assert_eq!(step(map, &here).as_ref(), Some(&orbit[steps + 1]), "{name}");
        } else {
            // After a case's shortcut the point is ahead of the map, whose orbit it must soon rejoin.
            let mut ahead = std::iter::successors(Some(here), |x| step(map, x)).take(5000);
            let rejoins = ahead.any(|x| {
                orbit.extend(step(map, orbit.last().unwrap()).filter(|_| !orbit.contains(&x)));
                orbit.contains(&x)
            });
            assert!(rejoins, "{name}");
        }
        let [i, j] = cones.graph.letters(point.node).map(usize::from);
        steps += count(&cones.moves[point.node as usize][usize::from(point.x[i] < point.x[j])]);
        point = orbit::step(&full, &point).unwrap().next;
        merged = orbit::step(&minimized, &merged).unwrap().next;
    }
}

#[test]
fn the_graphs_of_random_maps_have_their_orbits() {
    let mut random = Random::seed_from_u64(1);
    let options = Options { budget: 3_000_000, ..Options::default() };
    let (mut lowered, mut with_shortcuts, mut merged) = (0, 0, 0);
    for (text, map) in random_maps(150) {
        let Ok(lowering) = lower(&map, &options) else { continue };
        (0..3).for_each(|_| assert_same_orbits(&text, &map, &lowering, &mut random));
        lowered += 1;
        with_shortcuts += usize::from(!lowering.cones.shortcuts.is_empty());
        merged += usize::from(lowering.graph().node_count() < lowering.cones.graph.node_count());
    }
    assert!(
        lowered > 30 && with_shortcuts >= 5 && merged > 5,
        "{lowered} {with_shortcuts} {merged}"
    );
}

#[test]
fn the_graphs_of_the_catalog_have_their_orbits() {
    let mut random = Random::seed_from_u64(2);
    let any_dimension = [
        "brun",
        "selmer",
        "poincare",
        "fully-subtractive",
        "triangle",
        "jacobi-perron",
        "jacobi-perron-subtractive",
    ];
    let sized = any_dimension
        .into_iter()
        .cartesian_product([3, 4, 5])
        .map(|(name, d)| (name, vec![("d", d)]));
    for (name, params) in sized.chain([("cassaigne", vec![]), ("arnoux-rauzy-poincare", vec![])]) {
        let spec = Spec::load(name, &params).unwrap();
        let map = spec.algorithm().as_map().unwrap();
        let lowering = lower(map, &Options::default()).expect(name);
        (0..3).for_each(|_| assert_same_orbits(name, map, &lowering, &mut random));
    }
}
