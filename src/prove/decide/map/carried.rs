//! The verdicts that pass from the graph of simplices to the map.
//!
//! A function that is invariant under the map is invariant under the graph, so ergodicity passes.
//! The two orbits differ in size by a bounded factor, so convergence passes both ways, and where it
//! fails the size of the limit refutes ergodicity. Exactness goes by the map's steps along the
//! cycles, and orbits end where they enter the sink. Two closed sets of nodes or a period refute
//! nothing: simplices overlap, and an arrow is not a step.

use super::Grounds;
use super::entering::Entering;
use crate::base::notation::{listed, strings};
use crate::base::number::{Integer, primitive};
use crate::model::cone::{Cone, fractions};
use crate::model::graph::{Graph, NodeId};
use crate::model::lower::Cones;
use crate::model::map::Map;
use crate::prove::decide::exhibit::Exhibit;
use crate::prove::decide::finding::{Finding, Findings};
use crate::prove::decide::graph::{describe_trap, trap_witness};
use crate::prove::decide::options::Options;
use crate::prove::decide::witness::{Trap, Witness};
use crate::{Property, Status};

const CARRIES: Option<&str> = Some("maps.md, What carries over");
const ENDING: Option<&str> = Some("maps.md, Orbits that end");
const ENTERING: Option<&str> = Some("maps.md, Entering the absorbing cone");

/// The properties of the graph that bear on this one of the map.
pub(super) fn sources(map: &Map, property: Property) -> Vec<Property> {
    match property {
        Property::Ergodic | Property::Exact => {
            vec![property, Property::Ergodic, Property::ConvergenceAe]
        }
        Property::TerminatesAe if map.partial => vec![property, Property::Ergodic],
        _ => vec![property],
    }
}

/// What is needed to turn a finding about the graph of simplices into one about the map.
pub(super) struct Transfer<'a> {
    pub(super) map: &'a Map,
    pub(super) grounds: &'a Grounds,
    pub(super) minimized: Option<&'a Graph>,
    pub(super) of_cones: &'a Findings,
    pub(super) options: &'a Options,
}

