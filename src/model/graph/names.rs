//! The ω of each node, kept apart from the arrows so that large graphs stay cheap.

use std::borrow::Cow;

use itertools::Itertools;

use super::{Letter, NodeId};

/// Many strings in one allocation.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct NameList {
    text: String,
    ends: Vec<usize>,
}

impl NameList {
    pub(crate) fn push(&mut self, name: &str) {
        self.text.push_str(name);
        self.ends.push(self.text.len());
    }

    pub(crate) fn get(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start..self.ends[index]]
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn bytes(&self) -> usize {
        self.text.len()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Names {
    /// `n1`, `n2`, …
    Numbered,
    Listed(NameList),
    /// `rows` permutations for each node, as in `1 2 3 / 3 2 1`.
    Permutations {
        rows: usize,
        letters: Vec<Letter>,
    },
}

impl Names {
    pub(super) fn get(&self, node: NodeId, dimension: usize) -> Cow<'_, str> {
        let node = node as usize;
        match self {
            Self::Numbered => format!("n{}", node + 1).into(),
            Self::Listed(list) => list.get(node).into(),
            Self::Permutations { rows, letters } => {
                let width = rows * dimension;
                let mut rows = letters[node * width..][..width].chunks(dimension).map(spell);
                rows.join(" / ").into()
            }
        }
    }
}

/// An order of the letters as a user writes it: `2 4 3 1`.
pub(crate) fn spell(order: &[Letter]) -> String {
    order.iter().map(|letter| letter + 1).join(" ")
}
