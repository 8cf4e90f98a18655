//! A scene as SVG. It has no ids and no style sheet, so that many can share an HTML page.

use std::fmt::{self, Write};

use base64::Engine;

use super::plane::{Point, short};
use super::png;
use super::scene::{DASH, Item, Scene, Segment, Shape};
use super::text::{Anchor, Text};
use crate::base::escape;

/// The `svg` element. `description` is for those who cannot see it.
pub(crate) fn write(scene: &Scene, description: &str) -> String {
    let mut out = String::new();
    document(&mut out, scene, description).expect("a string takes any text");
    out
}

fn document(out: &mut String, scene: &Scene, description: &str) -> fmt::Result {
    let page = scene.page();
    let (Point { x, y }, Point { x: width, y: height }) = (page.min, page.size());
    let size = format!(r#"width="{width}" height="{height}""#);
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" {size} viewBox="{x} {y} {width} {height}" role="img" font-family="'DejaVu Sans',Verdana,sans-serif" stroke-linejoin="round" fill-rule="evenodd">"#
    )?;
    writeln!(out, "<desc>{}</desc>", escape::xml(description))?;
    writeln!(out, r##"<rect x="{x}" y="{y}" {size} fill="#FFFFFF"/>"##)?;
    for item in &scene.items {
        // A label or a border must not hide what lies under it from the pointer.
        element(out, item, r#" pointer-events="none""#)?;
        writeln!(out)?;
    }
    writeln!(out, "</svg>")
}

fn element(out: &mut String, item: &Item, attributes: &str) -> fmt::Result {
    match item {
        Item::Shape(shape) => path(out, shape, attributes),
        Item::Text(text) => line(out, text, attributes),
        Item::Image(image) => {
            let data = base64::prelude::BASE64_STANDARD.encode(png::of_image(image));
            let (corner, size) = (image.place.min, image.place.size());
            let [x, y, width, height] = [corner.x, corner.y, size.x, size.y].map(short);
            write!(
                out,
                r#"<image x="{x}" y="{y}" width="{width}" height="{height}" preserveAspectRatio="none" xlink:href="data:image/png;base64,{data}"/>"#
            )
        }
        Item::Explained(tip, scene) => {
            write!(out, "<g><title>{}</title>", escape::xml(tip))?;
            scene.items.iter().try_for_each(|item| element(out, item, ""))?;
            write!(out, "</g>")
        }
    }
}

fn path(out: &mut String, shape: &Shape, attributes: &str) -> fmt::Result {
    let pair = |at: Point| format!("{} {}", short(at.x), short(at.y));
    write!(out, r#"<path d=""#)?;
    for segment in &shape.path {
        match *segment {
            Segment::Move(at) => write!(out, "M{}", pair(at)),
            Segment::Line(at) => write!(out, "L{}", pair(at)),
            Segment::Curve(points) => write!(out, "C{}", points.map(pair).join(" ")),
            Segment::Close => write!(out, "Z"),
        }?;
    }
    match shape.fill {
        Some(colour) => write!(out, r##"" fill="#{colour}""##),
        None => write!(out, r#"" fill="none""#),
    }?;
    if let Some(stroke) = shape.stroke {
        write!(out, r##" stroke="#{}" stroke-width="{}""##, stroke.colour, short(stroke.width))?;
        if stroke.dashed {
            write!(out, r#" stroke-dasharray="{} {}""#, DASH[0], DASH[1])?;
        }
    }
    write!(out, "{attributes}/>")
}

fn line(out: &mut String, text: &Text, attributes: &str) -> fmt::Result {
    let (x, y) = (short(text.baseline().x), short(text.baseline().y));
    let anchor = match text.anchor {
        Anchor::Start => "start",
        Anchor::Middle => "middle",
        Anchor::End => "end",
    };
    let Text { size, colour, .. } = text;
    write!(
        out,
        r##"<text x="{x}" y="{y}" font-size="{size}" text-anchor="{anchor}" fill="#{colour}""##
    )?;
    if text.upright {
        write!(out, r#" transform="rotate(-90 {x} {y})""#)?;
    }
    write!(out, "{attributes}>{}</text>", escape::xml(&text.content))
}
