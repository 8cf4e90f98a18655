//! The natural extension: pairs (x, a) that a step takes to (M⁻¹x, Mᵀa).

use std::cmp::Reverse;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::duals::{self, SphereView};
use super::grid::Grid;
use super::sampling;
use crate::Algorithm;
use crate::base::notation::{grouped, tuple};
use crate::model::branch_cache::{BranchCache, BranchKey};
use crate::model::graph::NodeId;
use crate::model::orbit::Choice;
use crate::prove::analyze::Visit;
use crate::show::picture::canvas::colour::Colour;
use crate::show::picture::canvas::legend;
use crate::show::picture::canvas::plane::{Point, Rect, point};
use crate::show::picture::canvas::scene::{Scene, Shape};
use crate::show::picture::canvas::text::abridged;
use crate::show::picture::figure::Picture;
use crate::show::picture::panels::Panels;
use crate::show::picture::polygon::Polygon;
use crate::show::picture::projection::Projection;
use crate::show::picture::request::{DrawError, Options};
use crate::show::picture::simplex::{self, Ray, Triangle, position};
use crate::show::picture::symbols::{self, SortKey};

const SIDE: f64 = 300.0;
/// Enough to fill the pixels of a panel.
const POINTS: usize = 800_000;

/// A pair (x, a) in single precision, to keep a million of them.
#[derive(Clone, Copy)]
struct SampledPair {
    pair: [[f32; 3]; 2],
    /// `None` if the branch is rare.
    step: Option<BranchKey>,
}

/// What a group of orbits shows at one node.
struct Sample<'a> {
    algorithm: &'a Algorithm,
    /// The points that leave the node, and those that arrive.
    dots: [Vec<SampledPair>; 2],
    /// How many points at the node came after enough had been kept.
    surplus: u64,
    /// How many had no direction: all their drawn coordinates were 0.
    vanished: u64,
    /// For each lane, the step that it has just taken.
    last: Vec<Option<BranchKey>>,
    branches: BranchCache<'a>,
}

impl<'a> Sample<'a> {
    fn new(algorithm: &'a Algorithm) -> Self {
        let (dots, last) = Default::default();
        let branches = BranchCache::new(algorithm);
        Self { algorithm, dots, surplus: 0, vanished: 0, last, branches }
    }

    fn see(&mut self, projection: &Projection, node: NodeId, visit: &Visit) {
        if self.dots[0].len() >= POINTS / 4 {
            self.surplus += u64::from(visit.node == node);
            return;
        }
        let step = self.branches.find(visit.node, visit.x);
        self.last.resize(self.last.len().max(visit.lane + 1), None);
        let before = std::mem::replace(&mut self.last[visit.lane], step);
        if visit.node == node && visit.step > 0 {
            // Of the two signs of a, that of the natural extension has ⟨a, x⟩ > 0.
            let sign = visit.x.iter().zip(visit.dual).map(|(x, a)| x * a).sum::<f64>();
            let sign = if sign < 0.0 { -1.0 } else { 1.0 };
            let pair =
                [(projection.of(node, visit.x), 1.0), (projection.of_dual(visit.dual), sign)].map(
                    |(ray, sign)| {
                        let size: f64 = ray.iter().map(|entry| entry.abs()).sum();
                        ray.map(|entry| (sign * entry / size) as f32)
                    },
                );
            if !pair.as_flattened().iter().all(|entry| entry.is_finite()) {
                self.vanished += 1;
                return;
            }
            self.dots[0].push(SampledPair { pair, step });
            self.dots[1].push(SampledPair { pair, step: before });
        }
    }

    /// The place of a branch in the legend, and its name there.
    fn name(&self, key: BranchKey) -> (Option<SortKey>, String) {
        let (state, branch) = self.branches.get(key);
        let name = match branch.winner().and_then(|_| self.algorithm.label(state)) {
            Some(label) => format!("{} at {}", Choice::of(&branch), abridged(&label, 40)),
            None => symbols::formula(self.algorithm, &branch),
        };
        (symbols::sort_key(self.algorithm, &branch), name)
    }
}

/// Pairs with their colours: those that leave, and those that arrive.
type ColouredPairs = [Vec<([Ray; 2], Colour)>; 2];

