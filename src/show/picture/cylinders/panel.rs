//! Paints a tree of cylinders: in a triangle, or as rows of intervals.

use itertools::Itertools;

use super::tree::{Cylinder, Tree};
use crate::Algorithm;
use crate::model::branch::Branch;
use crate::show::picture::canvas::chart::Axis;
use crate::show::picture::canvas::colour::Colour;
use crate::show::picture::canvas::plane::{Point, Rect, edges, middle, point, signed_area};
use crate::show::picture::canvas::scene::{Scene, Shape};
use crate::show::picture::canvas::text::{Anchor, Text};
use crate::show::picture::polygon::Polygon;
use crate::show::picture::projection::Projection;
use crate::show::picture::simplex::{self, Ray, Triangle};
use crate::show::picture::symbols;

const ROW: f64 = 24.0;

/// Where the cylinders of a domain go on the page.
pub(super) enum View {
    Rows { axis: Axis, width: f64 },
    Triangle(Triangle),
}

impl View {
    pub fn new(projection: &Projection, domain: &Polygon, side: f64) -> Self {
        match projection.letters.len() {
            2 => Self::Rows {
                axis: projection.interval("x", simplex::ends(domain)),
                width: 1.3 * side,
            },
            _ => Self::Triangle(projection.triangle(domain, side)),
        }
    }

    /// The curves on the page around a cylinder at `depth`.
    fn curves(&self, outline: &[Vec<Ray>], depth: usize) -> Vec<Vec<Point>> {
        match self {
            Self::Triangle(triangle) => outline
                .iter()
                .map(|curve| curve.iter().map(|&ray| triangle.place(ray)).collect())
                .collect(),
            Self::Rows { axis, width } => {
                let sides = outline.iter().flat_map(|curve| curve.iter().circular_tuple_windows());
                let bases = sides.filter(|(a, b)| a[2] == 0.0 && b[2] == 0.0);
                let at = |ray: &Ray, row: usize| {
                    point(axis.share(simplex::position(*ray)) * width, row as f64 * ROW)
                };
                bases
                    .map(|(a, b)| Rect::around([at(a, depth), at(b, depth + 1)]).corners().into())
                    .collect()
            }
        }
    }

    /// The area of a cylinder on the page, or its length.
    pub fn size(&self, outline: &[Vec<Ray>]) -> f64 {
        let area: f64 = self.curves(outline, 0).iter().map(|curve| signed_area(curve)).sum();
        if matches!(self, Self::Rows { .. }) { area.abs() / ROW } else { area.abs() }
    }
}

pub(super) struct Painter<'a> {
    pub algorithm: &'a Algorithm,
    pub projection: &'a Projection<'a>,
    pub pieces: &'a [Branch<'a>],
    pub view: &'a View,
}

