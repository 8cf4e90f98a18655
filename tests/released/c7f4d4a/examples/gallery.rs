//! Writes the gallery of the manual: `cargo run --release --example gallery`.

use std::error::Error;
use std::fmt::Write;
use std::fs;
use std::path::Path;

use itertools::Itertools;
use mcfc::analyze::{self, Measurement};
use mcfc::picture::{self, Kind};
use mcfc::{Algorithm, Spec, check, spec};

const STEPS: u64 = 20_000_000;

/// The first two exponents, or why there are none.
fn exponents(algorithm: &Algorithm) -> Result<String, Box<dyn Error>> {
    let mut options = analyze::Options::default();
    (options.steps, options.exponents, options.only) =
        (STEPS, Some(2), vec![Measurement::Lyapunov]);
    let analysis = analyze::analyze(algorithm, &options)?;
    Ok(match analysis.lyapunov {
        Some(found) => match &found.per_step {
            Some(thetas) => format!("θ₁ = {}, θ₂ = {}.", thetas[0], thetas[1]),
            None => format!("θ₂/θ₁ = {}.", found.ratios[1]),
        },
        None => format!("No exponents: {}.", analysis.lyapunov_reason.unwrap_or_default()),
    })
}

fn main() -> Result<(), Box<dyn Error>> {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs");
    fs::create_dir_all(docs.join("images/gallery"))?;
    let mut page = format!(
        "# The gallery\n\nEach algorithm of the catalog, with its parameters at their defaults. \
        `mcfc list NAME` prints its spec.\nThe verdict is that of [`check`](check.md). The exponents \
        are those of [`analyze`](analyze.md), from {STEPS} steps\nwith the seed 1. The picture shows \
        the [cylinders](pictures.md), or for more than three coordinates the graph or the measure.\n\n\
        `cargo run --release --example gallery` writes this page.\n"
    );
    let entries = spec::catalog();
    for family in entries.iter().map(|entry| entry.family()).unique() {
        write!(page, "\n## {family}\n\n| algorithm | picture |\n| --- | --- |\n")?;
        for entry in entries.iter().filter(|entry| entry.family() == family) {
            let (name, spec) = (entry.name(), Spec::new(&entry.source(), &Default::default())?);
            let algorithm = spec.algorithm();
            let findings = check::check(algorithm, &Default::default()).to_string();
            let verdict = findings.lines().take_while(|line| !line.is_empty()).join(" ");
            let kinds = [Kind::Cylinders, Kind::Graph, Kind::Measure];
            let picture = kinds
                .into_iter()
                .find_map(|kind| picture::draw(algorithm, kind, &Default::default()).ok());
            let image = format!("images/gallery/{name}.png");
            fs::write(
                docs.join(&image),
                picture.ok_or(format!("{name} has no picture"))?.png(0.6)?,
            )?;
            let facts = [&verdict, &exponents(algorithm)?].iter().join("<br>");
            writeln!(
                page,
                "| **`{name}`**<br>{} ({})<br><br>{facts} | <img src=\"../{image}\" width=\"300\" alt=\"{name}\"> |",
                entry.description(),
                entry.reference()
            )?;
        }
    }
    Ok(fs::write(docs.join("guide/gallery.md"), page)?)
}
