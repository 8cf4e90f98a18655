//! The bound on a search. It counts marked nodes, so an answer does not depend on the machine.

use crate::Control;

/// Why a search has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Budget,
    Cancelled,
}

#[derive(Debug)]
pub(crate) struct Allowance<'a> {
    left: u64,
    /// The most marked nodes in one region, which bounds the memory.
    room: u64,
    control: Option<&'a Control>,
}

impl<'a> Allowance<'a> {
    pub(crate) fn new(states: u64, control: Option<&'a Control>) -> Self {
        /// Places in a region and in the stack of regions must fit 31 bits.
        const ADDRESSABLE: u64 = 1 << 28;
        Self { left: states, room: (states / 8).min(ADDRESSABLE), control }
    }

    /// A larger bound on work, with the same on memory, for a search that takes polynomial time.
    pub(crate) fn patient(self) -> Self {
        Self { left: self.left.saturating_mul(16), ..self }
    }

    #[inline]
    pub(crate) fn spend(&mut self, states: usize) -> Result<(), Stop> {
        if self.control.is_some_and(Control::is_cancelled) {
            return Err(Stop::Cancelled);
        }
        self.left = self.left.checked_sub(states as u64).ok_or(Stop::Budget)?;
        Ok(())
    }

    /// Checks that a region of this size may be made. It is one of several cases, whose sizes add up
    /// to `in_all`.
    pub(super) fn admit(&self, states: u64, in_all: u64) -> Result<(), Stop> {
        /// Each marked node of a case is made, divided and examined, and some of them again.
        const PASSES: u64 = 4;
        // If the cases can never all be done, the small ones are tried only for a counterexample.
        let room = if in_all > self.left / PASSES { self.room / 16 } else { self.room };
        if states <= room.min(self.left) { Ok(()) } else { Err(Stop::Budget) }
    }
}
