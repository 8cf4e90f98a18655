//! Moves the duals through a step whose matrix is known in each lane.

use pulp::Simd;

use crate::measure::kernel::tile::{Tile, Tiles};

/// The system Aᵀ·v' = v for each dual v, where row `image + k` has the derivatives `A[k][·]`.
#[derive(Clone, Copy)]
pub(super) struct System {
    pub(super) image: usize,
    pub(super) pitch: usize,
    pub(super) tile: usize,
}

impl System {
    /// Gaussian elimination with pairwise pivoting, which needs no branch. It overwrites A.
    #[inline(always)]
    pub(super) fn solve<S: Simd>(self, tiles: Tiles<S>) {
        let (layout, tile) = (tiles.layout, self.tile);
        for pivot in 0..layout.dimension {
            for other in pivot + 1..layout.dimension {
                self.eliminate(tiles, pivot, other);
            }
        }
        for equation in (0..layout.dimension).rev() {
            for dual in 0..layout.duals {
                let dual = layout.dual(dual);
                let mut rest = tiles.at(dual + equation, tile).get();
                for unknown in equation + 1..layout.dimension {
                    let known = tiles.at(dual + unknown, tile).get();
                    rest = rest - self.get(tiles, equation, unknown) * known;
                }
                tiles.at(dual + equation, tile).set(rest / self.get(tiles, equation, equation));
            }
        }
    }

    /// Removes the unknown `pivot` from the equation `other`, or swaps the two first.
    #[inline(always)]
    fn eliminate<S: Simd>(self, tiles: Tiles<S>, pivot: usize, other: usize) {
        let (layout, zero) = (tiles.layout, tiles.splat(0.0));
        let (a, b) = (self.get(tiles, pivot, pivot), self.get(tiles, other, pivot));
        let swap = a.abs().below(b.abs());
        let (large, small) = (swap.select(b, a), swap.select(a, b));
        let times = large.equals(zero).select(zero, small / large);
        for column in pivot..layout.dimension + layout.duals {
            let (upper, lower) = match column.checked_sub(layout.dimension) {
                None => (self.row(pivot, column), self.row(other, column)),
                Some(dual) => (layout.dual(dual) + pivot, layout.dual(dual) + other),
            };
            let (a, b) = (tiles.at(upper, self.tile).get(), tiles.at(lower, self.tile).get());
            let kept = swap.select(b, a);
            tiles.at(upper, self.tile).set(kept);
            tiles.at(lower, self.tile).set(swap.select(a, b) - times * kept);
        }
    }

    #[inline(always)]
    fn row(self, equation: usize, unknown: usize) -> usize {
        self.image + unknown + (equation + 1) * self.pitch
    }

    #[inline(always)]
    fn get<S: Simd>(self, tiles: Tiles<S>, equation: usize, unknown: usize) -> Tile<S> {
        tiles.at(self.row(equation, unknown), self.tile).get()
    }
}
