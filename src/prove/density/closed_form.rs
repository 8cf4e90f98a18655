//! A density that has been found, as text, LaTeX, JSON and numbers.

use std::fmt;

use itertools::Itertools;
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::entropy::Integral;
use super::fraction::Fraction;
use super::notation::{Notation, display_lines};
use super::term::{Term, form_value};
use super::verdict::Evidence;
use crate::Rational;
use crate::base::escape;
use crate::base::notation::{listed, strings};
use crate::model::cone::{Cone, Vector, fractions};
use crate::model::graph::NodeId;
use crate::model::map::Spelling;

/// An invariant density on the cone, up to a constant. It is homogeneous of degree −d, so on the
/// simplex it is also the density of the normalized map.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Density {
    /// One for each node of a graph. A map's density is the sum of its parts, and there is just one
    /// if every branch is onto.
    pub parts: Vec<Part>,
    /// How it passed the transfer-operator equation.
    pub evidence: Evidence,
    /// Whether it lives on a map's absorbing cone, and is 0 on the rest of the domain.
    pub absorbing: bool,
    /// Whether its integral on the simplex is finite, if that is decided.
    pub finite: Option<bool>,
    /// Of the map on the simplex, per step, if the measure is finite and the budget allows.
    pub entropy: Option<Integral>,
    /// The first Lyapunov exponent, likewise.
    pub theta1: Option<Integral>,
}

/// The density at one node, or on one cone.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Part {
    /// The node, which is 0 for a map.
    pub node: NodeId,
    /// The label of the node, in a graph.
    pub label: Option<String>,
    /// The formula is the sum of these. In a chart, the last entry of a form is its constant.
    pub terms: Vec<Term>,
    pub(super) cone: Cone,
    /// The rows of `cone` that do not hold on the whole of the algorithm's cone.
    pub(super) conditions: Vec<Vector>,
    /// The same sum in its shortest form.
    pub(super) shown: Vec<Fraction>,
    /// A point inside `cone`.
    pub(super) centre: Vec<Rational>,
    pub(super) spelling: Spelling,
}

impl Part {
    /// The formula, as [`test_claim`](super::test_claim) reads it.
    pub fn text(&self) -> String {
        Notation::Text(&self.spelling).sum(&self.shown)
    }

    /// The formula, for LaTeX's math mode.
    pub fn latex(&self) -> String {
        Notation::Latex(&self.spelling).sum(&self.shown)
    }

    /// Its node, as `at` names it, and its conditions. `None` if it has neither.
    pub(crate) fn place(&self, at: impl FnOnce(&str) -> String) -> Option<String> {
        let inside = (!self.conditions.is_empty())
            .then(|| format!("where {}", self.conditions().join(" and ")));
        self.label.as_deref().map(at).into_iter().chain(inside).reduce(|a, b| format!("{a}, {b}"))
    }

    /// The inequalities that say where this part of a map's density applies, if not everywhere.
    pub fn conditions(&self) -> Vec<String> {
        self.conditions.iter().map(|row| self.spelling.inequality(&fractions(row))).collect()
    }

    fn json(&self) -> Value {
        let terms = self.terms.iter().map(|term| {
            let forms = term.forms.iter().map(|form| strings(form)).collect_vec();
            json!({"coefficient": term.coefficient.to_string(), "forms": forms})
        });
        json!({
            "node": self.label,
            "where": self.conditions(),
            "text": self.text(),
            "latex": self.latex(),
            "terms": terms.collect_vec(),
        })
    }
}

impl Density {
    fn is_in_chart(&self) -> bool {
        self.parts.iter().take(1).any(|part| part.spelling.chart)
    }

    /// The value at a point. It is 0 outside the cone on which the density lives.
    pub fn value(&self, node: NodeId, x: &[f64]) -> f64 {
        let lifted = self.is_in_chart().then(|| [x, &[1.0]].concat());
        let x = lifted.as_deref().unwrap_or(x);
        let from = self.parts.partition_point(|part| part.node < node);
        let parts = self.parts[from..].iter().take_while(|part| part.node == node);
        let inside = |part: &&Part| part.cone.rows().iter().all(|row| form_value(row, x) >= 0.0);
        let terms = parts.filter(inside).flat_map(|part| &part.terms);
        terms.fold(0.0, |sum, term| sum + term.value(x))
    }