pub(crate) fn draw(algorithm: &Algorithm, options: &Options) -> Result<Picture, DrawError> {
    let panels = Panels::new(algorithm, options, 1)?;
    let projection = Projection::new(algorithm, options)?;
    // Orbits of a graph spend much of their time at other nodes, and in its loops. The cap bounds the time.
    let visits = algorithm.states().len() * if algorithm.as_graph().is_some() { 4 } else { 1 };
    let rarity = visits.min(128 / algorithm.dimension());
    let see = |sample: &mut Sample, visit: Visit| sample.see(&projection, panels.nodes[0], &visit);
    let (samples, provenance) = sampling::follow(
        algorithm,
        options,
        (POINTS * rarity) as u64,
        || Sample::new(algorithm),
        see,
    )?;
    let total = |count: fn(&Sample) -> u64| samples.iter().map(count).sum::<u64>();
    let points = total(|sample| sample.dots[0].len() as u64);
    sampling::enough(points)?;
    let (cloud, keys) = coloured(&samples);
    let domain = projection.domain(&panels.nodes, true);
    let signed = cloud[0].iter().filter(|([_, a], _)| duals::is_signed(*a)).count() as u64;
    let mut plot = ScatterPlot {
        cloud: &cloud,
        projection: &projection,
        node: panels.nodes[0],
        signed: signed > 0,
        outside: 0,
        covered: 0,
    };
    let (scenes, directions) = match projection.letters.len() {
        2 => (plot.squares(&domain), "so a is drawn by its angle"),
        _ => (
            plot.triangles(&domain),
            "so a is drawn on the sphere, in an equal-area projection where the positive cone is dashed",
        ),
    };
    let (surplus, vanished) = (total(|sample| sample.surplus), total(|sample| sample.vanished));
    // A few points of any cloud lie under the line of its frame.
    let covered = if 20 * plot.covered > points { plot.covered } else { 0 };
    let notes = [
        sampling::omission(
            signed,
            points,
            &format!("have a negative coordinate in a, {directions}"),
        ),
        panels.omission(),
        projection.dual_note(panels.nodes[0]),
        provenance.omission,
        (surplus > 0).then(|| {
            format!(
                "The first {} of {} points are drawn.",
                grouped(points),
                grouped(points + vanished + surplus)
            )
        }),
        sampling::omission(plot.outside + vanished, points + vanished, sampling::NO_PLACE),
        sampling::omission(covered, points, "lie under the line of a frame"),
    ];
    let caption = format!(
        "The natural extension{}, where a step with the induction matrix M takes (x, a) to (M⁻¹x, Mᵀa). The same points are coloured by the step that they are about to take, and by the one that they have just taken. {}",
        panels.scope(),
        provenance.sentence
    );
    let picture = Picture::new(scenes, 2, caption).with_legend(legend::swatches(&keys));
    Ok(picture.noting(notes.into_iter().flatten()))
}

/// Gives the most frequent steps a colour each. Returns the keys of the legend too.
fn coloured(samples: &[Sample]) -> (ColouredPairs, Vec<(Colour, String)>) {
    let mut named = Vec::new();
    for (k, sample) in samples.iter().enumerate() {
        let mut counts: FxHashMap<Option<BranchKey>, usize> = FxHashMap::default();
        sample.dots.iter().flatten().for_each(|dot| *counts.entry(dot.step).or_default() += 1);
        named.extend(
            counts
                .into_iter()
                .map(|(step, count)| (step.map(|key| sample.name(key)), (k, step, count))),
        );
    }
    let steps =
        named.into_iter().into_group_map().into_iter().sorted_by_cached_key(|(name, uses)| {
            (
                name.is_none(),
                Reverse(uses.iter().map(|(.., count)| count).sum::<usize>()),
                name.clone(),
            )
        });
    let mut steps = steps.collect_vec();
    let frequent = steps.len().min(Colour::CATEGORIES.len());
    steps[..frequent].sort_by_key(|(name, _)| (name.is_none(), name.clone()));
    let mut colours: FxHashMap<(usize, Option<BranchKey>), Colour> = FxHashMap::default();
    let mut keys = Vec::new();
    for (rank, (name, uses)) in steps.into_iter().enumerate() {
        let key = match name.zip(Colour::CATEGORIES.get(rank)) {
            Some(((_, name), colour)) => (colour.tint(0.8), abridged(&name, 80)),
            None => (Colour::GREY, "other steps".into()),
        };
        colours.extend(uses.into_iter().map(|(k, step, _)| ((k, step), key.0)));
        keys.push(key);
    }
    keys.dedup();
    let cloud = [0, 1].map(|time| {
        let dots = samples
            .iter()
            .enumerate()
            .flat_map(|(k, sample)| sample.dots[time].iter().map(move |dot| (k, dot)));
        dots.map(|(k, dot)| (dot.pair.map(|ray| ray.map(f64::from)), colours[&(k, dot.step)]))
            .collect()
    });
    (cloud, keys)
}

const TIMES: [&str; 2] = ["by the next step", "by the last step"];

/// Draws the panels of a cloud, and counts the points that are lost in the panel that loses most.
struct ScatterPlot<'a> {
    cloud: &'a ColouredPairs,
    projection: &'a Projection<'a>,
    node: NodeId,
    /// Whether some a is outside the positive cone.
    signed: bool,
    outside: u64,
    /// How many points the line of the frame hides.
    covered: u64,
}

