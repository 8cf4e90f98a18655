//! From a spec's text to its invariant density, with the exact test of the result.
//!
//! `cargo bench --bench density`. Each time is the best of several runs.

mod common;

use common::best;
use mcfc::density::{Evidence, Options, find};
use mcfc::{Spec, Syntax};

fn measure(title: &str, load: impl Fn() -> Spec) {
    let (seconds, outcome) = best(|| find(load().algorithm(), &Options::default()));
    let result = outcome.map_or_else(
        |why| format!("none: {why}"),
        |density| {
            let terms: usize = density.parts.iter().map(|part| part.terms.len()).sum();
            let test = if density.evidence == Evidence::Identity { "identity" } else { "points" };
            format!("{terms:5}  {test}")
        },
    );
    println!("{title:24}{:10.2}  {result}", 1e3 * seconds);
}

fn main() {
    println!("Target: 1000 ms for Brun with d = 4, where badic takes 29 s");
    println!("{:24}{:>10}  terms  test", "", "ms");
    let sizes: [(&str, &[i64]); 3] =
        [("brun", &[3, 4, 5, 6, 7, 8]), ("selmer", &[3, 10]), ("poincare", &[3, 5])];
    for (name, dimensions) in sizes {
        for &d in dimensions {
            let load = || Spec::load(name, &[("d", d)]).expect("the catalog is well formed");
            measure(&format!("{name}, d = {d}"), load);
        }
    }
    for permutation in ["3 2 1", "4 3 2 1", "5 4 3 2 1", "6 5 4 3 2 1"] {
        let text = format!("rauzy ({permutation})");
        measure(&text, || Spec::parse(&text, Syntax::Dsl).expect("the permutation is irreducible"));
    }
}
