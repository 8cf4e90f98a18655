//! Runs a program over a block.
//!
//! Every function is inlined into the one that is dispatched, and none passes a closure on: either
//! could be compiled without the chosen instruction set.

use std::hint::black_box;

use pulp::{Simd, WithSimd};

use super::op::{Carry, Guard, Op, Program};
use super::solve::System;
use crate::measure::kernel::rows::Rows;
use crate::measure::kernel::tile::{Mask, Tile, TiledRow, Tiles};

/// Steps of all lanes, for `Arch::dispatch`.
pub(in crate::measure::kernel) struct Execute<'a> {
    pub(in crate::measure::kernel) program: &'a Program,
    pub(in crate::measure::kernel) rows: &'a mut Rows,
    pub(in crate::measure::kernel) steps: usize,
}

impl WithSimd for Execute<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let pitch = self.program.derivative_pitch;
        let tiles = Tiles::new(simd, self.rows);
        let (cases, zero) = (tiles.row(tiles.layout.dimension), black_box(-0.0));
        let executor = Executor { tiles, cases, pitch, zero };
        for _ in 0..self.steps {
            for op in &self.program.ops {
                executor.apply(op);
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Executor<'a, S: Simd> {
    tiles: Tiles<'a, S>,
    /// The case of each lane.
    cases: TiledRow<'a, S>,
    /// As [`Program::derivative_pitch`].
    pitch: usize,
    /// −0, unknown to the compiler.
    zero: f64,
}

/// Two entries of one vector.
type Pair<'a, S> = [TiledRow<'a, S>; 2];

/// The duals or derivatives that an operation updates. The rows of each lie at a fixed offset from
/// those of the operands.
#[derive(Clone, Copy)]
struct Carried {
    count: usize,
    first: usize,
    pitch: usize,
}

impl Carried {
    #[inline(always)]
    fn offset(self, index: usize) -> usize {
        self.first + index * self.pitch
    }
}

impl<'a, S: Simd> Executor<'a, S> {
    #[inline(always)]
    fn apply(self, op: &Op) {
        // Naming `None` gives the common operations a copy with no guard in it.
        match *op {
            Op::Shear { target, source, factor, guard: None } => {
                self.shear(target, source, factor, None);
            }
            Op::Shear { target, source, factor, guard } => {
                self.shear(target, source, factor, guard)
            }
            Op::Scale { target, factor, guard } => self.scale(target, factor, guard),
            Op::Cycle { ref rows } => self.cycle(rows),
            Op::Swap { rows, case } => self.swap(rows, case),
            Op::Reduce { target, source, guard: None, carry: Carry::Duals } => {
                self.reduce(target, source, None, Carry::Duals);
            }
            Op::Reduce { target, source, guard, carry } => {
                self.reduce(target, source, guard, carry)
            }
            Op::Fold { target, own, ref terms, least: true, guard: None } if terms.len() == 1 => {
                self.fold(target, own, &[terms[0]], true, None);
            }
            Op::Fold { target, own, ref terms, least, guard } => {
                self.fold(target, own, terms, least, guard);
            }
            Op::Insert { ref rows, rising: false, guard: None, carry } => {
                self.insert(rows, false, None, carry);
            }
            Op::Insert { ref rows, rising: false, guard, carry } => {
                self.insert(rows, false, guard, carry);
            }
            Op::Insert { ref rows, rising: true, guard, carry } => {
                self.insert(rows, true, guard, carry);
            }
            Op::Combine { target, ref terms, guard, carry } => {
                self.combine(target, terms, guard, carry);
            }
            Op::Tolerate { target, ref terms } => self.tolerate(target, terms),
            Op::Join { target, other, all } => self.join(target, other, all),
            Op::Choose { ref terms, case, otherwise, within: None } => {
                self.choose(terms, case, otherwise)
            }
            Op::Choose { ref terms, case, otherwise, within: Some((row, state)) } => {
                for tile in Tiles::<S>::ALL {
                    let here = self.tiles.at(row, tile).get().equals(self.tiles.splat(state));
                    let value = here.select(self.sum(terms, tile), self.tiles.splat(-1.0));
                    self.decide(value.below(self.tiles.splat(0.0)), tile, case, otherwise);
                }
            }
            Op::Enter { row, case, state } => {
                for tile in Tiles::<S>::ALL {
                    self.put(row, tile, self.tiles.splat(state), Some(case));
                }
            }
            Op::Solve { image } => self.solve(image),
        }
    }

