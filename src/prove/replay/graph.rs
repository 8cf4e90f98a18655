//! From the facts about a graph to its statuses.

use std::collections::{BTreeMap, HashSet};

use super::cases::{self, Kind};
use super::rejection::{Rejection, require};
use super::walks::Walks;
use super::witnesses;
use crate::model::graph::{Graph, NodeId};
use crate::prove::certificate::graph::{Deduction, Fact, Marked};
use crate::{Property, Status};

/// What the evidence has shown. `false` says nothing.
#[derive(Default)]
struct Shown<'a> {
    connected: bool,
    disconnected: bool,
    one_closed_component: bool,
    two_closed_components: bool,
    period: bool,
    aperiodic: bool,
    isolated_set: bool,
    starving_pair: bool,
    degenerate: bool,
    trap: bool,
    two_limits: bool,
    /// A state of each trap that is a closed cage.
    traps: Vec<&'a Marked>,
    two_traps: bool,
    no_isolated_set: bool,
    no_starving_set: bool,
    non_degenerating: bool,
    no_cage: bool,
    one_cage: bool,
    no_trap_on_four_letters: bool,
}

/// The statuses that `facts` prove. A property that is absent is unknown.
pub(super) fn replay(
    graph: &Graph,
    facts: &[Fact],
) -> Result<BTreeMap<Property, Status>, Rejection> {
    let (walks, mut shown) = (Walks::new(graph), Shown::default());
    for fact in facts {
        shown.add(graph, &walks, fact)?;
    }
    let mut statuses = BTreeMap::new();
    for (property, holds, fails) in shown.rules(&walks) {
        require(!(holds && fails), "its evidence contradicts itself")?;
        if holds || fails {
            statuses.insert(property, if holds { Status::Holds } else { Status::Fails });
        }
    }
    Ok(statuses)
}

impl<'a> Shown<'a> {
    fn add(&mut self, graph: &Graph, walks: &Walks, fact: &'a Fact) -> Result<(), Rejection> {
        let exists = |node: &NodeId| graph.nodes().contains(node);
        let refute = |kind, steps| cases::refute(graph, kind, steps).map(|()| true);
        match fact {
            Fact::Sink(node) => {
                require(exists(node) && walks.all_reach(*node), "not every node reaches the sink")?;
                self.one_closed_component = true;
                self.connected = walks.reached_from(*node).len() == graph.node_count();
                self.disconnected = !self.connected;
            }
            Fact::Apart([first, second]) => {
                require(exists(first) && exists(second), "a node does not exist")?;
                let reached: HashSet<NodeId> = walks.reached_from(*first).into_iter().collect();
                let meet = walks.reached_from(*second).iter().any(|node| reached.contains(node));
                require(!meet, "two nodes are not apart")?;
                (self.two_closed_components, self.disconnected) = (true, true);
            }
            Fact::Period { node, factor } => {
                let divides = exists(node)
                    && *factor > 1
                    && walks.period(*node, |_| 1).is_multiple_of(u64::from(*factor));
                require(divides, "a cycle breaks the period")?;
                self.period = true;
            }
            Fact::Aperiodic(node) => {
                require(
                    exists(node) && walks.is_aperiodic(*node, |_| 1),
                    "the cycles have a period",
                )?;
                self.aperiodic = true;
            }
            Fact::IsolatedSet(walk) => {
                witnesses::isolated(graph, walk)?;
                self.isolated_set = true;
            }
            Fact::StarvingPair(walk) => {
                let starves = witnesses::isolated(graph, walk)? && walk.start.1.len() == 2;
                require(starves, "a walk is not that of a starving pair")?;
                (self.isolated_set, self.starving_pair) = (true, true);
            }
            Fact::Degenerate(states) => {
                witnesses::degenerate(graph, states)?;
                self.degenerate = true;
            }
            Fact::Idle(states) => {
                witnesses::idle(&witnesses::component(graph, states)?)?;
                self.add_trap(graph, states);
            }
            Fact::Trap { states, subsystem } => {
                balanced_trap(graph, states, subsystem)?;
                self.add_trap(graph, states);
                // Closed components that differ are disjoint.
                self.two_traps |= self.traps.iter().any(|other| !states.contains(other));
                self.traps.push(&states[0]);
            }
            Fact::NoIsolatedSet(steps) => self.no_isolated_set = refute(Kind::Isolated, steps)?,
            Fact::NoStarvingSet(steps) => self.no_starving_set = refute(Kind::Starving, steps)?,
            Fact::NonDegenerating(steps) => {
                self.non_degenerating = refute(Kind::Degenerate, steps)?
            }
            Fact::NoCage(steps) => self.no_cage = refute(Kind::Cage, steps)?,
            Fact::OneCage(steps) => {
                let cages = cases::excused(graph, Kind::Cage, steps)?;
                require(cages.len() == 1, "a proof does not leave exactly one cage")?;
                witnesses::all_but_one(&cages[0])?;
                self.one_cage = true;
            }
            Fact::NoTrap { steps, excuses } => {
                no_trap(graph, steps, excuses)?;
                self.no_trap_on_four_letters = true;
            }
        }
        Ok(())
    }

