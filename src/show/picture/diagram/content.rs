//! What a diagram says, before it has a layout.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::base::notation::{indexed, tuple};
use crate::model::graph::{Letter, NodeId};
use crate::prove::decide::Witness;
use crate::show::export::{self, Diagram};
use crate::show::picture::canvas::text::abridged;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Emphasis {
    Plain,
    Marked,
    Faded,
}

pub(super) struct Node {
    pub id: NodeId,
    pub lines: Vec<String>,
    /// In small print under the lines.
    pub note: Option<String>,
    pub tip: String,
    pub is_start: bool,
    /// Whether it has a follower that is not shown.
    pub is_cut_off: bool,
    pub emphasis: Emphasis,
}

pub(super) struct Edge {
    /// Indices of nodes: from, and to.
    pub ends: [usize; 2],
    pub winner: Letter,
    pub label: String,
    pub tip: String,
    pub emphasis: Emphasis,
}

#[derive(Default)]
pub(super) struct DiagramContent {
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    /// The relabellings that the labels call σ₁, σ₂ and so on.
    pub relabellings: Vec<Vec<Letter>>,
}

impl DiagramContent {
    /// The given nodes of a diagram, and the arrows between them.
    pub fn new(diagram: &Diagram, nodes: &[NodeId], witness: Option<&Witness>) -> Self {
        let marked: FxHashSet<NodeId> =
            witness.iter().flat_map(|witness| witness.nodes()).collect();
        let walk = witness.iter().flat_map(|witness| witness.arrows());
        let walked: FxHashSet<(NodeId, usize)> =
            walk.map(|(node, side)| (node, side as usize)).collect();
        let is_closed =
            matches!(witness, Some(Witness::ClosedSets { .. } | Witness::Period { .. }));
        let emphasis = |is_marked: bool| match (witness, is_marked) {
            (None, _) => Emphasis::Plain,
            (_, true) => Emphasis::Marked,
            (_, false) => Emphasis::Faded,
        };
        let index = |node: NodeId| nodes.iter().position(|&shown| shown == node);
        let mut content = Self::default();
        for (source, &node) in nodes.iter().enumerate() {
            let (name, arrows) = (diagram.label(node), diagram.edges(node));
            let outcomes = arrows.iter().map(|arrow| outcome(diagram, node, arrow)).collect_vec();
            let start = if node == 0 { ", the start" } else { "" };
            let letters = diagram.graph().map(|graph| graph.letters(node).map(|letter| letter + 1));
            content.nodes.push(Node {
                id: node,
                lines: lines(&diagram.omega(node)),
                note: letters.map(|[i, j]| format!("{i} : {j}")),
                tip: format!("node {name}{start}\n{}", outcomes.join("\n")),
                is_start: node == 0,
                is_cut_off: arrows.iter().any(|arrow| index(arrow.target).is_none()),
                emphasis: emphasis(marked.contains(&node)),
            });
            for (k, (arrow, outcome)) in arrows.iter().zip(outcomes).enumerate() {
                let Some(target) = index(arrow.target) else { continue };
                let edge = Edge {
                    ends: [source, target],
                    winner: arrow.winner,
                    label: content.label(arrow, letters.is_none()),
                    tip: format!("at {name}\n{outcome}"),
                    emphasis: emphasis(
                        walked.contains(&(node, k)) || is_closed && marked.contains(&node),
                    ),
                };
                content.edges.push(edge);
            }
        }
        content
    }

    /// With the middle of each long ω left out, so that one name does not shrink the whole picture.
    pub fn abridged(mut self) -> Self {
        let lines = self.nodes.iter_mut().flat_map(|node| &mut node.lines);
        lines.for_each(|line| *line = abridged(line, 23));
        self
    }

    fn label(&mut self, arrow: &export::Edge, with_loser: bool) -> String {
        let loser = if with_loser { format!(" > {}", arrow.loser + 1) } else { String::new() };
        let outcome = format!("{}{loser}", arrow.winner + 1);
        let Some(order) = arrow.relabelling else { return outcome };
        let known = self.relabellings.iter().position(|known| known == order);
        let index = known.unwrap_or(self.relabellings.len());
        self.relabellings.extend(known.is_none().then(|| order.to_vec()));
        format!("{outcome} {}", indexed("σ", index))
    }
}

/// The two halves of the ω of a labelled node go on a line each.
fn lines(omega: &str) -> Vec<String> {
    let is_order = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit() || byte == b' ');
    match (omega.split_once(" / "), omega.rsplit_once(" @ ")) {
        (_, Some((name, order))) => vec![name.into(), format!("@ {order}")],
        (Some((top, bottom)), _) if is_order(top) && is_order(bottom) => {
            vec![top.into(), bottom.into()]
        }
        _ => vec![omega.into()],
    }
}

fn outcome(diagram: &Diagram, node: NodeId, arrow: &export::Edge) -> String {
    let relabel = arrow.relabelling.map(|order| format!(", relabels by {}", relabelling(order)));
    let sequel = match arrow.target == node {
        true => "stays".into(),
        false => format!("goes to {}", diagram.label(arrow.target)),
    };
    format!(
        "{} beats {}{} and {sequel}",
        arrow.winner + 1,
        arrow.loser + 1,
        relabel.unwrap_or_default()
    )
}

/// A relabelling as a formula, since a tuple could be misread as a cycle: `x ↦ (x₁, x₃, x₂)`.
pub(super) fn relabelling(order: &[Letter]) -> String {
    format!("x ↦ {}", tuple(order.iter().map(|&letter| indexed("x", letter.into()))))
}
