//! The kernels against the exact interpreter, step by step.

mod graphs;
mod maps;
mod random_map;
#[path = "../../../../tests/common/random_spec.rs"]
mod random_spec;

use proptest::test_runner::{Config, RngSeed};

use super::Block;
use crate::base::number::Rational;

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Of the points and duals of all lanes.
fn bits(block: &mut Block) -> Vec<u64> {
    let layout = block.rows.layout;
    let rows = (0..layout.dimension).chain(layout.dual(0)..layout.dual(layout.duals));
    rows.flat_map(|row| block.rows.row(row).map(f64::to_bits)).collect()
}

/// The point and the first dual of a lane, exactly, in the coordinates of its node.
fn state(block: &Block, lane: usize) -> [Vec<Rational>; 2] {
    [block.point(lane).collect::<Vec<_>>(), block.dual(lane).collect()].map(|by_letter| {
        let entry = |place| Rational::try_from(by_letter[block.letter(lane, place)]).unwrap();
        (0..by_letter.len()).map(entry).collect()
    })
}

/// Asserts that two vectors differ by no more than rounding, beside 1 or their largest entry.
#[track_caller]
fn assert_close(got: &[Rational], want: &[Rational]) {
    let [got, want] = [got, want].map(|v| v.iter().map(|x| x.to_f64().value()).collect::<Vec<_>>());
    let size = want.iter().fold(1.0, |size: f64, x| size.max(x.abs()));
    let close = got.iter().zip(&want).all(|(a, b)| (a - b).abs() < 1e-9 * size);
    assert!(close, "got {got:?}, want {want:?}");
}
