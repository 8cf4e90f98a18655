//! The paper's assumptions, read on the one node that a map is in its own coordinates.

use std::cell::OnceCell;

use itertools::Itertools;

use super::isolated::{Isolation, isolation};
use crate::base::notation::listed;
use crate::model::graph::names::spell;
use crate::model::lower::{OwnArrow, OwnGraph};
use crate::model::map::Map;
use crate::prove::decide::exhibit::{Exhibit, ShownArrow};
use crate::prove::decide::finding::Finding;
use crate::prove::decide::graph::isolated;
use crate::{Property, Status};

pub(super) struct Reading<'a> {
    own: Option<&'a OwnGraph>,
    /// Where the pieces are read, as the end of a clause.
    place: &'static str,
    /// Sought when it is first needed.
    pub(super) isolation: OnceCell<Isolation>,
}

impl<'a> Reading<'a> {
    pub(super) fn new(map: &Map, own: Option<&'a OwnGraph>) -> Self {
        let place = if map.has_absorbing_cone() { " on the absorbing cone" } else { "" };
        Self { own, place, isolation: OnceCell::new() }
    }

    pub(super) fn finding(&self, property: Property) -> Finding {
        let Some(own) = self.own else {
            let reason =
                "this is a property of a graph, and the map is none in its own coordinates";
            return Finding::inapplicable(reason);
        };
        match property {
            Property::NoIsolatedSet => self.isolated(own),
            Property::Loop => plain_loop(own, self.place),
            Property::Connected => {
                Finding::new(Status::Holds, format!("the map is one node{}", self.place))
            }
            _ => self.rauzy_type(),
        }
    }

    fn isolated(&self, own: &OwnGraph) -> Finding {
        let pieces = format!(
            "each of its {} pieces{} is a subtraction and a permutation, and is onto, so they are the arrows of one node",
            own.arrows().len(),
            self.place
        );
        let start = |finding: Finding| {
            finding.because(&pieces, Some("maps.md, A map in its own coordinates"))
        };
        match self.isolation.get_or_init(|| isolation(own)) {
            Isolation::Absent => start(Finding::new(
                Status::Holds,
                format!("no set of letters is isolated{}", self.place),
            )),
            Isolation::Beyond(size) => start(Finding::new(
                Status::Unknown,
                format!(
                    "no set of up to {size} letters is isolated, and the larger ones are too many to examine"
                ),
            )),
            Isolation::Found { letters, walk } => {
                let arrows = walk.iter().map(|&arrow| &own.arrows()[arrow]);
                let finding = start(isolated(*letters, own.dimension()));
                let (letters, length) = (letters.numbers(), walk.len());
                let shown = Exhibit::IsolatedSet {
                    letters,
                    length,
                    walk: arrows.clone().map(show).collect(),
                };
                failing(finding.because(spell_walk(arrows), None), shown)
            }
        }
    }

    fn rauzy_type(&self) -> Finding {
        let fails = |property: &Property| self.finding(*property).status == Status::Fails;
        let broken =
            [Property::NoIsolatedSet, Property::Loop].into_iter().filter(fails).collect_vec();
        if broken.is_empty() {
            let reason = "only a graph can be of Rauzy type; see the lowered graph";
            return Finding::inapplicable(reason);
        }
        let reason =
            format!("{} {}", listed(&broken), if broken.len() == 1 { "fails" } else { "fail" });
        failing(Finding::new(Status::Fails, reason), Exhibit::Assumptions { failing: broken })
    }
}

fn plain_loop(own: &OwnGraph, place: &str) -> Finding {
    match own.arrows().iter().find(|arrow| arrow.relabelling.is_sorted()) {
        Some(OwnArrow { winner, loser, .. }) => Finding::new(
            Status::Holds,
            format!(
                "one piece subtracts x[{}] from x[{}] and moves no coordinate",
                loser + 1,
                winner + 1
            ),
        ),
        None => failing(
            Finding::new(Status::Fails, format!("every piece{place} permutes the coordinates")),
            Exhibit::ShortestCycle { length: 1, walk: vec![show(&own.arrows()[0])] },
        ),
    }
}

fn failing(finding: Finding, shown: Exhibit) -> Finding {
    Finding { shown: Some(shown), ..finding }
}

fn show(arrow: &OwnArrow) -> ShownArrow {
    ShownArrow::new(arrow.winner, arrow.loser, Some(&arrow.relabelling))
}

fn spell_walk<'a>(arrows: impl ExactSizeIterator<Item = &'a OwnArrow>) -> String {
    const SPELT: usize = 4;
    let length = arrows.len();
    let one = |arrow: &OwnArrow| {
        format!(
            "{} beats {}, then ({})",
            arrow.winner + 1,
            arrow.loser + 1,
            spell(&arrow.relabelling)
        )
    };
    let spelt = arrows.take(SPELT).map(one).join("; ");
    match length {
        ..=SPELT => format!("the walk to repeat, by place: {spelt}"),
        _ => format!("the walk of {length} pieces to repeat, by place: {spelt}; …"),
    }
}
