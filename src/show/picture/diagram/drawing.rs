//! The content of a diagram as boxes and arrows.

use itertools::Itertools;

use super::content::{DiagramContent, Edge, Emphasis, Node, relabelling};
use super::layout;
use super::route::{Link, Route, routes};
use crate::base::notation::indexed;
use crate::show::picture::canvas::colour::Colour;
use crate::show::picture::canvas::legend;
use crate::show::picture::canvas::plane::{Point, Rect, point};
use crate::show::picture::canvas::scene::{Scene, Segment, Shape};
use crate::show::picture::canvas::text::Text;
use crate::show::picture::request::{DrawError, Options};

/// The diagram, with its relabellings spelt out below.
pub(super) fn draw(content: &DiagramContent, options: &Options) -> Result<Scene, DrawError> {
    let link = |edge: &Edge| {
        let label =
            Text::new(Point::default(), &edge.label).small().bounds().size() + point(4.0, 0.0);
        Link { source: edge.ends[0], target: edge.ends[1], label }
    };
    let links = content.edges.iter().map(link).collect_vec();
    let pairs = links.iter().map(Link::ends).filter(|(a, b)| a != b).sorted().dedup().collect_vec();
    let texts = content.nodes.iter().map(node_text).collect_vec();
    let (boxes, routes) =
        arranged(&layout::place(texts.len(), &pairs, options)?, &texts, &links, options)?;

    let (mut scene, mut labels) = (Scene::default(), Scene::default());
    for (edge, route) in content.edges.iter().zip(routes) {
        let (line, label) = edge_marks(edge, route);
        scene.explain(&edge.tip, line);
        labels.explain(&edge.tip, label);
    }
    scene.add(labels);
    for ((node, place), mut text) in content.nodes.iter().zip(boxes).zip(texts) {
        let (border, fill) = match node.emphasis {
            Emphasis::Plain => (Colour::INK, Colour::FAINT.tint(0.45)),
            Emphasis::Marked => (Colour::ALARM, Colour::ALARM.tint(0.09)),
            Emphasis::Faded => (Colour::GREY, Colour::WHITE),
        };
        let outline = Shape::rounded(place, 6.0)
            .named(format!("n{}", node.id + 1))
            .filled(fill)
            .stroked(border, if node.is_start { 2.2 } else { 1.0 });
        let mut marks = Scene::from(outline.dashed(node.is_cut_off));
        text.shift(place.centre() - text.bounds().centre());
        marks.add(text);
        scene.explain(&node.tip, marks);
    }
    let key =
        |(k, order): (usize, &Vec<u8>)| format!("{}: {}", indexed("σ", k), relabelling(order));
    let keys = content.relabellings.iter().enumerate().map(key).collect_vec();
    scene.add_below(legend::columns(&keys, scene.bounds().size().x), 14.0);
    Ok(scene)
}

fn node_text(node: &Node) -> Scene {
    let mut scene = Scene::default();
    let at = |row: usize| point(0.0, 15.0 * row as f64);
    for (row, line) in node.lines.iter().enumerate() {
        scene.add(Text::new(at(row), line));
    }
    if let Some(note) = &node.note {
        scene.add(Text::new(at(node.lines.len()), note).small().coloured(Colour::MUTED));
    }
    scene
}

/// Enlarges the layout while the overlaps that this removes outweigh the added size.
fn arranged(
    places: &[Point],
    texts: &[Scene],
    links: &[Link],
    options: &Options,
) -> Result<(Vec<Rect>, Vec<Route>), DrawError> {
    let sizes = texts.iter().map(|text| text.bounds().size() + point(14.0, 7.0)).collect_vec();
    let between = links.iter().filter(|link| link.source != link.target);
    let label = Rect::around(between.map(|link| link.label)).max;
    let mut unit = Rect::around(sizes.iter().copied()).max + label + point(42.0, 46.0);
    unit.y = unit.y.max(0.7 * unit.x);
    let mut best = (f64::INFINITY, Default::default());
    for spread in [1.0, 1.15, 1.3, 1.5, 1.75, 2.0, 2.5] {
        options.proceed()?;
        let price = (spread - 1.0) * (4.0 + places.len() as f64);
        if price >= best.0 {
            break;
        }
        let centres = places.iter().map(|place| point(place.x * unit.x, place.y * unit.y) * spread);
        let boxes =
            centres.zip(&sizes).map(|(centre, &size)| Rect::centred(centre, size)).collect_vec();
        let touching =
            (0..boxes.len()).filter(|&a| boxes[..a].iter().any(|b| b.grown(16.0).meets(boxes[a])));
        let (routes, clutter) = routes(&boxes, links);
        let cost = price + clutter + 100.0 * touching.count() as f64;
        if cost < best.0 {
            best = (cost, (boxes, routes));
        }
    }
    Ok(best.1)
}

/// The line with its head, and the label.
fn edge_marks(edge: &Edge, Route { curve, label }: Route) -> (Scene, Scene) {
    let (colour, width, ink) = match edge.emphasis {
        Emphasis::Plain => (Colour::category(edge.winner.into()), 1.3, Colour::INK),
        Emphasis::Marked => (Colour::ALARM, 2.2, Colour::INK),
        Emphasis::Faded => (Colour::GREY, 1.0, Colour::MUTED),
    };
    let (tip, length) = (curve.at(1.0), 6.5 + 1.6 * width);
    let mut times = (50..100).rev().map(|percent| f64::from(percent) / 100.0);
    let neck = times.find(|&time| (curve.at(time) - tip).length() > 0.7 * length).unwrap_or(0.5);
    let back = (curve.at(neck) - tip).unit() * length;
    let wing = back.normal() * 0.4;
    let mut shaft = Shape::curve(curve.between(0.0, neck)).stroked(colour, width);
    shaft.path.push(Segment::Line(tip + back * 0.5));
    let mut line = Scene::from(shaft);
    line.add(
        Shape::polygon([tip, tip + back + wing, tip + back * 0.85, tip + back - wing])
            .filled(colour),
    );
    let mut text = Scene::from(Shape::rounded(label, 4.0).filled(Colour::WHITE));
    text.add(Text::new(label.centre(), &edge.label).small().coloured(ink));
    (line, text)
}
