//! The points of a cone in the plane that no case has taken yet, as sorted intervals.
//!
//! With each earlier case as an inequality, a map with n pieces would take time n² or more. Here a
//! case meets only the intervals that it overlaps. A ray is the number t = x₁ / (x₁ + x₂) in [0, 1].

use std::collections::BTreeMap;
use std::ops::Range;

use crate::base::number::Rational;
use crate::model::map::{Condition, Form};

/// Up to this many cases, plain inequalities are as fast.
const FEW: usize = 16;

/// The place just below the number, or with `true` just above it. An interval runs from one such
/// place to another, which says for each end whether it belongs to it.
type Bound = (Rational, bool);

/// Disjoint intervals in order, none of them empty.
type Intervals = Vec<Range<Bound>>;

const START: Bound = (Rational::ZERO, false);
const END: Bound = (Rational::ONE, true);

/// The end of each interval, by its start.
pub(crate) struct Uncovered(BTreeMap<Bound, Bound>);

impl Uncovered {
    /// All rays, if a state with this dimension and so many cases is worth the intervals.
    pub(crate) fn new(dimension: usize, cases: usize) -> Option<Self> {
        (dimension == 2 && cases > FEW).then(|| Self([(START, END)].into()))
    }

    /// Takes out the points where `condition` is `truth`. Returns false, and does nothing, if it
    /// reads a sort or a remainder.
    pub(crate) fn remove(&mut self, condition: &Condition, truth: bool) -> bool {
        let Some(taken) = solutions(condition, truth) else { return false };
        for taken in taken {
            for met in self.overlapping(&taken).collect::<Vec<_>>() {
                self.0.remove(&met.start);
                let rest = [(met.start, taken.start.clone()), (taken.end.clone(), met.end)];
                self.0.extend(rest.into_iter().filter(|(start, end)| start < end));
            }
        }
        true
    }

    /// The two inequalities of each interval in which all of `conditions` may hold.
    pub(crate) fn meeting(&self, conditions: &[Condition]) -> impl Iterator<Item = [Condition; 2]> {
        let wanted = intersection(conditions.iter().filter_map(|it| solutions(it, true)));
        let met = wanted.into_iter().flat_map(|wanted| self.overlapping(&wanted));
        itertools::Itertools::dedup(met).map(|Range { start, end }| {
            let above = |t: Rational| Form::linear(&[Rational::ONE - &t, -t]);
            [
                Condition::Positive { form: above(start.0), strict: start.1 },
                Condition::Positive { form: -&above(end.0), strict: !end.1 },
            ]
        })
    }

    /// Whether it has all the points where `conditions` hold, but for finitely many.
    pub(crate) fn almost_contains(&self, conditions: &[Condition]) -> bool {
        let wanted = intersection(conditions.iter().filter_map(|it| solutions(it, true)));
        wanted.iter().all(|wanted| {
            let (start, end) = (&wanted.start.0, &wanted.end.0);
            let shared = |met: Range<Bound>| end.min(&met.end.0) - start.max(&met.start.0);
            self.overlapping(wanted).map(shared).fold(Rational::ZERO, |sum, part| sum + part)
                == end - start
        })
    }

    fn overlapping(&self, range: &Range<Bound>) -> impl Iterator<Item = Range<Bound>> + use<'_> {
        let before =
            self.0.range(..&range.start).next_back().filter(|(_, end)| **end > range.start);
        let all = before.into_iter().chain(self.0.range(range.clone()));
        all.map(|(start, end)| start.clone()..end.clone())
    }
}

/// Where `condition` is `truth`, unless it reads a sort or a remainder.
fn solutions(condition: &Condition, truth: bool) -> Option<Intervals> {
    let (parts, is_union) = match condition {
        Condition::Positive { form, strict } => {
            let holds = half_line(&form.coefficients(2)?, *strict);
            return Some(if truth { holds } else { complement(holds) });
        }
        Condition::All(parts) => (parts, !truth),
        Condition::Any(parts) => (parts, truth),
    };
    let parts = parts.iter().map(|part| solutions(part, truth)).collect::<Option<Vec<_>>>()?;
    Some(if is_union { union(parts) } else { intersection(parts) })
}

/// Where ⟨row, (t, 1 − t)⟩ is positive, or if not `strict` also 0.
fn half_line(row: &[Rational], strict: bool) -> Intervals {
    let (at_zero, slope) = (&row[1], &row[0] - &row[1]);
    let range = if slope.is_zero() {
        let holds = *at_zero > Rational::ZERO || at_zero.is_zero() && !strict;
        START..if holds { END } else { START }
    } else if slope > Rational::ZERO {
        START.max((-at_zero / slope, strict))..END
    } else {
        START..END.min((-at_zero / slope, !strict))
    };
    Some(range).filter(|range| !range.is_empty()).into_iter().collect()
}

fn union(sets: impl IntoIterator<Item = Intervals>) -> Intervals {
    let mut all: Intervals = sets.into_iter().flatten().collect();
    all.sort_by(|a, b| a.start.cmp(&b.start));
    all.dedup_by(|next, kept| {
        let touches = next.start <= kept.end;
        if touches && kept.end < next.end {
            std::mem::swap(&mut kept.end, &mut next.end);
        }
        touches
    });
    all
}

fn intersection(sets: impl IntoIterator<Item = Intervals>) -> Intervals {
    complement(union(sets.into_iter().map(complement)))
}

fn complement(set: Intervals) -> Intervals {
    let (mut gaps, mut start) = (Vec::new(), START);
    for range in set {
        gaps.push(std::mem::replace(&mut start, range.end)..range.start);
    }
    gaps.push(start..END);
    gaps.retain(|gap| !gap.is_empty());
    gaps
}