impl Transfer<'_> {
    pub(super) fn finding(&self, property: Property) -> Finding {
        use Property::{ConvergenceAe, Ergodic, Exact, NormalizedErgodic, TerminatesAe};
        if property == TerminatesAe {
            return self.termination();
        }
        if self.grounds.cones.ends() {
            return Finding::inapplicable("it is not defined, as orbits of positive measure end");
        }
        let of_graph = |property| &self.of_cones.properties[&property];
        let same = of_graph(if property == Exact { Ergodic } else { property });
        match (property, same.status) {
            (Ergodic | Exact, _) if of_graph(ConvergenceAe).status == Status::Fails => {
                self.refuted(property, of_graph(ConvergenceAe))
            }
            (NormalizedErgodic, _) if !self.grounds.limits.is_empty() => self.varying_limits(),
            (Ergodic | NormalizedErgodic | Exact, Status::Fails) => self
                .open("it fails for the map's graph, but in a way that does not carry over", same),
            (_, Status::Fails) => self.refuted(property, same),
            (Exact, Status::Holds) if self.grounds.aperiodic.is_none() => self.open(
                "the map's steps along the cycles of its graph share a factor, which the map may or may not see",
                same,
            ),
            (_, Status::Holds) => self.proved(property, same),
            (_, Status::Unknown) => self.left_open(same),
        }
    }

    /// The sink is a closed component, so almost every orbit of an ergodic graph ends up there. A
    /// graph that rescales never fails to be ergodic, so it refutes nothing here either.
    fn termination(&self) -> Finding {
        let (cones, ergodic) = (&self.grounds.cones, &self.of_cones.properties[&Property::Ergodic]);
        let refuted =
            |reason, shown| Finding { shown: Some(shown), ..self.lowers(Status::Fails, reason) };
        if !cones.ends() && cones.rescales.is_some() {
            return self.lowers(
                Status::Unknown,
                "no gap was met, but a graph that rescales refutes nothing",
            );
        }
        if !cones.ends() {
            let start = &cones.starts[0].simplex;
            let outward = |ray: &Vec<_>| strings(&self.map.outward(start.state, ray));
            let rays = start.basis().transpose().rows().iter().map(outward).collect();
            return refuted("orbits go on for ever, on a whole cone", Exhibit::Endless { rays })
                .because("a case applies on each of its simplices", ENDING);
        }
        match ergodic.status {
            Status::Unknown => self.left_open(ergodic),
            Status::Holds => {
                let reason =
                    "orbits keep returning to balance, and from there a gap is within reach";
                let finding = self.lowers(Status::Holds, reason).because(
                    "that graph has the balance estimate, and every node leads to the sink",
                    ENDING,
                );
                self.on_domain(finding)
            }
            Status::Fails => {
                let (reason, shown) = match &ergodic.witness {
                    Some(Witness::Trap(trap)) => {
                        ("a trap: a set of positive measure never meets a gap", self.trap(trap).1)
                    }
                    _ => (
                        "orbits can come to cones from which no gap is reached",
                        Exhibit::Lowered { lowered: ergodic.shown.clone().map(Box::new) },
                    ),
                };
                refuted(reason, shown).because(
                    format!(
                        "for that graph, {}, so some orbits never enter the sink",
                        ergodic.reason
                    ),
                    ENDING,
                )
            }
        }
    }

    fn varying_limits(&self) -> Finding {
        let graph = &self.grounds.cones.graph;
        let (reason, step) = match self.grounds.limits.len() {
            1 => (
                "a trap in which the direction of the limit varies",
                "it varies with the ratio of two limits",
            ),
            _ => (
                "two traps whose limits point in different directions",
                "the two traps have none in common",
            ),
        };
        let (mut finding, mut traps) = (self.lowers(Status::Fails, reason), Vec::new());
        for trap in self.grounds.limits.iter().map(|trapped| trap_witness(graph, trapped)) {
            let (start, shown) = self.trap(&trap);
            let text = format!("for that graph: {}", describe_trap(graph, &trap));
            finding = finding.because(text, None).with_example(start);
            traps.push(shown);
        }
        let step = format!(
            "the set of directions of an orbit's limit points is invariant and ignores scale, and {step}"
        );
        let shown = if traps.len() == 1 { traps.pop() } else { Some(Exhibit::TwoTraps { traps }) };
        Finding { shown, ..finding.because(step, CARRIES) }
    }

    /// How to see an orbit of the map in a trap of the graph, and that trap as a witness.
    fn trap(&self, trap: &Trap) -> (String, Exhibit) {
        let (map, cones) = (self.map, &self.grounds.cones);
        let (state, point) = trapped_point(map, cones, trap);
        let point = strings(&map.spelling.shown(&map.outward(state, &fractions(&point))));
        let name = map.state(state).name.as_ref().filter(|_| state > 0);
        let at = name.map(|name| format!(" --node {name:?}")).unwrap_or_default();
        let text = format!(
            "to see an orbit stay in the trap until a coordinate is 0, pass `--x {}{at}` to `mcfc run`",
            point.join(",")
        );
        let lowered = Some(Box::new(Exhibit::of(&Witness::Trap(trap.clone()), &cones.graph)));
        (text, Exhibit::LoweredTrap { point, lowered })
    }

    /// The first step of each argument: that there is a graph.
    fn lowers(&self, status: Status, reason: &str) -> Finding {
        let cones = self.grounds.cones.graph.node_count();
        let nodes = self.minimized.map_or(cones, Graph::node_count);
        let size = match cones {
            1 => "one node".to_owned(),
            _ if nodes == cones => format!("{cones} nodes"),
            _ => format!("{cones} nodes ({nodes} once minimized)"),
        };
        let place = if self.map.has_absorbing_cone() { "on its absorbing cone " } else { "" };
        let lowers = format!(
            "{place}the map lowers to a graph of {size}; {}",
            self.grounds.cones.correspondence()
        );
        Finding::new(status, reason).because(lowers, Some("maps.md, Lowering"))
    }

    /// The argument as far as the graph: that there is one, and what is known of it.
    fn through_graph(&self, status: Status, reason: &str, of_graph: &Finding) -> Finding {
        let mut finding = self.lowers(status, reason);
        // The graph's chain starts from its one-line reason, unless that is the conclusion.
        if status == Status::Holds && reason != of_graph.reason {
            finding = finding.because(&of_graph.reason, None);
        }
        // A start for `mcfc run` in the graph's coordinates would mislead.
        let steps = of_graph.chain.iter().filter(|step| !step.is_example);
        finding.chain.extend(steps.cloned());
        if let Some(first) = finding.chain.get_mut(1) {
            first.text.insert_str(0, "for that graph: ");
        }
        finding
    }

    fn open(&self, reason: &str, of_graph: &Finding) -> Finding {
        self.through_graph(Status::Unknown, reason, of_graph)
    }

    fn left_open(&self, of_graph: &Finding) -> Finding {
        self.open(&format!("its graph leaves it open: {}", of_graph.reason), of_graph)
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
                "it is ergodic, and its steps along the cycles of its graph share no factor".into(),
                "with the map's steps as the weights of the arrows, every tail function is constant",
            ),
            _ => (self.returns(), invariants),
        };
        self.on_domain(self.through_graph(Status::Holds, &reason, of_graph).because(step, CARRIES))
    }

    /// From what holds on the absorbing cone to what is known of the map.
    fn on_domain(&self, mut finding: Finding) -> Finding {
        if let Entering::Proved(letter) = self.grounds.entering {
            let x = self.map.frame(0).map_or_else(
                || self.map.spelling.name(letter),
                |frame| self.map.spelling.linear(&frame.kept()[letter]),
            );
            let enters = format!(
                "orbits enter the absorbing cone: until they do, {x} does not fall, and the sum falls by at least {x} at each step"
            );
            finding = finding.because(enters, ENTERING);
        }
        match self.grounds.entering.doubt(self.options) {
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
        if matches!(property, Property::Ergodic | Property::Exact) {
            finding = finding.because(
                "the size of the limit is an invariant function that is not constant",
                CARRIES,
            );
        }
        if property == Property::Exact {
            finding = finding.because("so the map is not ergodic, as an exact one would be", None);
        }
        let mut shown = Exhibit::Lowered { lowered: of_graph.shown.clone().map(Box::new) };
        if let Some(Witness::Trap(trap)) = &of_graph.witness {
            let start;
            (start, shown) = self.trap(trap);
            finding = finding.with_example(start);
        }
        let public = self.minimized == Some(&self.grounds.cones.graph);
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
