//! Digits that are too large for double precision, or that grow without bound.
//!
//! A step subtracts nearly equal numbers, and so loses about as many bits as its digits have. The
//! loss is measured on orbits in exact arithmetic, since the simulated ones cannot be trusted here.

use dashu_base::{Abs, BitTest, UnsignedAbs};
use itertools::Itertools;
use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::sample::Purpose;
use crate::base::number::{Integer, Rational};
use crate::measure::kernel::{Block, Duals, Kernel, LANES, Origin, Random};
use crate::model::graph::NodeId;
use crate::model::map::{Form, Operation, Outcome};
use crate::{Algorithm, Control};

/// A loss of this many bits in a step of the pilot calls for exact orbits. The Gauss map has one in
/// about 10⁶ steps.
const SUSPECT_LOSS: i64 = 26;

/// So do coefficients whose sizes differ by this many bits, as their case may be rare.
const SUSPECT_COEFFICIENTS: i64 = 16;

/// The bits of an exact point. The lower half is filled with noise after each step.
const BITS: usize = 512;

/// An exact orbit ends with a step that loses more bits than this.
const MOST_LOSS: i64 = 160;

const ORBITS: usize = 8;

/// The steps of an exact orbit in dimension 2. It takes more while its digits keep growing.
const STEPS: usize = 256;
const MOST_STEPS: usize = 1 << 13;

/// A bound on how far one step that loses every bit throws off the log growth. Against the exact θ₁
/// of frac(10¹⁰ / x) it comes out at about a third of this.
const COST_OF_A_LOSS: f64 = 128.0;

/// With a larger bias in each step, no exponents are given.
const MOST_BIAS: f64 = 0.005;

/// What the size of the digits means for a simulation.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Digits {
    /// They may shift the exponents by `bias`, and a step loses `bits` in the mean.
    Large {
        bias: f64,
        bits: f64,
    },
    TooLarge,
    Growing,
}

/// `None` if the digits give no cause for doubt. `block` holds orbits that have run for a while.
pub(super) fn examine(
    algorithm: &Algorithm,
    kernel: &Kernel,
    block: &mut Block,
    control: &Control,
) -> Option<Digits> {
    let states = &algorithm.as_map()?.states;
    let operations = || states.iter().flat_map(|state| &state.operations);
    let steps = states.iter().flat_map(|state| &state.cases).flat_map(|case| &case.step);
    let terms = steps.chain(operations().flat_map(Operation::arguments)).flat_map(Form::terms);
    let (least, most) = terms.map(|(_, coefficient)| log2(coefficient)).minmax().into_option()?;
    let divides = operations().any(|operation| matches!(operation, Operation::Remainder { .. }));
    (most - least > SUSPECT_COEFFICIENTS || divides && has_large_loss(algorithm, block))
        .then(|| follow_exactly(algorithm, kernel, control))
}

/// Each lane is read at another step, since all may be at the same place in a cycle of states.
fn has_large_loss(algorithm: &Algorithm, block: &mut Block) -> bool {
    let lanes = (256 / algorithm.dimension().pow(2)).clamp(4, LANES);
    (0..lanes).any(|lane| {
        block.advance(1);
        block.rescale();
        let step = || exact_step(algorithm, block.node(lane), &exact_point(block, lane));
        !block.is_lost(lane) && step().is_none_or(|step| step.loss > SUSPECT_LOSS)
    })
}

