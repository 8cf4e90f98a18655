//! Checks a candidate, and shows why it fails: as data, and drawn on its source.
//!
//! `cargo run --example explain`

use mcfc::check::Witness;
use mcfc::review::review;
use mcfc::{LoadError, Property, Spec, Syntax};

const CANDIDATE: &str = "\
dimension 3
node (1, 2, a) -> a, b
node (2, 3, b) -> b, a
";

fn main() -> Result<(), LoadError> {
    let spec = Spec::parse(CANDIDATE, Syntax::Dsl)?;
    let outcome = review(&spec, &Default::default());

    let finding = &outcome.findings.properties[&Property::NoIsolatedSet];
    if let Some(Witness::IsolatedSet { letters, walk }) = &finding.witness {
        println!("{letters} is isolated, on a closed walk of {} arrows\n", walk.len());
    }
    for diagnostic in &outcome.diagnostics {
        print!("{diagnostic}");
    }
    Ok(())
}
