//! A run as text and as JSON.

use std::fmt;

use itertools::Itertools;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::approximation::Approximation;
use super::period::Period;
use super::run::Run;
use super::step::Choice;
use super::word::Word;
use crate::base::escape;
use crate::base::notation::{combination, counted, decimal, string_rows, strings, table, tuple};
use crate::base::number::{Rational, content};

/// Significant digits of an irrational coordinate.
const DIGITS: usize = 16;

const NO_WORD: &str = "a step has no substitution: its matrix is not made of natural numbers";

impl Run {
    fn coordinates(&self, index: usize) -> Vec<String> {
        let x = &self.orbit[index].x;
        match self.precision {
            None => strings(x),
            Some(_) => x.iter().map(|x| decimal(x, DIGITS)).collect(),
        }
    }

    fn point_text(&self, coordinates: Vec<String>) -> String {
        match &coordinates[..] {
            [only] => only.clone(),
            _ => tuple(coordinates),
        }
    }

    fn write_period(&self, f: &mut fmt::Formatter<'_>, period: &Period) -> fmt::Result {
        let Period { start, length, matrix } = period;
        writeln!(
            f,
            "\nperiodic, exactly: from step {start} on, the direction repeats every {}",
            counted(*length, "step")
        )?;
        writeln!(f, "matrix of the period")?;
        table(f, "  ", string_rows(matrix).into_iter())?;
        let powers = (0..=matrix.dimension()).rev().map(|k| match k {
            0 => "1".into(),
            1 => "t".into(),
            _ => format!("t^{k}"),
        });
        let multiple = |factor: &Rational, power: &str| {
            if power == "1" { factor.to_string() } else { format!("{factor}*{power}") }
        };
        writeln!(
            f,
            "its characteristic polynomial is {}",
            combination(period.polynomial().into_iter().zip(powers), multiple)
        )
    }

    fn state_name(&self, index: usize) -> Option<&str> {
        self.state_names.get(&self.orbit[index].node).map(String::as_str)
    }

    fn write_orbit(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let last = self.choices.len();
        let row = |cells: [Option<String>; 5]| cells.into_iter().flatten().collect_vec();
        let names = if self.spelling.names.is_empty() {
            "x".into()
        } else {
            self.point_text(self.spelling.names.clone())
        };
        let x =
            &*escape::terminal(&if self.precision.is_some() { names + ", rounded" } else { names });
        let has_digits = self.digits.iter().any(|digits| !digits.is_empty());
        let step = format!("{:1$}", "step", last.to_string().len());
        let heading = [
            Some(&*step),
            self.state_name(0).map(|_| self.state_heading),
            Some(x),
            Some("then"),
            has_digits.then_some("digits"),
        ];
        let shown = (0..=last).filter(|&k| !f.alternate() || k == 0 || k == last).collect_vec();
        let lines = shown.iter().map(|&k| {
            row([
                Some(k.to_string()),
                self.state_name(k).map(escape::terminal),
                Some(self.point_text(self.coordinates(k))),
                self.choices.get(k).map(Choice::to_string),
                self.digits
                    .get(k)
                    .filter(|digits| !digits.is_empty())
                    .map(|digits| digits.iter().join(", ")),
            ])
        });
        table(f, "", [row(heading.map(|cell| cell.map(String::from)))].into_iter().chain(lines))?;
        writeln!(f, "\nstopped after {}: {}", counted(last, "step"), self.stop)?;
        match self.precision {
            Some(bits) => writeln!(f, "every step shown is certain, with {bits} bits of precision"),
            None => Ok(()),
        }
    }

