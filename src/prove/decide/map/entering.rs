//! Whether orbits enter the absorbing cone. Without that, what holds there says nothing of the rest.

use crate::base::budget::{Budget, Spent};
use crate::model::map::Map;
use crate::model::well_formed::drives_in;
use crate::prove::decide::options::{Options, raise};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Entering {
    /// The map states no absorbing cone.
    Needless,
    /// This coordinate shows it.
    Proved(usize),
    /// No coordinate does.
    Unproved,
    /// The budget ran out first.
    Unfinished,
}

impl Entering {
    pub(super) fn of(map: &Map, options: &Options) -> Self {
        if !map.has_absorbing_cone() {
            return Self::Needless;
        }
        let mut budget = Budget::new(options.budget);
        let attempt = |letter| match drives_in(map, letter, &mut budget) {
            Ok(proved) => proved.then_some(Self::Proved(letter)),
            Err(Spent) => Some(Self::Unfinished),
        };
        (0..map.dimension).find_map(attempt).unwrap_or(Self::Unproved)
    }

    /// Why what holds on the absorbing cone is not known of the map, if it is not.
    pub(super) fn doubt(self, options: &Options) -> Option<String> {
        let why = match self {
            Self::Needless | Self::Proved(_) => return None,
            Self::Unproved => "orbits are not shown to enter it".to_owned(),
            Self::Unfinished => {
                format!(
                    "the proof that orbits enter it ran out of budget; {}",
                    raise(options.budget)
                )
            }
        };
        Some(format!("it holds on the absorbing cone, but {why}"))
    }
}
