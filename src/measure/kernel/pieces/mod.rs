//! The kernels for maps with finitely many linear pieces: each lane looks its piece up.
//!
//! A state has a few walls. The signs of a point on them decide its piece, whose matrices are then
//! applied whole. So a step does not run through every case. A [`Palette`] keeps a few small
//! matrices in registers, and an [`Atlas`] any number of them in memory, for any number of states.

mod atlas;
mod lanes;
mod palette;
mod quad;
mod stride;
mod survey;
mod swatch;

pub(super) use atlas::Atlas;
pub(super) use lanes::Lookup;
pub(super) use palette::Palette;
