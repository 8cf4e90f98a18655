//! A bound on work, so that nothing can hang and no result depends on the machine.

use crate::Control;

/// The operations on numbers that may still be done.
#[derive(Clone, Debug)]
pub(crate) struct Budget {
    left: u64,
    control: Option<Control>,
}

/// The budget ran out before there was an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Spent;

impl Budget {
    pub(crate) fn new(operations: u64) -> Self {
        Self { left: operations, control: None }
    }

    /// The same budget, which also runs out when `control` is cancelled.
    pub(crate) fn until(self, control: &Control) -> Self {
        Self { control: Some(control.clone()), ..self }
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.control.as_ref().is_some_and(Control::is_cancelled)
    }

    pub(crate) fn spend(&mut self, operations: usize) -> Result<(), Spent> {
        let left = self.left.checked_sub(operations as u64);
        let left = left.filter(|_| !self.is_cancelled());
        self.left = left.unwrap_or(0);
        left.map(drop).ok_or(Spent)
    }
}
