//! The invariant parts into which orbits fall, and whether their exponents differ.
//!
//! Where they do, the mean over all orbits is a number that no orbit has. The seed is fixed, as the
//! pilot's is.

use std::cmp::Reverse;
use std::fmt;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::digits::exact_point;
use super::estimate::Estimate;
use super::exponents::ExponentPlan;
use super::moments::Moments;
use super::separation::{Agreement, Averages, BESIDE_WALLS, Comparison, LEAST_BLOCKS, Sums, split};
use crate::base::escape;
use crate::base::notation::{decimal, indexed, tuple};
use crate::base::number::Rational;
use crate::measure::kernel::{Duals, LANES};
use crate::model::graph::NodeId;
use crate::{Algorithm, Control};

/// The stretches into which each orbit is cut. They give the errors of a single orbit.
const STRETCHES: usize = 32;

/// The looks at the observables in each stretch.
const LOOKS: usize = 16;

/// The parts are measured with as many steps as the run has, within these bounds.
const LEAST_STEPS: u64 = 1 << 22;
const MOST_STEPS: u64 = 1 << 27;

/// The quick test takes one block for so many steps of the run, up to a limit.
const STEPS_FOR_A_BLOCK: u64 = 1 << 22;
const MOST_BLOCKS: u64 = 256;

/// The most parts that the reason lists.
const LISTED: usize = 6;

/// Parts whose exponents differ, the largest first. Those that agree have been put together.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Parts {
    /// The first exponent in which they differ, from 0.
    exponent: usize,
    /// Whether `Part::value` is that exponent over θ₁, since there is none per step.
    is_ratio: bool,
    /// How many of the first ratios θₖ/θ₁ are the same in all parts.
    pub(super) common_ratios: usize,
    parts: Vec<Part>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Part {
    /// The share of the domain that leads there.
    share: Estimate,
    value: Estimate,
    /// A point of it, as the spec would write it.
    example: String,
}

/// One long orbit.
struct Orbit {
    averages: Averages,
    /// Each stretch counts as an orbit in them.
    moments: Moments,
    /// The density of the spec's own Lebesgue measure at its start, or 0 for a start beside a wall.
    weight: f64,
    /// A point of it after the burn-in.
    example: (NodeId, Vec<Rational>),
}

/// Some orbits with the same exponents.
struct Group<'a> {
    orbits: Vec<&'a Orbit>,
    moments: Moments,
}

/// Whether orbits from different starts go to the same places. `None` if that is not clear.
pub(super) fn orbits_agree(comparison: &Comparison, control: &Control) -> Option<bool> {
    match comparison.test(LEAST_BLOCKS / 2, control) {
        Agreement::Agree => Some(true),
        Agreement::Unknown => None,
        Agreement::Suspect { block } => {
            let mut orbits = follow(comparison, block, None, control);
            (split(&mut orbits, |orbit| &orbit.averages).len() > 1).then_some(false)
        }
    }
}

