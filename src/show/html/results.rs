//! What is computed about a spec, for its page and for its row in an index.

use itertools::Itertools;

use super::options::{Options, ReportError};
use crate::prove::analyze::{Analysis, Estimate, Lyapunov};
use crate::prove::density::{self, Density, NoDensity};
use crate::show::picture::{self, DrawError};
use crate::show::review::{Review, review};
use crate::{Algorithm, Spec, prove::decide};

const MOST_EXPONENTS: usize = 8;

pub(super) struct Results<'a> {
    pub spec: &'a Spec,
    pub review: Review,
    pub analysis: Result<Analysis, DrawError>,
    pub density: Result<Density, NoDensity>,
}

impl<'a> Results<'a> {
    /// How many times [`Results::new`] advances the progress bar.
    pub const STAGES: u64 = 3;

    pub fn new(spec: &'a Spec, options: &Options) -> Result<Self, ReportError> {
        let (algorithm, control) = (spec.algorithm(), || options.control.nested());
        let budget = density::Options::default().budget / 4;
        let (review, density) = crate::base::threads::join(
            || {
                stage(options, || {
                    review(spec, &decide::Options { control: control(), ..Default::default() })
                })
            },
            || {
                let settings = density::Options { seed: options.seed, budget, control: control() };
                stage(options, || density::find(algorithm, &settings))
            },
        );
        let analysis = stage(options, || {
            picture::measure(algorithm, Vec::new(), MOST_EXPONENTS, &simulated(algorithm, options))
        });
        options.proceed()?;
        match analysis {
            Err(DrawError::Request(problem)) => Err(ReportError::Options(problem)),
            analysis => Ok(Self { spec, review, analysis, density }),
        }
    }

    pub fn lyapunov(&self) -> Option<&Lyapunov> {
        self.analysis.as_ref().ok()?.lyapunov.as_ref()
    }

    /// The numbers that algorithms are compared by, named by [`FIGURES`].
    pub fn figures(&self) -> [Option<Estimate>; 3] {
        let exponent = |k: usize| self.lyapunov()?.per_step.as_ref()?.get(k).copied();
        [
            exponent(0),
            exponent(1),
            self.lyapunov().and_then(|lyapunov| lyapunov.approximation_exponent),
        ]
    }
}

fn stage<T>(options: &Options, work: impl FnOnce() -> T) -> T {
    let result = work();
    options.control.advance(1);
    result
}

pub(super) const FIGURES: [&str; 3] = ["θ₁", "θ₂", "1 − θ₂/θ₁"];

/// The settings of the simulations whose length the user can choose.
pub(super) fn simulated(algorithm: &Algorithm, options: &Options) -> picture::Options {
    // A step costs more with each coordinate.
    let steps = match algorithm.dimension() {
        ..=5 => 10_000_000,
        6..=12 => 5_000_000,
        _ => 2_000_000,
    };
    picture::Options { steps: Some(options.steps.unwrap_or(steps)), ..drawn(options) }
}

/// The settings of the natural extension. It shows one state, and left alone would take steps in
/// proportion to their number.
pub(super) fn extended(algorithm: &Algorithm, options: &Options) -> picture::Options {
    let steps = (algorithm.states().len() > 2).then_some(5_000_000);
    picture::Options { steps, ..drawn(options) }
}

/// The settings of the other pictures.
pub(super) fn drawn(options: &Options) -> picture::Options {
    picture::Options { seed: options.seed, control: options.control.nested(), ..Default::default() }
}

/// The command that writes a report on `path` again, for a POSIX shell.
pub(super) fn command(
    path: &str,
    params: &[(String, crate::Rational)],
    options: &Options,
) -> String {
    let path = if path.starts_with('-') { format!("./{path}") } else { path.into() };
    let mut words = vec![path];
    words.extend(
        params.iter().flat_map(|(name, value)| ["--set".into(), format!("{name}={value}")]),
    );
    words.extend(options.steps.into_iter().flat_map(|steps| ["--steps".into(), steps.to_string()]));
    let words = words.iter().map(|word| shell_word(word)).join(" ");
    format!("mcfc report {words} --seed {} -o report.html", options.seed)
}

fn shell_word(word: &str) -> String {
    let is_plain =
        !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "_-./=+,:@".contains(c));
    if is_plain { word.into() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}
