//! Random maps that are well formed by construction.

use rand::RngExt;
use rand::seq::SliceRandom;

use crate::base::number::Rational;
use crate::measure::kernel::Random;
use crate::model::map::{Atom, Case, Condition, Form, Map, Operation, State};

pub(super) fn random_map(random: &mut Random) -> Map {
    let dimension = random.random_range(2..=5);
    let (sorted, partial) = (random.random(), random.random_ratio(1, 5));
    let states = if random.random_ratio(1, 4) { random.random_range(2..=3) } else { 1 };
    let mut numbers = 0..;
    let state = |_| {
        let mut maker = Maker { dimension, operations: Vec::new(), random };
        let count = maker.random.random_range(1..=3);
        let case = |(index, number)| {
            let last = index == count && !partial;
            let condition = if last { Condition::ALWAYS } else { maker.condition(2) };
            let next = maker.random.random_range(0..states);
            Case { number, next, ..Case::new(condition, maker.step(sorted)) }
        };
        let cases = (1..=count).zip(&mut numbers).map(case).collect();
        let domain = if sorted { Map::sorted_domain(dimension) } else { Vec::new() };
        State { dimension, domain, operations: maker.operations, cases, ..State::default() }
    };
    Map::new((0..states).map(state).collect(), partial)
}

struct Maker<'a> {
    dimension: usize,
    operations: Vec<Operation>,
    random: &'a mut Random,
}

impl Maker<'_> {
    fn outputs(&mut self, operation: Operation) -> Vec<Form> {
        let count = if let Operation::Sort(forms) = &operation { forms.len() } else { 1 };
        if !self.operations.contains(&operation) {
            self.operations.push(operation.clone());
        }
        let operation = self.operations.iter().position(|known| *known == operation).unwrap();
        (0..count).map(|index| Atom::Output { operation, index }.into()).collect()
    }

    fn sort(&mut self, forms: &[Form]) -> Vec<Form> {
        self.outputs(Operation::Sort(forms.to_vec()))
    }

    fn fraction(&mut self) -> Rational {
        Rational::from(self.random.random_range(1..=4))
            / Rational::from(self.random.random_range(1..=3))
    }

    fn coordinates(&self) -> Vec<Form> {
        (0..self.dimension).map(Form::coordinate).collect()
    }

    /// A product of invertible moves that keep the positive cone.
    fn step(&mut self, sorted: bool) -> Vec<Form> {
        let mut x = self.coordinates();
        if sorted {
            let from = self.random.random_range(1..self.dimension);
            let taken = x[self.random.random_range(0..from)].clone();
            let upto = self.random.random_range(from..self.dimension);
            x[from..=upto].iter_mut().for_each(|form| *form = &*form - &taken);
        }
        for _ in 0..self.random.random_range(u8::from(!sorted)..=3) {
            x.shuffle(self.random);
            self.disturb(&mut x);
        }
        if sorted { self.sort(&x) } else { x }
    }

    fn disturb(&mut self, x: &mut [Form]) {
        match self.random.random_range(0..7) {
            0 => x[0] = x[0].scaled(&self.fraction()),
            1 => x[0] = &x[0] + &x[1].scaled(&self.fraction()),
            2 => {
                let (dividend, divisor) = (x[0].clone(), x[1].scaled(&self.fraction()));
                x[0] = self.outputs(Operation::Remainder { dividend, divisor }).remove(0);
            }
            3 if x.len() > 2 => x[0] = &x[0] + &self.sort(&x[1..])[0],
            4 => {
                let distance = self.sort(&[&x[0] - &x[1], &x[1] - &x[0]]).remove(1);
                (x[0], x[1]) = (distance, self.sort(&x[..2]).remove(0));
            }
            5 => {
                // The distance to the nearest multiple, or a lopsided kind of it.
                let (dividend, divisor) = (x[0].clone(), x[1].clone());
                let rest = self.outputs(Operation::Remainder { dividend, divisor }).remove(0);
                let (other, output) =
                    ((&x[1] - &rest).scaled(&self.fraction()), self.random.random_range(0..2));
                x[0] = self.sort(&[rest, other]).remove(output);
            }
            _ => {
                let count = self.random.random_range(2..=x.len());
                let sorted = self.sort(&x[..count]);
                x[..count].clone_from_slice(&sorted);
                x[count - 1] = &x[count - 1] - &x[0];
            }
        }
    }

    fn condition(&mut self, depth: u8) -> Condition {
        let mut x = self.coordinates();
        x.shuffle(self.random);
        let strict = self.random.random();
        let condition = match self.random.random_range(0..if depth == 0 { 3 } else { 5 }) {
            0 => Condition::Positive { form: &x[0] - &x[1].scaled(&self.fraction()), strict },
            1 => {
                // A tie wherever the first form is the larger, and one that rounding can break.
                let form = &x[0].scaled(&self.fraction()) + &x[1].scaled(&self.fraction());
                let larger = self.sort(&[form.clone(), x[1].scaled(&Rational::from(3))]).remove(1);
                Condition::Positive { form: (&form - &larger).scaled(&self.fraction()), strict }
            }
            2 => {
                let (dividend, divisor) = (x[0].clone(), x[1].clone());
                let rest = self.outputs(Operation::Remainder { dividend, divisor }).remove(0);
                Condition::Positive { form: &(&rest + &rest) - &x[1], strict }
            }
            3 => Condition::All(vec![self.condition(depth - 1), self.condition(depth - 1)]),
            _ => Condition::Any(vec![self.condition(depth - 1), self.condition(depth - 1)]),
        };
        if self.random.random() { condition.negated() } else { condition }
    }
}
