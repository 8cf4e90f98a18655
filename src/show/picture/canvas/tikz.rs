//! A scene as a `tikzpicture` that needs no TikZ library and takes the font of its document.

use std::fmt::{self, Write};

use itertools::Itertools;

use super::plane::{Point, point, short};
use super::scene::{DASH, Item, Scene, Segment, Shape};
use super::text::{Anchor, Text};
use crate::base::escape;

/// TeX points to the unit, if there is room: ordinary text comes out at 8 pt.
const POINTS: f64 = 0.6;

/// In TeX points, what a page of the `article` class has for a figure beside its indent and caption.
const ROOM: Point = point(325.0, 500.0);

/// pdfLaTeX holds a whole page in a memory of fixed size, which about this many paths fill.
const MOST_PATHS: usize = 12_000;

/// The TeX points to the unit at which `scene` fits on a page.
pub(crate) fn unit(scene: &Scene) -> f64 {
    let size = scene.page().size();
    POINTS.min(ROOM.x / size.x).min(ROOM.y / size.y)
}

/// The environment after some lines of comment, unless the scene holds an image.
pub(crate) fn write(scene: &Scene, comments: &[String]) -> Option<String> {
    let marks = scene.marks();
    if marks.iter().any(|mark| matches!(mark, Item::Image(_))) {
        return None;
    }
    let needs = match marks.len() {
        ..=MOST_PATHS => r"Needs \usepackage{tikz}.",
        _ => r"Needs \usepackage{tikz}, and LuaLaTeX: it may not fit in the memory of pdfLaTeX.",
    };
    let comments = comments.iter().map(String::as_str).chain([needs]);
    let mut writer =
        Writer { out: comments.map(escape::latex_comment).collect(), unit: unit(scene) };
    writer.environment(&marks).expect("a string takes any text");
    Some(writer.out)
}

/// Lengths are scaled here and not by TikZ, which cannot compute with numbers above 16383.
struct Writer {
    out: String,
    unit: f64,
}

impl Writer {
    fn environment(&mut self, marks: &[&Item]) -> fmt::Result {
        writeln!(
            self.out,
            r"\begin{{tikzpicture}}[x=1pt, y=-1pt, line join=round, even odd rule, inner sep=0pt, font=\fontsize{{10}}{{12}}\selectfont]"
        )?;
        let colours = marks.iter().flat_map(|mark| match mark {
            Item::Shape(shape) => [shape.fill, shape.stroke.map(|stroke| stroke.colour)],
            Item::Text(text) => [Some(text.colour), None],
            _ => [None, None],
        });
        for colour in colours.flatten().unique() {
            writeln!(self.out, r"\definecolor{{c{colour}}}{{HTML}}{{{colour}}}")?;
        }
        for mark in marks {
            match mark {
                Item::Shape(shape) => self.path(shape)?,
                Item::Text(text) => self.node(text)?,
                _ => {}
            }
        }
        writeln!(self.out, r"\end{{tikzpicture}}")
    }

    fn pair(&self, at: Point) -> String {
        format!("({},{})", short(at.x * self.unit), short(at.y * self.unit))
    }

    /// With more decimals than a position, as a thin line must not round to none.
    fn scaled(&self, length: f64) -> f64 {
        (length * self.unit * 1e4).round() / 1e4
    }

    fn path(&mut self, shape: &Shape) -> fmt::Result {
        let mut options = shape.fill.iter().map(|fill| format!("fill=c{fill}")).collect_vec();
        if let Some(stroke) = shape.stroke {
            let width = self.scaled(stroke.width);
            options.push(format!("draw=c{}, line width={width}pt", stroke.colour));
            if stroke.dashed {
                let [on, off] = DASH.map(|length| self.scaled(length));
                options.push(format!("dash pattern=on {on}pt off {off}pt"));
            }
        }
        let segments = shape.path.iter().map(|segment| match *segment {
            Segment::Move(at) => self.pair(at),
            Segment::Line(at) => format!("-- {}", self.pair(at)),
            Segment::Curve(points) => {
                let [a, b, end] = points.map(|at| self.pair(at));
                format!(".. controls {a} and {b} .. {end}")
            }
            Segment::Close => "-- cycle".into(),
        });
        let segments = segments.collect_vec().join(" ");
        writeln!(self.out, r"\path[{}] {segments};", options.join(", "))?;
        let Some(name) = &shape.name else { return Ok(()) };
        let bounds = shape.bounds();
        let (at, size) = (self.pair(bounds.centre()), bounds.size() * self.unit);
        let (width, height) = (short(size.x), short(size.y));
        writeln!(
            self.out,
            r"\node[minimum width={width}pt, minimum height={height}pt] ({name}) at {at} {{}};"
        )
    }

    fn node(&mut self, text: &Text) -> fmt::Result {
        let anchor = match text.anchor {
            Anchor::Start => "base west",
            Anchor::Middle => "base",
            Anchor::End => "base east",
        };
        let turn = if text.upright { ", rotate=90" } else { "" };
        let full = text.size / 10.0;
        let scale = match escape::latex_surplus(&text.content) {
            0 => self.scaled(full).to_string(),
            surplus => {
                // A character that is written as its code point must fit in the room of that character.
                let share = text.width() / (text.width() + 0.6 * text.size * surplus as f64);
                let [full, less] = [full, full * share].map(|scale| self.scaled(scale).to_string());
                escape::by_engine(&full, &less)
            }
        };
        let (at, content) = (self.pair(text.baseline()), escape::latex(&text.content));
        writeln!(
            self.out,
            r"\node[anchor={anchor}, text=c{}, scale={scale}{turn}] at {at} {{{content}}};",
            text.colour
        )
    }
}
