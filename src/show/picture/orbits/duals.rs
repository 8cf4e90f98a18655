//! Where the dual vector a of a natural extension lies on the page.
//!
//! If the induction matrices have negative entries then a leaves the positive cone, and its ray may
//! miss the plane of the simplex. It is then drawn as a direction, on a circle or a sphere.

use itertools::Itertools;

use crate::base::notation::{indexed, tuple};
use crate::model::graph::Letter;
use crate::show::picture::canvas::chart::Axis;
use crate::show::picture::canvas::colour::Colour;
use crate::show::picture::canvas::plane::{Point, Rect, point};
use crate::show::picture::canvas::scene::{Scene, Shape};
use crate::show::picture::canvas::text::Text;
use crate::show::picture::simplex::{self, Ray};

/// Whether a vector whose entries are at most 1 in size is outside the positive cone by more than
/// rounding.
pub(super) fn is_signed(ray: Ray) -> bool {
    ray.iter().any(|&entry| entry < -1e-5)
}

/// The angle of a vector of two coordinates in degrees, cut opposite to the positive cone.
pub(super) fn angle([a, b, _]: Ray) -> f64 {
    (b - a).atan2(a + b).to_degrees() + 45.0
}

/// The axis of [`angle`], long enough for all of `rays`.
pub(super) fn angles(rays: impl Iterator<Item = Ray>, letters: &[Letter]) -> Axis {
    let (low, high) = rays.map(angle).minmax().into_option().unwrap_or((0.0, 90.0));
    let room = (0.03 * (high - low)).max(1.0);
    let name = tuple(letters.iter().map(|&letter| indexed("a", letter.into())));
    Axis::linear(format!("angle of {name} in degrees"), low - room, high + room)
}

/// Directions in Lambert's equal-area projection around (1, 1, 1), turned as the simplex is.
pub(super) struct SphereView {
    /// The part of the projection that the panel shows.
    window: Rect,
    scale: f64,
}

impl SphereView {
    const AXES: [Ray; 3] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];

    /// Shows the positive cone and all of `rays`.
    pub fn new(rays: impl Iterator<Item = Ray>, side: f64) -> Self {
        let window = Rect::around(rays.chain(Self::octant()).map(Self::project)).grown(0.2);
        Self { window, scale: side / window.size().x.max(window.size().y) }
    }

    fn project([a, b, c]: Ray) -> Point {
        let across = point((b - a) / 2f64.sqrt(), (a + b - 2.0 * c) / 6f64.sqrt());
        let from_centre = across.length().atan2((a + b + c) / 3f64.sqrt());
        Point::at_angle(across.y.atan2(across.x)) * (2.0 * (from_centre / 2.0).sin())
    }

    /// Points along the border of the positive cone.
    fn octant() -> impl Iterator<Item = Ray> {
        (0..3).cartesian_product(0..24).map(|(side, step)| {
            let (mut ray, share) = ([0.0; 3], f64::from(step) / 24.0);
            (ray[side], ray[(side + 1) % 3]) = (1.0 - share, share);
            ray
        })
    }

    pub fn place(&self, ray: Ray) -> Point {
        (Self::project(ray) - self.window.min) * self.scale
    }

    pub fn border(&self) -> Vec<Point> {
        Rect::new(Point::default(), self.window.size() * self.scale).corners().into()
    }

    /// The border, and the positive cone with its corners named.
    pub fn frame(&self) -> Scene {
        let mut scene = Scene::from(Shape::polygon(self.border()).stroked(Colour::INK, 0.8));
        let octant = Shape::polygon(Self::octant().map(|ray| self.place(ray)));
        scene.add(octant.stroked(Colour::INK, 0.8).dashed(true));
        for (corner, drop) in Self::AXES.into_iter().zip([11.0, 11.0, -11.0]) {
            let name =
                simplex::integers(&corner).map(crate::base::notation::tuple).unwrap_or_default();
            scene.add(Text::new(self.place(corner) + point(0.0, drop), name).small());
        }
        scene
    }
}
