//! Shards and checkpoints that a shell or an editor has saved in another encoding.

use std::io::{self, BufRead};

use super::journal::OPENING;
use crate::base::source::decode;

/// The whole of `source` in plain UTF-8, if it is a journal with a byte-order mark or in UTF-16.
/// Otherwise nothing is consumed, so that a plain journal can be streamed.
pub(super) fn recoded(source: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    /// Enough for a mark and the opening, and whole units of UTF-16.
    const SNIFFED: usize = 2 + 2 * OPENING.len();
    let start = source.fill_buf()?;
    let opens = |start| decode(start).is_ok_and(|start| start.text.starts_with(OPENING));
    if start.starts_with(OPENING.as_bytes()) || !start.get(..SNIFFED).is_some_and(opens) {
        return Ok(None);
    }
    let mut bytes = Vec::new();
    source.read_to_end(&mut bytes)?;
    Ok(Some(decode(&bytes).map_err(io::Error::other)?.text.into_bytes()))
}