impl ScatterPlot<'_> {
    fn duals(&self) -> impl Iterator<Item = Ray> {
        self.cloud[0].iter().map(|([_, a], _)| *a)
    }

    fn scatter(
        &mut self,
        time: usize,
        border: Vec<Point>,
        place: impl Fn([Ray; 2]) -> Point,
    ) -> Scene {
        /// Half the width of a frame's line.
        const LINE: f64 = 0.6;
        let grid = Grid::new(border, 1.0);
        let (depth, mut pixels) = (grid.depth(), vec![Colour::WHITE; grid.len()]);
        let (mut outside, mut covered) = (0, 0);
        for &(pair, colour) in &self.cloud[time] {
            let at = place(pair);
            match (grid.bin(at), depth(at)) {
                (Some(bin), depth) if depth > -LINE => {
                    pixels[bin] = colour;
                    covered += u64::from(depth < LINE);
                }
                _ => outside += 1,
            }
        }
        (self.outside, self.covered) = (self.outside.max(outside), self.covered.max(covered));
        grid.paint(pixels)
    }

    fn triangles(&mut self, domain: &Polygon) -> Vec<Scene> {
        let sphere = self.signed.then(|| SphereView::new(self.duals(), SIDE));
        let triangles = [
            self.projection.triangle(domain, SIDE),
            Triangle::new(&Polygon::simplex(), SIDE, false),
        ];
        let panel = |(k, time): (usize, usize)| {
            let (mut scene, frame) = match (&sphere, &triangles[k]) {
                (Some(sphere), _) if k == 1 => {
                    (self.scatter(time, sphere.border(), |[_, a]| sphere.place(a)), sphere.frame())
                }
                (_, triangle) => {
                    let place = |pair: [Ray; 2]| triangle.place(pair[k]);
                    let frame = triangle.frame(|ray| match k {
                        0 => self.projection.spell(self.node, ray),
                        _ => simplex::integers(&ray).map(tuple),
                    });
                    (self.scatter(time, triangle.border(), place), frame)
                }
            };
            scene.add(frame);
            scene.titled(&format!("{} {}", self.projection.name(["x", "a"][k]), TIMES[time]))
        };
        (0..2).cartesian_product(0..2).map(panel).collect()
    }

    fn squares(&mut self, domain: &Polygon) -> Vec<Scene> {
        let letters = &self.projection.letters;
        let across = self.projection.interval("x", simplex::ends(domain));
        let (up, height): (_, fn(Ray) -> f64) = match self.signed {
            true => (duals::angles(self.duals(), letters), duals::angle),
            false => (self.projection.interval("a", [0.0, 1.0]), position),
        };
        let frame = Rect::new(Point::default(), point(SIDE, SIDE));
        let place =
            |[x, a]: [Ray; 2]| point(across.share(position(x)), 1.0 - up.share(height(a))) * SIDE;
        let panel = |time: usize| {
            let mut scene = self.scatter(time, frame.corners().into(), place);
            scene.add(Shape::rect(frame).stroked(Colour::INK, 0.8));
            scene = scene.titled(TIMES[time]);
            scene.add(across.below(frame));
            scene.add(up.beside(frame));
            scene
        };
        (0..2).map(panel).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Spec;

    /// The dual cone is spanned by the three forms in Cassaigne's density. The transpose of the
    /// first piece's matrix takes (a, b, c) to (a, a + c, b), and that of the second to (b, a + c, c).
    #[test]
    fn the_colours_of_cassaigne_cut_both_cones_as_its_pieces_do() {
        let spec = Spec::load("cassaigne", &[]).unwrap();
        let (algorithm, options) = (spec.algorithm(), &Options::default());
        let projection = Projection::new(algorithm, options).unwrap();
        let see = |sample: &mut Sample, visit: Visit| sample.see(&projection, 0, &visit);
        let (samples, _) =
            sampling::follow(algorithm, options, 50_000, || Sample::new(algorithm), see).unwrap();
        let ([leaving, arriving], keys) = coloured(&samples);
        assert_eq!(
            keys.iter().map(|key| &key.1).collect_vec(),
            ["x ↦ (x₁ − x₃, x₃, x₂)", "x ↦ (x₂, x₁, x₃ − x₁)"]
        );
        assert!(leaving.len() > 40_000);
        const ROUNDING: f64 = 1e-6;
        let sign = |colour| if colour == keys[0].0 { 1.0 } else { -1.0 };
        assert!(leaving.iter().all(|&([x, _], colour)| sign(colour) * (x[0] - x[2]) > -ROUNDING));
        for ([_, [a, b, c]], colour) in arriving {
            assert!(
                [b - a, b - c, a + c - b, sign(colour) * (c - a)]
                    .iter()
                    .all(|&form| form > -ROUNDING)
            );
        }
    }
}
