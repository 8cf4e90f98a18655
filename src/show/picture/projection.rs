//! Which coordinates a picture shows, and what it calls them.
//!
//! The point (x, y) of a chart is drawn as the ray (x, y, 1 − x − y), and x as (x, 1 − x). So the
//! geometry of the simplex serves charts too, and Lebesgue measure stays uniform on the page.

use itertools::Itertools;

use super::canvas::chart::Axis;
use super::polygon::Polygon;
use super::request::{DrawError, Options};
use super::simplex::{self, Ray, Triangle};
use crate::base::matrix::{add_multiple, dot};
use crate::base::notation::{indexed, tuple};
use crate::model::cone::fractions;
use crate::model::graph::{Letter, NodeId};
use crate::{Algorithm, Matrix, Rational};

/// The two or three coordinates that are drawn. For a chart, the last of them is the denominator.
pub(super) struct Projection<'a> {
    algorithm: &'a Algorithm,
    pub letters: Vec<Letter>,
    /// For each state of a chart, the forms that give a ray.
    forms: Vec<Vec<Vec<f64>>>,
}

impl<'a> Projection<'a> {
    pub fn new(algorithm: &'a Algorithm, options: &Options) -> Result<Self, DrawError> {
        let Some(mut letters) = options.coordinates.clone() else {
            return Ok(Self::first(algorithm));
        };
        let chart = algorithm.spelling().chart;
        let count = if chart { algorithm.coordinates().len() } else { algorithm.dimension() };
        let exist = letters.iter().all(|&letter| usize::from(letter) < count);
        letters.extend(chart.then_some(count as Letter));
        if !(exist
            && (2..=algorithm.dimension().min(3)).contains(&letters.len())
            && letters.iter().all_unique())
        {
            let many = if chart { "one or two" } else { "two or three" };
            return Err(DrawError::Request(format!(
                "the coordinates must be {many} different numbers between 1 and {count}"
            )));
        }
        Ok(Self::on(algorithm, letters))
    }

    /// On the first coordinates, as many as can be drawn.
    pub fn first(algorithm: &'a Algorithm) -> Self {
        let count = algorithm.dimension().min(3);
        let mut letters = (0..count as Letter).collect_vec();
        if algorithm.spelling().chart {
            letters[count - 1] = algorithm.coordinates().len() as Letter;
        }
        Self::on(algorithm, letters)
    }

    fn on(algorithm: &'a Algorithm, letters: Vec<Letter>) -> Self {
        let plain = Self { algorithm, letters, forms: Vec::new() };
        let rounded =
            |form: &Vec<Rational>| form.iter().map(|entry| entry.to_f64().value()).collect();
        let states = algorithm.states().filter(|_| plain.is_chart());
        Self {
            forms: states.map(|state| plain.exact(state).iter().map(rounded).collect()).collect(),
            ..plain
        }
    }

    pub fn is_chart(&self) -> bool {
        self.algorithm.spelling().chart
    }

    /// The forms that give the ray of a point.
    pub fn exact(&self, state: NodeId) -> Vec<Vec<Rational>> {
        let all = match self.algorithm.frame(state).filter(|_| self.is_chart()) {
            Some(frame) => frame.written(),
            None => Matrix::identity(self.algorithm.dimension()).rows().to_vec(),
        };
        let mut forms =
            self.letters.iter().map(|&letter| all[usize::from(letter)].clone()).collect_vec();
        if let Some((last, others)) = forms.split_last_mut().filter(|_| self.is_chart()) {
            others.iter().for_each(|other| add_multiple(last, &Rational::NEG_ONE, other));
        }
        forms
    }

    #[inline]
    pub fn of(&self, state: NodeId, x: &[f64]) -> Ray {
        let value = |form: &Vec<f64>| form.iter().zip(x).map(|(a, x)| a * x).sum();
        match self.forms.get(state as usize) {
            Some(forms) => [0, 1, 2].map(|k| forms.get(k).map_or(0.0, value)),
            None => self.of_dual(x),
        }
    }

