//! Branch and prune over the letters.

use std::ops::ControlFlow;

use super::Deduction;
use super::allowance::{Allowance, Stop};
use super::components::Components;
use super::escape::Escape;
use super::growth;
use super::lift::{lift, lifted_size};
use super::marked::{MarkedNode, NONE, SMALL, spread};
use crate::model::graph::{Graph, LetterSet};

/// What a search looks for: a set S with 2 ≤ |S| < d, and a strongly connected part of G_S with an
/// arrow between two letters of S, such that…
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    /// …every letter of S wins in it.
    Isolated,
    /// …every letter of S wins in it, and no other letter loses.
    Starving,
    /// …it is a whole component, and a node that compares two letters of S does not escape.
    Degenerate,
    /// …a node that compares a letter of S has all its arrows of G_S in it.
    Cage,
    /// …it is a cage in which every node compares a letter of S.
    ClosedCage,
}

/// Work on the region that runs from a given place to the end of the stack of marked nodes.
#[derive(Clone, Copy, Debug)]
enum Task {
    /// Cut it into strongly connected components.
    Divide,
    /// It is strongly connected: prune it, branch on it or report it.
    Examine,
    /// Take the case that `size` letters of the orbit of `letter` at `marked` are in S.
    Split { marked: u32, letter: u8, size: usize },
    /// Take the case that a letter of the next orbit is outside S.
    Outsider { tried: u64 },
}

/// A callback for each counterexample, given as a region whose letters are all decided. It may end
/// the search.
pub(crate) type Visitor<'v> =
    &'v mut dyn FnMut(&[MarkedNode], &mut Allowance) -> Result<ControlFlow<()>, Stop>;

/// The buffers of a search, which the next one uses again.
#[derive(Debug, Default)]
pub(crate) struct Workspace {
    states: Vec<MarkedNode>,
    spare: Vec<MarkedNode>,
    sets: Vec<u64>,
    tasks: Vec<(usize, Task)>,
    pub(crate) components: Components,
    escape: Escape,
}

/// One search.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Search<'a> {
    pub(crate) graph: &'a Graph,
    pub(crate) goal: Goal,
    /// The most letters that S may have.
    pub(crate) largest: usize,
    /// Whether to return the steps. They are a proof only if `largest` is d − 1.
    pub(crate) records: bool,
}

impl Search<'_> {
    /// Visits every counterexample, in an order that depends on the graph alone.
    pub(crate) fn run(
        self,
        space: &mut Workspace,
        budget: &mut Allowance,
        visit: Visitor,
    ) -> Result<Vec<Deduction>, Stop> {
        /// Below this dimension it is quicker to go through all sets.
        const MANY: usize = 10;
        if self.graph.dimension() >= MANY
            && self.graph.relabels()
            && let Some(step) = growth::proof(self.graph, &mut space.components, budget)?
        {
            return Ok(Vec::from_iter(self.records.then_some(step)));
        }
        space.states.clear();
        space.states.reserve(SMALL);
        space.spare.reserve(SMALL);
        space.tasks.reserve(SMALL);
        space.states.extend(MarkedNode::blank(self.graph));
        space.tasks.clear();
        space.tasks.push((0, Task::Divide));
        let all = LetterSet::all(self.graph.dimension()).0;
        let mut run = Run { search: self, all, space, steps: Vec::new() };
        while let Some((start, task)) = run.space.tasks.pop() {
            budget.spend(run.space.states.len() - start)?;
            match task {
                Task::Divide => run.divide(start),
                Task::Split { marked, letter, size } => {
                    run.split(start, (marked, letter), size, budget)?;
                }
                Task::Outsider { tried } => run.outsider(start, tried, budget)?,
                Task::Examine if run.prunes(start) || run.branches(start) => {}
                Task::Examine => {
                    if visit(run.decided(start), budget)?.is_break() {
                        break;
                    }
                    run.close(start, Deduction::Excused);
                }
            }
        }
        Ok(run.steps)
    }
}

