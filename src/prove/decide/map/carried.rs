//! The verdicts that pass from the graph of simplices to the map.
//!
//! A function that is invariant under the map is invariant under the graph, so ergodicity passes.
//! The two orbits differ in size by a bounded factor, so convergence passes both ways, and where it
//! fails the size of the limit refutes ergodicity. No other refutation passes: simplices overlap,
//! and an arrow is not a step.

use super::entering::Entering;
use crate::base::notation::{listed, strings};
use crate::base::number::{Integer, primitive};
use crate::model::cone::{Cone, fractions};
use crate::model::graph::NodeId;
use crate::model::lower::{Cones, Lowering};
use crate::model::map::Map;
use crate::prove::decide::exhibit::Exhibit;
use crate::prove::decide::finding::{Finding, Findings};
use crate::prove::decide::options::Options;
use crate::prove::decide::witness::{Trap, Witness};
use crate::{Property, Status};

const CARRIES: Option<&str> = Some("maps.md, What carries over");
const ENTERING: Option<&str> = Some("maps.md, Entering the absorbing cone");

/// The property of the graph whose failure refutes this one of the map, if any does.
pub(super) fn source(property: Property) -> Property {
    match property {
        Property::Ergodic | Property::Exact => Property::ConvergenceAe,
        _ => property,
    }
}

pub(super) struct Carrier<'a> {
    pub(super) map: &'a Map,
    pub(super) lowering: &'a Lowering,
    pub(super) of_cones: &'a Findings,
    pub(super) entering: Entering,
    pub(super) options: &'a Options,
}

