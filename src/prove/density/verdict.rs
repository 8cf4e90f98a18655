//! What the test of a density says.

use std::fmt;

use serde::{Serialize, Serializer};
use serde_json::json;

use super::scaling::WrongDegree;
use crate::base::escape;
use crate::base::notation::{decimal, strings, tuple};
use crate::base::number::Rational;
use crate::model::orbit::Point;

/// How a density passed the transfer-operator equation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Evidence {
    /// The two sides are the same rational function: a proof.
    Identity,
    /// The sides were too large to expand. They are exactly equal at random points: not a proof.
    RandomPoints {
        /// How many, over all nodes or cells.
        points: usize,
        /// The seed that drew them.
        #[serde(serialize_with = "as_text")]
        seed: u64,
    },
    /// A series does not telescope. At random points the density lies within rigorous bounds on its
    /// sum: not a proof.
    Enclosure {
        /// How many, over all nodes or cells.
        points: usize,
        /// The fewest significant digits to which the bounds agree.
        digits: usize,
        /// The seed that drew the points.
        #[serde(serialize_with = "as_text")]
        seed: u64,
    },
}

impl Evidence {
    /// The evidence for the sum of two densities: the weaker kind, with the points of both.
    pub(super) fn and(self, other: Self) -> Self {
        use Evidence::{Enclosure, Identity, RandomPoints};
        match (self, other) {
            (Identity, evidence) | (evidence, Identity) => evidence,
            (RandomPoints { points, seed }, RandomPoints { points: more, .. }) => {
                RandomPoints { points: points + more, seed }
            }
            (Enclosure { points, digits, seed }, RandomPoints { points: more, .. })
            | (RandomPoints { points: more, .. }, Enclosure { points, digits, seed }) => {
                Enclosure { points: points + more, digits, seed }
            }
            (Enclosure { points, digits, seed }, Enclosure { points: more, digits: own, .. }) => {
                Enclosure { points: points + more, digits: digits.min(own), seed }
            }
        }
    }
}

fn as_text<S: Serializer>(seed: &u64, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(seed)
}

impl fmt::Display for Evidence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the transfer-operator equation holds ")?;
        match self {
            Self::Identity => write!(f, "as an identity of rational functions"),
            Self::RandomPoints { points, seed } => write!(
                f,
                "exactly at {points} random points (seed {seed}); this is a test, not a proof"
            ),
            Self::Enclosure { points, digits, seed } => write!(
                f,
                "to {digits} digits at {points} random points (seed {seed}), by rigorous bounds on its series; this is a test, not a proof"
            ),
        }
    }
}

/// What is wrong with a claimed density at a point.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flaw {
    /// The transfer operator changes its value.
    Unequal {
        /// The value of the claim.
        value: Rational,
        /// The sum over the inverse branches.
        transferred: Rational,
    },
    /// Bounds on a series show that the transfer operator changes its value.
    Outside {
        /// The value of the claim.
        value: Rational,
        /// The sum over the inverse branches is at least this, unless the claim is negative somewhere.
        low: Rational,
        /// It is at most this, if all branches were bounded.
        high: Option<Rational>,
    },
    /// The series of the transfer operator diverges.
    Diverges,
    /// It has this negative value.
    Negative(Rational),
    /// It is 0 here, and wherever else it was tried.
    Zero,
    /// It divides by 0, at a point drawn from a large range or at a preimage of it.
    Undefined,
}

/// A point that shows a claim to be no invariant density.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counterexample {
    /// The point.
    pub point: Point,
    /// The label of its node, in a graph.
    pub label: Option<String>,
    /// What is wrong there.
    pub flaw: Flaw,
    /// The likely cause, if the claim does not scale as a density does.
    pub(super) degree: Option<WrongDegree>,
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let brief = |value: &Rational| match value.to_string() {
            exact if exact.len() <= 40 => exact,
            _ => format!("about {}", decimal(value, 20)),
        };
        write!(f, "at x = {}", tuple(&self.point.x))?;
        if let Some(label) = &self.label {
            write!(f, " on node {}", escape::terminal(label))?;
        }
        match &self.flaw {
            Flaw::Unequal { value, transferred } => {
                let (value, transferred) = (brief(value), brief(transferred));
                write!(f, " it is {value}, but the transfer operator gives {transferred}")
            }
            Flaw::Outside { value, low, high } => {
                let (side, bound) = match high {
                    Some(high) if high < value => ("most", high),
                    _ => ("least", low),
                };
                let [value, bound] = [value, bound].map(|number| decimal(number, 20));
                write!(
                    f,
                    " it is about {value}, but the transfer operator gives at {side} about {bound}"
                )
            }
            Flaw::Diverges => write!(f, " the series of the transfer operator diverges"),
            Flaw::Negative(value) => write!(f, " it is negative: {}", brief(value)),
            Flaw::Zero => write!(f, " it is 0, as at every point tried"),
            Flaw::Undefined => write!(f, " the equation divides by 0"),
        }?;
        self.degree.map_or(Ok(()), |degree| write!(f, "; {degree}"))
    }
}

/// Whether a claimed density is invariant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It passes.
    Holds(Evidence),
    /// It does not.
    Fails(Counterexample),
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Holds(evidence) => write!(f, "the claim passes: {evidence}"),
            Self::Fails(counterexample) => write!(f, "the claim fails: {counterexample}"),
        }
    }
}

impl Serialize for Verdict {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let reason = self.to_string();
        let Counterexample { point, label, flaw, .. } = match self {
            Self::Fails(counterexample) => counterexample,
            Self::Holds(evidence) => {
                let passed = json!({"passes": true, "reason": reason, "evidence": evidence});
                return passed.serialize(serializer);
            }
        };
        let (value, transferred) = match flaw {
            Flaw::Unequal { value, transferred } => (Some(value), Some(transferred)),
            Flaw::Negative(value) | Flaw::Outside { value, .. } => (Some(value), None),
            Flaw::Zero => (Some(&Rational::ZERO), None),
            Flaw::Undefined | Flaw::Diverges => (None, None),
        };
        let [value, transferred] = [value, transferred].map(|v| v.map(Rational::to_string));
        let witness = json!({"node": label, "x": strings(&point.x), "value": value, "transferred": transferred});
        json!({"passes": false, "reason": reason, "witness": witness}).serialize(serializer)
    }
}
