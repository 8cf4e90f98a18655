//! What the notation of papers costs: `cargo bench --bench notation`.
//!
//! Each figure is the best of several runs, on one thread.

mod common;

use common::best;
use mcfc::analyze::{Measurement, Options, analyze};
use mcfc::review::review;
use mcfc::{Spec, Syntax, spec};

/// Charts of the catalog, and the same maps made homogeneous by hand.
const TWINS: [(&str, &str); 6] = [
    ("gauss", "dimension 2; domain sorted; step (x[2] mod x[1], x[1])"),
    ("farey", "coordinates p, q; domain sorted; when 2p <= q step (p, q - p); step (q - p, p)"),
    (
        "nearest-integer",
        "coordinates p, q; signed; domain 2 * abs(p) <= q; step (q - round(q / abs(p)) * abs(p), abs(p))",
    ),
    (
        "jacobi-perron-square",
        "coordinates p, q, r; domain p <= r, q <= r; step (q mod p, r mod p, p)",
    ),
    ("triangle-plane", "coordinates p, q, r; domain q <= p <= r; step (q, (r - p) mod q, p)"),
    (
        "podsypanin",
        "coordinates p, q, r; domain p <= r, q <= r; when p >= q step (q, r mod p, p); step (r mod q, p, q)",
    ),
];

fn main() {
    let mut options = Options::default();
    (options.steps, options.exponents, options.only) =
        (100_000_000, Some(2), vec![Measurement::Lyapunov]);
    options.schedule.threads = 1.try_into().ok();
    for (name, twin) in TWINS {
        let specs = [Spec::load(name, &[]), Spec::parse(twin, Syntax::Dsl)].map(Result::unwrap);
        let [chart, twin] =
            specs.map(|spec| best(|| analyze(spec.algorithm(), &options).unwrap()).0);
        println!("analyze {name}: {:.2} times its homogeneous twin", chart / twin);
    }
    let check = |entry: spec::CatalogEntry| {
        (
            best(|| review(&Spec::load(entry.name(), &[]).unwrap(), &Default::default())).0,
            entry.name(),
        )
    };
    let mut times: Vec<_> = spec::catalog().into_iter().map(check).collect();
    times.sort_by(|a, b| b.0.total_cmp(&a.0));
    println!("check of a catalog spec: median {:.3} s", times[times.len() / 2].0);
    times[..5].iter().for_each(|(time, name)| println!("  {name}: {time:.3} s"));
}
