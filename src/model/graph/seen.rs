//! Numbers the nodes of a generated graph as they are found.
//!
//! The time goes into cache misses. A library's table cannot be asked to fetch many places at
//! once, so this is a plain one with linear probing that can.

use std::hash::Hasher;
use std::hint::black_box;

use rustc_hash::FxHasher;

use super::{Letter, NodeId};

/// Each node is a row of letters, stored once. All rows have one length.
pub(super) struct Seen {
    width: usize,
    count: usize,
    letters: Vec<Letter>,
    /// As many as a power of two, and at most three quarters in use.
    slots: Vec<Slot>,
    hashes: Vec<u32>,
}

/// It keeps the hash, so that the table grows without reading the rows.
#[derive(Clone, Copy, Default)]
struct Slot {
    /// Odd, or 0 in an empty slot.
    hash: u32,
    node: NodeId,
}

impl Seen {
    pub(super) fn new(start: &[Letter]) -> Self {
        let slots = vec![Slot::default(); 16];
        let mut seen =
            Self { width: start.len(), count: 0, letters: Vec::new(), slots, hashes: Vec::new() };
        seen.number(start, &mut Vec::new());
        seen
    }

    pub(super) fn len(&self) -> usize {
        self.count
    }

    pub(super) fn rows(&self, node: usize) -> &[Letter] {
        &self.letters[node * self.width..][..self.width]
    }

    pub(super) fn into_rows(self) -> Vec<Letter> {
        self.letters
    }

    /// Leaves in `nodes` the number of each row of `batch`, and adds those that are new.
    pub(super) fn number(&mut self, batch: &[Letter], nodes: &mut Vec<NodeId>) {
        let mut hashes = std::mem::take(&mut self.hashes);
        hashes.clear();
        hashes.extend(batch.chunks_exact(self.width).map(hash));
        while 4 * (self.count + hashes.len()) > 3 * self.slots.len() {
            self.grow();
        }
        // These loads do not branch or wait for each other, so their misses overlap.
        let fetch = |&hash: &u32| {
            let slot = self.slots[self.home(hash)];
            let node = slot.node * u32::from(slot.hash == hash);
            self.letters.get(node as usize * self.width).copied().unwrap_or(0)
        };
        black_box(hashes.iter().map(fetch).fold(0, Letter::wrapping_add));
        nodes.clear();
        for (rows, &hash) in batch.chunks_exact(self.width).zip(&hashes) {
            let at =
                self.probe(hash, |slot| slot.hash == hash && self.rows(slot.node as usize) == rows);
            if self.slots[at].hash == 0 {
                self.slots[at] = Slot { hash, node: self.count as NodeId };
                self.letters.extend_from_slice(rows);
                self.count += 1;
            }
            nodes.push(self.slots[at].node);
        }
        self.hashes = hashes;
    }

    /// By the high bits, so that growing moves through both tables in order.
    fn home(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.slots.len() as u64) >> 32) as usize
    }

    /// The slot that is wanted, or else the empty one where it belongs.
    fn probe(&self, hash: u32, is_wanted: impl Fn(Slot) -> bool) -> usize {
        let mut at = self.home(hash);
        while self.slots[at].hash != 0 && !is_wanted(self.slots[at]) {
            at = (at + 1) & (self.slots.len() - 1);
        }
        at
    }

    fn grow(&mut self) {
        let larger = vec![Slot::default(); 2 * self.slots.len()];
        for slot in std::mem::replace(&mut self.slots, larger) {
            if slot.hash != 0 {
                let at = self.probe(slot.hash, |_| false);
                self.slots[at] = slot;
            }
        }
    }
}

fn hash(rows: &[Letter]) -> u32 {
    let mut hasher = FxHasher::default();
    hasher.write(rows);
    hasher.finish() as u32 | 1
}
