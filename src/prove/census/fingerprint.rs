//! Recognizes a graph under other names.
//!
//! A breadth-first walk numbers the nodes and letters as it meets them and writes the graph down
//! in those numbers. Only a few choices are open to it: where to start, and which of two new
//! letters comes first. The least code over all choices does not depend on any name.

use std::cmp::Ordering;

use sha2::{Digest, Sha256};

use crate::model::graph::{Graph, Letter, LetterSet, NodeId, Side};

/// Words of code that may be written in all, after the first walk.
const BUDGET: usize = 1 << 21;

/// A digest of a graph that ignores its start, the names of its nodes, the numbers of its letters
/// and the order in which each node lists its two letters.
///
/// Graphs with equal fingerprints are the same up to those. The converse holds too, except for
/// graphs so large or so symmetric that the budget runs out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Fingerprint([u8; 32]);

impl Fingerprint {
    pub(crate) fn of(graph: &Graph) -> Self {
        let mut encoder = Encoder::new(graph);
        loop {
            if encoder.write().is_some() && encoder.smaller {
                std::mem::swap(&mut encoder.best, &mut encoder.code);
            }
            if encoder.work > BUDGET || !encoder.choices.advance() {
                break;
            }
        }
        let size = [graph.dimension() as u32, graph.node_count() as u32];
        let hash = Sha256::new_with_prefix(bytemuck::cast_slice(&size));
        Self(hash.chain_update(bytemuck::cast_slice(&encoder.best)).finalize().into())
    }
}

/// The choices of one walk, counted through like the digits of a number.
#[derive(Default)]
struct Choices {
    /// What was chosen, and out of how many.
    made: Vec<(usize, usize)>,
    next: usize,
}

impl Choices {
    fn choose(&mut self, options: usize) -> usize {
        if self.next == self.made.len() {
            self.made.push((0, options));
        }
        self.next += 1;
        self.made[self.next - 1].0
    }

    /// Moves on to the next walk, if there is one.
    fn advance(&mut self) -> bool {
        self.made.truncate(std::mem::take(&mut self.next));
        while let Some((chosen, options)) = self.made.pop() {
            if chosen + 1 < options {
                self.made.push((chosen + 1, options));
                return true;
            }
        }
        false
    }
}

/// Numbers things in the order in which they are met.
struct Numbering {
    numbers: Vec<Option<u32>>,
    met: Vec<usize>,
}

impl Numbering {
    fn new(count: usize) -> Self {
        Self { numbers: vec![None; count], met: Vec::new() }
    }

    fn meet(&mut self, item: usize) -> u32 {
        *self.numbers[item].get_or_insert_with(|| {
            self.met.push(item);
            self.met.len() as u32 - 1
        })
    }

    fn clear(&mut self) {
        self.met.drain(..).for_each(|item| self.numbers[item] = None);
    }
}

struct Encoder<'a> {
    graph: &'a Graph,
    /// Each relabelling by its id. The identity is empty.
    orders: Vec<&'a [Letter]>,
    nodes: Numbering,
    letters: Numbering,
    relabellings: Numbering,
    choices: Choices,
    code: Vec<u32>,
    best: Vec<u32>,
    /// Whether `code` is already known to be less than `best`.
    smaller: bool,
    work: usize,
}

impl<'a> Encoder<'a> {
    fn new(graph: &'a Graph) -> Self {
        let mut orders: Vec<&[Letter]> = vec![&[]];
        for arrow in graph.arrows() {
            let id = graph.relabelling_id(arrow.source, arrow.side);
            orders.resize(orders.len().max(id + 1), &[]);
            orders[id] = arrow.relabelling.unwrap_or_default();
        }
        Self {
            graph,
            nodes: Numbering::new(graph.node_count()),
            letters: Numbering::new(graph.dimension()),
            relabellings: Numbering::new(orders.len()),
            orders,
            choices: Choices::default(),
            code: Vec::new(),
            best: Vec::new(),
            smaller: true,
            work: 0,
        }
    }

    /// Adds a word, or gives up because the code is past the best one.
    fn push(&mut self, word: u32) -> Option<()> {
        self.work += 1;
        if !self.smaller {
            match word.cmp(self.best.get(self.code.len())?) {
                Ordering::Less => self.smaller = true,
                Ordering::Equal => {}
                Ordering::Greater => return None,
            }
        }
        self.code.push(word);
        Some(())
    }

    /// Writes the code that the current choices give.
    fn write(&mut self) -> Option<()> {
        self.smaller = self.best.is_empty();
        self.code.clear();
        self.nodes.clear();
        self.letters.clear();
        self.relabellings.clear();
        self.relabellings.meet(0);
        let count = self.graph.node_count();
        let mut first_unmet = 0;
        for place in 0..count {
            if place == self.nodes.met.len() {
                let skipped = self.choices.choose(count - place);
                let root = if place == 0 { skipped } else { self.unmet(&mut first_unmet, skipped) };
                self.nodes.meet(root);
            }
            self.write_node(self.nodes.met[place] as NodeId)?;
        }
        self.write_relabellings()
    }

    /// The unmet node that has `skipped` others before it. None comes before `first`.
    fn unmet(&mut self, first: &mut usize, skipped: usize) -> usize {
        let from = *first;
        let mut unmet = (from..).filter(|&node| self.nodes.numbers[node].is_none()).peekable();
        *first = *unmet.peek().expect("some node is unmet");
        let node = unmet.nth(skipped).expect("the choice is among the unmet nodes");
        self.work += node - from;
        node
    }

    fn write_node(&mut self, node: NodeId) -> Option<()> {
        let numbers = self.graph.letters(node).map(|letter| self.letters.numbers[letter as usize]);
        let swapped = match numbers {
            [None, None] => self.choices.choose(2) == 1,
            [i, j] => j.unwrap_or(u32::MAX) < i.unwrap_or(u32::MAX),
        };
        for side in if swapped { [Side::Second, Side::First] } else { Side::BOTH } {
            let arrow = self.graph.arrow(node, side);
            let words = [
                self.letters.meet(arrow.winner.into()),
                self.nodes.meet(arrow.target as usize),
                self.relabellings.meet(self.graph.relabelling_id(node, side)),
            ];
            words.into_iter().try_for_each(|word| self.push(word))?;
        }
        Some(())
    }

    /// Writes where each relabelling takes each letter from. Letters that are neither compared nor
    /// moved are all alike, and are left out.
    fn write_relabellings(&mut self) -> Option<()> {
        let orders: Vec<_> = self.relabellings.met[1..].iter().map(|&id| self.orders[id]).collect();
        let pairs = orders.iter().flat_map(|order| order.iter().zip(0..));
        let moved: LetterSet = pairs.filter(|&(&old, new)| old != new).map(|pair| pair.1).collect();
        for place in 0.. {
            if place == self.letters.met.len() {
                let unmet = |&letter: &Letter| self.letters.numbers[usize::from(letter)].is_none();
                let unmet: Vec<_> = moved.iter().filter(unmet).collect();
                if unmet.is_empty() {
                    break;
                }
                self.letters.meet(unmet[self.choices.choose(unmet.len())].into());
            }
            for order in &orders {
                let word = self.letters.meet(order[self.letters.met[place]].into());
                self.push(word)?;
            }
        }
        Some(())
    }
}
