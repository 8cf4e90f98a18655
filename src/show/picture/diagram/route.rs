//! Routes arrows between boxes and finds room for their labels.

use std::f64::consts::TAU;

use itertools::Itertools;

use crate::show::picture::canvas::plane::{Point, Rect, middle};
use crate::show::picture::canvas::scene::Curve;

/// An arrow between two boxes, with the size of its label.
pub(super) struct Link {
    pub source: usize,
    pub target: usize,
    pub label: Point,
}

impl Link {
    /// The two boxes that it joins, in an order that ignores its direction.
    pub fn ends(&self) -> (usize, usize) {
        (self.source.min(self.target), self.source.max(self.target))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Route {
    /// From the edge of one box to the edge of the other.
    pub curve: Curve,
    pub label: Rect,
}

/// A route for each link, and how much they hide of each other and of the boxes.
pub(super) fn routes(boxes: &[Rect], links: &[Link]) -> (Vec<Route>, f64) {
    let mut clutter = 0.0;
    let mut obstacles = Obstacles { boxes, link_points: Vec::new(), labels: Vec::new() };
    let mut routes: Vec<Option<Route>> = vec![None; links.len()];
    let (loops, between): (Vec<usize>, Vec<usize>) =
        (0..links.len()).partition(|&k| links[k].source == links[k].target);
    let bundles =
        between.into_iter().sorted_by_key(|&k| links[k].ends()).chunk_by(|&k| links[k].ends());
    let mut curves = Vec::new();
    for (_, bundle) in &bundles {
        let bundle = bundle.collect_vec();
        let found = obstacles.bundle(&bundle.iter().map(|&k| &links[k]).collect_vec());
        for (k, curve) in bundle.into_iter().zip(found) {
            obstacles.link_points.extend(curve.samples(SAMPLES).map(|at| (k, at)));
            clutter += 3.0 * obstacles.points_on_boxes(curve, links[k].ends());
            curves.push((k, curve));
        }
    }
    for k in loops {
        let route = obstacles.turn(&links[k]);
        clutter +=
            obstacles.hidden(route.label, None) + obstacles.points_in_traffic(&[route.curve]);
        obstacles.link_points.extend(route.curve.samples(SAMPLES).map(|at| (k, at)));
        obstacles.labels.push(route.label);
        routes[k] = Some(route);
    }
    for (k, curve) in curves {
        let label = obstacles.label(k, curve, links[k].label);
        clutter += obstacles.hidden(label, Some(k));
        obstacles.labels.push(label);
        routes[k] = Some(Route { curve, label });
    }
    (routes.into_iter().flatten().collect(), clutter)
}

const SAMPLES: usize = 24;
const CLOSE: f64 = 9.0;

/// The option with the least cost, and of equal ones the first.
fn cheapest<T>(options: impl IntoIterator<Item = (f64, T)>) -> T {
    options.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).expect("there are options").1
}

/// Half the extent of a rectangle of this size along a direction.
fn reach(size: Point, direction: Point) -> f64 {
    (size.x * direction.x.abs() + size.y * direction.y.abs()) / 2.0
}

/// The part of a curve between leaving one box and entering the other.
fn trimmed(curve: Curve, from: Rect, to: Rect) -> Curve {
    let crossing = |rect: Rect, mut inside: f64| {
        let mut outside = 0.5;
        for _ in 0..16 {
            let time = (inside + outside) / 2.0;
            *(if rect.contains(curve.at(time)) { &mut inside } else { &mut outside }) = time;
        }
        outside
    };
    curve.between(crossing(from, 0.0), crossing(to.grown(1.5), 1.0))
}

/// What is on the page so far.
struct Obstacles<'a> {
    boxes: &'a [Rect],
    /// Points along each link.
    link_points: Vec<(usize, Point)>,
    labels: Vec<Rect>,
}

