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
mod reading;
mod region;
mod search;
mod split;
mod values;

pub(crate) use defect::Defect;
pub(crate) use entry::drives_in;

use crate::base::budget::{Budget, Spent};
use crate::model::cone::{Cone, Vector};
use crate::model::graph::NodeId;
use crate::model::map::{Condition, Map, State};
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
    match find(region.clone(), &AnyPoint, budget)? {
        Some(_) if inside => find(region, &Interior, budget),
        found => Ok(found),
    }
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
        let mut untaken = Region::domain(state);
        for (index, case) in state.cases.iter().enumerate() {
            self.case = Some(index);
            // Solved once here, the system is a warm start for every question about the case.
            untaken.system.solve(self.budget)?;
            self.examine(&untaken, index)?;
            untaken.assume(&case.condition, false);
        }
        self.case = None;
        if !self.map.partial
            && let Some(point) = find(untaken.clone(), &AnyPoint, self.budget)?
        {
            self.defects.push(match find(untaken, &Interior, self.budget)? {
                Some(point) => Defect::Gap { point },
                None => Defect::TieGap { point },
            });
        }
        Ok(())
    }

    fn examine(&mut self, untaken: &Region, case: usize) -> Result<(), Spent> {
        let Self { map, state, budget, defects, .. } = self;
        if let Some(defect) = divisor::bad_divisor(untaken, case, budget)? {
            defects.push(defect);
            return Ok(());
        }
        let mut taken = untaken.clone();
        taken.assume(&untaken.state.cases[case].condition, true);
        if is_empty(taken.clone(), budget)? {
            // The points of a bad divisor reach no later case, but would once it is mended.
            if !defects.iter().any(|defect| matches!(defect, Defect::Divisor { .. })) {
                defects.push(Defect::Unreachable { case });
            }
            return Ok(());
        }
        state.cases[case].step.iter().for_each(|form| taken.evaluate(form));
        taken.system.solve(budget)?;
        let piece = case::bad_piece(&taken, case, budget)?;
        defects.extend(piece);
        let absorbs = defects.first() != Some(&Defect::EmptyAbsorbing);
        let image =
            case::bad_image(taken, case, map.state(state.cases[case].next), absorbs, budget)?;
        defects.extend(image);
        Ok(())
    }
}

#[cfg(test)]
mod tests;
