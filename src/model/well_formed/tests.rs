//! Random maps against the definition of a map, applied to every small point.

use std::collections::BTreeMap;

use dashu_base::Abs;
use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::region::{coordinates, output};
use super::*;
use crate::base::matrix::dot;
use crate::base::number::Rational;
use crate::model::cone::fractions;
use crate::model::map::{Case, Condition, Form, Operation, Outcome};

struct Generator {
    random: Random,
    state: State,
}

impl Generator {
    fn map(seed: u64) -> State {
        let mut random = Random::seed_from_u64(seed);
        let dimension = random.random_range(2..=3);
        let sorted = random.random_bool(0.6);
        let domain = if sorted { Map::sorted_domain(dimension) } else { Vec::new() };
        let row = (0..dimension).map(|_| random.random_range(-1..=2).into()).collect();
        let absorbing = random.random_bool(0.2).then(|| vec![row]);
        let (operations, cases) = (Vec::new(), Vec::new());
        let state = State { dimension, domain, absorbing, operations, cases, ..State::default() };
        let mut generator = Self { random, state };
        for left in (0..generator.random.random_range(1..=3)).rev() {
            let last = left == 0 && generator.random.random_bool(0.6);
            let condition = if last { Condition::ALWAYS } else { generator.condition(2) };
            let step = generator.step(sorted);
            generator.state.cases.push(Case::new(condition, step));
        }
        generator.state
    }

    fn operation(&mut self, operation: Operation) -> usize {
        let operations = &mut self.state.operations;
        operations.iter().position(|other| *other == operation).unwrap_or_else(|| {
            operations.push(operation);
            operations.len() - 1
        })
    }

    fn sort(&mut self, forms: Vec<Form>) -> Vec<Form> {
        let places = 0..forms.len();
        let operation = self.operation(Operation::Sort(forms));
        places.map(|place| output(operation, place)).collect()
    }

    fn remainder(&mut self, dividend: Form, divisor: Form) -> Form {
        output(self.operation(Operation::Remainder { dividend, divisor }), 0)
    }

    fn form(&mut self, depth: u32) -> Form {
        if depth == 0 || self.random.random_bool(0.5) {
            return Form::coordinate(self.random.random_range(0..self.state.dimension));
        }
        let (a, b) = (self.form(depth - 1), self.form(depth - 1));
        match self.random.random_range(0..6) {
            0 => &a + &b,
            1 => &a - &b,
            2 => a.scaled(&Rational::from_parts(self.random.random_range(1..5).into(), 2u8.into())),
            3 => self.remainder(a, b),
            place => self.sort(vec![a, b]).swap_remove(place - 4),
        }
    }

    fn condition(&mut self, depth: u32) -> Condition {
        if depth == 0 || self.random.random_bool(0.6) {
            let form = &self.form(2) - &self.form(1);
            return Condition::Positive { form, strict: self.random.random() };
        }
        let parts = vec![self.condition(depth - 1), self.condition(depth - 1)];
        if self.random.random() { Condition::All(parts) } else { Condition::Any(parts) }
    }

    fn step(&mut self, sorted: bool) -> Vec<Form> {
        let mut step = coordinates(&self.state);
        for _ in 0..self.random.random_range(1..=2) {
            let i = self.random.random_range(1..step.len());
            let j = self.random.random_range(0..i);
            match self.random.random_range(0..6) {
                0 | 1 => step[i] = &step[i] - &step[j],
                2 => step[i] = self.remainder(step[i].clone(), step[j].clone()),
                3 => step[j] = self.remainder(step[i].clone(), step[j].clone()),
                4 => step[i] = self.form(2),
                _ => step = self.sort(step),
            }
        }
        if sorted && self.random.random_bool(0.9) { self.sort(step) } else { step }
    }
}

fn satisfies(rows: &[Vec<Rational>], x: &[Rational]) -> bool {
    rows.iter().all(|row| dot(row, x) >= Rational::ZERO)
}

