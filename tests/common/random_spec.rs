//! Random charts and maps with states, as text and as trees that are evaluated as they stand.
//!
//! The including module has `Rational` in scope.

use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::Rational;

#[derive(Clone)]
enum Term {
    Number(Rational),
    Coordinate(usize),
    Operator(Box<Term>, &'static str, Box<Term>),
    Call(&'static str, Box<Term>),
}

use Term::{Coordinate, Number};

fn fraction(above: i64, below: i64) -> Term {
    Number(Rational::from(above) / Rational::from(below))
}

impl Term {
    fn with(&self, operator: &'static str, other: &Self) -> Self {
        Self::Operator(self.clone().into(), operator, other.clone().into())
    }

    fn under(&self, function: &'static str) -> Self {
        Self::Call(function, self.clone().into())
    }

    fn text(&self) -> String {
        match self {
            Number(value) => format!("({value})"),
            Coordinate(k) => ["x", "y", "z"][*k].into(),
            Self::Operator(a, operator, b) => format!("({} {operator} {})", a.text(), b.text()),
            Self::Call(function, a) => format!("{function}({})", a.text()),
        }
    }

    /// A comparison is 1 or 0. `None` after a division by 0.
    fn value(&self, x: &[Rational]) -> Option<Rational> {
        let floor = |a: &Rational| Rational::from(a.floor());
        Some(match self {
            Number(value) => value.clone(),
            Coordinate(k) => x[*k].clone(),
            Self::Operator(a, operator, b) => match (a.value(x)?, *operator, b.value(x)?) {
                (a, "+", b) => a + b,
                (a, "-", b) => a - b,
                (a, "*", b) => a * b,
                (a, "<", b) => u8::from(a < b).into(),
                (a, "==", b) => u8::from(a == b).into(),
                (_, _, b) if b.is_zero() => return None,
                (a, "/", b) => a / b,
                (a, _, b) => &a - floor(&(&a / &b)) * b,
            },
            Self::Call(function, a) => match (*function, a.value(x)?) {
                ("floor", a) => floor(&a),
                ("ceil", a) => a.ceil().into(),
                ("round", a) => floor(&(a + Rational::ONE / Rational::from(2))),
                ("frac", a) => &a - floor(&a),
                ("abs", a) => a.clone().max(-a),
                (_, a) => if a < Rational::ZERO { -1 } else { 1 }.into(),
            },
        })
    }
}

struct Case {
    when: Option<Term>,
    step: Vec<Term>,
    next: usize,
}

pub struct RandomSpec {
    pub is_chart: bool,
    pub coordinates: usize,
    /// For each state of a chart, where each side of its unit cube begins.
    corners: Vec<Term>,
    states: Vec<Vec<Case>>,
}

impl RandomSpec {
    pub fn new(seed: u64) -> Self {
        let random = &mut Random::seed_from_u64(seed);
        let (is_chart, count) = (random.random_ratio(2, 3), random.random_range(1..=3));
        let coordinates = random.random_range(1..=2) + usize::from(!is_chart);
        let corners = (0..count).map(|_| fraction(-random.random_range(0..=3), 4)).collect();
        let mut spec = Self { is_chart, coordinates, corners, states: Vec::new() };
        for state in 0..count {
            let cases = (0..random.random_range(1..=2)).rev().map(|later| {
                let next =
                    if later == 0 { (state + 1) % count } else { random.random_range(0..count) };
                let (when, step) =
                    if is_chart { spec.projective(next, random) } else { spec.linear(random) };
                Case { when: (later > 0).then_some(when), step, next }
            });
            spec.states.push(cases.collect());
        }
        spec
    }

    /// A condition, and quotients with one denominator that are brought into the next cube.
    fn projective(&self, next: usize, random: &mut Random) -> (Term, Vec<Term>) {
        let (one, low) = (fraction(1, 1), &self.corners[next]);
        let shifted = Coordinate(0).with("-", &fraction(random.random_range(0..=1), 5));
        let below = match random.random_range(0..3) {
            0 => shifted.under("abs"),
            1 => shifted.with("*", &shifted.under("sign")),
            _ => shifted,
        };
        let above =
            (1..self.coordinates).map(Coordinate).chain([fraction(random.random_range(1..=2), 1)]);
        let quotients = above.map(|above| above.with("/", &below)).collect_vec();
        let reduce = |t: &Term| match random.random_range(0..4) {
            0 => t.with("-", &t.with("-", low).under("floor")),
            1 => t.under("frac").with("+", low),
            2 => t.with("+", low).under("ceil").with("-", t),
            _ => t.with("-", &t.under("round")).with("+", &low.with("+", &fraction(1, 2))),
        };
        let step = quotients.iter().map(reduce).collect();
        let digit =
            quotients[self.coordinates - 1].under(["floor", "ceil"][random.random_range(0..2)]);
        let when = match random.random_range(0..3) {
            0 => digit.with("mod", &fraction(2, 1)).with("==", &one),
            1 => digit.with("<", &fraction(random.random_range(3..8), 1)),
            _ => Coordinate(self.coordinates - 1).with("<", &fraction(1, 7)),
        };
        (when, step)
    }

    /// A condition, and a step of the positive cone that changes one coordinate and turns them.
    fn linear(&self, random: &mut Random) -> (Term, Vec<Term>) {
        let mut step = (0..self.coordinates).map(Coordinate).collect_vec();
        step[0] = match random.random_range(0..3) {
            0 => step[0].with("-", &step[1]).under("abs"),
            1 => step[0].with("mod", &step[1]),
            _ => step[0].with("/", &step[1]).under("frac").with("*", &step[1]),
        };
        step.rotate_left(1);
        let bound = Coordinate(1).with("*", &fraction(random.random_range(1..=4), 2));
        (Coordinate(0).with("<", &bound), step)
    }

    pub fn text(&self) -> String {
        let names = &["x", "y", "z"][..self.coordinates];
        let mut text = format!(
            "{} {}\n",
            if self.is_chart { "chart" } else { "coordinates" },
            names.join(", ")
        );
        for (k, (cases, low)) in self.states.iter().zip(&self.corners).enumerate() {
            text += &format!("state s{k} {{\n");
            if self.is_chart {
                let mut sides =
                    names.iter().map(|name| format!("{0} <= {name} <= {0} + 1", low.text()));
                text += &format!("domain {}\n", sides.join(", "));
            }
            for Case { when, step, next } in cases {
                let when = when.iter().map(|when| format!("when {} ", when.text())).join("");
                text +=
                    &format!("{when}step {} -> s{next}\n", step.iter().map(Term::text).join(", "));
            }
            text += "}\n";
        }
        text
    }

    /// A point of the first state, with a large prime for its denominator.
    pub fn start(&self, seed: u64) -> Vec<Rational> {
        let random = &mut Random::seed_from_u64(seed);
        let low = if self.is_chart { self.corners[0].clone() } else { fraction(0, 1) };
        let mut draw =
            || low.with("+", &fraction(random.random_range(1..1_000_000_007), 1_000_000_007));
        (0..self.coordinates).flat_map(|_| draw().value(&[])).collect()
    }

    /// The next state and point, as the text defines them.
    pub fn step(&self, state: usize, x: &[Rational]) -> Option<(usize, Vec<Rational>)> {
        for Case { when, step, next } in &self.states[state] {
            if when.as_ref().map_or(Some(Rational::ONE), |when| when.value(x))?.is_one() {
                return Some((
                    *next,
                    step.iter().map(|term| term.value(x)).collect::<Option<_>>()?,
                ));
            }
        }
        None
    }

    pub fn has_states(&self) -> bool {
        self.states.len() > 1
    }
}
