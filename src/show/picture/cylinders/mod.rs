//! The cylinders of an algorithm with two or three coordinates.
//!
//! Which cylinders exist, and their shape one step ahead, is decided in exact arithmetic. Doubles
//! only carry them to the page.

mod branches;
mod panel;
mod tree;

use branches::{Branches, Projectivity, Region};
use panel::{Painter, View};
use tree::Tree;

use super::canvas::colour::Colour;
use super::canvas::legend;
use super::figure::Picture;
use super::panels::Panels;
use super::projection::Projection;
use super::request::{DrawError, Options};
use super::simplex;
use super::symbols;
use crate::base::notation::{counted, percentage};
use crate::{Algorithm, Matrix};

const MOST_CYLINDERS: usize = 200_000;

/// What the sizes of all cylinders may lack from their sum through rounding alone.
const ROUNDING: f64 = 1e-9;

pub(super) fn draw(algorithm: &Algorithm, options: &Options) -> Result<Picture, DrawError> {
    let dimension = algorithm.dimension();
    if dimension > 3 {
        let (most, dimension) = if algorithm.spelling().chart {
            ("charts of 1 or 2", dimension - 1)
        } else {
            ("2 or 3", dimension)
        };
        return Err(DrawError::Meaningless(format!(
            "cylinders are drawn for {most} coordinates, and this algorithm has {dimension}"
        )));
    }
    let panels = Panels::new(algorithm, options, simplex::MOST_PANELS)?;
    let (side, columns) = simplex::panels(panels.nodes.len());
    let projection = Projection::first(algorithm);
    let view = View::new(&projection, &projection.domain(&panels.nodes, false), side);
    let tree = |region: Region| {
        let corners =
            projection.domain(&[region.0], false).corners().iter().map(simplex::ray).collect();
        let to_page = Projectivity::new(&Matrix::from_rows(projection.exact(region.0)));
        Tree::new(region, to_page, corners, |outline| view.size(outline))
    };
    let mut branches = Branches::new(algorithm, options);
    let mut trees: Vec<Tree> =
        panels.nodes.iter().map(|&node| tree(branches.whole(node))).collect();
    let depth = grow(&mut trees, &mut branches, &view, options)?;

    let painter =
        Painter { algorithm, projection: &projection, pieces: &branches.pieces.items, view: &view };
    let scenes = panels.titled(trees.iter().map(|tree| painter.paint(tree)));
    let mut keys = match &branches.pieces.items[..] {
        [] => {
            let firsts = trees.iter().flat_map(|tree| &tree.levels[1]);
            symbols::winners(firsts.filter_map(|first| first.word.first().copied()), "wins first")
        }
        pieces => symbols::pieces(algorithm, pieces),
    };
    let cylinders = || trees.iter().flat_map(Tree::cylinders);
    if cylinders().any(|cylinder| cylinder.after_word.is_none()) {
        keys.push((Colour::WHITE, "comes to a point that no case covers".into()));
    }
    if branches.truncated {
        keys.push((Colour::GREY, format!("a quotient above {}", options.quotients)));
    }
    let steps = algorithm.description().symbols;
    let repeating = if branches.pieces.items.len() > Colour::CATEGORIES.len() {
        "; the hues repeat"
    } else {
        ""
    };
    let mut caption = format!(
        "The cylinders of depth {depth}{}: the sets of points with the same {steps} for {}. The hue tells the first of them{repeating}.",
        panels.scope(),
        counted(depth, "step"),
    );
    if cylinders().any(|cylinder| cylinder.is_too_small_to_divide() && cylinder.word.len() < depth)
    {
        caption += " Those smaller than a pixel are not divided further.";
    }
    let grey = trees.iter().map(Tree::uncovered).sum::<f64>() / trees.len() as f64;
    let cause = if branches.truncated { "have a larger quotient or are" } else { "are" };
    let (listed, pieces) = (Colour::CATEGORIES.len(), branches.pieces.items.len());
    let omissions = [
        panels.omission(),
        (grey > ROUNDING).then(|| {
            format!(
                "{} of the domain is grey: its cylinders {cause} too small to draw.",
                percentage(grey)
            )
        }),
        (pieces > listed)
            .then(|| format!("The legend has the first {listed} of {}.", counted(pieces, "piece"))),
    ];
    let picture = Picture::new(scenes, columns, caption).with_legend(legend::swatches(&keys));
    Ok(picture.noting(omissions.into_iter().flatten()))
}

/// Deepens the trees as far as was asked, or else as far as stays readable. Returns the depth.
fn grow(
    trees: &mut [Tree],
    branches: &mut Branches,
    view: &View,
    options: &Options,
) -> Result<usize, DrawError> {
    let is_partial = branches.algorithm.is_partial();
    let (deepest, readable) = match view {
        View::Rows { .. } => (7, 1000),
        // Fewer cylinders survive where orbits can end, so more depths stay readable.
        View::Triangle(_) if is_partial => (8, 2500),
        View::Triangle(_) if trees.len() == 1 => (7, 300),
        View::Triangle(_) => (4, 100),
    };
    let goal = options.depth.unwrap_or(deepest);
    let mut room = MOST_CYLINDERS / trees.len();
    for depth in 0..goal {
        let optional = options.depth.is_none() && depth > 0;
        let most = if optional { readable } else { room };
        let next = |tree: &Tree| tree.next_level(branches, |outline| view.size(outline), most);
        let levels = match trees.iter().map(next).collect::<Result<Option<Vec<_>>, _>>() {
            Ok(Some(levels)) => levels,
            Err(DrawError::Cancelled) => return Err(DrawError::Cancelled),
            _ if optional => return Ok(depth),
            _ => {
                return Err(DrawError::Request(match depth {
                    0 => "the map has too many pieces to draw; if it takes quotients, draw fewer"
                        .into(),
                    _ => format!(
                        "there are too many cylinders of depth {goal}; the greatest that fits is {depth}"
                    ),
                }));
            }
        };
        room = room.saturating_sub(levels.iter().map(Vec::len).max().unwrap_or(0));
        trees.iter_mut().zip(levels).for_each(|(tree, level)| tree.deepen(level));
    }
    Ok(goal)
}