fn follow_exactly(algorithm: &Algorithm, kernel: &Kernel, control: &Control) -> Digits {
    let starts =
        Block::new(kernel, Origin::Recurrent, Duals::Frame(0), Purpose::Digits.random(0, 0));
    let mut random = Purpose::Digits.random(0, 1);
    let least_steps = (2 * STEPS / algorithm.dimension()).max(32) + 2 * algorithm.states().len();
    let mut losses = Vec::new();
    for lane in 0..ORBITS {
        // A double is a fraction, whose expansion would end in a huge digit.
        let mut x = refilled(&exact_point(&starts, lane), BITS - 32, &mut random);
        let mut state = starts.node(lane);
        // Each loss that is larger than all before it, with its time.
        let mut records = vec![(0, 0)];
        for time in (0..MOST_STEPS).take_while(|_| !control.is_cancelled()) {
            let Some(step) = exact_step(algorithm, state, &x) else { break };
            (state, x) = (step.next, refilled(&step.image, BITS / 2, &mut random));
            losses.push(step.loss);
            if step.loss > records[records.len() - 1].1 {
                records.push((time, step.loss));
            }
            if step.loss > MOST_LOSS {
                // Digits that are huge from the start get there in one jump or two.
                let grew = records.iter().filter(|&&(_, loss)| loss > SUSPECT_LOSS).count() >= 3
                    && records.iter().any(|(_, loss)| (SUSPECT_LOSS..MOST_LOSS / 2).contains(loss));
                return if grew { Digits::Growing } else { Digits::TooLarge };
            }
            if time >= least_steps.max(2 * records[records.len() - 1].0) {
                break;
            }
        }
    }
    let count = losses.len().max(1) as f64;
    // The chance that rounding decides all of a coordinate.
    let chance = |&loss: &i64| 1.0 / (1u64 << (53 - loss).clamp(0, 53)) as f64;
    let bias = COST_OF_A_LOSS * losses.iter().map(chance).sum::<f64>() / count;
    let bits = losses.iter().sum::<i64>() as f64 / count;
    if bias > MOST_BIAS { Digits::TooLarge } else { Digits::Large { bias, bits } }
}

struct ExactStep {
    next: NodeId,
    image: Vec<Rational>,
    /// The most bits that cancel in a coordinate of the image.
    loss: i64,
}

/// `None` where no step applies.
fn exact_step(algorithm: &Algorithm, state: NodeId, mut x: &[Rational]) -> Option<ExactStep> {
    let Ok(Outcome::Piece(branch)) = algorithm.branch(state, &mut x) else { return None };
    let (forward, image) = (branch.forward(x.len()), branch.apply(x));
    let loss = |(row, sum): (&Vec<Rational>, &Rational)| {
        let terms = row.iter().zip(x).filter(|(entry, _)| !entry.is_zero());
        let largest = terms.map(|(entry, x)| log2(entry) + log2(x)).max()?;
        Some(largest - log2(sum))
    };
    let loss = forward.rows().iter().zip(&image).filter_map(loss).max()?;
    Some(ExactStep { next: branch.next(), image, loss })
}

/// The point of a lane, times a power of 2 that makes integers of its coordinates.
pub(super) fn exact_point(block: &Block, lane: usize) -> Vec<Rational> {
    const SCALE: f64 = (1u128 << 100) as f64;
    block.point(lane).map(|x| Rational::from((x * SCALE) as u128)).collect()
}

/// Integers of [`BITS`] bits in nearly the direction of `x`. The last `noisy` bits, a multiple of
/// 32, stand for the digits of a random point that no step has reached yet.
fn refilled(x: &[Rational], noisy: usize, random: &mut Random) -> Vec<Rational> {
    let largest = x.iter().map(|x| x.clone().abs()).max().filter(|largest| !largest.is_zero());
    let scale = Rational::from(Integer::ONE << BITS) / largest.unwrap_or(Rational::ONE);
    let mut noise =
        || (0..noisy / 32).fold(Integer::ZERO, |n, _| (n << 32) + random.random::<u32>());
    x.iter().map(|x| Rational::from((x * &scale).floor() + noise())).collect()
}

/// The binary logarithm of the absolute value, to within 1. For 0 it is −1.
fn log2(value: &Rational) -> i64 {
    value.numerator().unsigned_abs().bit_len() as i64 - value.denominator().bit_len() as i64
}
