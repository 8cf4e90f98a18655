//! An analysis as a user reads it.

use std::fmt::{self, Display, Formatter};

use itertools::Itertools;

use super::analysis::{Analysis, Balance, Convergence, Limits, Lyapunov, StepKind, Within};
use super::estimate::Estimate;
use crate::base::notation::{self, grouped, indexed};

impl Display for Analysis {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.partial {
            writeln!(f, "Partial result: the run was stopped early.\n")?;
        }
        if let Some(lyapunov) = &self.lyapunov {
            let (steps, orbits) = (grouped(self.steps), grouped(lyapunov.orbits));
            writeln!(f, "Lyapunov exponents, from {steps} steps on {orbits} orbits")?;
            if let Some(meaning) = self.step.meaning() {
                writeln!(f, "  {meaning}")?;
            }
            writeln!(f, "{lyapunov}")?;
        }
        if let Some(reason) = &self.lyapunov_reason {
            writeln!(f, "No Lyapunov exponents: {reason}.\n")?;
        }
        if let Some(convergence) = &self.convergence {
            writeln!(
                f,
                "Convergence, of {} random orbits\n{convergence}",
                grouped(convergence.orbits)
            )?;
        }
        if let Some(balance) = &self.balance {
            writeln!(f, "Balance, in {} trials\n{balance}", grouped(balance.trials))?;
        }
        if let Some(reason) = &self.balance_reason {
            writeln!(f, "No balance estimate: {reason}.\n")?;
        }
        let (seed, seconds) = (self.seed, self.seconds);
        writeln!(f, "Simulated with seed {seed} in {seconds:.2} s; ± is one standard error.")
    }
}

impl StepKind {
    /// A sentence on what a step is, unless it is the plain one.
    pub(crate) fn meaning(self) -> Option<&'static str> {
        match self {
            Self::Plain => None,
            Self::Run => Some("A step is a whole run of wins by one letter, as in one division."),
            Self::Shortcut => Some("A long run round a cycle, taken by one division, is one step."),
        }
    }
}

impl Display for Lyapunov {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let names = (0..self.ratios.len()).map(|k| indexed("θ", k));
        let mut columns = vec![column("", names)];
        columns.extend(self.per_step.iter().map(|all| column("per step", all.iter().map(signed))));
        columns.push(column("over θ₁", self.ratios.iter().map(signed)));
        write_columns(f, "  ", &columns)?;
        if let Some(exponent) = self.approximation_exponent {
            writeln!(f, "  approximation exponent 1 − θ₂/θ₁ = {exponent}")?;
        }
        if let Some(reason) = &self.approximation_exponent_reason {
            writeln!(f, "  No approximation exponent: {reason}.")?;
        }
        match &self.per_step_reason {
            Some(reason) => writeln!(f, "  None per step: {reason}."),
            None => Ok(()),
        }
    }
}

impl Display for Convergence {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let others = [
            ("keep a limit other than 0", self.to_limit),
            ("grow without bound", self.to_infinity),
            ("are lost: no case applies", self.lost),
            ("undecided when their steps ran out", self.undecided),
        ];
        let seen = others.into_iter().filter(|(_, share)| share.value > 0.0);
        let (counts, shares): (Vec<_>, Vec<_>) = std::iter::once(("tend to 0", self.to_zero))
            .chain(seen)
            .map(|(fate, share)| (fate.to_string(), share.percent()))
            .unzip();
        write_columns(f, "  ", &[counts, shares])?;
        if let Some(proved) = &self.proved {
            writeln!(f, "  It is proved that {proved}.")?;
        }
        if let Some(limits) = &self.limits {
            write!(f, "{limits}")?;
        }
        write_waits(f, "in the absorbing cone", self.absorbed.as_deref())?;
        write_waits(f, "lost", self.lost_within.as_deref())
    }
}

impl Display for Limits {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "  From a start of sum 1, a limit has mean sum {}.", self.size)?;
        let columns = [
            column("letter", (1..=self.mean.len()).map(|letter| letter.to_string())),
            column("stays behind", self.stays.iter().map(|share| share.percent())),
            column("mean limit", self.mean.iter().map(Estimate::to_string)),
        ];
        write_columns(f, "    ", &columns)
    }
}

impl Display for Balance {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (beta, growth, share) = (short(self.beta), short(self.growth), self.share.percent());
        writeln!(f, "  {beta}-balanced before the norm grows by {growth}:  {share}")
    }
}

/// Shows the waits at 0, 1, 10, 100, … steps, up to the first that has all the orbits.
fn write_waits(f: &mut Formatter<'_>, what: &str, waits: Option<&[Within]>) -> fmt::Result {
    let Some(waits) = waits else { return Ok(()) };
    let round =
        waits.iter().filter(|wait| wait.steps == 0 || wait.steps == 10u64.pow(wait.steps.ilog10()));
    let shown: Vec<_> = round.take_while_inclusive(|wait| wait.share.value < 1.0).collect();
    let columns = [
        column("after step", shown.iter().map(|wait| grouped(wait.steps))),
        column(what, shown.iter().map(|wait| wait.share.percent())),
    ];
    write_columns(f, "    ", &columns)
}

pub(super) fn column(title: &str, cells: impl Iterator<Item = String>) -> Vec<String> {
    std::iter::once(title.to_string()).chain(cells).collect()
}

pub(super) fn write_columns(
    f: &mut Formatter<'_>,
    indent: &str,
    columns: &[Vec<String>],
) -> fmt::Result {
    let row = |row: usize| columns.iter().map(|column| column[row].clone()).collect();
    notation::table(f, indent, (0..columns[0].len()).map(row))
}

/// With room for a sign, so that the digits of a column line up.
pub(super) fn signed(estimate: &Estimate) -> String {
    format!("{}{estimate}", if estimate.value.is_sign_negative() { "" } else { " " })
}

fn short(number: f64) -> String {
    if number < 1e9 { number.to_string() } else { format!("{number:e}") }
}
