//! From a spec to a proved bound on θ₂, on one thread: `cargo bench --bench strong_convergence`.
//!
//! With `-- NAME D BUDGET` it tries that one spec of the catalog, which may take minutes.

#[path = "kernels/yardstick.rs"]
#[allow(dead_code)]
mod yardstick;

use std::time::Instant;

use mcfc::check::{DEFAULT_BUDGET, Options, check};
use mcfc::{Property, Spec};

const YARDSTICK_STEPS: usize = 20_000_000;

/// Each map with its dimension, and the most seconds that it should take.
const MAPS: [(&str, i64, u32); 5] =
    [("brun", 3, 1), ("selmer", 3, 1), ("cassaigne", 3, 1), ("reverse", 3, 10), ("brun", 4, 10)];

fn measure(name: &str, d: i64, budget: u64, target: &str) {
    let step = yardstick::brun::<3>(YARDSTICK_STEPS).0 * 1e-9;
    let start = Instant::now();
    let params = [("d", d)];
    let spec = Spec::load(name, if d == 3 { &[] } else { &params }).expect("it is in the catalog");
    let mut options = Options::only(&[Property::StrongConvergence]);
    options.budget = budget;
    let finding = &check(spec.algorithm(), &options).properties[&Property::StrongConvergence];
    let seconds = start.elapsed().as_secs_f64();
    let (title, ratio) = (format!("{name}, d = {d}"), seconds / step);
    println!("{title:18}{seconds:9.3}{target:>9}{ratio:12.1e}  {}", finding.reason);
}

fn main() {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global().expect("it is the first pool");
    println!("{:18}{:>9}{:>9}{:>12}", "", "seconds", "at most", "yardsticks");
    let arguments: Vec<String> = std::env::args().skip(1).filter(|a| a != "--bench").collect();
    if let [name, d, budget] = &arguments[..] {
        let budget: f64 = budget.parse().expect("the budget is a number");
        return measure(name, d.parse().expect("the dimension is a number"), budget as u64, "");
    }
    for (name, d, target) in MAPS {
        measure(name, d, DEFAULT_BUDGET, &target.to_string());
    }
}
