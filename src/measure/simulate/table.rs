//! The first two exponents of many algorithms, side by side.

use std::fmt::{self, Write};

use itertools::Itertools;
use serde::Serialize;

use super::analysis::{Analysis, Lyapunov, StepKind, as_string};
use super::estimate::Estimate;
use super::text::{column, signed, write_columns};
use crate::base::escape;
use crate::base::notation::grouped;

/// θ₁, θ₂ and 1 − θ₂/θ₁ of some algorithms. It displays as text.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Table {
    /// The seed of every row.
    #[serde(serialize_with = "as_string")]
    pub seed: u64,
    /// The steps asked for in each row.
    pub steps: u64,
    /// Whether it was stopped early.
    pub partial: bool,
    /// One for each algorithm, in the order given.
    pub rows: Vec<TableRow>,
}

/// One algorithm in a [`Table`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TableRow {
    /// The name given to it.
    pub name: String,
    /// The number of coordinates.
    pub dimension: usize,
    /// What counts as one step.
    pub step: StepKind,
    /// θ₁ per step.
    pub theta1: Option<Estimate>,
    /// θ₂ per step.
    pub theta2: Option<Estimate>,
    /// 1 − θ₂/θ₁.
    pub approximation_exponent: Option<Estimate>,
    /// Why some of the three are missing.
    pub reason: Option<String>,
}

impl TableRow {
    pub(crate) fn new(name: &str, analysis: Analysis) -> Self {
        let lyapunov = analysis.lyapunov.as_ref();
        let theta = |index: usize| Some(lyapunov?.per_step.as_ref()?[index]);
        let missing = |found: &Lyapunov| {
            let reasons = [&found.per_step_reason, &found.approximation_exponent_reason];
            reasons
                .into_iter()
                .flatten()
                .cloned()
                .reduce(|first, second| first + "; also " + &second)
        };
        Self {
            name: name.into(),
            dimension: analysis.dimension,
            step: analysis.step,
            theta1: theta(0),
            theta2: theta(1),
            approximation_exponent: lyapunov.and_then(|found| found.approximation_exponent),
            reason: lyapunov.map_or(analysis.lyapunov_reason, missing),
        }
    }

    fn estimates(&self) -> [Option<Estimate>; 3] {
        [self.theta1, self.theta2, self.approximation_exponent]
    }

    fn note(&self) -> Option<&str> {
        self.reason.as_deref().or(self.step.meaning())
    }

    /// As in `[2]`, if its note is the second of `notes`.
    fn mark(&self, notes: &[&str]) -> Option<String> {
        let index = notes.iter().position(|&note| Some(note) == self.note())?;
        Some(format!("[{}]", index + 1))
    }
}

impl Table {
    /// As CSV with a header, at full precision. What is missing is an empty cell.
    pub fn to_csv(&self) -> String {
        let header = "name,dimension,theta1,theta1_stderr,theta2,theta2_stderr,\
            approximation_exponent,approximation_exponent_stderr,seed,note\n";
        let mut writer = csv::Writer::from_writer(Vec::from(header));
        for row in &self.rows {
            let numbers =
                row.estimates().map(|found| (found.map(|e| e.value), found.map(|e| e.stderr)));
            let record =
                (escape::csv_cell(&row.name), row.dimension, numbers, self.seed, row.note());
            writer.serialize(record).expect("memory takes any record");
        }
        String::from_utf8(writer.into_inner().expect("memory takes any record")).expect("text")
    }

    /// As a LaTeX `tabular`, with the notes on its rows below them. A comment names its packages.
    pub fn to_latex(&self) -> String {
        // With ± the three columns alone would fill the width of a page.
        let cell = |found: Option<Estimate>| match found.map(Estimate::digits) {
            Some([value, stderr]) => match stderr.replace('.', "").trim_start_matches('0') {
                "" => format!("${value}$"),
                digits => format!("${value}({digits})$"),
            },
            None => "--".into(),
        };
        let notes = self.notes();
        let is_narrow = self.rows.iter().all(|row| row.name.len() <= 12 && row.name.is_ascii());
        let first = if is_narrow { "l" } else { "p{0.25\\linewidth}" };
        let columns = format!("@{{}}{first}rrrr@{{\\,}}l@{{}}");
        let mut out = String::from("% Needs no package.\n");
        let _ = writeln!(out, "\\noindent\\begin{{tabular}}{{{columns}}}\n\\hline");
        out += "algorithm & $d$ & $\\theta_1$ & $\\theta_2$ & $1 - \\theta_2/\\theta_1$ \\\\\n\\hline\n";
        for row in &self.rows {
            let (name, cells) =
                (escape::latex_paragraph(&row.name), row.estimates().map(cell).join(" & "));
            let mark = row.mark(&notes).map(|mark| format!(" & {mark}")).unwrap_or_default();
            let _ = writeln!(out, "\\raggedright {name} & {} & {cells}{mark} \\\\", row.dimension);
        }
        out += "\\hline\n";
        let errors = "In brackets is the error of the last digits.";
        let provenance = format!("{} {errors}", self.provenance());
        for line in self.footnotes().chain([provenance]) {
            let line = escape::latex(&line);
            let _ = writeln!(
                out,
                "\\multicolumn{{6}}{{@{{}}p{{0.85\\linewidth}}@{{}}}}{{\\footnotesize\\raggedright {line}\\par}} \\\\"
            );
        }
        out + "\\end{tabular}\n"
    }

    /// Each note once.
    fn notes(&self) -> Vec<&str> {
        self.rows.iter().filter_map(TableRow::note).unique().collect()
    }

    fn footnotes(&self) -> impl Iterator<Item = String> {
        self.notes().into_iter().zip(1..).map(|(note, number)| format!("[{number}] {note}"))
    }

    fn provenance(&self) -> String {
        let start = if self.partial { "Partial: stopped early. " } else { "" };
        let (steps, seed) = (grouped(self.steps), self.seed);
        format!("{start}{steps} steps a row with seed {seed}; errors are one standard error.")
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let notes = self.notes();
        let mark = |row: &TableRow| row.mark(&notes).unwrap_or_default();
        let mut columns = vec![
            column("algorithm", self.rows.iter().map(|row| escape::terminal(&row.name))),
            column(" d", self.rows.iter().map(|row| format!("{:2}", row.dimension))),
        ];
        for (index, title) in [" θ₁", " θ₂", " 1 − θ₂/θ₁"].into_iter().enumerate() {
            let cell = |row: &TableRow| row.estimates()[index].as_ref().map_or(" –".into(), signed);
            columns.push(column(title, self.rows.iter().map(cell)));
        }
        columns.push(column("", self.rows.iter().map(mark)));
        write_columns(f, "", &columns)?;
        writeln!(f)?;
        self.footnotes().try_for_each(|line| writeln!(f, "{line}"))?;
        writeln!(f, "{}", self.provenance())
    }
}
