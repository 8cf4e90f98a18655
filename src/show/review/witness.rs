//! Turns a witness into a diagnostic, with labels on the lines that declare its nodes.

use itertools::Itertools;

use crate::base::source::Span;
use crate::language::diagnostic::{Code, Draft};
use crate::language::elaborate::Origins;
use crate::model::graph::{Graph, LetterSet, NodeId};
use crate::prove::decide::{ArrowId, Trap, Witness};

/// A long witness shows this many places, and JSON has the rest.
const PLACES: usize = 8;
const REMARKS_PER_PLACE: usize = 3;
const WALK: usize = 12;

pub(super) struct WitnessLabeller<'a> {
    pub(super) graph: &'a Graph,
    pub(super) origins: &'a Origins,
}

impl WitnessLabeller<'_> {
    /// `None` for a witness that only points at other witnesses.
    pub(super) fn diagnostic(&self, witness: &Witness) -> Option<Draft> {
        let error = |code, message: String| Draft::error(code, message);
        Some(match witness {
            Witness::Assumptions { .. } => return None,
            Witness::IsolatedSet { letters, walk } => {
                let others: LetterSet = LetterSet::all(self.graph.dimension())
                    .iter()
                    .filter(|&k| !letters.contains(k))
                    .collect();
                let others =
                    if others.len() == 1 { others.spelt() } else { "any other letter".to_owned() };
                let message =
                    format!("{} can play forever without beating {others}", letters.spelt());
                self.walk(error(Code::IsolatedSet, message), walk)
            }
            Witness::StarvingPair { letters, walk } => {
                let message = format!(
                    "{} can both keep winning while no other letter loses",
                    letters.spelt()
                );
                self.walk(error(Code::Trap, message), walk)
            }
            Witness::Predecessors { node, arrows } => self.predecessors(*node, arrows),
            Witness::ShortestCycle { walk } => {
                let message = match walk.len() {
                    1 => "every arrow that stays at its node also relabels".to_owned(),
                    length => format!(
                        "no arrow stays at its node: the shortest cycle has {length} arrows"
                    ),
                };
                self.walk(error(Code::NoLoop, message), walk)
            }
            Witness::Unreachable { from, to } => {
                let [start, end] = [from, to].map(|&node| self.graph.omega(node));
                let draft =
                    error(Code::Disconnected, format!("no walk leads from {start} to {end}"));
                self.mark(
                    draft,
                    [(*from, "from here".to_owned()), (*to, "this is never reached".to_owned())],
                )
            }
            Witness::Degenerate { letters, node, nodes } => {
                let message = format!(
                    "{} meet at {} and need never leave its component",
                    letters.spelt(),
                    self.graph.omega(*node)
                );
                let rest = nodes
                    .iter()
                    .filter(|&other| other != node)
                    .map(|&other| (other, "in the same component".to_owned()));
                let first = (*node, "compares two of them, and does not escape".to_owned());
                self.mark(error(Code::Degenerating, message), [first].into_iter().chain(rest))
            }
            Witness::Trap(trap) => self.trap(trap),
            Witness::TwoTraps([first, second]) => {
                let marks = [first, second].map(|trap| {
                    (trap.node, format!("a trap that leaves {} behind", trap.left_behind.spelt()))
                });
                self.mark(
                    error(Code::Decomposable, "there are two traps that share no orbit".into()),
                    marks,
                )
            }
            Witness::ClosedSets { first, second } => {
                let members = |nodes: &[NodeId], which| {
                    nodes.iter().map(|&node| (node, format!("in the {which} set"))).collect_vec()
                };
                let marks =
                    members(first, "first").into_iter().interleave(members(second, "second"));
                self.mark(
                    error(
                        Code::Decomposable,
                        "there are two sets of nodes that no arrow leaves".into(),
                    ),
                    marks,
                )
            }
            Witness::Period { period, nodes } => {
                let message = format!(
                    "the length of every cycle through these nodes is a multiple of {period}"
                );
                self.mark(
                    error(Code::Periodic, message),
                    nodes.iter().map(|&node| (node, String::new())),
                )
            }
        })
    }

    fn predecessors(&self, node: NodeId, arrows: &[ArrowId]) -> Draft {
        let omega = self.graph.omega(node);
        let message = match arrows.len() {
            0 => format!("no arrow enters {omega}"),
            1 => format!("only one arrow enters {omega}"),
            2 => format!("the two arrows into {omega} come from the same node, and relabel alike"),
            count => format!("{count} arrows enter {omega}"),
        };
        let draft = Draft::error(Code::Predecessors, message)
            .label(self.origins.node(node), "needs exactly two different arrows in");
        let entering = arrows.iter().map(|&(source, side)| {
            let arrow = self.graph.arrow(source, side);
            let remark = format!("enters when {} beats {}", arrow.winner + 1, arrow.loser + 1);
            (self.origins.follower(source, side), source, remark)
        });
        self.label(draft, entering)
    }

    fn trap(&self, trap: &Trap) -> Draft {
        let behind = trap.left_behind.spelt();
        let message = match trap.idle {
            true => format!("no arrow leaves these nodes, and none of them compares {behind}"),
            false => {
                format!("{} can shrink forever and leave {behind} behind", trap.letters.spelt())
            }
        };
        let draft = self.mark(
            Draft::error(Code::Trap, message),
            trap.arrows.iter().map(|&arrow| self.describe(arrow)),
        );
        let draft =
            if draft.labels.is_empty() { draft.at(self.origins.node(trap.node)) } else { draft };
        draft.note(format!(
            "for example, the orbit of ({}) from {}",
            trap.point.iter().join(", "),
            self.graph.label(trap.node)
        ))
    }

    fn walk(&self, draft: Draft, walk: &[ArrowId]) -> Draft {
        let draft = self.mark(draft, walk.iter().map(|&arrow| self.describe(arrow)));
        if self.origins.is_written_out() && walk.len() <= 3 {
            return draft;
        }
        let mut stops =
            walk.iter().chain(walk.first()).take(WALK + 1).map(|&(node, _)| self.graph.omega(node));
        let more = if walk.len() > WALK {
            format!(" → … ({} arrows)", walk.len())
        } else {
            String::new()
        };
        draft.note(format!("the closed walk: {}{more}", stops.join(" → ")))
    }

    fn describe(&self, (node, side): ArrowId) -> (NodeId, String) {
        let arrow = self.graph.arrow(node, side);
        let relabels = if arrow.relabelling.is_some() { ", relabels" } else { "" };
        let goes = if arrow.target == node {
            "stays".to_owned()
        } else {
            format!("goes to {}", self.graph.omega(arrow.target))
        };
        (node, format!("{} beats {}{relabels} and {goes}", arrow.winner + 1, arrow.loser + 1))
    }

    /// Labels the declaration of each node with what is said of it.
    fn mark(&self, draft: Draft, remarks: impl IntoIterator<Item = (NodeId, String)>) -> Draft {
        self.label(
            draft,
            remarks.into_iter().map(|(node, remark)| (self.origins.node(node), node, remark)),
        )
    }

    fn label(
        &self,
        mut draft: Draft,
        remarks: impl Iterator<Item = (Span, NodeId, String)>,
    ) -> Draft {
        let mut places: Vec<(Span, Vec<String>)> = Vec::new();
        let mut left_out = false;
        for (span, node, remark) in remarks {
            // One line of a loop, or of a Rauzy class, declares many nodes.
            let remark = match (self.origins.is_written_out(), remark.is_empty()) {
                (true, _) => remark,
                (false, true) => self.graph.omega(node).into_owned(),
                (false, false) => format!("at {}: {remark}", self.graph.omega(node)),
            };
            let is_full = places.len() == PLACES;
            match places.iter_mut().find(|(known, _)| *known == span) {
                Some((_, said)) if said.contains(&remark) => {}
                Some((_, said)) if said.len() < REMARKS_PER_PLACE => said.push(remark),
                None if !is_full => places.push((span, vec![remark])),
                _ => {
                    left_out = true;
                    break;
                }
            }
        }
        draft.labels.extend(places.into_iter().map(|(span, said)| (span, said.join("; "))));
        if left_out {
            draft.note("only the start of the witness is shown; `--format json` has more")
        } else {
            draft
        }
    }
}
