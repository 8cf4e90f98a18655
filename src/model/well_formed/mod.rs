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
use crate::model::cone::Cone;
use crate::model::map::Map;
use interior::Interior;
use region::Region;
use search::{AnyPoint, find, is_empty};

/// The usual budget, in operations on numbers: a few seconds.
pub(crate) const BUDGET: u64 = 400_000_000;

/// Everything that is wrong with a map. If none of it is an error, the map is well formed.
pub(crate) fn validate(map: &Map, budget: u64) -> Vec<Defect> {
    let mut validation =
        Validation { map, budget: Budget::new(budget), case: None, defects: Vec::new() };
    if validation.run() == Err(Spent) {
        validation.defects.push(Defect::Budget { case: validation.case });
    }
    validation.defects
}

struct Validation<'a> {
    map: &'a Map,
    budget: Budget,
    /// The case being examined.
    case: Option<usize>,
    defects: Vec<Defect>,
}

impl Validation<'_> {
    fn run(&mut self) -> Result<(), Spent> {
        let map = self.map;
        if Cone::domain(map).interior_point(&mut self.budget)?.is_none() {
            self.defects.push(Defect::EmptyDomain);
            return Ok(());
        }
        if map.absorbing.is_some()
            && Cone::recurrent(map).interior_point(&mut self.budget)?.is_none()
        {
            self.defects.push(Defect::EmptyAbsorbing);
        }
        let mut untaken = Region::domain(map);
        for (index, case) in map.cases.iter().enumerate() {
            self.case = Some(index);
            // Solved once here, the system is a warm start for every question about the case.
            untaken.system.solve(&mut self.budget)?;
            self.examine(&untaken, index)?;
            untaken.assume(&case.condition, false);
        }
        self.case = None;
        if !map.partial
            && let Some(point) = find(untaken.clone(), &AnyPoint, &mut self.budget)?
        {
            self.defects.push(match find(untaken, &Interior, &mut self.budget)? {
                Some(point) => Defect::Gap { point },
                None => Defect::TieGap { point },
            });
        }
        Ok(())
    }

    fn examine(&mut self, untaken: &Region, case: usize) -> Result<(), Spent> {
        let Self { map, budget, defects, .. } = self;
        if let Some(defect) = divisor::bad_divisor(untaken, case, budget)? {
            defects.push(defect);
            return Ok(());
        }
        let mut taken = untaken.clone();
        taken.assume(&untaken.map.cases[case].condition, true);
        if is_empty(taken.clone(), budget)? {
            // The points of a bad divisor reach no later case, but would once it is mended.
            if !defects.iter().any(|defect| matches!(defect, Defect::Divisor { .. })) {
                defects.push(Defect::Unreachable { case });
            }
            return Ok(());
        }
        map.cases[case].step.iter().for_each(|form| taken.evaluate(form));
        taken.system.solve(budget)?;
        let piece = case::bad_piece(&taken, case, budget)?;
        defects.extend(piece);
        let absorbing =
            map.absorbing.as_deref().filter(|_| defects.first() != Some(&Defect::EmptyAbsorbing));
        let image = case::bad_image(taken, case, absorbing, budget)?;
        defects.extend(image);
        Ok(())
    }
}

#[cfg(test)]
mod tests;
