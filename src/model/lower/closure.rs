//! The search for cuts after which only finitely many simplices come up.
//!
//! A simplex can be halved between any two rays on which the pending comparison differs in sign. It
//! is *dead* if its rays are too long, or if every way to halve it leads to a dead one. The search
//! takes the first way that is not known to, and turns to the next when a half dies.

use std::cmp::Reverse;

use itertools::iproduct;
use rustc_hash::FxHashMap;

use super::cones::{Cones, Start};
use super::failure::NoGraph;
use super::runner::{Halt, Move, Runner};
use super::simplex::Simplex;
use crate::base::number::Rational;
use crate::base::numbering::Numbering;
use crate::model::graph::{GraphBuilder, Letter, NodeId, Side};

/// How much longer than those of the domain the rays may get.
const GROWTH: u32 = 32;

/// The graph of simplices that the map passes through from those of its domain.
pub(super) fn close(runner: &mut Runner, domain: &[Simplex]) -> Result<Cones, NoGraph> {
    let least = domain.iter().map(Simplex::height).max().unwrap_or(1);
    let most = least.saturating_mul(GROWTH + domain[0].rays().len() as u32);
    // The preferred cuts mostly do. Trying all is affordable only while the rays are short.
    let heights =
        std::iter::successors(Some(least), |height| height.checked_add(height.div_ceil(2)));
    let thorough = heights.take_while(|&height| height <= most).map(|height| (height, usize::MAX));
    for (height, ways) in std::iter::once((most, 1)).chain(thorough) {
        let mut search =
            Search { runner, height, ways, candidates: Vec::new(), known: FxHashMap::default() };
        if let Some(starts) = search.settle(domain)? {
            return search.cones(domain, starts);
        }
    }
    Err(NoGraph::Open)
}

struct Search<'a, 'm> {
    runner: &'a mut Runner<'m>,
    /// The longest rays of a live simplex.
    height: u32,
    /// How many ways to halve a simplex are tried.
    ways: usize,
    candidates: Vec<Candidate>,
    /// The candidate of each simplex in standard order.
    known: FxHashMap<Simplex, usize>,
}

/// A simplex on which the map must compare. It becomes a node if it is still needed at the end.
struct Candidate {
    simplex: Simplex,
    /// The pairs of letters not tried yet, the most promising last.
    untried: Vec<[Letter; 2]>,
    cut: Option<([Letter; 2], [Link; 2])>,
    dead: bool,
    /// The candidates that have at some time led here.
    sources: Vec<usize>,
}

/// How a simplex gets to a candidate: after the moves, ray k of the candidate is ray `order[k]`.
struct Link {
    moves: Vec<Move>,
    factors: Vec<Rational>,
    /// `None` where orbits end.
    target: Option<usize>,
    order: Vec<Letter>,
}

impl Candidate {
    fn leads_to(&self, target: usize) -> bool {
        self.cut.iter().flat_map(|(_, links)| links).any(|link| link.target == Some(target))
    }
}

impl Search<'_, '_> {
    /// Gives a cut to every candidate that is needed, unless a simplex of the domain dies.
    fn settle(&mut self, domain: &[Simplex]) -> Result<Option<Vec<Link>>, NoGraph> {
        let starts = domain.iter().map(|simplex| self.link(simplex.clone()));
        let Some(starts) = starts.collect::<Result<Option<Vec<_>>, _>>()? else { return Ok(None) };
        let start_count = self.candidates.len();
        let mut open: Vec<usize> = (0..start_count).rev().collect();
        while let Some(id) = open.pop() {
            let candidate = &self.candidates[id];
            let needed = id < start_count
                || candidate.sources.iter().any(|&k| self.candidates[k].leads_to(id));
            if !needed || candidate.dead || candidate.cut.is_some() {
                continue;
            }
            if let Some(targets) = self.cut(id)? {
                open.extend(targets.into_iter().flatten());
            } else if id < start_count || self.ways == 1 {
                return Ok(None);
            } else {
                self.candidates[id].dead = true;
                for source in std::mem::take(&mut self.candidates[id].sources) {
                    if self.candidates[source].leads_to(id) {
                        self.candidates[source].cut = None;
                        open.push(source);
                    }
                }
            }
        }
        Ok(Some(starts))
    }

    /// Takes the next way to halve a candidate that leads to no dead one, and tells where it leads.
    fn cut(&mut self, id: usize) -> Result<Option<[Option<usize>; 2]>, NoGraph> {
        while let Some([i, j]) = self.candidates[id].untried.pop() {
            let simplex = &self.candidates[id].simplex;
            let (Some(first), Some(second)) = (simplex.half(i, j), simplex.half(j, i)) else {
                continue;
            };
            let Some(first) = self.link(first)? else { continue };
            let Some(second) = self.link(second)? else { continue };
            let targets = [first.target, second.target];
            targets.iter().flatten().for_each(|&target| self.candidates[target].sources.push(id));
            self.candidates[id].cut = Some(([i, j], [first, second]));
            return Ok(Some(targets));
        }
        Ok(None)
    }

