//! Measures the first two Lyapunov exponents of Brun's algorithm in several dimensions.
//!
//! `cargo run --release --example exponents`

use std::error::Error;

use mcfc::Spec;
use mcfc::analyze::{Measurement, Options, analyze};

fn main() -> Result<(), Box<dyn Error>> {
    let mut options = Options::default();
    options.steps = 10_000_000;
    options.seed = 1;
    options.exponents = Some(2);
    options.only = vec![Measurement::Lyapunov];

    println!("seed {}", options.seed);
    for d in 3..=6 {
        let analysis = analyze(Spec::load("brun", &[("d", d)])?.algorithm(), &options)?;
        let exponents =
            analysis.lyapunov.and_then(|lyapunov| lyapunov.per_step).ok_or("no exponents")?;
        println!("d = {d}: θ₁ = {}, θ₂ = {}", exponents[0], exponents[1]);
    }
    Ok(())
}