    #[inline]
    pub fn of_dual(&self, a: &[f64]) -> Ray {
        [0, 1, 2].map(|k| {
            self.letters.get(k).map_or(0.0, |&letter| a[usize::from(letter).min(a.len() - 1)])
        })
    }

    /// The hull of the domains of some states, or of the cones where orbits end up in them. It is
    /// all of the simplex if they have too many rays.
    pub fn domain(&self, states: &[NodeId], recurrent: bool) -> Polygon {
        let mut all = Vec::new();
        for &state in states {
            let cone = if recurrent {
                self.algorithm.recurrent(state)
            } else {
                self.algorithm.domain(state)
            };
            let (Some(rays), forms) = (cone.extreme_rays(4096), self.exact(state)) else {
                return Polygon::simplex();
            };
            all.extend(
                rays.iter()
                    .map(|ray| forms.iter().map(|form| dot(form, &fractions(ray))).collect()),
            );
        }
        Polygon::spanned(all)
    }

    pub fn triangle(&self, domain: &Polygon, side: f64) -> Triangle {
        Triangle::new(domain, side, self.is_chart())
    }

    /// A corner in a state, as the spec would write it, if doubles hold it exactly.
    pub fn spell(&self, state: NodeId, ray: Ray) -> Option<String> {
        let mut corner = simplex::integers(&ray[..self.letters.len()])?;
        if self.is_chart() {
            let sum = corner.iter().fold(Rational::ZERO, |sum, entry| sum + entry);
            *corner.last_mut()? = sum;
            return Some(self.algorithm.spelling().point(&corner));
        }
        let frame = self.algorithm.frame(state).filter(|_| self.is_whole());
        Some(tuple(frame.map(|frame| frame.outward(&corner)).unwrap_or(corner)))
    }

    /// What each of the letters is called in the vector `symbol`, which is `x` or its dual `a`.
    fn names(&self, symbol: &str) -> Vec<String> {
        let spelling = self.algorithm.spelling();
        let shown = self.letters.len() - usize::from(self.is_chart() && symbol == "x");
        let name = |&letter: &Letter| match (usize::from(letter), self.algorithm.frame(0)) {
            (k, _) if symbol != "x" => indexed(symbol, k),
            (k, Some(frame)) if !self.is_chart() => {
                let agrees = |state| {
                    self.algorithm.frame(state).is_some_and(|own| own.kept()[k] == frame.kept()[k])
                };
                match self.algorithm.states().all(agrees) {
                    true => spelling.linear(&frame.kept()[k]),
                    false => indexed("u", k),
                }
            }
            (k, _) => spelling.names.get(k).cloned().unwrap_or_else(|| indexed("x", k)),
        };
        self.letters[..shown].iter().map(name).collect()
    }

    /// `(x₁, x₂, x₄)` for the vector called `symbol`, or just `x` if that is all of it in order.
    pub fn name(&self, symbol: &str) -> String {
        match &self.names(symbol)[..] {
            [only] => only.clone(),
            _ if self.is_whole()
                && (symbol != "x" || self.algorithm.spelling().names.is_empty()) =>
            {
                symbol.into()
            }
            names => tuple(names),
        }
    }

    /// The axis of [`simplex::position`] for the vector called `symbol`.
    pub fn interval(&self, symbol: &str, [low, high]: [f64; 2]) -> Axis {
        let label = match &self.names(symbol)[..] {
            [a, b] if a.contains(' ') => format!("({a}) / ({a} + {b})"),
            [a, b] => format!("{a} / ({a} + {b})"),
            names => names.concat(),
        };
        Axis::linear(label, low, high)
    }

    /// Says what the dual vector is dual to, if that is not the point as it is written.
    pub fn dual_note(&self, state: NodeId) -> Option<String> {
        let frame = self.algorithm.frame(state)?;
        Some(format!(
            "The vector a is dual to {}.",
            tuple(frame.kept().iter().map(|row| self.algorithm.spelling().linear(row)))
        ))
    }

    pub fn is_whole(&self) -> bool {
        let all = self.algorithm.dimension();
        if self.is_chart() {
            self.letters.len() == all
        } else {
            self.letters.iter().copied().eq(0..all as Letter)
        }
    }
}
