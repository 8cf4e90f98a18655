//! How a search ended.

use std::ops::ControlFlow;

use crate::prove::decide::sets::{Allowance, Deduction, MarkedNode, Search, Stop, Workspace};

#[derive(Clone, Debug)]
pub(crate) enum Answer<T = Vec<MarkedNode>> {
    Found(T),
    /// There is none. The steps prove it, if they were recorded.
    Absent(Vec<Deduction>),
    Stopped(Stop),
}

impl<T> Answer<T> {
    pub(crate) fn found(&self) -> Option<&T> {
        if let Self::Found(found) = self { Some(found) } else { None }
    }

    pub(crate) fn is_absent(&self) -> bool {
        matches!(self, Self::Absent(_))
    }

    pub(crate) fn stop(&self) -> Option<Stop> {
        if let Self::Stopped(stop) = self { Some(*stop) } else { None }
    }
}

impl Answer {
    /// The first counterexample of `search`.
    pub(super) fn first(search: Search, space: &mut Workspace, budget: &mut Allowance) -> Self {
        Self::first_but(search, space, budget, |_| false)
    }

    /// The first counterexample that is not `excused`.
    pub(super) fn first_but(
        search: Search,
        space: &mut Workspace,
        budget: &mut Allowance,
        mut excused: impl FnMut(&[MarkedNode]) -> bool,
    ) -> Self {
        let mut found = None;
        let ended = search.run(space, budget, &mut |region, _| {
            if excused(region) {
                return Ok(ControlFlow::Continue(()));
            }
            found = Some(region.to_vec());
            Ok(ControlFlow::Break(()))
        });
        match (found, ended) {
            (Some(region), _) => Self::Found(region),
            (None, Ok(steps)) => Self::Absent(steps),
            (None, Err(stop)) => Self::Stopped(stop),
        }
    }
}
