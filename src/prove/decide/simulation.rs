//! What a short simulation suggests where no rule decides. It never sets a status.

use super::finding::Findings;
use super::options::Options;
use crate::base::notation::listed;
use crate::measure::simulate::{self, Convergence, Proved};
use crate::{Algorithm, Control, Property, Status};

const ORBITS: u64 = 64;
const SEED: u64 = 1;

/// Adds the evidence to each unknown verdict that convergence bears on.
pub(super) fn suggest(findings: &mut Findings, algorithm: &Algorithm, control: &Control) {
    use Property::{ConvergenceAe, Ergodic, Exact, NormalizedErgodic};
    let is_open = |property: &Property| {
        let finding = findings.properties.get(property);
        finding.is_some_and(|finding| finding.applies && finding.status == Status::Unknown)
    };
    // Beside a known `ergodic`, convergence says nothing more about the two that follow it.
    let followers = if is_open(&Ergodic) { &[NormalizedErgodic, Exact][..] } else { &[] };
    let open: Vec<Property> =
        [ConvergenceAe, Ergodic].iter().chain(followers).copied().filter(is_open).collect();
    if open.is_empty() {
        return;
    }
    // What was not asked for may be proved all the same.
    let status = |property| {
        findings.status(property).or_else(|| {
            let (only, control) = (Some(vec![property]), control.nested());
            let options = Options { only, simulate: false, control, ..Options::default() };
            super::check(algorithm, &options).status(property)
        })
    };
    let proved = match status(ConvergenceAe) {
        Some(Status::Holds) => Proved::TendsToZero,
        Some(Status::Fails) => Proved::Trap { always_in_reach: true },
        _ => Proved::Nothing,
    };
    let Ok(measured) = simulate::convergence(algorithm, &|_| proved, ORBITS, SEED, control) else {
        return;
    };
    let ergodicity_is_open = status(Ergodic) == Some(Status::Unknown);
    let agree = || ergodicity_is_open.then(|| simulate::orbits_agree(algorithm, control)).flatten();
    let seen = describe(&measured, proved, agree);
    for (_, finding) in findings.properties.iter_mut().filter(|(name, _)| open.contains(name)) {
        finding.simulation = Some(seen.clone());
    }
}

/// `agree` tests whether orbits from different starts go to the same places, if that is open.
fn describe(
    measured: &Convergence,
    proved: Proved,
    agree: impl FnOnce() -> Option<bool>,
) -> String {
    let shares = [
        (measured.to_zero, "tend to 0"),
        (measured.to_limit, "seem to keep a positive limit"),
        (measured.to_infinity, "grow without bound"),
        (measured.lost, "leave the domain"),
        (measured.undecided, "are undecided"),
    ];
    let seen = shares.iter().filter(|(share, _)| share.value > 0.0);
    let seen = seen.map(|(share, fate)| format!("{} {fate}", share.percent()));
    let hint = if measured.to_zero.value < 0.9 && proved == Proved::TendsToZero {
        "which suggests long spells far from balance, since convergence is proved"
    } else if measured.to_limit.value > 0.05 {
        "which suggests that it is not ergodic on the cone"
    } else if measured.to_zero.value >= 0.9 {
        match agree() {
            Some(true) => {
                "and orbits from different starts go to the same places, which is consistent with \
                 ergodicity"
            }
            Some(false) => {
                "but orbits from different starts keep to different parts, which suggests that it \
                 is not ergodic"
            }
            None => "which is consistent with convergence",
        }
    } else {
        "which settles nothing"
    };
    format!("of {} orbits with seed {SEED}, {}, {hint}", measured.orbits, listed(seen))
}
