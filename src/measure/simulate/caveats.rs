//! What the scatter between orbits cannot show: why their mean may be off, or have no meaning.
//!
//! All of it is found before the run and stored with its shards, so that a merge says the same.

use serde::{Deserialize, Serialize};

use super::analysis::{Snapshot, StepKind};
use super::cycle;
use super::digits::{self, Digits};
use super::exponents::ExponentPlan;
use super::moments::Moments;
use super::parts::Parts;
use super::pilot::{self, NoExponents, Pilot};
use super::proved::{Effort, Prover};
use super::separation::{Comparison, StateComponents};
use crate::measure::kernel::Kernel;
use crate::{Algorithm, Control};

/// The relative error from rounding, and from the noise that refills the low bits of a point.
const ROUNDING: f64 = 1e-11;

/// Shards from before these tests hold none of it, which is the default.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Caveats {
    digits: Option<Digits>,
    /// Whether the invariant measure is finite, if a density in closed form shows that.
    finite: Option<bool>,
    /// Whether the point may be scaled during stalls, so that the ratios drift with the exponents.
    scaled_stalls: bool,
    /// See [`cycle::amplitudes`].
    cycle: Vec<f64>,
    parts: Option<Parts>,
}

/// Why there are no exponents per step.
pub(super) struct Withheld {
    pub(super) reason: String,
    /// How many of the first ratios θₖ/θ₁ have a meaning even so.
    pub(super) ratios: usize,
}

impl Caveats {
    /// Those that need no plan, since they may be why the pilot has found none.
    pub(super) fn of_digits(
        algorithm: &Algorithm,
        kernel: &Kernel,
        pilot: &mut Pilot,
        control: &Control,
    ) -> Self {
        let digits = digits::examine(algorithm, kernel, &mut pilot.block, control);
        Self { digits, ..Self::default() }
    }

    /// The longest burst that leaves the point some of its bits.
    pub(super) fn longest_burst(&self) -> usize {
        match self.digits {
            Some(Digits::Large { bits, .. }) => ((36.0 / bits.max(0.0)) as usize).max(1),
            _ => usize::MAX,
        }
    }

    /// Adds the others. `has_stalls` is what the pilot saw.
    pub(super) fn complete(
        &mut self,
        (algorithm, kernel, burst): (&Algorithm, &Kernel, usize),
        plan: &ExponentPlan,
        has_stalls: bool,
        prover: &dyn Prover,
        control: &Control,
    ) {
        let (timing, mut is_stalled) = (plan.timing, plan.timing.drifts);
        if self.no_exponents().is_some() {
            return;
        }
        // A density is that of plain steps. Runs may have a finite measure where they have none.
        if timing.step != StepKind::Run {
            self.scaled_stalls = !is_stalled && pilot::has_scaled_stalls(kernel, burst, control);
            is_stalled |= self.scaled_stalls;
            let effort = if is_stalled || has_stalls { Effort::Full } else { Effort::Brief };
            self.finite = prover.is_measure_finite(effort);
            // Stalls that the pilot has not met may be of either kind.
            self.scaled_stalls |=
                self.finite == Some(false) && !is_stalled && !kernel.is_unimodular();
        }
        if self.scaled_stalls {
            return;
        }
        if timing.step == StepKind::Plain && !is_stalled {
            self.cycle = cycle::amplitudes(kernel, algorithm.states().len(), burst, control);
        }
        let find = |components, kernel: &Kernel| {
            let comparison = Comparison::new(algorithm, components, kernel, burst);
            Parts::find(&comparison, plan, self.amplitude(usize::MAX), control)
        };
        self.parts = match algorithm {
            Algorithm::Map(_) => find(StateComponents::of(algorithm), kernel),
            // Each arrow maps onto the whole cone, so only the nodes can keep orbits apart. Those
            // of a Rauzy class never do.
            Algorithm::Graph(graph) if graph.surface().is_some() => None,
            Algorithm::Graph(_) => Some(StateComponents::of(algorithm))
                .filter(|components| components.closed > 1)
                .and_then(|components| find(components, &Kernel::as_written(algorithm).ok()?)),
        };
    }

    pub(super) fn no_exponents(&self) -> Option<NoExponents> {
        match self.digits? {
            Digits::Large { .. } => None,
            Digits::TooLarge => Some(NoExponents::LostPrecision),
            Digits::Growing => Some(NoExponents::GrowingDigits),
        }
    }

    /// `drifts` is whether the pilot met many stalls.
    pub(super) fn withheld(&self, drifts: bool) -> Option<Withheld> {
        let is_stalled = drifts || self.scaled_stalls;
        let measure = match self.finite {
            Some(false) => Some(
                "the invariant measure is infinite, as `mcfc density` shows, so stalls take ever \
                 more of the steps",
            ),
            _ if !is_stalled => None,
            Some(true) => Some(
                "the invariant measure is finite, as `mcfc density` shows, but orbits stall for so \
                 long that a mean per step cannot be trusted",
            ),
            None => Some(
                "orbits stall for so long that the pilot run could not tell whether the invariant \
                 measure is finite or infinite",
            ),
        };
        let measure = measure.map(|measure| match (self.scaled_stalls, &self.parts) {
            (true, _) => format!(
                "{measure}; steps may scale the point meanwhile, which spoils the ratios too"
            ),
            (false, None) => format!("{measure}; the ratios do not depend on stalls"),
            (false, Some(parts)) => format!("{measure}; also {parts}"),
        });
        let reason = measure.or_else(|| self.parts.as_ref().map(Parts::to_string))?;
        let common = self.parts.as_ref().map_or(usize::MAX, |parts| parts.common_ratios);
        Some(Withheld { reason, ratios: if self.scaled_stalls { 1 } else { common } })
    }

    /// What a cycle can add to an orbit's log growth for this exponent. Beyond those that were
    /// watched it is the largest.
    fn amplitude(&self, exponent: usize) -> f64 {
        let largest = || self.cycle.iter().copied().fold(0.0, f64::max);
        self.cycle.get(exponent).copied().unwrap_or_else(largest)
    }

    /// Raises each error to the bias that all the orbits of `moments` may share.
    pub(super) fn widen(&self, snapshot: &mut Snapshot, moments: &Moments) {
        let steps = moments.steps() as f64;
        let first = moments.log_growth() / steps;
        let digits = if let Some(Digits::Large { bias, .. }) = self.digits { bias } else { 0.0 };
        let bias =
            |k| self.amplitude(k) * moments.orbits as f64 / steps + digits + ROUNDING * first;
        for (k, exponent) in snapshot.per_step.iter_mut().flatten().enumerate() {
            exponent.stderr = exponent.stderr.max(bias(k));
        }
        // A ratio with no error is ±1 by definition.
        for (k, ratio) in snapshot.ratios.iter_mut().enumerate().filter(|(_, r)| r.stderr > 0.0) {
            ratio.stderr = ratio.stderr.max((bias(k) + ratio.value.abs() * bias(0)) / first);
        }
    }
}
