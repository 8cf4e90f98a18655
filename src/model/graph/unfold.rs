//! The labelled graph: relabellings unfolded into nodes.

use super::names::{NameList, spell};
use super::seen::Seen;
use super::{Graph, GraphBuilder, GraphError, Letter, NodeId, Side};

impl Graph {
    /// The labelled graph as it is reached from the start, if it has at most `limit` nodes.
    ///
    /// Its nodes are (node, order of the letters so far), named `ω @ order`, and no arrow
    /// relabels. A graph that does not relabel is its own labelled graph.
    pub fn unfold(&self, limit: usize) -> Result<Self, GraphError> {
        if !self.relabels() {
            return Ok(self.clone());
        }
        const ID: usize = size_of::<NodeId>();
        let mut key = vec![0; ID];
        key.extend(0..self.dimension as Letter);
        let mut seen = Seen::new(&key);
        let mut builder = GraphBuilder::new(self.dimension);
        let mut names = NameList::default();
        let mut numbers = Vec::new();
        while names.len() < seen.len() {
            if seen.len() > limit {
                return Err(GraphError::TooManyNodes(limit));
            }
            let here = seen.rows(names.len()).to_vec();
            let (id, order) = here.split_at(ID);
            let node = NodeId::from_le_bytes(std::array::from_fn(|k| id[k]));
            key.clear();
            for arrow in Side::BOTH.map(|side| self.arrow(node, side)) {
                key.extend(arrow.target.to_le_bytes());
                let start = key.len();
                key.extend(order);
                arrow.relabel(&mut key[start..]);
            }
            seen.number(&key, &mut numbers);
            let followers = [numbers[0], numbers[1]];
            builder.node(self.letters(node).map(|place| order[usize::from(place)]), followers);
            names.push(&format!("{} @ {}", self.omega(node), spell(order)));
        }
        builder.name_list(names).build()
    }
}
