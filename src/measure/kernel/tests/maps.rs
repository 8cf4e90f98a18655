use proptest::prelude::*;

use super::random_map::random_map;
use super::{assert_close, seeded, state};
use crate::measure::kernel::compiled::{Engine, instruction_set};
use crate::measure::kernel::map::compile;
use crate::measure::kernel::{Block, Duals, Kernel, LANES, Origin, stream};
use crate::model::orbit::{self, Point, StepError};
use crate::{Algorithm, Spec, Syntax};

/// The map on every instruction set, the portable one first.
fn kernels(algorithm: &Algorithm, factoring: bool) -> [Kernel; 3] {
    ["portable", "avx2", ""].map(|cap| {
        let mut kernel = Kernel::new(algorithm).unwrap();
        kernel.engine = Engine::Map(compile(algorithm.as_map().unwrap(), factoring));
        kernel.arch = instruction_set(cap).unwrap();
        kernel
    })
}

fn bits(block: &mut Block) -> Vec<u64> {
    let layout = block.rows.layout;
    let rows = (0..layout.dimension).chain(layout.dual(0)..layout.dual(layout.duals));
    rows.flat_map(|row| block.rows.row(row).map(f64::to_bits)).collect()
}

fn assert_agrees(algorithm: &Algorithm, factoring: bool, seed: u64) {
    let kernels = kernels(algorithm, factoring);
    let duals = Duals::Frame((algorithm.dimension() - 1).min(3));
    let start = |kernel| Block::new(kernel, Origin::Domain, duals, stream(seed, 0, 0));
    let mut blocks = kernels.each_ref().map(start);
    for step in 0..4 {
        let lanes = [step, 21 + step, LANES - 1 - step];
        let before = lanes.map(|lane| state(&blocks[0], lane));
        blocks.iter_mut().for_each(|block| block.advance(1));
        for (lane, [x, dual]) in lanes.into_iter().zip(before) {
            let [new_x, new_dual] = state(&blocks[0], lane);
            match orbit::step(algorithm, &Point::new(0, x.clone())) {
                Ok(step) => {
                    assert!(!blocks[0].is_lost(lane));
                    assert_close(&new_x, &step.next.x);
                    assert_close(&new_dual, &step.matrix.transpose().apply(&dual));
                }
                Err(StepError::Stopped(orbit::Stop::Outside)) => {
                    assert!(blocks[0].is_lost(lane));
                    assert_eq!(new_x, x);
                }
                Err(error) => panic!("{error}"),
            }
        }
        blocks.iter_mut().for_each(Block::rescale);
        let [portable, avx2, widest] = blocks.each_mut().map(bits);
        assert!(portable == avx2 && portable == widest, "the instruction sets differ");
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn interpreter_simd_and_fallback_agree_on_random_maps(seed: u64) {
        let algorithm = Algorithm::Map(random_map(&mut stream(seed, 1, 0)));
        assert_agrees(&algorithm, true, seed);
        assert_agrees(&algorithm, false, seed);
    }
}

#[test]
fn random_maps_are_well_formed_and_take_both_paths() {
    let maps: Vec<_> = (0..40).map(|seed| random_map(&mut stream(seed, 1, 0))).collect();
    for map in &maps {
        let defects = crate::model::well_formed::validate(map, crate::model::well_formed::BUDGET);
        assert!(!defects.iter().any(|defect| defect.1.is_error()), "{defects:?} in {map:?}");
    }
    let solved = maps.iter().filter(|map| compile(map, true).solves()).count();
    assert!((8..=32).contains(&solved), "{solved}");
}

#[test]
fn every_map_of_the_catalog_is_factored_and_agrees() {
    for entry in crate::language::spec::catalog() {
        let spec = Spec::load(entry.name(), &[]).unwrap();
        if let Some(map) = spec.algorithm().as_map() {
            assert!(!compile(map, true).solves(), "{}", spec.name());
            assert_agrees(spec.algorithm(), true, 1);
        }
    }
}

#[test]
fn a_sort_of_ordered_coordinates_is_one_insertion() {
    for name in ["brun", "selmer", "fully-subtractive"] {
        let spec = Spec::load(name, &[("d", 12)]).unwrap();
        assert_eq!(compile(spec.algorithm().as_map().unwrap(), true).insertions(), 1, "{name}");
    }
}

#[test]
fn a_huge_quotient_does_not_overflow() {
    let spec = Spec::parse("dimension 2\nstep (x[2] mod x[1], x[1])", Syntax::Dsl).unwrap();
    let kernel = Kernel::new(spec.algorithm()).unwrap();
    for power in [31, 40, 50, 64, 200] {
        let mut block = Block::new(&kernel, Origin::Domain, Duals::ColumnSums, stream(1, 0, 0));
        let quotient = 2f64.powi(power);
        block.rows.row_mut(0).fill(1.0);
        block.rows.row_mut(1).fill(quotient + 0.75);
        block.advance(1);
        assert_eq!(block.dual(0).collect::<Vec<_>>(), [1.0, quotient + 1.0]);
        assert_eq!(block.point(0).collect::<Vec<_>>(), [(quotient + 0.75) - quotient, 1.0]);
    }
}