impl Parts {
    /// `None` unless the exponents differ. A cycle may add up to `cycle` to an orbit's log growth.
    pub(super) fn find(
        comparison: &Comparison,
        plan: &ExponentPlan,
        cycle: f64,
        control: &Control,
    ) -> Option<Self> {
        let blocks = (plan.steps / STEPS_FOR_A_BLOCK).clamp(LEAST_BLOCKS, MOST_BLOCKS);
        let Agreement::Suspect { block } = comparison.test(blocks, control) else { return None };
        let length = plan.steps.clamp(LEAST_STEPS, MOST_STEPS) / (LEAST_BLOCKS * LANES as u64);
        let blocks = (0..LEAST_BLOCKS).chain([block, BESIDE_WALLS]).unique();
        let follow = |block| follow(comparison, block, Some((plan, length)), control);
        let mut orbits = blocks.flat_map(follow).collect_vec();
        let mut ranges = split(&mut orbits, |orbit| &orbit.averages);
        ranges.sort_by_key(|range| Reverse(range.len()));

        let count = plan.exponents.max(2);
        let first_difference = |a: &Group, b: &Group, is_ratio: bool| {
            let pairs = a.estimates(is_ratio).into_iter().zip(b.estimates(is_ratio));
            // The error of one orbit is itself uncertain, and there may be hundreds to compare.
            let threshold = if a.orbits.len().min(b.orbits.len()) < 4 { 7.0 } else { 4.5 };
            // The two ends of an orbit shift its growth by a bounded amount, even with no scatter.
            let unit = if is_ratio { a.estimates(false)[0].value.abs() } else { 1.0 };
            let shift = 2.0 * (1.0 + cycle) / (length as f64 * unit);
            pairs.take(count).position(|(a, b)| {
                let variance = a.stderr * a.stderr + b.stderr * b.stderr;
                (a.value - b.value).abs() > threshold * variance.sqrt() + shift
            })
        };
        let is_ratio = plan.timing.drifts;
        let mut groups: Vec<Group> = Vec::new();
        for own in ranges.into_iter().map(|range| Group::of(&orbits[range])) {
            match groups.iter_mut().find(|old| first_difference(old, &own, is_ratio).is_none()) {
                Some(group) => group.absorb(own),
                None => groups.push(own),
            }
        }
        let first_of_all = |is_ratio| {
            let pairs = groups.iter().array_combinations();
            pairs.filter_map(|[a, b]| first_difference(a, b, is_ratio)).min()
        };
        let exponent = first_of_all(is_ratio).filter(|_| !control.is_cancelled())?;
        let part = |group: &Group| Part {
            share: share(&group.orbits, &orbits),
            value: group.estimates(is_ratio)[exponent],
            example: spell(comparison.algorithm, &group.orbits[0].example),
        };
        let mut parts = groups.iter().map(part).collect_vec();
        parts.sort_by(|a, b| b.share.value.total_cmp(&a.share.value));
        Some(Self { exponent, is_ratio, common_ratios: first_of_all(true).unwrap_or(count), parts })
    }
}

/// The weight of `own` among `all`. Unequal weights count as fewer trials.
fn share(own: &[&Orbit], all: &[Orbit]) -> Estimate {
    let weights = all.iter().map(|orbit| orbit.weight);
    let total = weights.clone().sum::<f64>().max(f64::MIN_POSITIVE);
    let trials = 1.0 / weights.map(|weight| (weight / total) * (weight / total)).sum::<f64>();
    let (value, trials) = (own.iter().map(|orbit| orbit.weight / total).sum(), trials.min(1e6));
    Estimate { value, ..Estimate::share((value * trials) as u64, trials as u64) }
}

impl<'a> Group<'a> {
    fn of(orbits: &'a [Orbit]) -> Self {
        let mut moments = Moments::default();
        orbits.iter().for_each(|orbit| moments.absorb(&orbit.moments));
        Self { orbits: orbits.iter().collect(), moments }
    }

    fn absorb(&mut self, other: Self) {
        self.orbits.extend(other.orbits);
        self.moments.absorb(&other.moments);
    }

    fn estimates(&self, is_ratio: bool) -> Vec<Estimate> {
        if is_ratio { self.moments.ratios() } else { self.moments.per_step() }
    }
}

