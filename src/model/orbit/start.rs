//! Where an orbit begins, and why it cannot.

use std::ops::Range;

use itertools::Itertools;

use super::basis::{Basis, Undecided};
use super::exact_point::ExactPoint;
use super::formula::{Formula, FormulaError};
use crate::base::number::Rational;
use crate::model::cone::{fractions, negated};
use crate::model::graph::NodeId;
use crate::model::map::{Oracle, Spelling};
use crate::{Algorithm, base::spelling};

/// Why an algorithm cannot start from a point.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StartError {
    /// A coordinate cannot be read, or has no value.
    #[error(transparent)]
    Formula(#[from] FormulaError),
    /// Too few coordinates, or too many.
    #[error(
        "the start has the wrong length: the algorithm has {dimension} coordinates, not {given}"
    )]
    Length {
        /// How many the start has.
        given: usize,
        /// How many the algorithm has.
        dimension: usize,
    },
    /// This coordinate, counted from 0, is negative.
    #[error("x[{}] of the start is negative", .0 + 1)]
    Negative(usize),
    /// The start breaks this inequality of a map's domain.
    #[error("the start is outside the domain, which needs {0}")]
    Domain(String),
    /// The start lies so close to the edge of the domain that the precision cannot tell the side.
    #[error("cannot tell whether the start is in the domain: it is on the edge or very near it")]
    Undecided,
    /// No node, or more than one, answers to a name or an index.
    #[error("{0}")]
    Node(String),
}

impl From<Undecided> for StartError {
    fn from(_: Undecided) -> Self {
        Self::Undecided
    }
}

/// A point with rational or real coordinates, and the node at which it starts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Start {
    pub(crate) coordinates: Vec<(Formula, Range<usize>)>,
    pub(crate) node: NodeId,
}

impl From<Vec<Rational>> for Start {
    fn from(x: Vec<Rational>) -> Self {
        Self { coordinates: x.into_iter().map(|x| (Formula::Number(x), 0..0)).collect(), node: 0 }
    }
}

impl Start {
    /// Starts at `node` instead of the first node. See [`find_node`].
    pub fn at(self, node: NodeId) -> Self {
        Self { node, ..self }
    }

    /// The start as an exact point, if it is in the domain of `algorithm`.
    pub(super) fn exact_point(
        &self,
        algorithm: &Algorithm,
        most_bits: usize,
    ) -> Result<ExactPoint, StartError> {
        check_shape(algorithm, self.node, self.coordinates.len())?;
        let d = algorithm.dimension();
        let mut parts = vec![lifted(algorithm, vec![Rational::ZERO; self.coordinates.len()])];
        let (mut irrationals, mut spans) = (Vec::new(), Vec::new());
        for (k, (formula, span)) in self.coordinates.iter().enumerate() {
            for (coefficient, term) in linear_terms(formula) {
                let index = term.map_or(0, |term| {
                    1 + irrationals.iter().position(|known| *known == term).unwrap_or_else(|| {
                        irrationals.push(term);
                        spans.push(span.clone());
                        parts.push(vec![Rational::ZERO; d]);
                        spans.len() - 1
                    })
                });
                parts[index][k] += coefficient;
            }
        }
        let basis = Basis::new(irrationals, most_bits)
            .map_err(|(index, error)| FormulaError::new(spans[index].clone(), error.cause()))?;
        let mut exact = ExactPoint { parts, basis };
        check_domain(algorithm, self.node, &mut exact)?;
        Ok(exact)
    }
}

/// A formula as a sum of multiples of 1, written `None`, and of other numbers. Equal terms then
/// cancel exactly, which settles ties such as that of 2π with π + π.
fn linear_terms(formula: &Formula) -> Vec<(Rational, Option<Formula>)> {
    match formula {
        Formula::Number(value) => vec![(value.clone(), None)],
        Formula::Sum(terms) => terms.iter().flat_map(linear_terms).collect(),
        Formula::Product(factors) => match &factors[..] {
            [Formula::Number(scale), factor] => {
                linear_terms(factor).into_iter().map(|(c, term)| (c * scale, term)).collect()
            }
            [Formula::Number(scale), rest @ ..] => {
                vec![(scale.clone(), Some(Formula::Product(rest.to_vec())))]
            }
            _ => vec![(Rational::ONE, Some(formula.clone()))],
        },
        _ => vec![(Rational::ONE, Some(formula.clone()))],
    }
}

