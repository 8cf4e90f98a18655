//! Refuses a text that would not fit in memory, where running out would end the process.

use super::tree::Statement;
use crate::language::diagnostic::{Code, Draft};

/// Text is read in pieces of about this many bytes. A text of one piece is assumed to fit in memory.
pub(crate) const PIECE: usize = 1 << 18;

/// The memory that reading may take before it is checked again.
const MARGIN: usize = 64 << 20;

/// Asks the system for `bytes` and gives them back untouched, which costs no time.
pub(crate) fn ensure(bytes: usize) -> Result<(), Draft> {
    let mut block = Vec::<u8>::new();
    let granted = block.try_reserve_exact(bytes.saturating_add(MARGIN));
    std::hint::black_box(&block);
    granted.map_err(|_| {
        Draft::error(Code::TooLarge, "this spec needs more memory than the process may take")
            .help("`for` and `rauzy` describe large graphs in a few lines")
    })
}

/// Leaves room for a list of so many statements to double, and for the graph that they describe.
pub(super) fn ensure_for(statements: usize) -> Result<(), Draft> {
    ensure(statements * (size_of::<Statement>() + 128))
}
