//! Drawing that knows no mathematics: one scene model and the three formats that it is written in.

pub(super) mod chart;
pub(super) mod colour;
mod font;
pub(super) mod legend;
pub(super) mod plane;
pub(super) mod png;
pub(super) mod scene;
pub(super) mod svg;
pub(super) mod text;
pub(super) mod tikz;
