//! Homogeneous linear inequalities, strict or not, solved exactly and incrementally.
//!
//! By scaling, ⟨a, x⟩ > 0 can be read as ⟨a, x⟩ ≥ 1. The solver is the simplex method without an
//! objective: it holds a vertex and the edges that leave it, and repairs one violated inequality at
//! a time by moving along an edge. Bland's rule of least indices makes that end.

use std::rc::Rc;

use dashu_base::{BitTest, Signed};

use super::vector::{Vector, combine, unit};
use crate::base::budget::{Budget, Spent};
use crate::base::number::Integer;

/// The terms (variable, coefficient) of a linear form.
pub(crate) type Terms = Vec<(usize, Integer)>;

/// A system that grows by variables and inequalities. A clone shares most of its memory.
#[derive(Clone, Debug)]
pub(crate) struct System {
    inequalities: Vec<Rc<Inequality>>,
    /// One for each variable. Each keeps tight every inequality that another one loosens.
    edges: Vec<Edge>,
    /// The vertex: its positive denominator, then the numerator of each variable.
    vertex: Vec<Integer>,
}

#[derive(Debug)]
struct Inequality {
    terms: Terms,
    strict: bool,
}

#[derive(Clone, Debug)]
struct Edge {
    /// Laid out as the vertex is, with 0 for the denominator and for missing entries.
    direction: Rc<[Integer]>,
    /// The tight inequality that it loosens. With none, it may be followed both ways.
    loosens: Option<usize>,
}

impl Inequality {
    /// How far a vertex is above the bound, or how fast that grows along a direction.
    fn slack(&self, vector: &[Integer]) -> Integer {
        let mut sum = if self.strict { -&vector[0] } else { Integer::ZERO };
        for (variable, coefficient) in &self.terms {
            if let Some(entry) = vector.get(variable + 1).filter(|entry| !entry.is_zero()) {
                sum += coefficient * entry;
            }
        }
        sum
    }
}

impl System {
    /// No inequality yet, on variables of any sign.
    pub(crate) fn new(variables: usize) -> Self {
        let mut system =
            Self { inequalities: Vec::new(), edges: Vec::new(), vertex: vec![Integer::ONE] };
        system.add_variables(variables);
        system
    }

    /// Adds variables, and gives the index of the first.
    pub(crate) fn add_variables(&mut self, count: usize) -> usize {
        let first = self.edges.len();
        for place in first + 1..=first + count {
            self.vertex.push(Integer::ZERO);
            self.edges.push(Edge { direction: unit(place + 1, place).into(), loosens: None });
        }
        first
    }

    /// Adds `terms > 0` if `strict`, else `terms ≥ 0`.
    pub(crate) fn require(&mut self, terms: Terms, strict: bool) {
        self.inequalities.push(Rc::new(Inequality { terms, strict }));
    }

    /// Whether there is a solution. If so, [`System::solution`] is one.
    pub(crate) fn solve(&mut self, budget: &mut Budget) -> Result<bool, Spent> {
        let terms: usize = self.inequalities.iter().map(|row| 1 + row.terms.len()).sum();
        loop {
            let words = 1 + self.vertex.iter().map(BitTest::bit_len).max().unwrap_or(0) / 64;
            budget.spend(terms * words)?;
            let violated = |row: &Rc<Inequality>| row.slack(&self.vertex).is_negative();
            let Some(index) = self.inequalities.iter().position(violated) else { return Ok(true) };
            let Some(work) = self.repair(index) else { return Ok(false) };
            budget.spend(work * words * words)?;
        }
    }

    /// The value of each variable.
    pub(crate) fn solution(&self) -> &[Integer] {
        &self.vertex[1..]
    }

    /// Moves to a vertex where the inequality is tight, and tells the work that took. If no edge
    /// improves it, it contradicts the tight ones.
    fn repair(&mut self, index: usize) -> Option<usize> {
        let row = &self.inequalities[index];
        let rates: Vec<_> = self.edges.iter().map(|edge| row.slack(&edge.direction)).collect();
        let improves = |&k: &usize| match self.edges[k].loosens {
            Some(_) => rates[k] > Integer::ZERO,
            None => !rates[k].is_zero(),
        };
        let chosen = (0..rates.len()).filter(improves).min_by_key(|&k| self.edges[k].loosens)?;
        let (mut rate, mut direction) =
            (rates[chosen].clone(), self.edges[chosen].direction.clone());
        if rate.is_negative() {
            (rate, direction) = (-rate, direction.iter().map(|entry| -entry).collect());
        }
        self.vertex = combine(&rate, &self.vertex, &row.slack(&self.vertex), &direction);
        let mut work = rates.len() * row.terms.len();
        for (k, (edge, own)) in self.edges.iter_mut().zip(&rates).enumerate() {
            if k != chosen && !own.is_zero() {
                edge.direction = combine(&rate, &edge.direction, own, &direction).into();
                work += edge.direction.len();
            }
        }
        self.edges[chosen] = Edge { direction, loosens: Some(index) };
        Some(work)
    }
}

/// Whether ⟨form, x⟩ > 0 somewhere on the cone where ⟨row, x⟩ ≥ 0 for each row.
pub(crate) fn is_attained(
    rows: &[Vector],
    form: &Vector,
    budget: &mut Budget,
) -> Result<bool, Spent> {
    attained(rows, form, budget).map(|point| point.is_some())
}

/// A point that shows it.
pub(crate) fn attained(
    rows: &[Vector],
    form: &Vector,
    budget: &mut Budget,
) -> Result<Option<Vector>, Spent> {
    budget.spend(form.len().pow(2))?;
    let terms = |row: &Vector| row.iter().cloned().enumerate().filter(|t| !t.1.is_zero()).collect();
    let mut system = System::new(form.len());
    system.require(terms(form), true);
    rows.iter().for_each(|row| system.require(terms(row), false));
    Ok(system.solve(budget)?.then(|| system.solution().to_vec()))
}
