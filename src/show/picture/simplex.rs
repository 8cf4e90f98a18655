//! Where a point of a cone lies on the page.
//!
//! The simplex is an equilateral triangle with its first coordinate at the lower left, its second
//! at the lower right and its third on top. A smaller domain is enlarged to fill the panel. A
//! chart has its first coordinate to the right, and its second upwards.

use itertools::Itertools;

use super::canvas::colour::Colour;
use super::canvas::plane::{Point, Rect, middle, point};
use super::canvas::scene::{Scene, Shape};
use super::canvas::text::{Anchor, Text};
use super::polygon::{Corner, Polygon};

use crate::base::number::{Rational, primitive};
use crate::model::cone::fractions;

/// A vector with a positive sum, which stands for its direction.
pub(super) type Ray = [f64; 3];

/// The shortest integer vector through a corner.
pub(super) fn ray(corner: &Corner) -> Ray {
    let integers = primitive(corner);
    std::array::from_fn(|k| integers[k].to_f64().value())
}

/// The shortest vector on the ray of some integers, if doubles hold them exactly.
pub(super) fn integers(ray: &[f64]) -> Option<Vec<Rational>> {
    let exact = ray.iter().all(|entry| entry.abs() < 1e15);
    let integers = exact.then(|| ray.iter().map(|&entry| (entry as i64).into()).collect_vec())?;
    Some(fractions(&primitive(&integers)))
}

pub(super) const MOST_PANELS: usize = 12;

/// The side of one of `count` panels, and how many go in a row.
pub(super) fn panels(count: usize) -> (f64, usize) {
    match count {
        0 | 1 => (440.0, 1),
        2 | 4 => (300.0, 2),
        3 | 5 | 6 | 9 => (230.0, 3),
        _ => (190.0, 4),
    }
}

/// The panel of a domain of three coordinates.
#[derive(Clone, Debug)]
pub(super) struct Triangle {
    corners: Vec<Ray>,
    chart: bool,
    origin: Point,
    scale: f64,
}

impl Triangle {
    pub fn new(domain: &Polygon, side: f64, chart: bool) -> Self {
        let corners = domain.corners().iter().map(ray).collect();
        let whole = Self { corners, chart, origin: Point::default(), scale: 1.0 };
        let bounds = Rect::around(whole.border());
        Self {
            origin: point(bounds.centre().x, bounds.min.y),
            scale: side / bounds.size().x.max(bounds.size().y),
            ..whole
        }
    }

    #[inline]
    pub fn place(&self, [a, b, c]: Ray) -> Point {
        let at =
            if self.chart { point(a, -b) } else { point(b + c / 2.0, (a + b) * 0.75f64.sqrt()) };
        (at * (1.0 / (a + b + c)) - self.origin) * self.scale
    }

    pub fn border(&self) -> Vec<Point> {
        self.corners.iter().map(|&corner| self.place(corner)).collect()
    }

    /// The border, with the direction that each corner stands for.
    pub fn frame(&self, spell: impl Fn(Ray) -> Option<String>) -> Scene {
        let border = self.border();
        let bounds = Rect::around(border.clone());
        let mut scene = Scene::from(Shape::polygon(border.clone()).stroked(Colour::INK, 1.2));
        for (corner, &at) in self.corners.iter().zip(&border) {
            let label = |offset| Text::new(at + offset, spell(*corner).unwrap_or_default()).small();
            scene.add(if at.y < bounds.min.y + 1.0 {
                label(point(0.0, -11.0))
            } else if at.y > bounds.max.y - 1.0 {
                label(point(0.0, 12.0))
            } else if at.x < middle(&border).x {
                label(point(-7.0, 0.0)).anchored(Anchor::End)
            } else {
                label(point(7.0, 0.0)).anchored(Anchor::Start)
            });
        }
        scene
    }
}

/// The position of a ray of two coordinates on its interval.
#[inline]
pub(super) fn position([a, b, _]: Ray) -> f64 {
    a / (a + b)
}

/// The ends of a domain of two coordinates.
pub(super) fn ends(domain: &Polygon) -> [f64; 2] {
    let positions = domain.corners().iter().map(|corner| position(ray(corner)));
    positions.fold([f64::MAX, f64::MIN], |[low, high], at| [at.min(low), at.max(high)])
}
