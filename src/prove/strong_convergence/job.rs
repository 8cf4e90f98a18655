//! The sum as a long run: on threads, in shards, and resumed from a checkpoint.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Gap;
use super::chart::Chart;
use super::rounding::{above, below};
use super::simplices::Totals;
use super::sum::Sum;
use super::words::Words;
use crate::Control;
use crate::measure::job::{self, Job, JobError, Schedule, Shards};
use crate::prove::certificate::strong_convergence::Part;

/// What the search chooses.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Choices {
    pub(super) steps: usize,
    pub(super) fineness: u64,
    pub(super) charts: Vec<Vec<Vec<i32>>>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Plan {
    /// Its digest.
    pub(super) algorithm: String,
    pub(super) budget: u64,
    pub(super) density: Vec<Part>,
    #[serde(flatten)]
    pub(super) choices: Choices,
}

/// Gives the totals of a unit, or `None` if its numbers get out of range.
type Unit = dyn Fn(u64, &Control) -> Option<Totals> + Sync;

pub(crate) struct SumJob {
    pub(super) plan: Plan,
    /// What a merge needs beside the tallies.
    pub(super) premises: Option<Value>,
    pub(super) cylinders: u64,
    units: u64,
    unit: Box<Unit>,
}

impl SumJob {
    pub(super) fn new<const D: usize>(words: &Words<D>, plan: Plan) -> Result<Self, Gap> {
        let Choices { steps, fineness, ref charts } = plan.choices;
        let read =
            charts.iter().zip(&words.rays).map(|(rows, rays)| Chart::from_entries(rows, rays));
        let read = read.collect::<Option<Vec<_>>>().filter(|read| read.len() == words.rays.len());
        let sum =
            read.and_then(|charts| Sum::new(words, &charts, steps, fineness)).ok_or(Gap::Size)?;
        let (cylinders, units) = (sum.cylinders, sum.units);
        let unit = Box::new(move |unit, control: &Control| sum.unit(unit, control));
        Ok(Self { plan, premises: None, cylinders, units, unit })
    }

    /// Does the whole sum. If it is cancelled there is no bound.
    pub(super) fn finish(
        &self,
        schedule: &Schedule,
        control: &Control,
    ) -> Result<Summed, JobError> {
        let mut summed = Summed::new(self.plan.clone());
        let ending = job::run(self, schedule, control, |tally| summed.add(tally))?;
        Ok(Summed { totals: summed.totals.filter(|_| !ending.partial), ..summed })
    }
}

impl Job for SumJob {
    const KIND: &'static str = "check";
    type Plan = Plan;
    type Tally = Option<Totals>;

    fn plan(&self) -> &Plan {
        &self.plan
    }

    fn premises(&self) -> Option<Value> {
        self.premises.clone()
    }

    fn units(&self) -> u64 {
        self.units
    }

    fn run(&self, unit: u64, control: &Control) -> Option<Totals> {
        (self.unit)(unit, control)
    }
}

/// A sum that has been done.
#[derive(Clone, Debug)]
pub(crate) struct Summed {
    pub(super) plan: Plan,
    pub(super) totals: Option<Totals>,
}

impl Summed {
    fn new(plan: Plan) -> Self {
        Self { plan, totals: Some(Totals::default()) }
    }

    fn add(&mut self, tally: Option<Totals>) {
        self.totals = self.totals.zip(tally).map(|(sum, tally)| sum + tally);
    }

    pub(crate) fn merge(shards: &Shards) -> Result<Self, JobError> {
        let mut summed = Self::new(shards.plan::<SumJob>()?);
        shards.fold::<SumJob>(|tally| summed.add(tally))?;
        Ok(summed)
    }

    /// A number of six decimals that is negative and at least θ₂, if the sum gives one.
    pub(super) fn bound(&self) -> Option<f64> {
        let Totals { gain, loss, mass } = self.totals?;
        let steps = self.plan.choices.steps as f64;
        let millionths = (below(below(loss) - above(gain)) / (above(mass) * steps) * 1e6).floor();
        (millionths.is_finite() && millionths > 0.0).then_some(-millionths / 1e6)
    }
}
