//! Points, rectangles and polygons on the page. The unit is a CSS pixel, and y grows downwards.

use std::ops::{Add, Mul, Sub};

use itertools::Itertools;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Point {
    pub x: f64,
    pub y: f64,
}

pub(crate) const fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

impl Point {
    pub fn at_angle(angle: f64) -> Self {
        point(angle.cos(), angle.sin())
    }

    pub fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    pub fn cross(self, other: Self) -> f64 {
        self.x * other.y - self.y * other.x
    }

    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    /// The same direction at length 1. The zero vector stays zero.
    pub fn unit(self) -> Self {
        self * (1.0 / self.length().max(1e-12))
    }

    /// Turned by a right angle.
    pub fn normal(self) -> Self {
        point(self.y, -self.x)
    }

    pub fn towards(self, other: Self, share: f64) -> Self {
        self + (other - self) * share
    }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        point(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        point(self.x * factor, self.y * factor)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Rect {
    pub min: Point,
    pub max: Point,
}

impl Rect {
    pub fn new(min: Point, size: Point) -> Self {
        Self { min, max: min + size }
    }

    pub fn centred(centre: Point, size: Point) -> Self {
        Self::new(centre - size * 0.5, size)
    }

    /// The smallest rectangle that holds the points, or the origin if there is none.
    pub fn around(points: impl IntoIterator<Item = Point>) -> Self {
        let rects = points.into_iter().map(|at| Self { min: at, max: at });
        rects.reduce(Self::union).unwrap_or_default()
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            min: point(self.min.x.min(other.min.x), self.min.y.min(other.min.y)),
            max: point(self.max.x.max(other.max.x), self.max.y.max(other.max.y)),
        }
    }

    pub fn size(self) -> Point {
        self.max - self.min
    }

    pub fn centre(self) -> Point {
        self.min.towards(self.max, 0.5)
    }

    pub fn grown(self, margin: f64) -> Self {
        Self { min: self.min - point(margin, margin), max: self.max + point(margin, margin) }
    }

    pub fn contains(self, at: Point) -> bool {
        (self.min.x..=self.max.x).contains(&at.x) && (self.min.y..=self.max.y).contains(&at.y)
    }

    pub fn meets(self, other: Self) -> bool {
        self.min.x < other.max.x
            && other.min.x < self.max.x
            && self.min.y < other.max.y
            && other.min.y < self.max.y
    }

    pub fn corners(self) -> [Point; 4] {
        [self.min, point(self.max.x, self.min.y), self.max, point(self.min.x, self.max.y)]
    }
}

/// The edges of a closed polygon.
pub(crate) fn edges(polygon: &[Point]) -> impl Iterator<Item = (Point, Point)> {
    polygon.iter().copied().circular_tuple_windows()
}

/// The area of a polygon, positive or negative with the order of its corners.
pub(crate) fn signed_area(polygon: &[Point]) -> f64 {
    let origin = polygon.first().copied().unwrap_or_default();
    edges(polygon).map(|(a, b)| (a - origin).cross(b - origin)).sum::<f64>() / 2.0
}

/// The mean of the corners.
pub(crate) fn middle(polygon: &[Point]) -> Point {
    polygon.iter().fold(Point::default(), |sum, &at| sum + at) * (1.0 / polygon.len().max(1) as f64)
}

/// The part of `polygon` inside the convex polygon `window`.
pub(crate) fn clip(polygon: &[Point], window: &[Point]) -> Vec<Point> {
    let turn = signed_area(window).signum();
    edges(window).fold(polygon.to_vec(), |polygon, (from, to)| {
        let height = |at: Point| turn * (to - from).cross(at - from);
        let mut kept = Vec::with_capacity(polygon.len() + 1);
        for (a, b) in edges(&polygon) {
            if height(a) >= 0.0 {
                kept.push(a);
            }
            if height(a) * height(b) < 0.0 {
                kept.push(a.towards(b, height(a) / (height(a) - height(b))));
            }
        }
        kept
    })
}

/// A length with no more decimals than a page can show.
pub(crate) fn short(length: f64) -> f64 {
    (length * 100.0).round() / 100.0 + 0.0
}
