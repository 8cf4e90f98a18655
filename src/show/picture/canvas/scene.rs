//! What a picture is made of, before it has a format.

use super::colour::Colour;
use super::plane::{Point, Rect, point};
use super::text::Text;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Segment {
    Move(Point),
    Line(Point),
    /// Two control points and the end.
    Curve([Point; 3]),
    Close,
}

impl Segment {
    fn points_mut(&mut self) -> &mut [Point] {
        match self {
            Self::Move(at) | Self::Line(at) => std::slice::from_mut(at),
            Self::Curve(points) => points,
            Self::Close => &mut [],
        }
    }
}

/// A cubic Bézier curve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Curve(pub [Point; 4]);

impl Curve {
    fn blossom(self, times: [f64; 3]) -> Point {
        let mut points = self.0;
        for (round, time) in times.into_iter().enumerate() {
            for k in 0..3 - round {
                points[k] = points[k].towards(points[k + 1], time);
            }
        }
        points[0]
    }

    pub fn at(self, time: f64) -> Point {
        self.blossom([time; 3])
    }

    pub fn between(self, a: f64, b: f64) -> Self {
        Self([[a, a, a], [a, a, b], [a, b, b], [b, b, b]].map(|times| self.blossom(times)))
    }

    /// `count + 1` points from end to end.
    pub fn samples(self, count: usize) -> impl Iterator<Item = Point> + Clone {
        (0..=count).map(move |k| self.at(k as f64 / count as f64))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stroke {
    pub colour: Colour,
    pub width: f64,
    pub dashed: bool,
}

/// The lengths of a dash and of the gap after it.
pub(super) const DASH: [f64; 2] = [4.0, 3.0];

/// A path, filled by the even-odd rule.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Shape {
    pub path: Vec<Segment>,
    pub fill: Option<Colour>,
    pub stroke: Option<Stroke>,
    /// A name by which a document that holds the picture can refer to the shape.
    pub name: Option<String>,
}

impl Shape {
    fn from_path(path: impl IntoIterator<Item = Segment>) -> Self {
        Self { path: path.into_iter().collect(), ..Self::default() }
    }

    pub fn line(points: impl IntoIterator<Item = Point>) -> Self {
        let segment = |(k, at)| if k == 0 { Segment::Move(at) } else { Segment::Line(at) };
        Self::from_path(points.into_iter().enumerate().map(segment))
    }

    pub fn polygon(corners: impl IntoIterator<Item = Point>) -> Self {
        Self::from_path(Self::line(corners).path.into_iter().chain([Segment::Close]))
    }

    pub fn polygons(loops: &[Vec<Point>]) -> Self {
        Self::from_path(loops.iter().flat_map(|corners| Self::polygon(corners.clone()).path))
    }

    pub fn rect(rect: Rect) -> Self {
        Self::polygon(rect.corners())
    }

    pub fn rounded(rect: Rect, radius: f64) -> Self {
        /// The distance of the control points of a quarter circle from its ends, for radius 1.
        const KAPPA: f64 = 0.5523;
        let corners = rect.corners();
        let mut path = Vec::new();
        for (k, &corner) in corners.iter().enumerate() {
            let [from, to] =
                [3, 1].map(|n| corner + (corners[(k + n) % 4] - corner).unit() * radius);
            path.push(if k == 0 { Segment::Move(from) } else { Segment::Line(from) });
            path.push(Segment::Curve([from.towards(corner, KAPPA), to.towards(corner, KAPPA), to]));
        }
        Self::from_path(path.into_iter().chain([Segment::Close]))
    }

    pub fn dot(centre: Point, radius: f64) -> Self {
        Self::rounded(Rect::centred(centre, point(radius, radius) * 2.0), radius)
    }

    pub fn curve(Curve([start, rest @ ..]): Curve) -> Self {
        Self::from_path([Segment::Move(start), Segment::Curve(rest)])
    }

    pub fn filled(self, colour: Colour) -> Self {
        Self { fill: Some(colour), ..self }
    }

    pub fn stroked(self, colour: Colour, width: f64) -> Self {
        Self { stroke: Some(Stroke { colour, width, dashed: false }), ..self }
    }

    pub fn dashed(self, dashed: bool) -> Self {
        Self { stroke: self.stroke.map(|stroke| Stroke { dashed, ..stroke }), ..self }
    }

    pub fn named(self, name: String) -> Self {
        Self { name: Some(name), ..self }
    }

