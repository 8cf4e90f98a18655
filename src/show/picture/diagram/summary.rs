//! What can be seen of a graph that is too large to draw.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::content::DiagramContent;
use super::drawing;
use crate::model::graph::NodeId;
use crate::prove::decide::Witness;
use crate::show::export::Diagram;
use crate::show::picture::canvas::chart::{Axis, Chart, Reading};
use crate::show::picture::canvas::colour::Colour;
use crate::show::picture::canvas::plane::{Rect, point};
use crate::show::picture::canvas::scene::{Scene, Shape};
use crate::show::picture::canvas::text::Text;

use crate::base::notation::counted;
use crate::show::picture::figure::Picture;
use crate::show::picture::request::{DrawError, Options};

/// The nodes of the part that is drawn.
const EXCERPT: usize = 14;

pub(super) fn draw(
    graph: &Diagram,
    witness: Option<&Witness>,
    options: &Options,
) -> Result<Picture, DrawError> {
    let (seeds, subject) = match witness {
        Some(witness) => (witness.nodes(), "witness"),
        None => (vec![0], "start"),
    };
    let marked: FxHashSet<NodeId> = seeds.iter().copied().collect();
    let near = spheres(graph, seeds).flatten().take(EXCERPT.min(options.max_nodes)).collect_vec();
    let sizes = spheres(graph, vec![0]).map(|sphere| sphere.len()).collect_vec();
    let mut scene = Scene::grid(&[distances(&sizes), wins(graph)], 2);
    let loops = graph
        .nodes()
        .map(|node| graph.edges(node).iter().filter(|arrow| arrow.target == node).count())
        .sum();
    let (nodes, letters) =
        (counted(graph.nodes().len(), "node"), counted(graph.dimension, "letter"));
    scene = scene.titled(&format!("{nodes}, {letters}, {}", counted(loops, "loop")));
    let excerpt = drawing::draw(&DiagramContent::new(graph, &near, witness).abridged(), options)?;
    scene.add_below(
        excerpt.titled(&format!("{} at the {subject}", counted(near.len(), "node"))),
        24.0,
    );
    let caption = format!(
        "A summary of the {nodes}: how far they are from the start, on how many arrows each letter beats each other, and the part at the {subject}, where a dashed node has a follower that is not shown."
    );
    let unreached = graph.nodes().len() - sizes.iter().sum::<usize>();
    let shown = near.iter().filter(|node| marked.contains(node)).count();
    let omissions = [
        (unreached > 0).then(|| {
            format!(
                "The bars leave out {} that the start does not reach.",
                counted(unreached, "node")
            )
        }),
        (shown < marked.len()).then(|| {
            format!(
                "The witness has {}, of which {shown} are drawn.",
                counted(marked.len(), "node")
            )
        }),
    ];
    Ok(Picture::new(vec![scene], 1, caption).noting(omissions.into_iter().flatten()))
}

/// The seeds, then the nodes one arrow further, and so on.
fn spheres(graph: &Diagram, seeds: Vec<NodeId>) -> impl Iterator<Item = Vec<NodeId>> {
    let mut seen = vec![false; graph.nodes().len()];
    seeds.iter().for_each(|&node| seen[node as usize] = true);
    std::iter::successors(Some(seeds), move |sphere| {
        let followers = sphere.iter().flat_map(|&node| graph.edges(node)).map(|arrow| arrow.target);
        let next = followers.filter(|&node| !std::mem::replace(&mut seen[node as usize], true));
        Some(next.collect_vec()).filter(|next| !next.is_empty())
    })
}

/// `sizes` are those of the spheres around the start.
fn distances(sizes: &[usize]) -> Scene {
    let width = sizes.len().div_ceil(80);
    let bar = |(k, chunk): (usize, &[usize])| {
        let (first, count) = (k * width, chunk.iter().sum::<usize>());
        let last = if chunk.len() > 1 {
            format!(" to {}", first + chunk.len() - 1)
        } else {
            String::new()
        };
        let tip = format!("{} at distance {first}{last}", counted(count, "node"));
        Reading { x: first as f64 + (width - 1) as f64 / 2.0, y: count as f64, spread: 0.0, tip }
    };
    let bars = sizes.chunks(width).enumerate().map(bar).collect_vec();
    let across = Axis::whole("arrows from the start", -0.5, (bars.len() * width) as f64 - 0.5);
    let up = Axis::whole("nodes", 0.0, 1.05 * bars.iter().map(|bar| bar.y).fold(1.0, f64::max));
    let mut chart = Chart::new(across, up, point(300.0, 200.0));
    chart.bars(&bars, width as f64, Colour::category(0));
    chart.finish()
}

/// A table, darker where more arrows have that winner and that loser.
fn wins(graph: &Diagram) -> Scene {
    const SIDE: f64 = 200.0;
    let letters = graph.dimension;
    let mut counts = vec![0; letters * letters];
    for arrow in graph.nodes().flat_map(|node| graph.edges(node)) {
        counts[usize::from(arrow.winner) * letters + usize::from(arrow.loser)] += 1;
    }
    let (most, cell) = (counts.iter().copied().max().unwrap_or(1), SIDE / letters as f64);
    let centre = |letter: usize| (letter as f64 + 0.5) * cell;
    let mut scene = Scene::default();
    for (k, &count) in counts.iter().enumerate().filter(|(_, count)| **count > 0) {
        let (winner, loser) = (k / letters, k % letters);
        let place = Rect::centred(point(centre(loser), centre(winner)), point(cell, cell));
        let colour = Colour::category(0).tint(0.1 + 0.55 * count as f64 / most as f64);
        let tip = format!("{} beats {} on {}", winner + 1, loser + 1, counted(count, "arrow"));
        scene.explain(tip, Shape::rect(place).filled(colour).stroked(Colour::WHITE, 0.5));
        if Text::new(place.centre(), most.to_string()).small().width() + 2.0 < cell {
            scene.add(Text::new(place.centre(), count.to_string()).small());
        }
    }
    for letter in (0..letters).step_by(letters.div_ceil(12)) {
        for at in [point(-11.0, centre(letter)), point(centre(letter), SIDE + 14.0)] {
            scene.add(Text::new(at, (letter + 1).to_string()).small());
        }
    }
    scene.add(Shape::rect(Rect::new(point(0.0, 0.0), point(SIDE, SIDE))).stroked(Colour::INK, 0.8));
    scene.add(Text::new(point(-32.0, SIDE / 2.0), "winner").upright());
    scene.add(Text::new(point(SIDE / 2.0, SIDE + 33.0), "loser"));
    scene
}
