//! What reports, pictures and editors ask about an algorithm and its branches.

use itertools::{Either, Itertools};

use crate::Algorithm;
use crate::base::number::Rational;
use crate::model::branch::Branch;
use crate::model::graph::{Letter, NodeId, Surface};
use crate::model::lower::{self, NoGraph};
use crate::model::map::State;
use crate::model::orbit::Choice;

/// What is known of an algorithm without any work, and the words to use for it.
pub(crate) struct Description {
    /// "graph" or "map".
    pub(crate) kind: &'static str,
    /// What one of its states is called.
    pub(crate) state: &'static str,
    /// What the symbols that code its orbits are called.
    pub(crate) symbols: &'static str,
    /// The number of nodes, if they are written or generated, and need no search.
    pub(crate) nodes: Option<usize>,
    /// False if no step can increase the sum of the coordinates.
    pub(crate) points_may_grow: bool,
}

impl Algorithm {
    pub(crate) fn description(&self) -> Description {
        match self {
            Self::Graph(graph) => Description {
                kind: "graph",
                state: "node",
                symbols: "winners",
                nodes: Some(graph.node_count()),
                points_may_grow: false,
            },
            Self::Map(_) => Description {
                kind: "map",
                state: "state",
                symbols: "pieces",
                nodes: None,
                points_may_grow: true,
            },
        }
    }

    /// The translation surfaces over its interval exchanges, if it is a Rauzy class.
    pub(crate) fn surface(&self) -> Option<Surface> {
        self.as_graph()?.surface()
    }

    /// The number of nodes of its graph, which for a map has to be searched for.
    pub(crate) fn count_nodes(&self, options: &lower::Options) -> Result<usize, NoGraph> {
        Ok(match self {
            Self::Graph(graph) => graph.node_count(),
            Self::Map(map) => lower::lower(map, options)?.graph().node_count(),
        })
    }

    /// The letters i and j in the label (i, j, ω) of a state, if it has such a label.
    pub(crate) fn compared_letters(&self, state: NodeId) -> Option<[Letter; 2]> {
        self.as_graph().map(|graph| graph.letters(state))
    }

    /// Each arrow or case that leads to `target`, with the state that it leaves.
    pub(crate) fn entering(&self, target: NodeId) -> impl Iterator<Item = (NodeId, Choice)> {
        match self {
            Self::Graph(graph) => {
                let arrows = graph.arrows().filter(move |arrow| arrow.target == target);
                Either::Left(arrows.map(|arrow| (arrow.source, Choice::from(&arrow))))
            }
            Self::Map(map) => Either::Right(self.states().flat_map(move |source| {
                let cases = map.state(source).cases.iter().filter(move |case| case.next == target);
                cases.map(|case| case.number).unique().map(move |case| (source, Choice::Case(case)))
            })),
        }
    }

    /// The rows of the matrix A of a branch, with x' = A·x, in the homogeneous coordinates of the spec.
    pub(crate) fn written_forward(&self, branch: &Branch) -> Vec<Vec<Rational>> {
        let (Self::Map(map), Branch::Piece(piece)) = (self, branch) else {
            return branch.forward(self.dimension()).rows().to_vec();
        };
        let has_case = |state: &State| {
            state.cases.get(piece.case).is_some_and(|case| case.number == piece.number)
        };
        let source = map.states.iter().position(has_case).unwrap_or(0) as NodeId;
        let columns = piece.forward.transpose();
        let columns = columns.rows().iter().map(|column| map.outward(piece.next, column));
        let columns = columns.collect_vec();
        let row = |k: usize| {
            let row = columns.iter().map(|column| column[k].clone()).collect_vec();
            map.frame(source).map(|frame| frame.written_row(&row)).unwrap_or(row)
        };
        (0..columns[0].len()).map(row).collect()
    }
}

impl Branch<'_> {
    /// The larger letter, if the branch is decided by comparing two.
    pub(crate) fn winner(&self) -> Option<Letter> {
        match self {
            Self::Arrow(arrow) => Some(arrow.winner),
            Self::Piece(_) => None,
        }
    }

    /// The index in the spec of the case that it comes from, if there is one.
    pub(crate) fn case(&self) -> Option<usize> {
        match self {
            Self::Arrow(_) => None,
            Self::Piece(piece) => Some(piece.number),
        }
    }

    /// The index of its arrow or case among those of its state.
    pub(crate) fn alternative(&self) -> usize {
        match self {
            Self::Arrow(arrow) => arrow.side as usize,
            Self::Piece(piece) => piece.case,
        }
    }
}
