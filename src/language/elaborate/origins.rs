//! Where each part of an algorithm was written.

use crate::base::source::Span;
use crate::model::graph::{NodeId, Side};

#[derive(Clone, Debug, Default)]
pub(crate) struct Origins {
    /// The statement that stands for the algorithm as a whole.
    pub(crate) whole: Span,
    pub(super) declarations: Vec<Declaration>,
    /// For each node, its index in `declarations`. Empty for a generated graph.
    pub(super) declared_by: Vec<u32>,
    pub(super) states: Vec<StateOrigin>,
    /// Indexed by the number of the case. Empty for a generated map.
    pub(crate) cases: Vec<CaseOrigin>,
}

#[derive(Clone, Debug)]
pub(super) struct StateOrigin {
    pub(super) head: Span,
    pub(super) domain: Option<Span>,
    pub(super) absorbing: Option<Span>,
    pub(super) operations: Vec<Span>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Declaration {
    pub(super) head: Span,
    pub(super) followers: [Span; 2],
}

#[derive(Clone, Debug)]
pub(crate) struct CaseOrigin {
    pub(crate) whole: Span,
    pub(super) when: Option<Span>,
    pub(crate) step: Span,
    /// The round of the loops around it, as in `k = 2`.
    pub(super) round: Option<String>,
    pub(super) is_matrix: bool,
}

impl Origins {
    fn declaration(&self, node: NodeId) -> Option<&Declaration> {
        self.declared_by.get(node as usize).map(|&index| &self.declarations[index as usize])
    }

    pub(crate) fn node(&self, node: NodeId) -> Span {
        self.declaration(node).map_or(self.whole, |declaration| declaration.head)
    }

    pub(crate) fn follower(&self, node: NodeId, side: Side) -> Span {
        self.declaration(node)
            .map_or(self.whole, |declaration| declaration.followers[side as usize])
    }

    /// Whether each node has a declaration of its own, so that pointing at one names it.
    pub(crate) fn is_written_out(&self) -> bool {
        !self.declared_by.is_empty() && self.declared_by.len() == self.declarations.len()
    }
}
