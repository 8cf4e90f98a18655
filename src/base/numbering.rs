//! Numbers for things in the order in which a search meets them.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// Doubles as the queue of a breadth-first search.
pub(crate) struct Numbering<T> {
    pub(crate) items: Vec<T>,
    numbers: FxHashMap<T, u32>,
}

impl<T> Default for Numbering<T> {
    fn default() -> Self {
        Self { items: Vec::new(), numbers: FxHashMap::default() }
    }
}

impl<T: Clone + Eq + Hash> Numbering<T> {
    /// The index of `item` in `items`, where it is added if it is new.
    pub(crate) fn number(&mut self, item: T) -> u32 {
        *self.numbers.entry(item).or_insert_with_key(|item| {
            self.items.push(item.clone());
            (self.items.len() - 1) as u32
        })
    }
}