    fn write_matrix(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "\ninduction matrix M, which takes the last point back to the first")?;
        table(f, "  ", string_rows(&self.matrix).into_iter())?;
        // A chart fixes M only up to a factor, and the one that was taken can leave fractions.
        let factor = self.spelling.chart.then(|| content(&self.matrix.rows().concat()));
        if let Some(factor) = factor.filter(|factor| !factor.is_one()) {
            writeln!(f, "M is {factor} times a matrix of integers with no common factor")?;
        }
        writeln!(f, "column sums          {}", self.matrix.column_sums().iter().format(", "))?;
        let measure = self.determinant.as_ref().map(|_| ("measure of its cone", self.measure()));
        for (name, value) in [("balance β", self.balance())].into_iter().chain(measure) {
            let text = match value {
                None => "none: M has a negative entry".into(),
                Some(value) if value.is_int() => value.to_string(),
                Some(value) if value.to_string().len() > 60 => format!("≈ {}", decimal(&value, 4)),
                Some(value) => format!("{value} ≈ {}", decimal(&value, 4)),
            };
            writeln!(f, "{name:21}{text}")?;
        }
        Ok(())
    }

    fn write_approximations(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(r) = self.reference.filter(|_| !self.approximations.is_empty()) else {
            return Ok(());
        };
        let others = (0..self.matrix.dimension()).filter(|&k| k != r);
        let ratios = others.clone().map(|k| {
            escape::terminal(&match self.spelling.chart {
                true => self.spelling.name(k),
                false => format!("{}/{}", self.spelling.name(k), self.spelling.name(r)),
            })
        });
        let heading = ["column".into()].into_iter().chain(ratios).chain(["error".into()]);
        let lines = self.approximations.iter().map(|a| {
            let fractions = others.clone().map(|k| format!("{}/{}", a.vector[k], a.denominator));
            let error = a.error.as_ref().map_or("not told from 0".into(), |e| decimal(e, 3));
            [(a.column + 1).to_string()].into_iter().chain(fractions).chain([error]).collect()
        });
        writeln!(f, "\napproximations of the start, from the columns of M")?;
        table(f, "  ", [heading.collect()].into_iter().chain(lines))
    }

    fn write_word(&self, f: &mut fmt::Formatter<'_>, word: &Word) -> fmt::Result {
        writeln!(f, "\nsubstitutions, and their duals")?;
        let rules = word.substitutions.iter().enumerate().map(|(k, substitution)| {
            let dual = format!("dual {}", substitution.dual());
            vec![format!("σ{}", k + 1), substitution.to_string(), dual]
        });
        table(f, "  ", rules)?;
        let directive = word.directive.iter().map(|k| format!("σ{}", k + 1));
        writeln!(f, "directive sequence   {}", directive.format(" "))?;
        let (shown, seed) = (word.letters.len(), word.seed + 1);
        writeln!(
            f,
            "\nS-adic word: {shown} of the {} letters of the image of {seed}",
            word.length
        )?;
        writeln!(f, "  {}", word.spelt(self.matrix.dimension()))?;
        writeln!(f, "discrepancy          {:.4}", word.discrepancy)
    }

    fn point_json(&self, index: usize) -> Value {
        let mut point = json!({"node": self.state_name(index), "x": self.coordinates(index)});
        match self.choices.get(index) {
            Some(Choice::Arrow { winner, loser, .. }) => {
                point["winner"] = (winner + 1).into();
                point["loser"] = (loser + 1).into();
            }
            Some(Choice::Case(case)) => point["case"] = (case + 1).into(),
            None => {}
        }
        if let Some(digits) = self.digits.get(index) {
            point["digits"] = strings(digits).into();
        }
        point
    }

    fn word_json(&self, word: &Word) -> Value {
        let rules = word.substitutions.iter().map(|s| json!({"images": s, "dual": s.dual()}));
        json!({
            "seed": word.seed + 1,
            "length": word.length.to_string(),
            "letters": word.spelt(self.matrix.dimension()),
            "discrepancy": word.discrepancy,
            "substitutions": rules.collect_vec(),
            "directive": word.directive.iter().map(|index| index + 1).collect_vec(),
        })
    }
}

fn approximation_json(approximation: &Approximation) -> Value {
    json!({
        "column": approximation.column + 1,
        "vector": strings(&approximation.vector),
        "denominator": approximation.denominator.to_string(),
        "error": approximation.error.as_ref().map(|error| decimal(error, 6)),
    })
}

/// The text of `mcfc run`. With `{:#}` the orbit is cut down to its two ends.
impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_orbit(f)?;
        self.period.iter().try_for_each(|period| self.write_period(f, period))?;
        self.write_matrix(f)?;
        self.write_approximations(f)?;
        match &self.word {
            Some(word) => self.write_word(f, word),
            None if self.word_wanted => writeln!(f, "\nno S-adic word, since {NO_WORD}"),
            None => Ok(()),
        }
    }
}

/// Writes the points one at a time: there may be millions.
struct Points<'a>(&'a Run);

impl Serialize for Points<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq((0..self.0.orbit.len()).map(|index| self.0.point_json(index)))
    }
}

impl Serialize for Run {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let text = |value: Option<Rational>| value.map(|value| value.to_string());
        let approximations = self.approximations.iter().map(approximation_json).collect_vec();
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("orbit", &Points(self))?;
        map.serialize_entry("matrix", &string_rows(&self.matrix))?;
        map.serialize_entry("column_sums", &strings(&self.matrix.column_sums()))?;
        map.serialize_entry("balance", &text(self.balance()))?;
        map.serialize_entry("measure", &text(self.measure()))?;
        map.serialize_entry("steps", &self.choices.len())?;
        map.serialize_entry("stop", &self.stop)?;
        map.serialize_entry("reason", &self.stop.to_string())?;
        map.serialize_entry("precision", &self.precision)?;
        map.serialize_entry("reference", &self.reference.map(|r| r + 1))?;
        map.serialize_entry("approximations", &approximations)?;
        let period = self.period.as_ref();
        map.serialize_entry(
            "period",
            &period.map(|period| json!({"start": period.start, "length": period.length})),
        )?;
        if let Some(period) = period {
            map.serialize_entry("period_matrix", &string_rows(&period.matrix))?;
            map.serialize_entry("period_polynomial", &strings(&period.polynomial()))?;
        }
        if self.word_wanted {
            map.serialize_entry("word", &self.word.as_ref().map(|word| self.word_json(word)))?;
            if self.word.is_none() {
                map.serialize_entry("word_reason", NO_WORD)?;
            }
        }
        map.end()
    }
}