    fn add_trap(&mut self, graph: &Graph, states: &[Marked]) {
        self.trap = true;
        self.two_limits |= states[0].1.len() + 2 <= graph.dimension();
    }

    /// The table of rules in `docs/mathematics/graphs.md`: a property, when it holds and when it fails.
    fn rules(&self, walks: &Walks) -> [(Property, bool, bool); 11] {
        let (two, looped, stays) =
            (walks.two_predecessors(), walks.has_loop(), walks.winner_stays());
        let no_isolated_set = self.no_isolated_set || (stays && self.no_starving_set);
        let non_degenerating = self.non_degenerating || (stays && walks.no_letter_idles());
        let convergence = no_isolated_set || self.no_starving_set;
        let rauzy_type = no_isolated_set && two && looped && self.connected;
        let balance = no_isolated_set || non_degenerating || self.no_cage;
        let convergence_ae = convergence || balance || self.no_trap_on_four_letters;
        let ergodic = balance && self.one_closed_component;
        let normalized = ergodic || (self.one_cage && self.connected);
        let not_ergodic = self.trap || self.two_closed_components;
        let not_normalized = self.two_closed_components || self.two_limits || self.two_traps;
        [
            (Property::NoIsolatedSet, no_isolated_set, self.isolated_set),
            (Property::TwoPredecessors, two, !two),
            (Property::Loop, looped, !looped),
            (Property::Convergence, convergence, self.trap || self.starving_pair),
            (Property::Connected, self.connected, self.disconnected),
            (
                Property::RauzyType,
                rauzy_type,
                self.isolated_set || !two || !looped || self.disconnected,
            ),
            (Property::NonDegenerating, non_degenerating, self.degenerate || self.trap),
            (Property::ConvergenceAe, convergence_ae, self.trap),
            (Property::Ergodic, ergodic, not_ergodic),
            (Property::NormalizedErgodic, normalized, not_normalized),
            (
                Property::Exact,
                rauzy_type || (ergodic && self.aperiodic),
                not_ergodic || self.period,
            ),
        ]
    }
}

fn balanced_trap(graph: &Graph, states: &[Marked], steps: &[Deduction]) -> Result<(), Rejection> {
    let subsystem = witnesses::subsystem(&witnesses::component(graph, states)?)?;
    if subsystem.dimension() == 2 {
        return require(steps.is_empty(), "a pair needs no proof of its balance");
    }
    cases::refute(&subsystem, Kind::Cage, steps)
}

/// Every closed cage has three letters and a subsystem that degenerates, so none is a trap.
fn no_trap(graph: &Graph, steps: &[Deduction], excuses: &[Vec<Marked>]) -> Result<(), Rejection> {
    let cages = cases::excused(graph, Kind::ClosedCage, steps)?;
    require(graph.dimension() == 4, "the rule for four letters does not apply")?;
    require(cages.len() == excuses.len(), "each closed cage needs one excuse")?;
    for (cage, excuse) in cages.iter().zip(excuses) {
        witnesses::degenerate(&witnesses::all_but_one(cage)?, excuse)?;
    }
    Ok(())
}
