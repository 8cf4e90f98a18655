//! A density that has been found.

use super::entropy::Integral;
use super::fraction::Fraction;
use super::notation::Notation;
use super::search::NoDensity;
use super::term::{Term, form_value};
use super::verdict::Evidence;
use crate::Rational;
use crate::model::cone::{Cone, Vector, fractions};
use crate::model::graph::NodeId;
use crate::model::map::Spelling;
use crate::model::orbit::formula::Formula;

/// An invariant density on the cone. It is homogeneous of degree −d, so on the simplex it is also
/// the density of the normalized map.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Density {
    /// One for each node of a graph. A map's density is the sum of its parts, and there is just one
    /// if every branch is onto. With several components it is one combination of their densities.
    pub parts: Vec<Part>,
    /// The invariant components of the algorithm, at least one. Each has a density of its own.
    pub components: Vec<Component>,
    /// False if the images of the cones repeat only on these components, so that there may be others.
    /// Nothing is then said of the whole, unless one of these settles it.
    pub complete: bool,
    /// True if there is one component and it is ergodic, so that its density is unique up to a
    /// constant. False if several components have densities. Otherwise it is not decided.
    pub unique: Option<bool>,
    /// How it passed the transfer-operator equation.
    pub evidence: Evidence,
    /// Whether it lives on a map's absorbing cone, and is 0 on the rest of the domain.
    pub absorbing: bool,
    /// Whether its integral on the simplex is finite, if that is decided. One infinite component
    /// makes it infinite.
    pub finite: Option<bool>,
    /// The entropy of the map on the simplex, per step, if every component has this one.
    pub entropy: Option<Integral>,
    /// The first Lyapunov exponent, likewise.
    pub theta1: Option<Integral>,
}

/// A union of cones that no step leaves, and the invariant density on it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Component {
    /// The density is the sum of these. There are none if it is `missing`.
    pub parts: Vec<Part>,
    /// Why no density was found here, if none was.
    pub missing: Option<NoDensity>,
    /// Whether its integral on the simplex is finite, if that is decided.
    pub finite: Option<bool>,
    /// Whether the measure is proved to be finite and ergodic, with the branches as a generator.
    pub ergodic: bool,
    /// Whether a set of positive measure comes to a point with no case. The density then describes a
    /// steady flow into that gap, and not where orbits spend their time.
    pub ends: bool,
    /// The entropy of the map on the simplex, per step, if it is `ergodic` and the budget allows.
    pub entropy: Option<Integral>,
    /// The first Lyapunov exponent, likewise.
    pub theta1: Option<Integral>,
    /// If the density is `missing`, a part without terms on each of its cones.
    pub(super) cones: Vec<Part>,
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

    /// The inequalities that say where this part of a map's density applies, if not everywhere.
    pub fn conditions(&self) -> Vec<String> {
        self.conditions.iter().map(|row| self.spelling.inequality(&fractions(row))).collect()
    }

    pub(super) fn formula(&self) -> Formula {
        Formula::Sum(self.shown.iter().map(Fraction::formula).collect())
    }
}

impl Density {
    /// The value at a point. It is 0 outside the cone on which the density lives.
    pub fn value(&self, node: NodeId, x: &[f64]) -> f64 {
        value(&self.parts, node, x)
    }
}

impl Component {
    /// The value of its density at a point. It is 0 outside the component.
    pub fn value(&self, node: NodeId, x: &[f64]) -> f64 {
        value(&self.parts, node, x)
    }
}

pub(super) fn is_in_chart(parts: &[Part]) -> bool {
    parts.first().is_some_and(|part| part.spelling.chart)
}

/// The parts are sorted by node.
fn value(parts: &[Part], node: NodeId, x: &[f64]) -> f64 {
    let lifted = is_in_chart(parts).then(|| [x, &[1.0]].concat());
    let x = lifted.as_deref().unwrap_or(x);
    let from = parts.partition_point(|part| part.node < node);
    let parts = parts[from..].iter().take_while(|part| part.node == node);
    let inside = |part: &&Part| part.cone.rows().iter().all(|row| form_value(row, x) >= 0.0);
    let terms = parts.filter(inside).flat_map(|part| &part.terms);
    terms.fold(0.0, |sum, term| sum + term.value(x))
}
