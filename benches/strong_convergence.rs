//! From a spec to a proved bound on θ₂, and its replay, on one thread:
//! `cargo bench --bench strong_convergence`.
//!
//! With `-- NAME D BUDGET` it tries that one spec of the catalog, which may take minutes.

#[path = "kernels/yardstick.rs"]
#[allow(dead_code)]
mod yardstick;

use std::num::NonZero;
use std::time::Instant;

use mcfc::certificate::Certificate;
use mcfc::check::{self, DEFAULT_BUDGET};
use mcfc::{Property, Spec, verify};

const YARDSTICK_STEPS: usize = 20_000_000;

const MAPS: [(&str, i64); 5] =
    [("brun", 3), ("selmer", 3), ("cassaigne", 3), ("reverse", 3), ("brun", 4)];

fn measure(name: &str, d: i64, budget: u64) {
    let step = yardstick::brun::<3>(YARDSTICK_STEPS).0 * 1e-9;
    let (mut checking, mut replaying) =
        (check::Options::only(&[Property::StrongConvergence]), verify::Options::default());
    (checking.budget, checking.schedule.threads) = (budget, NonZero::new(1));
    (replaying.budget, replaying.schedule.threads) = (u64::MAX, NonZero::new(1));
    let start = Instant::now();
    let params = [("d", d)];
    let spec = Spec::load(name, if d == 3 { &[] } else { &params }).expect("it is in the catalog");
    let certificate = Certificate::new(spec.algorithm(), &checking);
    let (check, start) = (start.elapsed().as_secs_f64(), Instant::now());
    let verified = verify::verify_with(spec.algorithm(), &certificate, &replaying);
    let replay = start.elapsed().as_secs_f64();
    let bound = verified.expect("it is honest").bound.map_or("none".into(), |it| it.to_string());
    let title = format!("{name}, d = {d}");
    println!(
        "{title:18}{check:9.3}{:12.1e}{replay:9.3}{:12.1e}  {bound}",
        check / step,
        replay / step
    );
}

fn main() {
    println!(
        "{:18}{:>9}{:>12}{:>9}{:>12}  bound",
        "", "check, s", "yardsticks", "verify", "yardsticks"
    );
    let arguments: Vec<String> = std::env::args().skip(1).filter(|a| a != "--bench").collect();
    if let [name, d, budget] = &arguments[..] {
        let budget: f64 = budget.parse().expect("the budget is a number");
        return measure(name, d.parse().expect("the dimension is a number"), budget as u64);
    }
    MAPS.into_iter().for_each(|(name, d)| measure(name, d, DEFAULT_BUDGET));
}