struct Run<'a> {
    search: Search<'a>,
    all: u64,
    space: &'a mut Workspace,
    steps: Vec<Deduction>,
}

impl Run<'_> {
    #[inline]
    fn record(&mut self, step: Deduction) {
        if self.search.records {
            self.steps.push(step);
        }
    }

    fn close(&mut self, start: usize, step: Deduction) {
        self.record(step);
        self.space.states.truncate(start);
    }

    /// Whether S can still be a proper set of which one letter beats another in the region.
    fn has_duel(&self, start: usize) -> bool {
        let region = &self.space.states[start..];
        let duel = |marked: &MarkedNode| {
            marked.compared(self.search.graph) & marked.outside == 0 && marked.next != [NONE; 2]
        };
        region[0].inside != self.all && region.iter().any(duel)
    }

    fn divide(&mut self, start: usize) {
        if !self.has_duel(start) {
            return self.close(start, Deduction::Done);
        }
        let Workspace { states, spare, tasks, components, .. } = &mut *self.space;
        let starving = self.search.goal == Goal::Starving;
        for marked in &mut states[start..] {
            let winners = marked.winners(self.search.graph);
            let barred = if starving { self.all } else { marked.inside };
            for side in 0..2 {
                if winners[side] & barred != 0 && winners[1 - side] & marked.outside != 0 {
                    marked.next[side] = NONE;
                }
            }
        }
        components.find(&states[start..]);
        if self.search.records {
            self.steps.push(Deduction::Ranks(components.ranks.clone()));
        }
        if components.count == 1 {
            return tasks.push((start, Task::Examine));
        }
        spare.clear();
        components.lay_out(&states[start..], spare, |at| tasks.push((start + at, Task::Examine)));
        states.truncate(start);
        states.extend_from_slice(spare);
    }

    /// Closes or shrinks the region if it can.
    fn prunes(&mut self, start: usize) -> bool {
        let Search { graph, goal, .. } = self.search;
        if !self.has_duel(start) {
            self.close(start, Deduction::Done);
            return true;
        }
        let Workspace { states, sets, escape, .. } = &mut *self.space;
        let region = &mut states[start..];
        if let Goal::Isolated | Goal::Starving = goal {
            let wins = |marked: &MarkedNode| {
                let winners = marked.winners(graph);
                marked.arrows().fold(0, |won, (side, _)| won | winners[side as usize])
            };
            spread(graph, region, sets, |_, marked| wins(marked));
            if sets[0] | region[0].outside == self.all {
                return false;
            }
            for (marked, won) in region.iter_mut().zip(sets) {
                marked.outside |= self.all & !*won;
                if marked.inside & marked.outside != 0 {
                    marked.next = [NONE; 2];
                }
            }
        } else {
            let all_stay = escape.find(graph, region, goal != Goal::ClosedCage);
            if escape.held_duel(graph, region).is_none() {
                self.close(start, Deduction::Done);
                return true;
            }
            // A marked node that escapes still holds its component together.
            if all_stay || goal == Goal::Degenerate {
                return false;
            }
            for (marked, _) in region.iter_mut().zip(&escape.stays).filter(|(_, stays)| !**stays) {
                marked.next = [NONE; 2];
            }
        }
        self.record(Deduction::Trim);
        self.space.tasks.push((start, Task::Divide));
        true
    }

    /// Divides the region into cases, unless it is a counterexample as it is.
    fn branches(&mut self, start: usize) -> bool {
        let Search { graph, goal, largest, .. } = self.search;
        let outsiders = self.space.states[start].outside.count_ones() as usize;
        if goal == Goal::Starving && largest + 1 == graph.dimension() && outsiders == 0 {
            self.record(Deduction::Outsider);
            self.space.tasks.push((start, Task::Outsider { tried: 0 }));
            return true;
        }
        // All the other letters win, so they starve these.
        if goal == Goal::Starving && graph.dimension() - outsiders <= largest {
            self.space.states[start..].iter_mut().for_each(|s| s.inside = self.all & !s.outside);
            return false;
        }
        let Some((marked, letter)) = best_split(graph, &self.space.states[start..]) else {
            return false;
        };
        self.record(Deduction::Split { state: marked, letter: letter + 1 });
        self.space.tasks.push((start, Task::Split { marked, letter, size: 0 }));
        true
    }

    /// The region, with the letters that it never compares put outside S.
    fn decided(&mut self, start: usize) -> &[MarkedNode] {
        let region = &mut self.space.states[start..];
        region.iter_mut().for_each(|marked| marked.outside = self.all & !marked.inside);
        region
    }

    fn split(
        &mut self,
        start: usize,
        (marked, letter): (u32, u8),
        size: usize,
        budget: &Allowance,
    ) -> Result<(), Stop> {
        let orbit = self.find_orbit(start, marked as usize, 1 << letter);
        let room = self.search.largest - self.space.states[start].inside.count_ones() as usize;
        // A set that is as large as is asked for leaves every other letter out.
        let full = size == room && self.search.largest + 1 < self.search.graph.dimension();
        let rest = if full { self.all } else { 0 };
        let more = !full && size < orbit.count_ones() as usize;
        let states = |size| lifted_size(self.space.states.len() - start, orbit, size);
        let sizes = size..=room.min(orbit.count_ones() as usize);
        budget.admit(states(size), sizes.map(states).fold(0, u64::saturating_add))?;
        let then = more.then_some(Task::Split { marked, letter, size: size + 1 });
        self.take_case(start, size, then, |marked, chosen, others| {
            marked.inside |= chosen;
            marked.outside |= others | rest & !marked.inside;
        });
        Ok(())
    }

    fn outsider(&mut self, start: usize, tried: u64, budget: &Allowance) -> Result<(), Stop> {
        let orbit = self.find_orbit(start, 0, !tried & (tried + 1));
        let states = lifted_size(self.space.states.len() - start, orbit, 1);
        budget.admit(states, states)?;
        let tried = tried | orbit;
        let then = (tried != self.all).then_some(Task::Outsider { tried });
        self.take_case(start, 1, then, |marked, chosen, _| marked.outside |= chosen);
        Ok(())
    }

    /// Leaves the orbit of a letter at each marked node in `sets`, and returns it at the first.
    fn find_orbit(&mut self, start: usize, marked: usize, letter: u64) -> u64 {
        let Workspace { states, sets, .. } = &mut *self.space;
        let seed = |place, _: &MarkedNode| if place == marked { letter } else { 0 };
        spread(self.search.graph, &states[start..], sets, seed);
        sets[0]
    }

    /// Stacks one case of the region, which stays below it only if there is a case to do `then`.
    fn take_case(
        &mut self,
        start: usize,
        size: usize,
        then: Option<Task>,
        mark: impl Fn(&mut MarkedNode, u64, u64),
    ) {
        let Workspace { states, spare, sets, tasks, .. } = &mut *self.space;
        spare.clear();
        spare.extend_from_slice(&states[start..]);
        match then {
            Some(task) => tasks.push((start, task)),
            None => states.truncate(start),
        }
        tasks.push((states.len(), Task::Divide));
        lift(self.search.graph, (spare, sets), size, states, mark);
    }
}

/// An undecided letter and a marked node that compares it. A letter that meets decided ones comes
/// first, since only an arrow between two decided letters can be cut.
fn best_split(graph: &Graph, region: &[MarkedNode]) -> Option<(u32, u8)> {
    const MEETS_DECIDED: u32 = 16;
    let mut scores = [0u32; 64];
    let mut best = None;
    for (place, marked) in region.iter().enumerate() {
        let undecided = marked.compared(graph) & !(marked.inside | marked.outside);
        let weight = if undecided.is_power_of_two() { MEETS_DECIDED } else { 1 };
        for letter in LetterSet(undecided).iter() {
            let score = &mut scores[usize::from(letter)];
            *score = score.saturating_add(weight);
            if best.is_none_or(|(top, _)| *score > top) {
                best = Some((*score, (place as u32, letter)));
            }
        }
    }
    best.map(|(_, split)| split)
}
