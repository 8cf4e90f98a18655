//! Strongly connected components of a region: Tarjan's algorithm without recursion.
//!
//! This is the inner loop of every search. petgraph's versions either recurse, which overflows the
//! stack on a long cycle, or allocate a list for each component.

use super::marked::{MarkedNode, NONE, SMALL};

/// The buffers are kept from one region to the next.
#[derive(Debug, Default)]
pub(crate) struct Components {
    /// The component of each marked node. It never rises along an arrow.
    pub(crate) ranks: Vec<u32>,
    pub(crate) count: usize,
    open: Vec<u32>,
    calls: Vec<Call>,
    places: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
struct Call {
    marked: u32,
    side: u32,
    /// The least rank reached so far, which is the low-link of Tarjan's algorithm.
    low: u32,
}

/// While a marked node is open its rank is this plus its place on the stack.
const OPEN: u32 = 1 << 31;

impl Components {
    pub(crate) fn find(&mut self, region: &[MarkedNode]) {
        self.ranks.clear();
        self.ranks.resize(region.len(), NONE);
        self.count = 0;
        self.open.reserve(SMALL);
        self.calls.reserve(SMALL);
        for root in 0..region.len() {
            if self.ranks[root] == NONE {
                self.explore(region, root as u32);
            }
        }
    }

    #[inline]
    fn enter(&mut self, marked: u32) -> Call {
        let low = OPEN + self.open.len() as u32;
        self.ranks[marked as usize] = low;
        self.open.push(marked);
        Call { marked, side: 0, low }
    }

    fn explore(&mut self, region: &[MarkedNode], root: u32) {
        let mut call = self.enter(root);
        loop {
            if let Some(&to) = region[call.marked as usize].next.get(call.side as usize) {
                call.side += 1;
                match self.ranks.get(to as usize) {
                    Some(&NONE) => {
                        self.calls.push(call);
                        call = self.enter(to);
                    }
                    Some(&mark) if mark >= OPEN => call.low = call.low.min(mark),
                    _ => {}
                }
                continue;
            }
            if call.low == self.ranks[call.marked as usize] {
                for marked in self.open.drain((call.low - OPEN) as usize..) {
                    self.ranks[marked as usize] = self.count as u32;
                }
                self.count += 1;
            }
            let Some(caller) = self.calls.pop() else { return };
            call = Call { low: caller.low.min(call.low), ..caller };
        }
    }

    /// Appends to `out` each component that has an inner arrow, as a region of its own, by rising
    /// rank. Marked nodes keep their order. `start` is told where in `out` each region starts.
    pub(crate) fn lay_out(
        &mut self,
        region: &[MarkedNode],
        out: &mut Vec<MarkedNode>,
        mut start: impl FnMut(usize),
    ) {
        let Self { ranks, open: cursors, places, .. } = self;
        let inner = |rank: u32, to: u32| ranks.get(to as usize) == Some(&rank);
        cursors.resize(self.count, 0);
        places.clear();
        for (marked, &rank) in region.iter().zip(ranks.iter()) {
            if inner(rank, marked.next[0]) || inner(rank, marked.next[1]) {
                places.push(cursors[rank as usize]);
                cursors[rank as usize] += 1;
            } else {
                places.push(NONE);
            }
        }
        let mut end = out.len();
        for cursor in cursors.iter_mut().filter(|size| **size != 0) {
            start(end);
            end += std::mem::replace(cursor, end as u32) as usize;
        }
        out.resize(end, MarkedNode { node: 0, next: [NONE; 2], inside: 0, outside: 0 });
        for ((marked, &rank), &place) in region.iter().zip(ranks.iter()).zip(places.iter()) {
            if place != NONE {
                let moved = |to: u32| if inner(rank, to) { places[to as usize] } else { NONE };
                let next = [moved(marked.next[0]), moved(marked.next[1])];
                out[(cursors[rank as usize] + place) as usize] = MarkedNode { next, ..*marked };
            }
        }
        cursors.clear();
    }
}
