//! What the properties of a graph rest on. Each fact is worked out when it is first asked for.

mod answer;
mod shape;
mod subsystem;
mod trap;

use std::cell::{Cell, OnceCell, RefCell};
use std::mem::take;

pub(crate) use answer::Answer;
pub(crate) use shape::Shape;
pub(crate) use trap::{Trapped, Traps, Why};

use super::sets::{Allowance, Goal, MarkedNode, Search, Workspace};
use crate::Control;
use crate::model::graph::{Graph, Side};

/// How much a caller wants to know: statuses alone, their reasons, or their proofs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Detail {
    Statuses,
    Reasons,
    /// The reasons, and the steps of each search.
    Proofs,
}

/// The facts that have been asked for.
#[derive(Debug, Default)]
pub(crate) struct Known {
    pub(crate) shape: OnceCell<Shape>,
    pub(crate) period: OnceCell<u32>,
    pub(crate) winner_stays: OnceCell<bool>,
    pub(crate) idle: OnceCell<Option<Trapped>>,
    /// The result of the search for each [`Goal`] but closed cages.
    pub(crate) sets: [OnceCell<Answer>; 4],
    pub(crate) starving_pair: OnceCell<Answer>,
    pub(crate) second_cage: OnceCell<Answer>,
    /// The result of the search for one trap, and of that for two.
    pub(crate) traps: [OnceCell<Traps>; 2],
}

#[derive(Debug)]
pub(crate) struct Facts<'a> {
    pub(crate) graph: &'a Graph,
    /// Whether reasons are wanted at this moment.
    explains: Cell<bool>,
    records: bool,
    /// Each search gets the whole budget, so that no status depends on what else was asked.
    pub(crate) budget: u64,
    pub(crate) known: Known,
    control: Option<&'a Control>,
    space: RefCell<Workspace>,
}

impl<'a> Facts<'a> {
    pub(crate) fn new(
        graph: &'a Graph,
        detail: Detail,
        budget: u64,
        control: Option<&'a Control>,
    ) -> Self {
        Self {
            graph,
            explains: Cell::new(detail != Detail::Statuses),
            records: detail == Detail::Proofs,
            budget,
            known: Known::default(),
            control,
            space: RefCell::default(),
        }
    }

    pub(crate) fn explains(&self) -> bool {
        self.explains.get()
    }

    /// Decides something for its status alone.
    #[inline]
    pub(crate) fn quietly<T>(&self, decide: impl FnOnce(&Self) -> T) -> T {
        let explains = self.explains.replace(false);
        let decided = decide(self);
        self.explains.set(explains);
        decided
    }

    pub(crate) fn shape(&self) -> &Shape {
        let find = || Shape::of(self.graph, &mut self.space.borrow_mut().components);
        self.known.shape.get_or_init(find)
    }

    /// The period of the first closed component.
    pub(crate) fn period(&self) -> u32 {
        *self.known.period.get_or_init(|| self.shape().period(|_, _| 1) as u32)
    }

    /// Whether the winner of every arrow is compared again at its follower, as in Rauzy induction.
    ///
    /// Then an outsider that is compared stays in play in G_S, or is beaten by another outsider. So
    /// a closed walk of G_S on which two letters of S meet compares letters of S alone, and every
    /// question about sets takes polynomial time.
    pub(crate) fn winner_stays(&self) -> bool {
        let graph = self.graph;
        let stays = |node, side| {
            let arrow = graph.arrow(node, side);
            let origin = |letter| arrow.relabelling.map_or(letter, |by| by[usize::from(letter)]);
            graph.letters(arrow.target).into_iter().any(|letter| origin(letter) == arrow.winner)
        };
        let all = || graph.nodes().all(|node| Side::BOTH.into_iter().all(|s| stays(node, s)));
        *self.known.winner_stays.get_or_init(all)
    }

    /// A closed component in which some letter is never compared.
    pub(crate) fn idle(&self) -> Option<&Trapped> {
        let find = || Some(Trapped { states: self.shape().idle(self.graph)?, why: Why::Idle });
        self.known.idle.get_or_init(find).as_ref()
    }

