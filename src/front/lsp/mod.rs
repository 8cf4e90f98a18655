//! The language server: `check` and `fmt` for an editor, over the Language Server Protocol.
//!
//! One thread reads messages, each open spec has one that checks it, and the [`server`] gets events from
//! them all. So an edit is seen at once, however long the last check would have taken.

mod checker;
mod client;
mod completion;
mod diagnostics;
mod document;
mod fixes;
mod hover;
mod navigation;
mod pending;
mod rename;
mod server;
mod symbols;
mod text;
mod transport;
mod verdict;

pub(super) use server::serve;
