//! Simulates orbits for a picture, unless they drift to the boundary and so show no measure.

use crate::Algorithm;
use crate::base::notation::{grouped, percentage};
use crate::prove::analyze::{self, Visit};
use crate::show::picture::request::{DrawError, Options};

/// What a caption says of a point whose drawn coordinates are all 0, or that rounding took out of the domain.
pub(super) const NO_PLACE: &str = "have no place in the frame and are not drawn";

/// Where the points of a picture come from.
pub(super) struct Provenance {
    /// For the caption.
    pub sentence: String,
    /// Says so if some steps gave no point.
    pub omission: Option<String>,
}

/// Calls `visit` at each point of orbits that have `steps` steps in all, unless the options ask for another
/// number. Returns the tallies of independent groups of orbits.
pub(super) fn follow<A: Send>(
    algorithm: &Algorithm,
    options: &Options,
    steps: u64,
    new: impl Fn() -> A + Sync,
    visit: impl Fn(&mut A, Visit) + Sync,
) -> Result<(Vec<A>, Provenance), DrawError> {
    let fates = analyze::convergence(algorithm, 64, options.seed, &options.control);
    options.proceed()?;
    if fates?.limits.is_some() {
        return Err(DrawError::Meaningless(
            "simulated orbits tend to limits other than 0, so they drift to the boundary of the simplex and show no invariant measure; the picture `limits` shows where they end".into(),
        ));
    }
    let simulation = options.simulation(steps);
    const REPORTED: u64 = 1 << 10;
    options.control.expect(simulation.steps);
    let counting = |(tally, seen): &mut (A, u64), point: Visit| {
        visit(tally, point);
        *seen += 1;
        if seen.is_multiple_of(REPORTED) {
            options.control.advance(REPORTED);
        }
    };
    let tallies = analyze::visit_orbits(algorithm, &simulation, || (new(), 0), counting);
    options.proceed()?;
    let (tallies, seen): (Vec<A>, Vec<u64>) = tallies?.into_iter().unzip();
    let reported: u64 = seen.iter().map(|seen| seen - seen % REPORTED).sum();
    options.control.advance(simulation.steps.saturating_sub(reported));
    let missed = simulation.steps.saturating_sub(seen.iter().sum());
    let omission = (missed > 0).then(|| {
        format!(
            "{} of the steps gave no point: their orbits had left the cases of the map or the range of doubles.",
            percentage(missed as f64 / simulation.steps as f64)
        )
    });
    let (steps, seed) = (grouped(simulation.steps), options.seed);
    let sentence = format!("Simulated with {steps} steps and the seed {seed}.");
    Ok((tallies, Provenance { sentence, omission }))
}

/// The sentence that `count` of `all` points have some `fault`, unless there are none.
pub(super) fn omission(count: u64, all: u64, fault: &str) -> Option<String> {
    (count > 0).then(|| format!("{} of the points {fault}.", percentage(count as f64 / all as f64)))
}

/// Fails if there are too few points to draw.
pub(super) fn enough(points: u64) -> Result<(), DrawError> {
    match points {
        0..2000 => Err(DrawError::Meaningless(format!(
            "only {points} points of the orbits fell into a panel; take more steps"
        ))),
        _ => Ok(()),
    }
}
