//! Traps: where a set of positive measure has a limit other than 0.
//!
//! A trap is a closed component in which a letter is never compared, or a closed cage whose
//! subsystem has no cage, as that of a pair never has.
//!
//! Start in such a cage with the letters of S tiny. They run their subsystem, which has the balance
//! estimate, and the other letters only win. Between balanced times the largest column sum grows by
//! a factor with a polynomial tail, and at least doubles. So what the outsiders lose in all is
//! almost surely finite, and those that start larger than that never tend to 0.

use std::ops::ControlFlow;

use super::answer::Answer;
use super::subsystem::subsystem;
use crate::model::graph::Graph;
use crate::prove::decide::sets::{Allowance, Deduction, Goal, MarkedNode, Search, Stop, Workspace};

#[derive(Clone, Debug)]
pub(crate) struct Trapped {
    /// The letters known to be outside S are those that keep a positive limit.
    pub(crate) states: Vec<MarkedNode>,
    pub(crate) why: Why,
}

#[derive(Clone, Debug)]
pub(crate) enum Why {
    /// The letters outside are never compared.
    Idle,
    /// The steps show that the subsystem has no cage. A pair needs none.
    Balanced(Vec<Deduction>),
}

impl Trapped {
    pub(crate) fn left_behind(&self) -> usize {
        self.states[0].outside.count_ones() as usize
    }
}

/// What a search for closed cages met.
#[derive(Clone, Debug)]
pub(crate) struct Traps {
    /// Different traps, smaller sets first.
    pub(crate) answer: Answer<Vec<Trapped>>,
    /// For each closed cage that is no trap, a cage of its subsystem.
    pub(crate) excuses: Vec<Vec<MarkedNode>>,
    /// Why there may be more traps than were found.
    pub(crate) stop: Option<Stop>,
}

/// Looks for traps until they `suffice`, or one leaves two letters behind. Pairs come first: they
/// are few enough to be tried in any dimension.
pub(super) fn find(
    graph: &Graph,
    suffice: &mut dyn FnMut(&[Trapped]) -> bool,
    records: bool,
    space: &mut Workspace,
    budget: &mut Allowance,
) -> Traps {
    let (mut found, mut excuses) = (Vec::<Trapped>::new(), Vec::new());
    let mut enough = |found: &[Trapped]| {
        found.last().is_some_and(|trap| trap.left_behind() >= 2 || suffice(found))
    };
    let mut ended = Ok(Vec::new());
    let most = graph.dimension() - 1;
    for (smallest, largest) in [(2, 2), (3, most)] {
        if smallest > most || ended.is_err() || enough(&found) {
            break;
        }
        let search = Search { graph, goal: Goal::ClosedCage, largest, records };
        ended = search.run(space, budget, &mut |cage, budget| {
            if cage[0].inside.count_ones() as usize >= smallest {
                match inner_cage(graph, cage, records, budget)? {
                    Answer::Absent(steps) => {
                        found.push(Trapped { states: cage.to_vec(), why: Why::Balanced(steps) });
                    }
                    Answer::Found(inner) => excuses.extend(records.then_some(inner)),
                    Answer::Stopped(stop) => return Err(stop),
                }
            }
            Ok(if enough(&found) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        });
    }
    let stop = ended.as_ref().err().copied();
    let answer = match ended {
        _ if !found.is_empty() => Answer::Found(found),
        Ok(steps) => Answer::Absent(steps),
        Err(stop) => Answer::Stopped(stop),
    };
    Traps { answer, excuses, stop }
}

fn inner_cage(
    graph: &Graph,
    cage: &[MarkedNode],
    records: bool,
    budget: &mut Allowance,
) -> Result<Answer, Stop> {
    let size = cage[0].inside.count_ones() as usize;
    if size == 2 {
        return Ok(Answer::Absent(Vec::new()));
    }
    let graph = &subsystem(graph, cage, budget)?;
    let search = Search { graph, goal: Goal::Cage, largest: size - 1, records };
    Ok(Answer::first(search, &mut Workspace::default(), budget))
}