/// The orbits of a block that neither stall nor break down. With a plan it measures the exponents
/// on orbits of about that length.
fn follow(
    comparison: &Comparison,
    index: u64,
    measured: Option<(&ExponentPlan, u64)>,
    control: &Control,
) -> Vec<Orbit> {
    let &Comparison { burst, expansion, .. } = comparison;
    let duals = measured.map_or(0, |(plan, _)| plan.exponents.max(2) - 1).max(expansion.duals);
    let mut observed = comparison.start(index, Duals::Frame(duals));
    let mut sums = vec![[Sums::default(); STRETCHES]; LANES];
    let mut moments = vec![Moments::default(); LANES];
    let (mut before, mut examples) = (Vec::new(), Vec::new());
    // The first two stretches are a burn-in.
    for stretch in (0..STRETCHES + 2).take_while(|_| !control.is_cancelled()) {
        let start = observed.block.iterations();
        let seen = comparison.observe(&mut observed, LOOKS);
        if let Some(stretch) = stretch.checked_sub(2) {
            sums.iter_mut().zip(seen).for_each(|(sums, seen)| sums[stretch] = seen);
        }
        if stretch <= 1 {
            let block = &observed.block;
            examples =
                (0..LANES).map(|lane| (block.node(lane), exact_point(block, lane))).collect();
        }
        let Some((plan, length)) = measured else { continue };
        observed.skip(expansion, |block| {
            while block.iterations() < start + length / STRETCHES as u64 && !control.is_cancelled()
            {
                plan.burst(block, burst);
            }
        });
        let after = (0..LANES).map(|lane| plan.totals(&observed.block, lane)).collect_vec();
        if stretch >= 2 {
            for ((moments, before), after) in moments.iter_mut().zip(&before).zip(&after) {
                after.record_since(before, false, moments);
            }
        }
        before = after;
    }
    let (block, starts) = (&observed.block, comparison.starts(index, Duals::Frame(0)));
    let weight = |lane| chart_density(comparison.algorithm, &exact_point(&starts, lane));
    let orbit = |(lane, (sums, moments)): (usize, (&[Sums; STRETCHES], Moments))| {
        let is_whole =
            measured.is_none() || moments.orbits == STRETCHES as u64 && moments.log_growth() != 0.0;
        Some(Orbit {
            averages: Averages::of(sums).filter(|_| is_whole && !block.is_lost(lane))?,
            moments,
            weight: if index == BESIDE_WALLS { 0.0 } else { weight(lane) },
            example: examples.get(lane)?.clone(),
        })
    };
    sums.iter().zip(moments).enumerate().filter_map(orbit).collect()
}

/// A point of a state, scaled to sum 1 and then put in the homogeneous coordinates of the spec.
fn as_written(algorithm: &Algorithm, state: NodeId, x: &[Rational]) -> Vec<Rational> {
    let sum = x.iter().fold(Rational::ZERO, |sum, x| sum + x).max(Rational::ONE);
    let x = x.iter().map(|x| x / &sum).collect_vec();
    algorithm.as_map().map_or_else(|| x.clone(), |map| map.outward(state, &x))
}

/// Starts are uniform on the simplex. This is the density there of a chart's own Lebesgue measure.
fn chart_density(algorithm: &Algorithm, start: &[Rational]) -> f64 {
    let last = as_written(algorithm, 0, start).pop().filter(|_| algorithm.spelling().chart);
    let height = last.map_or(1.0, |last| last.to_f64().value().abs());
    start.iter().fold(1.0, |density: f64, _| (density / height).min(1e100))
}

/// As in "0.2731 at `a`".
fn spell(algorithm: &Algorithm, (state, x): &(NodeId, Vec<Rational>)) -> String {
    let point = match &algorithm.spelling().shown(&as_written(algorithm, *state, x))[..] {
        [only] => decimal(only, 4),
        all => tuple(all.iter().map(|entry| decimal(entry, 4))),
    };
    match algorithm.label(*state).filter(|_| algorithm.states().len() > 1) {
        Some(label) => format!("{point} at `{}`", escape::terminal(&label)),
        None => point,
    }
}

impl fmt::Display for Parts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = indexed("θ", self.exponent) + if self.is_ratio { "/θ₁" } else { "" };
        write!(f, "orbits fall into {} parts with different exponents", self.parts.len())?;
        for (index, Part { share, value, example }) in self.parts.iter().take(LISTED).enumerate() {
            let mark = if index == 0 { ":" } else { ";" };
            let share = if share.value > 0.0 { share.percent() } else { "a few".into() };
            write!(f, "{mark} {share} have {name} = {value}, like the orbit of {example}")?;
        }
        if self.parts.len() > LISTED { write!(f, "; and so on") } else { Ok(()) }
    }
}