    /// Derivatives serve only to move the duals, so without duals none is updated.
    #[inline(always)]
    fn carried(self, carry: Carry) -> Carried {
        let layout = self.tiles.layout;
        match carry {
            Carry::Duals => {
                Carried { count: layout.duals, first: layout.dual(0), pitch: layout.dimension }
            }
            Carry::Derivatives if layout.duals > 0 => {
                Carried { count: layout.dimension, first: self.pitch, pitch: self.pitch }
            }
            _ => Carried { count: 0, first: 0, pitch: 0 },
        }
    }

    /// The first row of the point, for 0, or of a dual.
    #[inline(always)]
    fn first_row(self, vector: usize) -> usize {
        if vector == 0 { 0 } else { self.tiles.layout.dual(vector - 1) }
    }

    #[inline(always)]
    fn pair(self, vector: usize, [a, b]: [usize; 2]) -> Pair<'a, S> {
        let first = self.first_row(vector);
        [self.tiles.row(first + a), self.tiles.row(first + b)]
    }

    #[inline(always)]
    fn in_case(self, case: f64, tile: usize) -> Mask<S> {
        self.cases.at(tile).get().equals(self.tiles.splat(case))
    }

    /// `old`, in a way that the compiler cannot see. It would turn a choice between a new value and
    /// the one it replaces into a masked store, which on AMD's processors is ten times as slow.
    #[inline(always)]
    fn opaque(self, old: Tile<S>) -> Tile<S> {
        old + self.tiles.splat(self.zero)
    }

    /// `inside` in the lanes that the guard admits, and `outside` in the others.
    #[inline(always)]
    fn guarded(self, guard: Guard, tile: usize, inside: Tile<S>, outside: Tile<S>) -> Tile<S> {
        match guard {
            Some(case) => self.in_case(case, tile).select(inside, outside),
            None => inside,
        }
    }

    /// −0 in the lanes that the guard admits, and `outside` in the others. Adding an infinity makes
    /// a comparison false. That is faster than an `and` of masks, by far so in plain code.
    #[inline(always)]
    fn bias(self, guard: Guard, tile: usize, outside: f64) -> Tile<S> {
        self.guarded(guard, tile, self.tiles.splat(-0.0), self.tiles.splat(outside))
    }

    /// The point and the first dual share a pass, and so the work of the guard.
    #[inline(always)]
    fn shear(self, target: usize, source: usize, factor: f64, guard: Guard) {
        let (tiles, layout) = (self.tiles, self.tiles.layout);
        let (point, factor) = (self.pair(0, [target, source]), tiles.splat(factor));
        match layout.duals {
            0 => self.add(Some(point), None, factor, guard),
            _ => self.add(Some(point), Some(self.pair(1, [target, source])), factor, guard),
        }
        for vector in 2..1 + layout.duals {
            self.add(None, Some(self.pair(vector, [target, source])), factor, guard);
        }
    }

    #[inline(always)]
    fn add(self, point: Option<Pair<S>>, dual: Option<Pair<S>>, factor: Tile<S>, guard: Guard) {
        for tile in Tiles::<S>::ALL {
            let times = self.guarded(guard, tile, factor, self.tiles.splat(0.0));
            if let Some([target, source]) = point {
                target.at(tile).set(target.at(tile).get() + times * source.at(tile).get());
            }
            if let Some([target, source]) = dual {
                source.at(tile).set(source.at(tile).get() - times * target.at(tile).get());
            }
        }
    }

    #[inline(always)]
    fn scale(self, target: usize, factor: f64, guard: Guard) {
        for vector in 0..1 + self.tiles.layout.duals {
            let factor = self.tiles.splat(if vector == 0 { factor } else { 1.0 / factor });
            let target = self.tiles.row(self.first_row(vector) + target);
            for tile in Tiles::<S>::ALL {
                let old = target.at(tile).get();
                target.at(tile).set(self.guarded(guard, tile, old * factor, self.opaque(old)));
            }
        }
    }

    #[inline(always)]
    fn cycle(self, rows: &[usize]) {
        for vector in 0..1 + self.tiles.layout.duals {
            let first = self.first_row(vector);
            for tile in Tiles::<S>::ALL {
                let mut slot = self.tiles.at(first + rows[0], tile);
                let displaced = slot.get();
                for row in &rows[1..] {
                    let next = self.tiles.at(first + row, tile);
                    slot.set(next.get());
                    slot = next;
                }
                slot.set(displaced);
            }
        }
    }

    #[inline(always)]
    fn swap(self, rows: [usize; 2], case: f64) {
        let vectors = 1 + self.tiles.layout.duals;
        for half in 0..vectors / 2 {
            self.exchange([self.pair(2 * half, rows), self.pair(2 * half + 1, rows)], case);
        }
        if vectors % 2 == 1 {
            self.exchange([self.pair(vectors - 1, rows)], case);
        }
    }

    #[inline(always)]
    fn exchange<const N: usize>(self, pairs: [Pair<S>; N], case: f64) {
        for tile in Tiles::<S>::ALL {
            let swaps = self.in_case(case, tile);
            for [a, b] in &pairs {
                let (one, other) = (self.opaque(a.at(tile).get()), self.opaque(b.at(tile).get()));
                a.at(tile).set(swaps.select(other, one));
                b.at(tile).set(swaps.select(one, other));
            }
        }
    }

    #[inline(always)]
    fn reduce(self, target: usize, source: usize, guard: Guard, carry: Carry) {
        let (tiles, carried) = (self.tiles, self.carried(carry));
        let (dividend, divisor) = (tiles.row(target), tiles.row(source));
        for tile in Tiles::<S>::ALL {
            let (a, b) = (dividend.at(tile).get(), divisor.at(tile).get());
            let quotient = self.guarded(guard, tile, (a / b).floor(), tiles.splat(0.0));
            dividend.at(tile).set(a - quotient * b);
            for index in 0..carried.count {
                let offset = carried.offset(index);
                let (a, b) = (tiles.at(offset + target, tile), tiles.at(offset + source, tile));
                match carry {
                    Carry::Duals => b.set(b.get() + quotient * a.get()),
                    _ => a.set(a.get() - quotient * b.get()),
                }
            }
        }
    }

    #[inline(always)]
    fn fold(self, target: usize, own: f64, terms: &[(usize, f64)], least: bool, guard: Guard) {
        let (tiles, row) = (self.tiles, self.tiles.row(target));
        let (inverse, zero) = (tiles.splat(1.0 / own), tiles.splat(0.0));
        for tile in Tiles::<S>::ALL {
            let old = row.at(tile).get();
            let mut new = tiles.splat(own) * old;
            for &(source, factor) in terms {
                new = new + tiles.splat(factor) * tiles.at(source, tile).get();
            }
            let [less, greater] = if least { [new, old] } else { [old, new] };
            let folds = (less + self.bias(guard, tile, f64::INFINITY)).below(greater);
            row.at(tile).set(folds.select(new, self.opaque(old)));
            for dual in 0..tiles.layout.duals {
                let first = tiles.layout.dual(dual);
                let entry = tiles.at(first + target, tile);
                let scaled = entry.get() * inverse;
                entry.set(folds.select(scaled, self.opaque(entry.get())));
                let moved = folds.select(scaled, zero);
                for &(source, factor) in terms {
                    let source = tiles.at(first + source, tile);
                    source.set(source.get() - tiles.splat(factor) * moved);
                }
            }
        }
    }

    /// The values decide the permutation, so they move last, in one pass with one carried vector.
    #[inline(always)]
    fn insert(self, rows: &[usize], rising: bool, guard: Guard, carry: Carry) {
        let (carried, insertion) = (self.carried(carry), Insertion { rows, rising, guard });
        for index in 1..carried.count {
            self.pass::<false, true>(insertion, carried.offset(index));
        }
        match carried.count {
            0 => self.pass::<true, false>(insertion, 0),
            _ => self.pass::<true, true>(insertion, carried.first),
        }
    }

    /// Keeps the entry of the first row in registers, and exchanges it with the next rows in turn.
    #[inline(always)]
    fn pass<const VALUES: bool, const CARRIED: bool>(self, insertion: Insertion, offset: usize) {
        let ([values, carried], Insertion { rows, rising, guard }) =
            (self.tiles.with_shifted(offset), insertion);
        for tile in Tiles::<S>::ALL {
            let mut slots = (values.at(rows[0], tile), carried.at(rows[0], tile));
            let (mut value, mut entry) = (slots.0.get(), slots.1.get());
            let bias = self.bias(guard, tile, if rising { f64::INFINITY } else { -f64::INFINITY });
            for &row in &rows[1..] {
                let next = (values.at(row, tile), carried.at(row, tile));
                let other = next.0.get();
                let biased = other + bias;
                let passes = if rising { biased.below(value) } else { value.below(biased) };
                if VALUES {
                    slots.0.set(passes.select(other, value));
                }
                value = passes.select(value, other);
                if CARRIED {
                    let other = next.1.get();
                    slots.1.set(passes.select(other, entry));
                    entry = passes.select(entry, other);
                }
                slots = next;
            }
            if VALUES {
                slots.0.set(value);
            }
            if CARRIED {
                slots.1.set(entry);
            }
        }
    }

    #[inline(always)]
    fn sum(self, terms: &[(usize, f64)], tile: usize) -> Tile<S> {
        let mut sum = self.tiles.splat(0.0);
        for &(row, factor) in terms {
            sum = sum + self.tiles.splat(factor) * self.tiles.at(row, tile).get();
        }
        sum
    }

    #[inline(always)]
    fn put(self, target: usize, tile: usize, value: Tile<S>, guard: Guard) {
        let target = self.tiles.at(target, tile);
        target.set(self.guarded(guard, tile, value, self.opaque(target.get())));
    }

    #[inline(always)]
    fn combine(self, target: usize, terms: &[(usize, f64)], guard: Guard, carry: Carry) {
        let (tiles, carried) = (self.tiles, self.carried(carry));
        for tile in Tiles::<S>::ALL {
            self.put(target, tile, self.sum(terms, tile), guard);
            for coordinate in 0..carried.count {
                let (offset, mut slope) = (carried.offset(coordinate), tiles.splat(0.0));
                for &(row, factor) in terms {
                    if row >= tiles.layout.dimension {
                        slope = slope + tiles.splat(factor) * tiles.at(offset + row, tile).get();
                    } else if row == coordinate {
                        slope = slope + tiles.splat(factor);
                    }
                }
                self.put(offset + target, tile, slope, guard);
            }
        }
    }

    #[inline(always)]
    fn tolerate(self, target: usize, terms: &[(usize, f64)]) {
        for tile in Tiles::<S>::ALL {
            let mut value = self.tiles.at(target, tile).get();
            for &(row, factor) in terms {
                value = value + self.tiles.splat(factor) * self.tiles.at(row, tile).get().abs();
            }
            self.tiles.at(target, tile).set(value);
        }
    }

    /// `and` or `or`. Where `target` decides the result, `other` may be NaN and is not used.
    #[inline(always)]
    fn join(self, target: usize, other: usize, all: bool) {
        let (target, other) = (self.tiles.row(target), self.tiles.row(other));
        for tile in Tiles::<S>::ALL {
            let (first, second) = (self.opaque(target.at(tile).get()), other.at(tile).get());
            let fails = first.below(self.tiles.splat(0.0));
            let both = if all { fails.select(first, second) } else { fails.select(second, first) };
            target.at(tile).set(both);
        }
    }

    #[inline(always)]
    fn choose(self, terms: &[(usize, f64)], case: f64, otherwise: Option<f64>) {
        let tiles = self.tiles;
        // Most conditions compare two coordinates.
        if let [(larger, 1.0), (smaller, -1.0)] | [(smaller, -1.0), (larger, 1.0)] = *terms {
            let (larger, smaller) = (tiles.row(larger), tiles.row(smaller));
            for tile in Tiles::<S>::ALL {
                self.decide(
                    larger.at(tile).get().below(smaller.at(tile).get()),
                    tile,
                    case,
                    otherwise,
                );
            }
        } else {
            for tile in Tiles::<S>::ALL {
                self.decide(self.sum(terms, tile).below(tiles.splat(0.0)), tile, case, otherwise);
            }
        }
    }

    #[inline(always)]
    fn decide(self, fails: Mask<S>, tile: usize, case: f64, otherwise: Option<f64>) {
        let otherwise = match otherwise {
            Some(case) => self.tiles.splat(case),
            None => self.opaque(self.cases.at(tile).get()),
        };
        self.cases.at(tile).set(fails.select(otherwise, self.tiles.splat(case)));
    }

    #[inline(always)]
    fn solve(self, image: usize) {
        let tiles = self.tiles;
        for tile in Tiles::<S>::ALL {
            for (x, new) in tiles.vector(0, tile).zip(tiles.vector(image, tile)) {
                x.set(new.get());
            }
            if tiles.layout.duals > 0 {
                System { image, pitch: self.pitch, tile }.solve(tiles);
            }
        }
    }
}

/// The operands of an insertion.
#[derive(Clone, Copy)]
struct Insertion<'a> {
    rows: &'a [usize],
    rising: bool,
    guard: Guard,
}