impl Carrier<'_> {
    pub(super) fn finding(&self, property: Property) -> Finding {
        let (same, source) =
            (&self.of_cones.properties[&property], &self.of_cones.properties[&source(property)]);
        let stepwise = self.lowering.cones.is_step_for_step();
        let is_open = |property| self.of_cones.status(property) == Some(Status::Unknown);
        match (property, same.status) {
            (Property::NormalizedErgodic, Status::Fails) => self.open(
                "its graph is not ergodic on the simplex, but that does not carry over",
                same,
            ),
            _ if source.status == Status::Fails => self.refuted(property, source),
            (Property::Exact, Status::Holds) if stepwise => self.proved(property, same),
            (Property::Exact, status)
                if !stepwise && (status != Status::Unknown || !is_open(Property::Ergodic)) =>
            {
                Finding::new(
                    Status::Unknown,
                    "the rule for exactness needs a graph that takes the same steps as the map",
                )
            }
            (_, Status::Fails) => self
                .open("it fails for the map's graph, but in a way that does not carry over", same),
            (_, Status::Holds) => self.proved(property, same),
            (_, Status::Unknown) => {
                self.open(&format!("its graph leaves it open: {}", same.reason), same)
            }
        }
    }

    /// The argument as far as the graph: that there is one, and what is known of it.
    fn through_graph(&self, status: Status, reason: &str, of_graph: &Finding) -> Finding {
        let (nodes, cones) =
            (self.lowering.graph().node_count(), self.lowering.cones.graph.node_count());
        let size = match cones {
            1 => "one node".to_owned(),
            _ if nodes == cones => format!("{cones} nodes"),
            _ => format!("{cones} nodes ({nodes} once minimized)"),
        };
        let place = if self.map.has_absorbing_cone() { "on its absorbing cone " } else { "" };
        let lowers = format!(
            "{place}the map lowers to a graph of {size}; {}",
            self.lowering.correspondence()
        );
        let mut finding = Finding::new(status, reason).because(lowers, Some("maps.md, Lowering"));
        // The graph's chain starts from its one-line reason, unless that is the conclusion.
        if status == Status::Holds && reason != of_graph.reason {
            finding = finding.because(&of_graph.reason, None);
        }
        // A start for `mcfc run` in the graph's coordinates would mislead.
        let steps = of_graph.chain.iter().filter(|step| !step.text.contains("`mcfc run`"));
        finding.chain.extend(steps.cloned());
        if let Some(first) = finding.chain.get_mut(1) {
            first.text.insert_str(0, "for that graph: ");
        }
        finding
    }

    fn open(&self, reason: &str, of_graph: &Finding) -> Finding {
        self.through_graph(Status::Unknown, reason, of_graph)
    }

    fn proved(&self, property: Property, of_graph: &Finding) -> Finding {
        let sizes = "orbits of the map and of the graph differ in size by a bounded factor";
        let invariants = "an invariant function of the map is one of the graph, so it is constant";
        let (reason, step) = match property {
            Property::Convergence => {
                ("every orbit with rationally independent coordinates tends to 0".into(), sizes)
            }
            Property::ConvergenceAe => ("almost every orbit tends to 0".into(), sizes),
            Property::NormalizedErgodic => (of_graph.reason.clone(), invariants),
            Property::Exact => (
                "it takes the steps of a graph that is exact".into(),
                "it is a factor of the graph",
            ),
            _ => (self.returns(), invariants),
        };
        let mut finding =
            self.through_graph(Status::Holds, &reason, of_graph).because(step, CARRIES);
        if let Entering::Proved(letter) = self.entering {
            let x = self.map.frame(0).map_or_else(
                || self.map.spelling.name(letter),
                |frame| self.map.spelling.linear(&frame.kept()[letter]),
            );
            let enters = format!(
                "orbits enter the absorbing cone: until they do, {x} does not fall, and the sum falls by at least {x} at each step"
            );
            finding = finding.because(enters, ENTERING);
        }
        match self.entering.doubt(self.options) {
            Some(reason) => Finding { status: Status::Unknown, reason, ..finding },
            None => finding,
        }
    }

    /// Why the map is ergodic, in a line.
    fn returns(&self) -> String {
        let cone = match self.map.only_state().map(|state| state.absorbing.as_deref()) {
            _ if self.map.states.iter().flat_map(|state| &state.absorbing).all(Vec::is_empty) => {
                return "orbits keep returning to balance".into();
            }
            Some(Some(rows @ ([_] | [_, _]))) => {
                listed(rows.iter().map(|row| self.map.spell_inequality(0, row)))
            }
            _ => "the absorbing cone".into(),
        };
        format!("orbits enter {cone}, where they keep returning to balance")
    }

    fn refuted(&self, property: Property, of_graph: &Finding) -> Finding {
        let (reason, which) = match of_graph.witness {
            Some(Witness::Trap(_)) => {
                ("a trap: a set of positive measure does not tend to 0", "those orbits do")
            }
            _ => (
                "an orbit with rationally independent coordinates does not tend to 0",
                "that orbit does",
            ),
        };
        let bounded = format!(
            "sizes differ by a bounded factor, so {which} not tend to 0 under the map either"
        );
        let mut finding =
            self.through_graph(Status::Fails, reason, of_graph).because(bounded, CARRIES);
        if source(property) != property {
            finding = finding.because(
                "the size of the limit is an invariant function that is not constant",
                CARRIES,
            );
        }
        if property == Property::Exact {
            finding = finding.because("so the map is not ergodic, as an exact one would be", None);
        }
        let lowered = of_graph.shown.clone().map(Box::new);
        let mut shown = Exhibit::Lowered { lowered: lowered.clone() };
        if let Some(Witness::Trap(trap)) = &of_graph.witness {
            let (state, point) = trapped_point(self.map, &self.lowering.cones, trap);
            let point =
                strings(&self.map.spelling.shown(&self.map.outward(state, &fractions(&point))));
            let name = self.map.state(state).name.as_ref().filter(|_| state > 0);
            let at = name.map(|name| format!(" --node {name:?}")).unwrap_or_default();
            let text = format!(
                "to see an orbit stay in the trap until a coordinate is 0, pass `--x {}{at}` to `mcfc run`",
                point.join(",")
            );
            finding = finding.because(text, None);
            shown = Exhibit::LoweredTrap { point, lowered };
        }
        let public = *self.lowering.graph() == self.lowering.cones.graph;
        Finding {
            witness: of_graph.witness.clone().filter(|_| public),
            shown: Some(shown),
            ..finding
        }
    }
}

/// The trap's point in the map's coordinates. If a shortcut has taken it out of the domain, an
/// earlier point of its orbit.
fn trapped_point(map: &Map, cones: &Cones, trap: &Trap) -> (NodeId, Vec<Integer>) {
    let (mut node, mut y) = (trap.node, fractions(&trap.point));
    loop {
        let x = cones.simplices[node as usize].basis().apply(&y);
        let state = cones.simplices[node as usize].state;
        if Cone::domain(map.state(state)).contains(&x) {
            return (state, primitive(&x));
        }
        if let Some(start) = cones.starts.iter().find(|start| start.node == node) {
            return (start.simplex.state, primitive(&start.simplex.basis().apply(&y)));
        }
        // Nodes are numbered as they are reached, so the first arrow in comes from an earlier one.
        let arrow =
            cones.graph.arrows().find(|arrow| arrow.target == node).expect("all are reached");
        for (value, &letter) in y.clone().into_iter().zip(arrow.relabelling.unwrap_or_default()) {
            y[usize::from(letter)] = value;
        }
        y[usize::from(arrow.winner)] = &y[usize::from(arrow.winner)] + &y[usize::from(arrow.loser)];
        node = arrow.source;
    }
}