/// The faults that the definition shows at one point, each with its case.
fn faults(state: &State, x: &[Rational]) -> Vec<(&'static str, Option<usize>)> {
    let piece = match state.piece_at(x) {
        Outcome::Piece(piece) => piece,
        Outcome::Outside => return vec![("gap", None)],
        Outcome::ZeroDivisor => return Vec::new(),
    };
    let (image, size) = (piece.forward.apply(x), piece.forward.determinant().abs());
    let absorbing = state.absorbing.as_deref().unwrap_or_default();
    let leaves = image.iter().any(|entry| *entry < Rational::ZERO)
        || !satisfies(&state.domain, &image)
        || satisfies(absorbing, x) && !satisfies(absorbing, &image);
    let all = [
        ("reached", true),
        ("leaves", leaves),
        ("singular", size.is_zero()),
        ("determinant", !size.is_zero() && !size.is_one()),
    ];
    all.into_iter().filter(|fault| fault.1).map(|fault| (fault.0, Some(piece.case))).collect()
}

/// The fault that a defect claims, and the point that must show it.
fn claim(defect: &Defect) -> ((&'static str, Option<usize>), Option<Vec<Rational>>) {
    let (name, case, point) = match defect {
        Defect::Gap { point } | Defect::TieGap { point } => ("gap", None, Some(point)),
        Defect::Singular { case, point, .. } => ("singular", Some(*case), Some(point)),
        Defect::Determinant { case, point, .. } => ("determinant", Some(*case), Some(point)),
        Defect::Negative { case, point, .. }
        | Defect::LeavesDomain { case, point, .. }
        | Defect::LeavesAbsorbing { case, point, .. } => ("leaves", Some(*case), Some(point)),
        Defect::Unreachable { case } => ("unreachable", Some(*case), None),
        Defect::Divisor { divisor, .. } => {
            assert!(*divisor <= Rational::ZERO);
            ("divisor", None, None)
        }
        Defect::EmptyDomain | Defect::EmptyAbsorbing => ("empty", None, None),
        Defect::Budget { .. } => ("budget", None, None),
    };
    ((name, case), point.map(|point| fractions(point)))
}

#[test]
fn defects_are_real_and_no_small_point_shows_another() {
    let mut counts = BTreeMap::<&str, usize>::new();
    for seed in 0..3000 {
        let state = Generator::map(seed);
        let defects = validate(&Map::new(vec![state.clone()], false), Budget::new(3_000_000));
        let defects: Vec<_> = defects.into_iter().map(|(_, defect)| defect).collect();
        let (claims, points): (Vec<_>, Vec<_>) = defects.iter().map(claim).unzip();
        for (claim, x) in claims.iter().zip(&points) {
            *counts.entry(claim.0).or_default() += 1;
            let shows =
                |x: &Vec<_>| satisfies(&state.domain, x) && faults(&state, x).contains(claim);
            assert!(x.iter().all(shows), "seed {seed}: {defects:?}");
        }
        *counts.entry("sound").or_default() += usize::from(!defects.iter().any(Defect::is_error));
        if claims.iter().any(|claim| ["divisor", "empty", "budget"].contains(&claim.0)) {
            continue;
        }
        let grid =
            (0..state.dimension).map(|_| (0..7).map(Rational::from)).multi_cartesian_product();
        for x in grid.skip(1).filter(|x| satisfies(&state.domain, &x[..])) {
            for (name, case) in faults(&state, &x) {
                let known = match name {
                    "reached" => !claims.contains(&("unreachable", case)),
                    "determinant" if claims.contains(&("singular", case)) => true,
                    _ => claims.contains(&(name, case)),
                };
                assert!(known, "seed {seed}: {name} at {x:?}, but {defects:?}");
            }
        }
        assert_gap_has_measure_as_claimed(&state, &defects, seed);
    }
    for kind in ["sound", "gap", "leaves", "singular", "determinant", "divisor", "unreachable"] {
        assert!(counts[kind] >= 30, "{counts:?}");
    }
    assert!(counts.get("budget").is_none_or(|&count| count < 30), "{counts:?}");
}

/// A point with large random coordinates is on no tie, nor is one next to the witness of a gap.
fn assert_gap_has_measure_as_claimed(state: &State, defects: &[Defect], seed: u64) {
    let mut random = Random::seed_from_u64(seed);
    let mut noise =
        || (0..state.dimension).map(|_| Rational::from(random.random::<u32>())).collect_vec();
    if let Some(Defect::Gap { point }) = defects.last() {
        let near = point.iter().zip(noise()).map(|(x, noise)| noise + (x << 60)).collect_vec();
        assert_eq!(state.piece_at(&near), Outcome::Outside, "seed {seed}");
    } else {
        for x in std::iter::repeat_with(noise).take(50).filter(|x| satisfies(&state.domain, x)) {
            assert!(matches!(state.piece_at(&x), Outcome::Piece(_)), "seed {seed}");
        }
    }
}
