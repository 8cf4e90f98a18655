//! The sizes past which a spec is refused at once.

/// Letters of an algorithm: a set of them fits a machine word.
pub const DIMENSION: usize = 64;

/// Nodes of a graph, written out, repeated by `for` or generated.
pub const NODES: usize = 1 << 23;

/// Cases of a map, after `for` has repeated them.
pub const CASES: usize = 4096;

/// States of a map that is generated: an exchange with flips, an involution or a simplicial system.
/// States that are written out count as cases do.
pub const STATES: usize = 1 << 14;

/// Items whose orders `permutations` goes through.
pub const PERMUTED: usize = 8;

/// Bytes of a spec file.
pub const FILE_BYTES: usize = 64 << 20;

/// Depth of brackets, loops and signs.
pub const NESTING: usize = 64;

/// Characters of an ω or of a name.
pub const NAME_LENGTH: usize = 256;

/// Values in one `sort`, `min` or `max`.
pub const SORTED: usize = 256;

/// Items of a list.
pub const LIST_LENGTH: usize = 1 << 16;

/// Bits of the numerator and of the denominator of a constant, so that powers cannot fill the memory.
pub(crate) const CONSTANT_BITS: usize = 4096;
