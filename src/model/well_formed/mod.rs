//! Whether a map is well formed, decided exactly. `docs/mathematics/maps.md` gives the arguments.
//!
//! Each check asks whether some region of the domain has a point. A defect comes with that point,
//! and a pass is a proof that there is none.

mod case;
mod defect;
mod determinant;
mod divisor;
mod entry;
mod interior;
mod region;
mod search;
mod split;
mod uncovered;
mod values;

pub(crate) use defect::Defect;
pub(crate) use entry::drives_in;
pub(crate) use uncovered::Uncovered;

use std::mem::discriminant;

use itertools::Either;

use crate::base::budget::{Budget, Spent};
use crate::model::cone::{Cone, Vector};
use crate::model::graph::NodeId;
use crate::model::map::{Case, Condition, Map, State};
use interior::Interior;
use region::Region;
use search::{AnyPoint, find, is_empty};

/// The usual budget, in operations on numbers: a few seconds.
pub(crate) const BUDGET: u64 = 400_000_000;

/// Everything that is wrong with each state. If none of it is an error, the map is well formed.
pub(crate) fn validate(map: &Map, mut budget: Budget) -> Vec<(NodeId, Defect)> {
    let mut all = Vec::new();
    for (id, state) in (0..).zip(&map.states) {
        let mut validation =
            Validation { map, state, budget: &mut budget, case: None, defects: Vec::new() };
        let outcome = validation.run();
        all.extend(validation.defects.into_iter().map(|defect| (id, defect)));
        if outcome == Err(Spent) {
            all.push((id, Defect::Budget { case: validation.case }));
            break;
        }
    }
    all
}

/// A point of the domain where all the conditions hold, with a neighbourhood if it must be `inside`.
pub(crate) fn point_where(
    state: &State,
    conditions: &[Condition],
    inside: bool,
    budget: &mut Budget,
) -> Result<Option<Vector>, Spent> {
    let mut region = Region::domain(state);
    conditions.iter().for_each(|condition| region.assume(condition, true));
    if inside { find(region, &Interior, budget) } else { find(region, &AnyPoint, budget) }
}

struct Validation<'a> {
    map: &'a Map,
    state: &'a State,
    budget: &'a mut Budget,
    /// The case being examined.
    case: Option<usize>,
    defects: Vec<Defect>,
}

impl Validation<'_> {
    fn run(&mut self) -> Result<(), Spent> {
        let state = self.state;
        if Cone::domain(state).interior_point(self.budget)?.is_none() {
            self.defects.push(Defect::EmptyDomain);
            return Ok(());
        }
        if state.absorbing.is_some()
            && Cone::recurrent(state).interior_point(self.budget)?.is_none()
        {
            self.defects.push(Defect::EmptyAbsorbing);
        }
        // The points that reach a case are those of `untaken` that are also `uncovered`.
        let mut untaken = Region::domain(state);
        let mut uncovered = Uncovered::new(state.dimension, state.cases.len());
        for (index, Case { condition, .. }) in state.cases.iter().enumerate() {
            self.case = Some(index);
            // Solved once here, the system is a warm start for every question about the case.
            untaken.system.solve(self.budget)?;
            // A divisor in the condition must be positive even where the condition fails.
            let divides = state.divides(condition.compared());
            let wanted = if divides { &[] } else { std::slice::from_ref(condition) };
            self.examine(parts(&untaken, uncovered.as_ref(), wanted), index)?;
            if !uncovered.as_mut().is_some_and(|uncovered| uncovered.remove(condition, true)) {
                untaken.assume(condition, false);
            }
        }
        self.case = None;
        if !self.map.partial {
            self.find_gap(parts(&untaken, uncovered.as_ref(), &[]))?;
        }
        Ok(())
    }

    fn find_gap<'r>(&mut self, untaken: impl Iterator<Item = Region<'r>>) -> Result<(), Spent> {
        let mut tie = None;
        for part in untaken {
            if is_empty(part.clone(), self.budget)? {
                continue;
            } else if let Some(point) = find(part.clone(), &Interior, self.budget)? {
                self.defects.push(Defect::Gap { point });
                return Ok(());
            } else if tie.is_none() {
                tie = find(part, &AnyPoint, self.budget)?;
            }
        }
        self.defects.extend(tie.map(|point| Defect::TieGap { point }));
        Ok(())
    }

    /// Checks a case on each part of the set that reaches it.
    fn examine<'r>(
        &mut self,
        untaken: impl Iterator<Item = Region<'r>>,
        case: usize,
    ) -> Result<(), Spent> {
        let Self { map, state, budget, defects, .. } = self;
        let (first, mut is_reached) = (defects.len(), false);
        for mut part in untaken {
            if let Some(defect) = divisor::bad_divisor(&part, case, budget)? {
                defects.push(defect);
                return Ok(());
            }
            part.assume(&part.state.cases[case].condition, true);
            if is_empty(part.clone(), budget)? {
                continue;
            }
            is_reached = true;
            state.cases[case].step.iter().for_each(|form| part.evaluate(form));
            part.system.solve(budget)?;
            let piece = case::bad_piece(&part, case, budget)?;
            let absorbs = defects.first() != Some(&Defect::EmptyAbsorbing);
            let next = map.state(state.cases[case].next);
            for defect in
                piece.into_iter().chain(case::bad_image(part, case, next, absorbs, budget)?)
            {
                if defects[first..].iter().all(|known| discriminant(known) != discriminant(&defect))
                {
                    defects.push(defect);
                }
            }
        }
        // The points of a bad divisor reach no later case, but would once it is mended.
        if !is_reached && !defects.iter().any(|defect| matches!(defect, Defect::Divisor { .. })) {
            defects.push(Defect::Unreachable { case });
        }
        Ok(())
    }
}

/// `region` whole, or its part in each of the `uncovered` intervals in which `wanted` may hold.
fn parts<'a>(
    region: &Region<'a>,
    uncovered: Option<&Uncovered>,
    wanted: &[Condition],
) -> impl Iterator<Item = Region<'a>> {
    let Some(uncovered) = uncovered else { return Either::Left(std::iter::once(region.clone())) };
    Either::Right(uncovered.meeting(wanted).map(|ends| {
        let mut part = region.clone();
        for end in ends {
            if let Condition::Positive { form, strict } = end {
                part.require(form, strict);
            }
        }
        part
    }))
}

#[cfg(test)]
mod tests;