    /// The search for `goal`, which is not a closed cage.
    pub(crate) fn set(&self, goal: Goal) -> &Answer {
        let largest = self.graph.dimension() - 1;
        self.known.sets[goal as usize].get_or_init(|| self.search(goal, largest))
    }

    /// An isolated set. One that starves the other letters is isolated; where the winner stays, the
    /// converse holds too.
    pub(crate) fn isolated(&self) -> &Answer {
        if self.winner_stays() {
            return self.set(Goal::Starving);
        }
        match self.set(Goal::Isolated) {
            Answer::Stopped(_) if self.set(Goal::Starving).found().is_some() => {
                self.set(Goal::Starving)
            }
            answer => answer,
        }
    }

    pub(crate) fn starving_pair(&self) -> &Answer {
        match self.set(Goal::Starving) {
            Answer::Found(region) if region[0].inside.count_ones() > 2 => {
                self.known.starving_pair.get_or_init(|| self.search(Goal::Starving, 2))
            }
            answer => answer,
        }
    }

    /// Traps among the closed cages: up to `wanted` of them, which is 1 or 2.
    pub(crate) fn traps(&self, wanted: usize) -> &Traps {
        self.known.traps[wanted - 1].get_or_init(|| self.traps_until(|found| found.len() >= wanted))
    }

    /// Looks for traps among the closed cages until they `suffice`.
    pub(crate) fn traps_until(&self, mut suffice: impl FnMut(&[Trapped]) -> bool) -> Traps {
        let budget = &mut Allowance::new(self.budget, self.control);
        trap::find(self.graph, &mut suffice, self.records, &mut self.space.borrow_mut(), budget)
    }

    /// Looks for a cage, but passes over the first one if that leaves out just one letter.
    pub(crate) fn second_cage(&self) -> &Answer {
        self.known.second_cage.get_or_init(|| {
            let (graph, records) = (self.graph, self.records);
            let search =
                Search { graph, goal: Goal::Cage, largest: graph.dimension() - 1, records };
            let budget = &mut Allowance::new(self.budget, self.control);
            let mut first = true;
            let excused =
                |cage: &[MarkedNode]| cage[0].outside.is_power_of_two() && take(&mut first);
            Answer::first_but(search, &mut self.space.borrow_mut(), budget, excused)
        })
    }

    /// Whether the winner stays and no letter is idle, so that no set can degenerate.
    pub(crate) fn stays_in_play(&self) -> bool {
        self.winner_stays() && self.idle().is_none()
    }

    /// A trap: a closed component with an idle letter, or a closed cage whose subsystem has no cage.
    pub(crate) fn trap(&self) -> Option<&Trapped> {
        if self.idle().is_some() || self.winner_stays() {
            return self.idle();
        }
        self.traps(1).answer.found().map(|traps| &traps[0])
    }

    /// A counterexample to `goal` with as few letters as a short search can find.
    pub(crate) fn smallest(&self, goal: Goal, found: &[MarkedNode]) -> Vec<MarkedNode> {
        const EFFORT: u64 = 1 << 21;
        let size = found[0].inside.count_ones() as usize;
        let budget = &mut Allowance::new(self.budget.min(EFFORT), self.control);
        for largest in 2..size {
            let search = Search { graph: self.graph, goal, largest, records: false };
            match Answer::first(search, &mut self.space.borrow_mut(), budget) {
                Answer::Found(region) => return region,
                Answer::Absent(_) => {}
                Answer::Stopped(_) => break,
            }
        }
        found.to_vec()
    }

    fn search(&self, goal: Goal, largest: usize) -> Answer {
        let search = Search { graph: self.graph, goal, largest, records: self.records };
        let mut budget = Allowance::new(self.budget, self.control);
        if goal == Goal::Starving && largest + 1 == self.graph.dimension() {
            budget = budget.patient();
        }
        Answer::first(search, &mut self.space.borrow_mut(), &mut budget)
    }
}