    /// Displayed formulas that fit on a page, for LaTeX with amsmath.
    pub fn latex(&self) -> String {
        let display = |(k, part): (usize, &Part)| {
            let in_math = |text: &String| {
                if !part.spelling.names.is_empty() {
                    return escape::latex_paragraph(text);
                }
                let text = text.replace("<=", "\\le").replace('*', "");
                format!("${}$", text.replace('[', "_{").replace(']', "}"))
            };
            let place = match (&part.label, part.conditions()) {
                (Some(label), conditions) if self.parts.len() > 1 => {
                    let inside = (!conditions.is_empty())
                        .then(|| format!(", where {}", listed(conditions.iter().map(in_math))));
                    Some(format!(
                        "At the node {}{}:",
                        escape::latex_paragraph(label),
                        inside.unwrap_or_default()
                    ))
                }
                (_, conditions) if conditions.is_empty() => None,
                (_, conditions) => {
                    Some(format!("Where {}:", listed(conditions.iter().map(in_math))))
                }
            };
            let place = place.map(|place| format!("\\noindent{{\\raggedright {place}\\par}}\n"));
            let is_summand = self.parts.len() > 1 && part.label.is_none();
            let name = if is_summand { format!("f_{{{}}}", k + 1) } else { "f".into() };
            let sum = display_lines(&part.shown, &part.spelling)
                .join(" \\displaybreak[0]\\\\\n    &\\quad ");
            let place = place.unwrap_or_default();
            format!("{place}\\begin{{align*}}\n  {name}(x) &= {sum}\n\\end{{align*}}\n")
        };
        let displays = self.parts.iter().enumerate().map(display).join("");
        format!("% {}\n% Needs \\usepackage{{amsmath}}.\n{displays}", self.heading())
    }

    /// Whether the measure is finite, with its integrals.
    pub(crate) fn size(&self) -> String {
        match (self.finite, self.entropy.zip(self.theta1)) {
            (_, Some((entropy, theta1))) => {
                format!(
                    "the measure is finite; by integration, the entropy is {entropy} and θ₁ is {theta1}"
                )
            }
            (Some(true), _) => "the measure is finite; its entropy needs a larger budget".into(),
            (Some(false), _) => "the measure is infinite".into(),
            (None, _) => "whether the measure is finite is not decided".into(),
        }
    }

    pub(crate) fn heading(&self) -> String {
        let cone = match (self.absorbing, self.is_in_chart()) {
            (true, true) => "absorbing part of the domain",
            (true, false) => "absorbing cone",
            (false, true) => "domain",
            (false, false) => "cone",
        };
        let pieces = self.parts.iter().tuple_windows().any(|(a, b)| a.node == b.node);
        let sum = if pieces { ": the sum of these, each where it applies" } else { "" };
        format!("invariant density on the {cone}, up to a constant{sum}")
    }
}

impl fmt::Display for Density {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.heading())?;
        for part in &self.parts {
            let is_whole = self.parts.len() == 1 && part.conditions.is_empty();
            let place = (!is_whole).then(|| {
                let place = part.place(|label| format!("node {}", escape::terminal(label)));
                place.unwrap_or_else(|| "everywhere".into())
            });
            let indent = if place.is_some() { "    " } else { "  " };
            place.iter().try_for_each(|place| writeln!(f, "  {place}"))?;
            for line in Notation::Text(&part.spelling).lines(&part.shown) {
                writeln!(f, "{indent}{line}")?;
            }
        }
        writeln!(f, "{}", self.evidence)?;
        writeln!(f, "{}", self.size())
    }
}

impl Serialize for Density {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let parts = self.parts.iter().map(Part::json).collect_vec();
        json!({"parts": parts, "absorbing": self.absorbing, "chart": self.is_in_chart(), "evidence": self.evidence, "finite": self.finite, "entropy": self.entropy, "theta1": self.theta1})
            .serialize(serializer)
    }
}
