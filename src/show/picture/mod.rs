//! Pictures of an algorithm, as SVG, PNG or TikZ. None needs another program or an installed font.
//!
//! ```
//! use mcfc::picture::{self, Kind, Options};
//!
//! let spec = mcfc::Spec::load("cassaigne", &[])?;
//! let mut options = Options::default();
//! options.depth = Some(2);
//! let picture = picture::draw(spec.algorithm(), Kind::Cylinders, &options)?;
//! assert_eq!(picture.svg().matches("cylinder of the pieces").count(), 4);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod canvas;
mod cylinders;
pub(crate) mod diagram;
pub(crate) mod estimates;
mod figure;
mod orbits;
mod panels;
mod polygon;
mod projection;
mod request;
mod simplex;
mod symbols;

pub(crate) use figure::Part;
pub use figure::Picture;
pub use request::{DrawError, Kind, Options};

use crate::Algorithm;
use crate::prove::analyze::{self, Analysis, Measurement};

/// Draws one picture of `algorithm`. The same options give the same picture.
pub fn draw(algorithm: &Algorithm, kind: Kind, options: &Options) -> Result<Picture, DrawError> {
    options.validate()?;
    let measured =
        |measurement| measure(algorithm, vec![measurement], estimates::MOST_EXPONENTS, options);
    match kind {
        Kind::Graph => diagram::draw(algorithm, options),
        Kind::Cylinders => cylinders::draw(algorithm, options),
        Kind::Measure => orbits::measure::draw(algorithm, options),
        Kind::NaturalExtension => orbits::extension::draw(algorithm, options),
        Kind::Lyapunov => {
            let (most, all) = (estimates::MOST_EXPONENTS, algorithm.dimension());
            let rest = (all > most)
                .then(|| format!("Only the first {most} of the {all} exponents are drawn."));
            Ok(estimates::lyapunov(&measured(Measurement::Lyapunov)?)?.noting(rest))
        }
        Kind::Balance => estimates::balance(&measured(Measurement::Balance)?),
        Kind::Limits => {
            let analysis = measured(Measurement::Convergence)?;
            let limits = analysis.convergence.as_ref().and_then(|found| found.limits.as_ref());
            let last = limits.and_then(|limits| limits.histogram.last());
            let may_overflow =
                algorithm.description().points_may_grow && last.is_some_and(|&count| count > 0);
            let rest = may_overflow.then(|| "The last bar also counts any sums above 1.".into());
            Ok(estimates::limits(&analysis)?.noting(rest))
        }
    }
}

/// An analysis with all that its charts need.
pub(crate) fn measure(
    algorithm: &Algorithm,
    only: Vec<Measurement>,
    most_exponents: usize,
    options: &Options,
) -> Result<Analysis, DrawError> {
    let exponents = Some(algorithm.dimension().min(most_exponents));
    let simulation = options.simulation(analyze::Options::default().steps);
    // With many letters an orbit takes far more steps to settle, and each costs more.
    let orbits = simulation.orbits / if algorithm.dimension() > 16 { 16 } else { 1 };
    let analysis = analyze::analyze(
        algorithm,
        &analyze::Options { only, exponents, orbits, history: true, ..simulation },
    );
    options.proceed()?;
    Ok(analysis?)
}
