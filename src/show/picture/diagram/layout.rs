//! Places nodes so that distances on the page follow distances in the graph.
//!
//! The stress of a layout is lowered by stochastic descent (Zheng, Pawar and Goodman, arXiv
//! 1710.04626) from several seeded starts, and the layout with the least clutter is kept.

use itertools::Itertools;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::show::picture::canvas::plane::{Point, middle, point};
use crate::show::picture::request::{DrawError, Options};

/// Two nodes and the distance wanted between them.
type TargetDistance = (usize, usize, f64);

/// Positions for `count` nodes at which an edge is about 1 long. No edge is a loop or repeated.
pub(super) fn place(
    count: usize,
    edges: &[(usize, usize)],
    options: &Options,
) -> Result<Vec<Point>, DrawError> {
    let mut targets = targets(count, edges);
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut best = (f64::INFINITY, Vec::new());
    for _ in 0..(30_000 / targets.len().max(1)).clamp(3, 30) {
        options.proceed()?;
        let mut places: Vec<Point> =
            (0..count).map(|_| point(random.random(), random.random())).collect();
        descend(&mut places, &mut targets, &mut random);
        settle(&mut places, &targets);
        separate(&mut places, &targets);
        let clutter = clutter(&places, edges, &targets);
        if clutter < best.0 || best.1.is_empty() {
            best = (clutter, places);
        }
    }
    Ok(upright(&best.1))
}

fn targets(count: usize, edges: &[(usize, usize)]) -> Vec<TargetDistance> {
    let mut distance = vec![vec![f64::INFINITY; count]; count];
    for &(a, b) in edges {
        (distance[a][b], distance[b][a]) = (1.0, 1.0);
    }
    for (via, a, b) in itertools::iproduct!(0..count, 0..count, 0..count) {
        distance[a][b] = distance[a][b].min(distance[a][via] + distance[via][b]);
    }
    let pairs = (0..count).flat_map(|a| (0..a).map(move |b| (a, b)));
    let targets = pairs.map(|(a, b)| (a, b, distance[a][b])).collect_vec();
    // Parts with no edge between them lie side by side.
    let apart =
        targets.iter().map(|target| target.2).filter(|d| d.is_finite()).fold(1.0, f64::max) + 0.5;
    targets.into_iter().map(|(a, b, length)| (a, b, length.min(apart))).collect()
}

/// Moves two nodes `share` of the way to the distance `length`.
fn pull(places: &mut [Point], (a, b, length): TargetDistance, share: f64) {
    let between = places[a] - places[b];
    let step = between.unit() * (share * (between.length() - length) / 2.0);
    (places[a], places[b]) = (places[a] - step, places[b] + step);
}

fn descend(places: &mut [Point], targets: &mut [TargetDistance], random: &mut Xoshiro256PlusPlus) {
    let mut rate = targets.iter().map(|target| target.2 * target.2).fold(1.0, f64::max);
    while rate > 0.02 {
        targets.shuffle(random);
        for &target in targets.iter() {
            pull(places, target, (rate / (target.2 * target.2)).min(1.0));
        }
        rate *= 0.8;
    }
}

/// Removes the noise of the stochastic descent, so that the symmetries of the graph show.
fn settle(places: &mut [Point], targets: &[TargetDistance]) {
    for _ in 0..120 {
        let mut moves = vec![(Point::default(), 0.0); places.len()];
        for &(a, b, length) in targets {
            let (between, weight) = (places[a] - places[b], 1.0 / (length * length));
            let step = (between.unit() * length - between) * weight;
            moves[a] = (moves[a].0 + step, moves[a].1 + weight);
            moves[b] = (moves[b].0 - step, moves[b].1 + weight);
        }
        for (place, (step, weight)) in places.iter_mut().zip(moves) {
            *place = *place + step * (0.9 / f64::max(weight, 1e-9));
        }
    }
}

fn separate(places: &mut [Point], targets: &[TargetDistance]) {
    const NEAREST: f64 = 0.9;
    for _ in 0..60 {
        for &(a, b, _) in targets {
            if (places[a] - places[b]).length() < NEAREST {
                pull(places, (a, b, NEAREST), 0.5);
            }
        }
    }
}

/// Stress, with penalties for edges that cross and for edges that run over a node.
fn clutter(places: &[Point], edges: &[(usize, usize)], targets: &[TargetDistance]) -> f64 {
    let strain = |&(a, b, length): &TargetDistance| {
        ((places[a] - places[b]).length() / length - 1.0).powi(2)
    };
    let side =
        |(a, b): (usize, usize), c: usize| (places[b] - places[a]).cross(places[c] - places[a]);
    let straddles = |edge, (c, d): (usize, usize)| side(edge, c) * side(edge, d) < 0.0;
    let earlier =
        edges.iter().enumerate().flat_map(|(k, &e)| edges[..k].iter().map(move |&f| (e, f)));
    let crossings = earlier.filter(|&(e, f)| straddles(e, f) && straddles(f, e)).count();
    let grazes = edges.iter().cartesian_product(0..places.len()).filter(|&(&(a, b), c)| {
        let between = (places[a] - places[c]).dot(places[b] - places[c]) < 0.0;
        between && side((a, b), c).abs() < 0.3 * (places[b] - places[a]).length()
    });
    targets.iter().map(strain).sum::<f64>() + 0.6 * crossings as f64 + 0.6 * grazes.count() as f64
}

/// Rotates the layout to be wider than high, with the first node towards the upper left.
fn upright(places: &[Point]) -> Vec<Point> {
    let centre = middle(places);
    let centred = places.iter().map(|&at| at - centre).collect_vec();
    // The sum of the squares as complex numbers points at twice the angle of the longest axis.
    let square = middle(
        &centred.iter().map(|at| point(at.x * at.x - at.y * at.y, 2.0 * at.x * at.y)).collect_vec(),
    );
    let spread = centred.iter().map(|at| at.dot(*at)).sum::<f64>() / centred.len() as f64;
    let off_centre = centred.iter().find(|at| at.length() > 0.3);
    let across = match off_centre {
        Some(first) if square.length() < 0.02 * spread => first.unit().normal(),
        _ => Point::at_angle(square.y.atan2(square.x) / 2.0),
    };
    let [right, down] = [across, across.normal()].map(|axis| {
        let first = centred.iter().map(|at| at.dot(axis)).find(|along| along.abs() > 0.1);
        axis * -first.unwrap_or(-1.0).signum()
    });
    centred.iter().map(|at| point(at.dot(right), at.dot(down))).collect()
}
