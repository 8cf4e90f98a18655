//! Graphs without their letters, once for each renaming of the nodes.
//!
//! A skeleton gives each node two different followers and two predecessors. Where every node is
//! reached from the first, it is then strongly connected, as it has an Euler tour. Its code is the
//! list of its sorted follower pairs in a breadth-first numbering, and only the numbering with the
//! least code is kept.

use std::cmp::Ordering;

use smallvec::SmallVec;

/// The most nodes for which all skeletons are listed.
pub(super) const MOST_NODES: usize = 9;

/// The ascending followers of each node.
pub(super) type Skeleton = SmallVec<[[u8; 2]; MOST_NODES]>;

/// A symmetry of a skeleton, as the arrow that takes the place of each arrow.
pub(super) type Symmetry = SmallVec<[u8; 2 * MOST_NODES]>;

/// Every skeleton with so many nodes, ascending.
pub(super) fn all(nodes: usize) -> Vec<Skeleton> {
    if nodes == 1 {
        // Euclid's graph is the paper's own exception to different followers.
        return vec![Skeleton::from_slice(&[[0, 0]])];
    }
    let mut found = Vec::new();
    extend(&mut Skeleton::new(), &mut vec![0; nodes], 1, &mut found);
    found
}

/// Tries each pair of followers for the next node. `reached` nodes have a number so far.
fn extend(code: &mut Skeleton, entering: &mut [u8], reached: usize, found: &mut Vec<Skeleton>) {
    if code.len() == entering.len() {
        if symmetries(code).is_some() {
            found.push(code.clone());
        }
        return;
    }
    if code.len() == reached {
        return;
    }
    for first in 0..=reached {
        for second in first + 1..=reached.max(first + 1).min(entering.len() - 1) {
            if entering[first] < 2 && entering[second] < 2 {
                entering[first] += 1;
                entering[second] += 1;
                code.push([first as u8, second as u8]);
                extend(code, entering, reached.max(second + 1), found);
                code.pop();
                entering[first] -= 1;
                entering[second] -= 1;
            }
        }
    }
}

/// The symmetries of a skeleton, or `None` if another numbering has a smaller code.
pub(super) fn symmetries(code: &Skeleton) -> Option<Vec<Symmetry>> {
    if code.len() == 1 {
        return Some(Vec::new());
    }
    let mut found = Vec::new();
    for root in 0..code.len() as u8 {
        renumber(code, Renumbering::default().with(root), 0, &mut found)?;
    }
    found.retain(|symmetry| !symmetry.is_sorted());
    Some(found)
}

#[derive(Clone, Copy, Default)]
struct Renumbering {
    new: [Option<u8>; MOST_NODES],
    old: [u8; MOST_NODES],
    count: u8,
}

impl Renumbering {
    /// With a number for `node`, the next one if it has none.
    fn with(mut self, node: u8) -> Self {
        if self.new[usize::from(node)].is_none() {
            self.new[usize::from(node)] = Some(self.count);
            self.old[usize::from(self.count)] = node;
            self.count += 1;
        }
        self
    }

    fn of(&self, nodes: [u8; 2]) -> [Option<u8>; 2] {
        nodes.map(|node| self.new[usize::from(node)])
    }
}

/// Carries on a numbering that has given the same code as `code` before `place`.
fn renumber(
    code: &Skeleton,
    numbers: Renumbering,
    place: usize,
    found: &mut Vec<Symmetry>,
) -> Option<()> {
    if place == code.len() {
        let arrows = numbers.old[..place].iter().flat_map(|&node| {
            let [first, second] = numbers.of(code[usize::from(node)]);
            [2 * node + u8::from(first > second), 2 * node + u8::from(first < second)]
        });
        found.push(arrows.collect());
        return Some(());
    }
    let [a, b] = code[usize::from(numbers.old[place])];
    let ways = if numbers.of([a, b]) == [None, None] { 2 } else { 1 };
    for [a, b] in [[a, b], [b, a]].into_iter().take(ways) {
        let numbers = numbers.with(a).with(b);
        let [a, b] = numbers.of([a, b]);
        match [a.min(b), a.max(b)].cmp(&code[place].map(Some)) {
            Ordering::Less => return None,
            Ordering::Equal => renumber(code, numbers, place + 1, found)?,
            Ordering::Greater => {}
        }
    }
    Some(())
}