/// The homogeneous coordinates of a point: in a chart they end with 1.
pub(super) fn lifted(algorithm: &Algorithm, mut x: Vec<Rational>) -> Vec<Rational> {
    x.extend(algorithm.spelling().chart.then_some(Rational::ONE));
    x
}

pub(super) fn check_shape(
    algorithm: &Algorithm,
    node: NodeId,
    given: usize,
) -> Result<(), StartError> {
    let dimension = algorithm.dimension() - usize::from(algorithm.spelling().chart);
    if given != dimension {
        return Err(StartError::Length { given, dimension });
    }
    if !algorithm.states().contains(&node) {
        return Err(StartError::Node(format!("there is no node with the index {node}")));
    }
    Ok(())
}

pub(super) fn check_domain(
    algorithm: &Algorithm,
    state: NodeId,
    exact: &mut ExactPoint,
) -> Result<(), StartError> {
    let (spelling, domain) = (algorithm.spelling(), algorithm.domain(state));
    // A spec that names its coordinates hears of a negative one by its name, below.
    let is_plain = algorithm.lies_in_positive_cone() && *spelling == Spelling::default();
    for k in (0..exact.dimension()).filter(|_| is_plain) {
        if exact.sign_of(|x| x[k].clone())?.is_lt() {
            return Err(StartError::Negative(k));
        }
    }
    for row in domain.rows() {
        if exact.sign(&fractions(row))?.is_lt() {
            let sign = if domain.rows().contains(&negated(row)) { "==" } else { "<=" };
            return Err(StartError::Domain(
                spelling.inequality(&fractions(row)).replace("<=", sign),
            ));
        }
    }
    Ok(())
}

/// The node with this ω, or with this full label such as `(1, 3, middle)`; or the state of a map.
pub fn find_node(algorithm: &Algorithm, name: &str) -> Result<NodeId, StartError> {
    let Some(graph) = algorithm.as_graph() else {
        let names = algorithm.states().filter_map(|state| algorithm.name(state));
        return match names.clone().position(|known| spelling::is_same(&known, name)) {
            Some(state) => Ok(state as NodeId),
            None if algorithm.name(0).is_none() => {
                Err(StartError::Node("a map has no nodes to start from".into()))
            }
            None => Err(StartError::Node(format!(
                "there is no state `{name}`: {}",
                spelling::hint(name, names)
            ))),
        };
    };
    let named = |omega: &str, letters: Option<[u8; 2]>| -> Vec<NodeId> {
        let compares = |&node: &NodeId| letters.is_none_or(|pair| graph.letters(node) == pair);
        let alike = graph.nodes().filter(compares);
        let alike = alike.filter(|&node| spelling::is_same(&graph.omega(node), omega));
        let (exact, others): (Vec<_>, Vec<_>) = alike.partition(|&node| graph.omega(node) == omega);
        if exact.is_empty() { others } else { exact }
    };
    let mut found = named(name, None);
    if found.is_empty()
        && let Some((letters, omega)) = split_label(name)
    {
        let spellings = [omega, omega.trim(), omega.trim().trim_matches('"')];
        found = spellings.iter().flat_map(|omega| named(omega, Some(letters))).take(1).collect();
    }
    if found.is_empty() {
        // A permutation is as often written `(2 4 3 1)` or `2,4,3,1`.
        found = named(&name.split(['(', ')', ',', ' ']).filter(|s| !s.is_empty()).join(" "), None);
    }
    Err(StartError::Node(match found[..] {
        [node] => return Ok(node),
        [] => {
            let hint = spelling::hint(name, graph.nodes().map(|node| graph.omega(node)));
            format!("there is no node `{name}`: {hint}")
        }
        _ => {
            let labels = found.iter().take(8).map(|&node| graph.label(node)).join(", ");
            format!("several nodes have the ω `{name}`, so give a full label: {labels}")
        }
    }))
}

fn split_label(label: &str) -> Option<([u8; 2], &str)> {
    let label = label.trim();
    let inner = label.strip_prefix(['(', '[']).and_then(|rest| rest.strip_suffix([')', ']']));
    let (i, j, omega) = inner.unwrap_or(label).splitn(3, ',').collect_tuple()?;
    let letter = |text: &str| text.trim().parse::<u8>().ok()?.checked_sub(1);
    Some(([letter(i)?, letter(j)?], omega.strip_prefix(' ').unwrap_or(omega)))
}
