//! Between bursts of steps: rescale the point, refill its low bits and orthonormalize the duals.
//!
//! The sum of the point falls at the rate θ₁. The duals are kept in the hyperplane orthogonal to
//! the point, which the transposed matrices preserve, and there they grow at θ₂, θ₃, ….

use pulp::{Simd, WithSimd};
use rand::RngExt;

use super::growth::Growth;
use super::random::Random;
use super::rows::{LANES, Row, Rows};
use super::tile::{Tile, Tiles};

/// The most noise that a coordinate gets, as a part of itself. Letters that are far smaller than
/// the rest live on a grid of their own, and must keep their own dynamics.
const MOST_NOISE: f64 = 1.0 / (1 << 20) as f64;

/// Below this a coordinate counts as 0 and is filled afresh, well before its square underflows.
const VANISHED: f64 = 1e-120;

/// The state that a block keeps from one rescaling to the next.
pub(super) struct Rescaler {
    /// A xorshift generator for each lane.
    noise: [u64; LANES],
    /// The noise for each coordinate, then the factor of the point and of each dual.
    work: Rows,
    /// By how much the point has shrunk, then how much each orthonormal dual has grown.
    pub(super) growth: Vec<Growth>,
}

impl Rescaler {
    /// It orthonormalizes the first `orthonormal` duals, and leaves the others alone.
    pub(super) fn new(dimension: usize, orthonormal: usize, random: &mut Random) -> Self {
        Self {
            noise: std::array::from_fn(|_| random.random::<u64>() | 1),
            work: Rows::new(dimension, 1 + orthonormal, 0),
            growth: vec![Growth::NONE; 1 + orthonormal],
        }
    }
}

/// One rescaling, for `Arch::dispatch`.
pub(super) struct Rescale<'a>(pub(super) &'a mut Rescaler, pub(super) &'a mut Rows);

impl WithSimd for Rescale<'_> {
    type Output = ();

    /// Naming the common dimensions gives them copies whose loops are unrolled.
    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        match self.1.layout.dimension {
            2 => self.run(simd, 2),
            3 => self.run(simd, 3),
            4 => self.run(simd, 4),
            dimension => self.run(simd, dimension),
        }
    }
}

impl Rescale<'_> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S, dimension: usize) {
        let Self(Rescaler { noise, work, growth }, rows) = self;
        for k in 0..dimension {
            draw(noise, work.row_mut(k));
        }
        let (mut tiles, mut factors) = (Tiles::new(simd, rows), Tiles::new(simd, work));
        (tiles.layout.dimension, factors.layout.dimension) = (dimension, dimension);
        for tile in Tiles::<S>::ALL {
            factors.at(dimension, tile).set(refill(tiles, factors, tile));
        }
        for dual in 0..growth.len() - 1 {
            for tile in Tiles::<S>::ALL {
                factors.at(dimension + 1 + dual, tile).set(orthonormalize(tiles, dual, tile));
            }
        }
        for (index, growth) in growth.iter_mut().enumerate() {
            growth.multiply(work.row(dimension + index));
        }
    }
}

/// Fills `row` with uniform numbers in [0, 1).
#[inline(always)]
fn draw(states: &mut [u64; LANES], row: &mut Row) {
    for (state, uniform) in states.iter_mut().zip(row) {
        *state ^= *state << 13;
        *state ^= *state >> 7;
        *state ^= *state << 17;
        *uniform = f64::from_bits(*state >> 12 | 1f64.to_bits()) - 1.0;
    }
}

/// Scales the point to sum 1, and returns the factor.
///
/// Subtraction is exact, so the point still lies on the grid that it was on at the last rescaling,
/// and left there it would end as a rational point does. Noise of the size of that grid frees it.
#[inline(always)]
fn refill<S: Simd>(tiles: Tiles<S>, noise: Tiles<S>, tile: usize) -> Tile<S> {
    let mut sum = tiles.splat(0.0);
    for x in tiles.vector(0, tile) {
        sum = sum + x.get().abs();
    }
    let scale = tiles.splat(1.0) / sum;
    let most = tiles.splat(MOST_NOISE);
    let grid = (scale * tiles.splat(f64::EPSILON)).min(most);
    for (slot, noise) in tiles.vector(0, tile).zip(noise.vector(0, tile)) {
        // Rounding can leave a remainder just below 0.
        let x = slot.get().abs() * scale;
        let size = x.below(tiles.splat(VANISHED)).select(grid, grid.min(x * most));
        slot.set(x + size * noise.get());
    }
    scale
}

/// One round of modified Gram-Schmidt. Returns the length of what was left of the dual.
#[inline(always)]
fn orthonormalize<S: Simd>(tiles: Tiles<S>, dual: usize, tile: usize) -> Tile<S> {
    let (layout, zero) = (tiles.layout, tiles.splat(0.0));
    let vector = layout.dual(dual);
    let (mut along, mut square) = (zero, zero);
    for (v, x) in tiles.vector(vector, tile).zip(tiles.vector(0, tile)) {
        (along, square) = (along + v.get() * x.get(), square + x.get() * x.get());
    }
    // Each pass subtracts the projection on one vector, and finds the inner product with the next.
    // The last of these is the dual itself, which gives its squared length.
    let (mut along, mut direction) = (along / square, 0);
    for next in 0..dual + 1 {
        let others = tiles.vector(direction, tile).zip(tiles.vector(layout.dual(next), tile));
        let mut product = zero;
        for (v, (old, new)) in tiles.vector(vector, tile).zip(others) {
            let rest = v.get() - along * old.get();
            v.set(rest);
            product = product + rest * new.get();
        }
        (along, direction) = (product, layout.dual(next));
    }
    let length = along.sqrt();
    let scale = tiles.splat(1.0) / length;
    for v in tiles.vector(vector, tile) {
        v.set(v.get() * scale);
    }
    length
}
