//! Finds a node by its ω or by its full label.

use std::borrow::Cow;
use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::base::spelling;
use crate::model::graph::names::NameList;
use crate::model::graph::{Letter, NodeId};

#[derive(Default)]
pub(super) struct Labels {
    pub(super) names: NameList,
    pub(super) letters: Vec<[Letter; 2]>,
    /// The first node with each ω.
    by_omega: HashTable<NodeId>,
    /// The other nodes, by full label.
    by_label: HashTable<NodeId>,
    /// For the first node with an ω, whether there is a second.
    shared: Vec<bool>,
    /// The nodes whose ω is not [composed](spelling::composed), by the composed form.
    decomposed: FxHashMap<String, Vec<NodeId>>,
}

impl Labels {
    /// Adds a node, or returns the one that has this label already.
    pub(super) fn add(&mut self, letters: [Letter; 2], omega: &str) -> Result<(), NodeId> {
        let Self { names, letters: all, by_omega, by_label, shared, decomposed } = self;
        let name = |node: &NodeId| names.get(*node as usize);
        let label = |node: &NodeId| (all[*node as usize], name(node));
        let (node, own) = (all.len() as NodeId, (letters, omega));
        let entry = match by_omega.entry(
            hash(omega),
            |other| name(other) == omega,
            |other| hash(name(other)),
        ) {
            Entry::Occupied(first) if label(first.get()) != own => {
                shared[*first.get() as usize] = true;
                by_label.entry(hash(own), |other| label(other) == own, |other| hash(label(other)))
            }
            entry => entry,
        };
        match entry {
            Entry::Vacant(entry) => entry.insert(node),
            Entry::Occupied(entry) => return Err(*entry.get()),
        };
        if let Cow::Owned(composed) = spelling::composed(omega) {
            decomposed.entry(composed).or_default().push(node);
        }
        names.push(omega);
        all.push(letters);
        shared.push(false);
        Ok(())
    }

    /// The first node with this ω, and whether there are more.
    pub(super) fn find_omega(&self, omega: &str) -> Option<(NodeId, bool)> {
        let &node =
            self.by_omega.find(hash(omega), |&node| self.names.get(node as usize) == omega)?;
        Some((node, self.shared[node as usize]))
    }

    pub(super) fn find_label(&self, letters: [Letter; 2], omega: &str) -> Option<NodeId> {
        let is_it = |&node: &NodeId| {
            self.letters[node as usize] == letters && self.names.get(node as usize) == omega
        };
        let first = self.find_omega(omega).map(|(node, _)| node).filter(is_it);
        first.or_else(|| self.by_label.find(hash((letters, omega)), is_it).copied())
    }

    /// The ω that nodes have and that differ from `omega` just in how an accent was typed.
    pub(super) fn respellings(&self, omega: &str) -> impl Iterator<Item = &str> {
        let composed = (!omega.is_ascii()).then(|| spelling::composed(omega));
        let usual = composed.as_ref().and_then(|name| self.find_omega(name)).map(|(node, _)| node);
        let others = composed.and_then(|name| self.decomposed.get(name.as_ref()));
        let nodes = usual.into_iter().chain(others.into_iter().flatten().copied());
        nodes.map(|node| self.names.get(node as usize)).filter(move |other| *other != omega)
    }

    pub(super) fn omegas(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.names.len()).map(|node| self.names.get(node))
    }
}

fn hash(key: impl Hash) -> u64 {
    FxBuildHasher.hash_one(key)
}
