//! Copies of a region, one for each way to choose some letters out of an orbit.
//!
//! Walking round a region can permute the letters, so one letter cannot be put in S apart from the
//! others of its orbit. Without relabelling an orbit is one letter, and there is one copy.

use super::marked::{MarkedNode, NONE, carry};
use crate::model::graph::Graph;

/// `BINOMIAL[n][k]` is n choose k.
static BINOMIAL: [[u64; 65]; 65] = {
    let mut table = [[0; 65]; 65];
    let mut n = 0;
    while n <= 64 {
        table[n][0] = 1;
        let mut k = 1;
        while k <= n {
            table[n][k] = table[n - 1][k - 1] + table[n - 1][k];
            k += 1;
        }
        n += 1;
    }
    table
};

/// The number of marked nodes that [`lift`] makes.
pub(super) fn lifted_size(states: usize, orbit: u64, size: usize) -> u64 {
    BINOMIAL[orbit.count_ones() as usize][size].saturating_mul(states as u64)
}

/// Appends to `out`, for each marked node and each subset of its orbit with `size` letters in rising
/// order, the marked node as `mark` changes it given the subset and the rest of the orbit.
pub(super) fn lift(
    graph: &Graph,
    (region, orbits): (&[MarkedNode], &[u64]),
    size: usize,
    out: &mut Vec<MarkedNode>,
    mark: impl Fn(&mut MarkedNode, u64, u64),
) {
    let copies = lifted_size(1, orbits[0], size);
    for (marked, &orbit) in region.iter().zip(orbits) {
        let mut choice = if size == 0 { 0 } else { u64::MAX >> (64 - size) };
        for _ in 0..copies {
            let mut copy = *marked;
            let chosen = deposit(choice, orbit);
            if copies > 1 {
                copy.next = [NONE; 2];
                for (side, to) in marked.arrows() {
                    let carried = carry(graph, marked.node, side, chosen);
                    copy.next[side as usize] =
                        (to as u64 * copies + rank(carried, orbits[to])) as u32;
                }
                choice = next_choice(choice);
            }
            mark(&mut copy, chosen, orbit & !chosen);
            out.push(copy);
        }
    }
}

/// The next larger number with as many bits set.
fn next_choice(choice: u64) -> u64 {
    let ripple = choice.wrapping_add(choice & choice.wrapping_neg());
    ripple | (choice ^ ripple) >> 2 >> choice.trailing_zeros()
}

/// The k-th letter of `orbit` for each bit k of `choice`.
#[inline]
fn deposit(mut choice: u64, mut orbit: u64) -> u64 {
    let mut chosen = 0;
    while choice != 0 {
        chosen |= (orbit & orbit.wrapping_neg()) * (choice & 1);
        orbit &= orbit - 1;
        choice >>= 1;
    }
    chosen
}

/// How many subsets of `orbit` of the same size come before `chosen`.
#[inline]
fn rank(mut chosen: u64, orbit: u64) -> u64 {
    let (mut rank, mut taken) = (0, 0);
    while chosen != 0 {
        let below = orbit & !chosen & (chosen - 1);
        taken += 1;
        rank += BINOMIAL[below.count_ones() as usize][taken];
        chosen &= chosen - 1;
    }
    rank
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn subsets_are_ranked_in_the_order_they_come() {
        let orbit = 1 << 63 | 0b1011_0100;
        let mut choice = 0b11;
        let mut last = 0;
        for place in 0..10 {
            let chosen = deposit(choice, orbit);
            assert!(chosen > last && chosen & !orbit == 0 && chosen.count_ones() == 2);
            assert_eq!(rank(chosen, orbit), place);
            (last, choice) = (chosen, next_choice(choice));
        }
    }
}
