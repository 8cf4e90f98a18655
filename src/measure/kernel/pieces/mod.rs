//! The kernels for maps with finitely many linear pieces.
//!
//! A *wall* is a linear form whose sign the map tests. The signs of a point on the walls of its
//! state decide its piece, whose matrices are then applied whole. So a step does not run through
//! every case. The `shuffle` kernel keeps a few small matrices in registers. The `lookup` kernel
//! keeps any number of them in memory, for any number of states.

mod f64x4;
mod iterate;
mod lookup;
mod lookup_table;
mod shuffle;
mod shuffle_table;
mod tree;

pub(super) use lookup::LookupLanes;
pub(super) use lookup_table::LookupTable;
pub(super) use shuffle::Shuffle;