    pub(super) fn bounds(&self) -> Rect {
        let mut points: Vec<Point> = Vec::with_capacity(self.path.len());
        for segment in &self.path {
            match *segment {
                Segment::Move(at) | Segment::Line(at) => points.push(at),
                Segment::Curve([a, b, end]) => {
                    let start = points.last().copied().unwrap_or(a);
                    points.extend(Curve([start, a, b, end]).samples(8));
                }
                Segment::Close => {}
            }
        }
        Rect::around(points)
    }
}

/// Pixels, row by row from the top, stretched over a rectangle.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Image {
    pub place: Rect,
    pub columns: usize,
    pub pixels: Vec<Colour>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Item {
    Shape(Shape),
    Text(Text),
    Image(Image),
    /// Items with a tooltip.
    Explained(String, Scene),
}

impl From<Shape> for Item {
    fn from(shape: Shape) -> Self {
        Self::Shape(shape)
    }
}

impl From<Text> for Item {
    fn from(text: Text) -> Self {
        Self::Text(text)
    }
}

/// Items from back to front. A scene is as large as its items, wherever they are.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Scene {
    pub items: Vec<Item>,
}

impl<T: Into<Item>> From<T> for Scene {
    fn from(item: T) -> Self {
        Self { items: vec![item.into()] }
    }
}

impl Scene {
    pub fn add(&mut self, other: impl Into<Self>) {
        self.items.append(&mut other.into().items);
    }

    pub fn explain(&mut self, tip: impl Into<String>, subject: impl Into<Self>) {
        self.items.push(Item::Explained(tip.into(), subject.into()));
    }

    /// Puts a line of text above the middle of the scene.
    pub fn titled(mut self, title: &str) -> Self {
        let bounds = self.bounds();
        self.add(Text::new(point(bounds.centre().x, bounds.min.y - 14.0), title));
        self
    }

    /// Every shape, text and image, from back to front.
    pub(super) fn marks(&self) -> Vec<&Item> {
        let mut marks = Vec::with_capacity(self.items.len());
        for item in &self.items {
            match item {
                Item::Explained(_, scene) => marks.extend(scene.marks()),
                mark => marks.push(mark),
            }
        }
        marks
    }

    pub fn bounds(&self) -> Rect {
        let bounds = self.items.iter().map(|item| match item {
            Item::Shape(shape) => shape.bounds(),
            Item::Text(text) => text.bounds(),
            Item::Image(image) => image.place,
            Item::Explained(_, scene) => scene.bounds(),
        });
        bounds.reduce(Rect::union).unwrap_or_default()
    }

    /// The part of the plane that a file shows: whole pixels, with a margin.
    pub fn page(&self) -> Rect {
        let Rect { min, max } = self.bounds().grown(8.0);
        Rect { min: point(min.x.floor(), min.y.floor()), max: point(max.x.ceil(), max.y.ceil()) }
    }

    pub fn shift(&mut self, by: Point) {
        for item in &mut self.items {
            match item {
                Item::Shape(shape) => {
                    let points = shape.path.iter_mut().flat_map(Segment::points_mut);
                    points.for_each(|at| *at = *at + by);
                }
                Item::Text(text) => text.at = text.at + by,
                Item::Image(Image { place, .. }) => {
                    *place = Rect::new(place.min + by, place.size())
                }
                Item::Explained(_, scene) => scene.shift(by),
            }
        }
    }

    /// Adds `other` under the middle of the scene.
    pub fn add_below(&mut self, mut other: Self, gap: f64) {
        let (above, below) = (self.bounds(), other.bounds());
        let by = point(above.centre().x - below.centre().x, above.max.y + gap - below.min.y);
        other.shift(point(by.x.round(), by.y.round()));
        self.add(other);
    }

    /// Panels in rows of `columns`. Their origins line up, and so do frames drawn alike.
    pub fn grid(panels: &[Self], columns: usize) -> Self {
        const GAP: f64 = 26.0;
        let bounds: Vec<Rect> = panels.iter().map(Self::bounds).collect();
        let span = |rects: &mut dyn Iterator<Item = &Rect>| {
            rects.copied().reduce(Rect::union).unwrap_or_default()
        };
        let mut grid = Self::default();
        let mut corner = Point::default();
        for (row, row_bounds) in panels.chunks(columns).zip(bounds.chunks(columns)) {
            let across = span(&mut row_bounds.iter());
            corner.x = 0.0;
            for (k, panel) in row.iter().enumerate() {
                let down = span(&mut bounds.iter().skip(k).step_by(columns));
                let mut panel = panel.clone();
                panel.shift(point(
                    (corner.x - down.min.x).round(),
                    (corner.y - across.min.y).round(),
                ));
                grid.add(panel);
                corner.x += down.size().x + GAP;
            }
            corner.y += across.size().y + GAP;
        }
        grid
    }
}
