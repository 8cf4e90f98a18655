//! The one place where the library starts threads. Where the system has none, work is done in turn.

mod in_order;

use std::num::NonZero;
use std::thread;

pub(crate) use in_order::in_order;
pub(crate) use rayon::join;
use rayon::prelude::*;
pub(crate) use thread::sleep;

pub(crate) fn cores() -> usize {
    thread::available_parallelism().map_or(1, NonZero::get)
}

/// How many threads [`map`] and [`join`] would use here.
pub(crate) fn in_pool() -> Option<NonZero<usize>> {
    NonZero::new(rayon::current_num_threads())
}

/// `work` on each item, in their order.
pub(crate) fn map<T: Send, U: Send>(items: Vec<T>, work: impl Fn(T) -> U + Sync + Send) -> Vec<U> {
    items.into_par_iter().map(work).collect()
}