    /// Runs the map on a simplex up to the candidate where it must compare, unless that is dead.
    fn link(&mut self, simplex: Simplex) -> Result<Option<Link>, NoGraph> {
        let halt = self.runner.run(simplex)?;
        let halt = halt.filter(|halt| halt.question.is_none() || halt.height <= self.height);
        let Some(Halt { moves, simplex, factors, question, .. }) = halt else { return Ok(None) };
        let Some(question) = question else {
            let order = (0..simplex.rays().len() as Letter).collect();
            return Ok(Some(Link { moves, factors, target: None, order }));
        };
        let standard = simplex.standard_order();
        let target =
            *self.known.entry(simplex.reordered(&standard)).or_insert(self.candidates.len());
        if target == self.candidates.len() {
            let untried = cuts(&simplex, &question).into_iter().take(self.ways).rev().collect();
            self.candidates.push(Candidate {
                simplex,
                untried,
                cut: None,
                dead: false,
                sources: Vec::new(),
            });
        }
        let mut order = standard.clone();
        for (&place, &letter) in
            self.candidates[target].simplex.standard_order().iter().zip(&standard)
        {
            order[usize::from(place)] = letter;
        }
        Ok((!self.candidates[target].dead).then_some(Link {
            moves,
            factors,
            target: Some(target),
            order,
        }))
    }

    /// The candidates that the starts reach, numbered in the order of reaching them, and then the sink.
    fn cones(mut self, domain: &[Simplex], starts: Vec<Link>) -> Result<Cones, NoGraph> {
        let mut reached = Numbering::default();
        starts.iter().filter_map(|link| link.target).for_each(|id| _ = reached.number(id));
        let mut cuts = Vec::new();
        while let Some(&id) = reached.items.get(cuts.len()) {
            let cut = self.candidates[id].cut.take().expect("a needed candidate has a cut");
            cut.1.iter().filter_map(|link| link.target).for_each(|id| _ = reached.number(id));
            cuts.push(cut);
        }
        let simplices =
            reached.items.iter().map(|&id| self.candidates[id].simplex.clone()).collect();
        let links = || starts.iter().chain(cuts.iter().flat_map(|cut| &cut.1));
        let (d, sink) = (domain[0].rays().len(), cuts.len() as NodeId);
        let ends = links().any(|link| link.target.is_none());
        let rescales = cuts.iter().map(|cut| cut.1.each_ref().map(|link| link.factors.clone()));
        let rescales = links().any(|link| !link.factors.is_empty()).then(|| rescales.collect());
        // The sink is entered where the winner is compared again, which keeps Lemma 1 in play.
        let mut follower = |link: &Link, winner: Letter| {
            link.target.map_or(sink + NodeId::from(winner), |id| reached.number(id))
        };
        let mut builder = GraphBuilder::new(d);
        for (letters, links) in &cuts {
            let node = builder.node(*letters, [0, 1].map(|k| follower(&links[k], letters[k])));
            for (side, link) in Side::BOTH.into_iter().zip(links) {
                builder.relabel(node, side, &link.order);
            }
        }
        for letters in (0..d).filter(|_| ends).map(|k| [k as Letter, ((k + 1) % d) as Letter]) {
            builder.node(letters, letters.map(|letter| sink + NodeId::from(letter)));
        }
        let start = |(simplex, link): (&Simplex, Link)| Start {
            simplex: simplex.reordered(&link.order),
            node: follower(&link, 0),
            moves: link.moves,
        };
        Ok(Cones {
            graph: builder.build().map_err(|_| NoGraph::Budget)?,
            simplices,
            moves: cuts.into_iter().map(|cut| cut.1.map(|link| link.moves)).collect(),
            rescales,
            starts: domain.iter().zip(starts).map(start).collect(),
            shortcuts: self.runner.shortcuts.listed.items.clone(),
            merged: None,
        })
    }
}

/// The pairs of letters on which the question differs in sign. Those with the longest rays come
/// first: they stand for the smallest parts of x, which is where a subtraction bites.
fn cuts(simplex: &Simplex, question: &[i128]) -> Vec<[Letter; 2]> {
    let letters =
        |sign| (0..).zip(question).filter(move |(_, value)| value.signum() == sign).map(|(k, _)| k);
    let mut pairs: Vec<[Letter; 2]> = iproduct!(letters(1), letters(-1))
        .map(|(i, j): (Letter, Letter)| [i.min(j), i.max(j)])
        .collect();
    pairs.sort_by_cached_key(|&[i, j]| Reverse(simplex.weight(i) + simplex.weight(j)));
    pairs
}
