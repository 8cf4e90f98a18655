//! Builds Rauzy induction on four intervals, runs it exactly, and prints its graph for Graphviz.
//!
//! `cargo run --example orbit`

use std::error::Error;

use mcfc::Algorithm;
use mcfc::exact::{RunOptions, Start, run};
use mcfc::export::Diagram;
use mcfc::graph::Graph;

fn main() -> Result<(), Box<dyn Error>> {
    // The permutation (4 3 2 1): in the library, letters count from 0.
    let algorithm = Algorithm::from(Graph::rauzy_class(&[3, 2, 1, 0])?);

    let orbit = run(&algorithm, &Start::parse("1, sqrt(2), 0.1, pi")?, &RunOptions::steps(25))?;
    for row in orbit.matrix.rows() {
        println!("{}", row.iter().map(|entry| format!("{entry:>5}")).collect::<String>());
    }
    if let (Some(beta), Some(measure)) = (orbit.balance(), orbit.measure()) {
        println!("the matrix is {beta}-balanced, and its cone has measure {measure}\n");
    }

    print!("{}", Diagram::new(&algorithm, "rauzy-4321", &Default::default())?.dot());
    Ok(())
}
