//! Which states can follow which.

use itertools::Either;

use crate::Algorithm;
use crate::model::graph::NodeId;

impl Algorithm {
    /// The state and the next state of each arrow or case, whether or not any orbit takes it.
    pub(crate) fn transitions(&self) -> impl Iterator<Item = (NodeId, NodeId)> {
        self.states().flat_map(move |state| {
            let followers = match self {
                Self::Graph(graph) => Either::Left(graph.followers(state).into_iter()),
                Self::Map(map) => {
                    Either::Right(map.state(state).cases.iter().map(|case| case.next))
                }
            };
            followers.map(move |next| (state, next))
        })
    }
}