impl Obstacles<'_> {
    fn points_on_boxes(&self, curve: Curve, except: (usize, usize)) -> f64 {
        let others = self.boxes.iter().enumerate().filter(|&(k, _)| k != except.0 && k != except.1);
        let pairs = curve.samples(SAMPLES).cartesian_product(others);
        pairs.filter(|&(at, (_, rect))| rect.grown(8.0).contains(at)).count() as f64
    }

    /// The points of the curves that come close to another link.
    fn points_in_traffic(&self, curves: &[Curve]) -> f64 {
        let points = curves.iter().flat_map(|curve| curve.samples(SAMPLES));
        let region = Rect::around(points.clone()).grown(CLOSE);
        let near = self
            .link_points
            .iter()
            .map(|&(_, at)| at)
            .filter(|&at| region.contains(at))
            .collect_vec();
        points.filter(|&at| near.iter().any(|&other| (other - at).length() < CLOSE)).count() as f64
    }

    /// How much a label at `place` would hide, not counting its `own` link.
    fn hidden(&self, place: Rect, own: Option<usize>) -> f64 {
        let solid =
            self.boxes.iter().chain(&self.labels).filter(|rect| rect.meets(place.grown(1.0)));
        let lines = self
            .link_points
            .iter()
            .filter(|&&(k, at)| Some(k) != own && place.grown(3.0).contains(at));
        (10 * solid.count() + lines.count()) as f64
    }

    /// Routes the links between two boxes side by side, bent around other boxes if need be.
    fn bundle(&self, links: &[&Link]) -> Vec<Curve> {
        let ends = links[0].ends();
        let (a, b) = (self.boxes[ends.0].centre(), self.boxes[ends.1].centre());
        let across = (b - a).unit().normal();
        let widest = links.iter().map(|link| 2.0 * reach(link.label, across)).fold(0.0, f64::max);
        let spacing = (widest + 6.0).max(24.0) / 0.75;
        cheapest([0.0, 20.0, -20.0, 50.0, -50.0, 80.0, -80.0, 120.0, -120.0].map(|detour: f64| {
            let curve = |(k, link): (usize, &&Link)| {
                let bend =
                    across * (detour + spacing * (k as f64 - (links.len() - 1) as f64 / 2.0));
                let (from, to) = (self.boxes[link.source], self.boxes[link.target]);
                let (a, b) = (from.centre(), to.centre());
                trimmed(Curve([a, a.towards(b, 0.3) + bend, a.towards(b, 0.7) + bend, b]), from, to)
            };
            let curves = links.iter().enumerate().map(curve).collect_vec();
            let hits: f64 = curves.iter().map(|&curve| self.points_on_boxes(curve, ends)).sum();
            (hits + 0.05 * self.points_in_traffic(&curves) + detour.abs() / 100.0, curves)
        }))
    }

    /// A loop on the emptiest side of its box, with the label beyond it.
    fn turn(&self, link: &Link) -> Route {
        let home = self.boxes[link.source];
        let centres = self.boxes.iter().map(|rect| rect.centre()).collect_vec();
        let outwards = (home.centre() - middle(&centres)).unit();
        // Level and upright loops look best, and diagonal ones next.
        let turns = [8, 0, 4, 12, 2, 6, 10, 14, 1, 3, 5, 7, 9, 11, 13, 15].into_iter().enumerate();
        cheapest(turns.map(|(rank, sixteenth)| {
            let direction = Point::at_angle(TAU * f64::from(sixteenth) / 16.0);
            let half = home.grown(-5.0).size() * 0.5;
            let root = home.centre()
                + direction * f64::min(half.x / direction.x.abs(), half.y / direction.y.abs());
            let at = |along: f64, aside: f64| root + direction * along + direction.normal() * aside;
            let whole = Curve([at(0.0, 3.0), at(52.0, 36.0), at(52.0, -36.0), at(0.0, -3.0)]);
            let curve = trimmed(whole, home, home);
            let label = Rect::centred(at(41.0 + reach(link.label, direction), 0.0), link.label);
            let crossed =
                self.points_in_traffic(&[curve]) + self.points_on_boxes(curve, link.ends());
            let taste = 0.3 * (rank / 4).min(2) as f64 - 0.5 * direction.dot(outwards);
            (crossed + self.hidden(label, None) + taste, Route { curve, label })
        }))
    }

    /// A place on the curve, near its middle, where the label hides least.
    fn label(&self, link: usize, curve: Curve, size: Point) -> Rect {
        cheapest([0.45, 0.37, 0.53, 0.29, 0.61, 0.21, 0.69].map(|time| {
            let place = Rect::centred(curve.at(time), size);
            (self.hidden(place, Some(link)), place)
        }))
    }
}