impl Painter<'_> {
    pub fn paint(&self, tree: &Tree) -> Scene {
        match self.view {
            View::Triangle(triangle) => self.triangle(tree, triangle),
            View::Rows { axis, width } => self.rows(tree, axis, *width),
        }
    }

    fn triangle(&self, tree: &Tree, triangle: &Triangle) -> Scene {
        let mut scene = Scene::from(
            Shape::polygons(&self.view.curves(&tree.levels[0][0].outline, 0)).filled(Colour::GREY),
        );
        let mut labels = Scene::default();
        let mut borders = Scene::default();
        // From the deepest up, with heavier borders around thicker cylinders, so that the nesting shows.
        for cylinder in tree.cylinders().skip(1).collect_vec().into_iter().rev() {
            let curves = self.view.curves(&cylinder.outline, 0);
            let perimeter: f64 =
                curves.iter().flat_map(|curve| edges(curve)).map(|(a, b)| (b - a).length()).sum();
            let width = (cylinder.size / perimeter / 22.0).clamp(0.1, 1.1);
            let shape = Shape::polygons(&curves).stroked(Colour::INK, width);
            if cylinder.divided {
                borders.add(shape);
            } else {
                scene.explain(self.tip(cylinder, tree), shape.filled(self.colour(cylinder)));
                labels.add(self.label(cylinder, &curves));
            }
        }
        // Labels on a few cylinders among many would only distract.
        if 4 * labels.items.len() < scene.items.len() && self.pieces.len() < 30 {
            labels = Scene::default();
        }
        [borders, labels, triangle.frame(|ray| self.projection.spell(tree.state, ray))]
            .into_iter()
            .for_each(|layer| scene.add(layer));
        scene
    }

    fn rows(&self, tree: &Tree, axis: &Axis, width: f64) -> Scene {
        let depth = tree.levels.len() - 1;
        let frame = Rect::new(point(0.0, ROW), point(width, depth as f64 * ROW));
        let mut scene = Scene::from(Shape::rect(frame).filled(Colour::GREY));
        for (row, level) in tree.levels.iter().enumerate().skip(1) {
            for cylinder in level {
                // A cylinder that is not divided also fills the rows below its own.
                let bottom = |at: Point| !cylinder.divided && at.y > (row as f64 + 0.5) * ROW;
                let lowered = |at: &Point| if bottom(*at) { point(at.x, frame.max.y) } else { *at };
                let curves = self.view.curves(&cylinder.outline, row);
                let long =
                    curves.iter().map(|curve| curve.iter().map(lowered).collect()).collect_vec();
                let shape = Shape::polygons(&long).filled(self.colour(cylinder));
                let width = (cylinder.size / 10.0).clamp(0.1, 0.6);
                scene.explain(self.tip(cylinder, tree), shape.stroked(Colour::INK, width));
                scene.add(self.label(cylinder, &curves));
            }
            let at = point(-7.0, (row as f64 + 0.5) * ROW);
            scene.add(Text::new(at, row.to_string()).small().anchored(Anchor::End));
        }
        scene.add(Text::new(point(-32.0, frame.centre().y), "depth").upright());
        scene.add(Shape::rect(frame).stroked(Colour::INK, 1.0));
        scene.add(axis.below(frame));
        scene
    }

    /// The hue tells the first symbol, and the shade the last.
    fn colour(&self, cylinder: &Cylinder) -> Colour {
        match (&cylinder.after_word, &cylinder.word[..]) {
            (None, _) | (_, []) => Colour::WHITE,
            // What is left of a partial map's domain must stand out from the holes.
            (_, [first, _, ..]) if self.algorithm.is_partial() => {
                Colour::category(*first).tint(0.8)
            }
            (_, [only]) => symbols::fill(*only),
            (_, [first, .., last]) => Colour::category(*first).tint([0.5, 0.25, 0.7][last % 3]),
        }
    }

    fn word(&self, cylinder: &Cylinder) -> String {
        cylinder.word.iter().map(|symbol| symbol + 1).join(if self.pieces.len() > 9 {
            " "
        } else {
            ""
        })
    }

    /// The word, if it fits inside the cylinder.
    fn label(&self, cylinder: &Cylinder, curves: &[Vec<Point>]) -> Scene {
        let ([curve], Some(_)) = (curves, &cylinder.after_word) else { return Scene::default() };
        let text = Text::new(middle(curve), self.word(cylinder)).small();
        let turn = signed_area(curve).signum();
        let inside = |at: Point| edges(curve).all(|(a, b)| turn * (b - a).cross(at - a) >= 0.0);
        if text.bounds().corners().into_iter().all(inside) { text.into() } else { Scene::default() }
    }

    fn tip(&self, cylinder: &Cylinder, tree: &Tree) -> String {
        let word = self.word(cylinder);
        let symbols = self.algorithm.description().symbols;
        let mut lines = vec![match &cylinder.after_word {
            None if word.is_empty() => "no case applies".into(),
            None => format!("no case applies after the {symbols} {word}"),
            Some(_) => format!("cylinder of the {symbols} {word}"),
        }];
        // A formula says where its piece leads, and a winner does not.
        lines.extend(match (&cylinder.after_word, &cylinder.word[..]) {
            (Some((_, (state, _))), _) if self.pieces.is_empty() => {
                self.algorithm.label(*state).map(|label| format!("leads to {label}"))
            }
            (Some(_), [only]) => Some(symbols::formula(self.algorithm, &self.pieces[*only])),
            _ => None,
        });
        let dimension = self.algorithm.dimension();
        let corners =
            cylinder.outline.iter().flatten().filter(|ray| dimension == 3 || ray[2] == 0.0);
        let corners: Option<Vec<String>> =
            corners.map(|ray| self.projection.spell(tree.state, *ray)).collect();
        lines.extend(corners.map(|corners| format!("corners {}", corners.join(" "))));
        let share = 100.0 * cylinder.size / tree.levels[0][0].size;
        let decimals = (2.0 - share.log10().floor()).clamp(0.0, 9.0) as usize;
        lines.push(format!("{share:.decimals$}% of the domain"));
        lines.join("\n")
    }
}
