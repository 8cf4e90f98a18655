//! Square bins over a part of the page.

use crate::show::picture::canvas::colour::Colour;
use crate::show::picture::canvas::plane::{Point, Rect, clip, edges, point, signed_area};
use crate::show::picture::canvas::scene::{Image, Item, Scene, Shape};

/// Bins, row by row, that cover a convex polygon.
pub(super) struct Grid {
    border: Vec<Point>,
    corner: Point,
    pitch: f64,
    columns: usize,
    rows: usize,
}

impl Grid {
    /// With bins whose side is `pitch`.
    pub fn new(border: Vec<Point>, pitch: f64) -> Self {
        let bounds = Rect::around(border.iter().copied());
        let [columns, rows] = [bounds.size().x, bounds.size().y]
            .map(|side| (side / pitch - 1e-6).ceil().max(1.0) as usize);
        Self { border, corner: bounds.min, pitch, columns, rows }
    }

    pub fn len(&self) -> usize {
        self.columns * self.rows
    }

    /// A point on the edge of the grid, or beyond it by rounding, is in the bin next to it.
    #[inline]
    pub fn bin(&self, at: Point) -> Option<usize> {
        const SLACK: f64 = 0.01;
        let Point { x, y } = (at - self.corner) * (1.0 / self.pitch);
        let inside = |at: f64, count: usize| (-SLACK..count as f64 + SLACK).contains(&at);
        let index = |at: f64, count: usize| (at as u32 as usize).min(count - 1);
        (inside(x, self.columns) && inside(y, self.rows))
            .then(|| index(y, self.rows) * self.columns + index(x, self.columns))
    }

    /// How far a point is inside the polygon. It is negative outside.
    pub fn depth(&self) -> impl Fn(Point) -> f64 {
        let turn = signed_area(&self.border).signum();
        let sides: Vec<_> = edges(&self.border).map(|(a, b)| (a, (b - a).unit() * turn)).collect();
        move |at| sides.iter().map(|&(a, along)| along.cross(at - a)).fold(f64::INFINITY, f64::min)
    }

    pub fn square(&self, bin: usize) -> Rect {
        let place = point((bin % self.columns) as f64, (bin / self.columns) as f64);
        Rect::new(self.corner + place * self.pitch, point(self.pitch, self.pitch))
    }

    /// The share of each bin that lies in the polygon.
    pub fn coverage(&self) -> Vec<f64> {
        let area = |bin| signed_area(&clip(&self.square(bin).corners(), &self.border)).abs();
        (0..self.len()).map(|bin| area(bin) / (self.pitch * self.pitch)).collect()
    }

    /// The bin and those that touch it.
    pub fn around(&self, bin: usize) -> impl Iterator<Item = usize> + Clone {
        let near = |at: usize, count: usize| at.saturating_sub(1)..count.min(at + 2);
        let bins = itertools::iproduct!(
            near(bin / self.columns, self.rows),
            near(bin % self.columns, self.columns)
        );
        bins.map(|(row, column)| row * self.columns + column)
    }

    /// A colour for each bin, cut to the polygon.
    pub fn paint(&self, pixels: Vec<Colour>) -> Scene {
        let place = self.square(0).union(self.square(self.len() - 1));
        let mut scene = Scene::from(Item::Image(Image { place, columns: self.columns, pixels }));
        scene.add(
            Shape::polygons(&[place.grown(1.0).corners().into(), self.border.clone()])
                .filled(Colour::WHITE),
        );
        scene
    }
}
