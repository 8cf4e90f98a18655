//! Specs: from text to an [`Algorithm`] that remembers where it was written.

mod catalog;
mod error;
mod read;
mod walk;

use std::path::Path;

pub use catalog::{CatalogEntry, catalog};
pub use error::LoadError;
pub use walk::walk;
pub(crate) use walk::{candidates, holds_a_spec, is_spec_file, is_tool_file};

use crate::base::budget::Budget;
use crate::base::source::{Source, Syntax};
use crate::language::diagnostic::{Diagnostic, Log};
use crate::language::elaborate::{Elaborated, Expectation, Origins, Overrides, elaborate};
use crate::language::syntax::tree::Document;
use crate::{Algorithm, Control, Rational, language::syntax, model::well_formed};

/// How to load a spec.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Values that replace the defaults of parameters. Of two for one name the later counts.
    pub params: Vec<(String, i64)>,
    /// As `params`, for values that need not be integers. They count as the later ones.
    pub fractions: Vec<(String, Rational)>,
    /// The arithmetic operations that showing a map to be well formed may take.
    pub validation_budget: u64,
    /// Whether to pass over a value for a parameter that the spec lacks, as for a whole folder.
    pub skip_unknown_params: bool,
    pub(crate) stop: Cancellation,
}

impl Options {
    /// The values in `params` and in `fractions`.
    pub(crate) fn given(&self) -> Vec<(String, Rational)> {
        let whole = self.params.iter().map(|(name, value)| (name.clone(), (*value).into()));
        whole.chain(self.fractions.iter().cloned()).collect()
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            params: Vec::new(),
            fractions: Vec::new(),
            validation_budget: well_formed::BUDGET,
            skip_unknown_params: false,
            stop: Cancellation::default(),
        }
    }
}

impl Options {
    /// The same, but loading gives up when `control` is cancelled. Its result then means nothing.
    pub(crate) fn until(self, control: &Control) -> Self {
        Self { stop: Cancellation(control.clone()), ..self }
    }
}

/// Lets loading be cancelled. Options that differ only in this are equal.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cancellation(Control);

impl PartialEq for Cancellation {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Cancellation {}

/// A spec that has loaded: its algorithm is well formed.
#[derive(Debug)]
pub struct Spec {
    source: Source,
    elaborated: Elaborated,
    warnings: Vec<Diagnostic>,
}

impl Spec {
    /// Loads a spec from its text, with every parameter at its default.
    pub fn parse(text: &str, syntax: Syntax) -> Result<Self, LoadError> {
        Self::new(&Source::new("<spec>", text, syntax), &Options::default())
    }

    /// Loads a file, or a spec of the [`catalog()`] by its name, with these values for parameters.
    pub fn load(path: impl AsRef<Path>, params: &[(&str, i64)]) -> Result<Self, LoadError> {
        let params = params.iter().map(|&(name, value)| (name.to_owned(), value)).collect();
        Self::new(&Source::read(path, None)?, &Options { params, ..Options::default() })
    }

    /// Loads a source, or reports all that is wrong with it.
    pub fn new(source: &Source, options: &Options) -> Result<Self, LoadError> {
        let mut log = Log::default();
        let document = syntax::parse(source, &mut log);
        Self::of(&document, source, options, log)
    }

    /// Loads a source that has been parsed, with the `log` of that.
    pub(crate) fn of(
        document: &Document,
        source: &Source,
        options: &Options,
        mut log: Log,
    ) -> Result<Self, LoadError> {
        let values = options.given();
        let overrides = Overrides { values: &values, lenient: options.skip_unknown_params };
        let budget = Budget::new(options.validation_budget).until(&options.stop.0);
        let elaborated = elaborate(document, source, &overrides, &budget, &mut log);
        let diagnostics = log.finish(source);
        match elaborated {
            Some(elaborated) => {
                Ok(Self { source: source.clone(), elaborated, warnings: diagnostics })
            }
            None => Err(LoadError { diagnostics }),
        }
    }

    /// The algorithm's name: as the spec gives it, or else the stem of its file.
    pub fn name(&self) -> &str {
        &self.elaborated.name
    }

    /// What the spec describes.
    pub fn algorithm(&self) -> &Algorithm {
        &self.elaborated.algorithm
    }

    /// Where it was read from.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// Its text.
    pub fn text(&self) -> &str {
        self.source.text()
    }

    /// The value of each parameter, in the order of their declarations.
    pub fn parameters(&self) -> &[(String, Rational)] {
        &self.elaborated.params.all
    }

    /// Those of [`Spec::parameters`] that are integers.
    pub fn params(&self) -> &[(String, i64)] {
        &self.elaborated.params.values
    }

    /// What is odd about the spec, though it loads.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The values that the spec asks to be checked with, for the parameters not set from outside.
    pub(crate) fn sweeps(&self) -> &[(String, Vec<Rational>)] {
        &self.elaborated.params.sweeps
    }

    pub(crate) fn expectations(&self) -> &[Expectation] {
        &self.elaborated.expectations
    }

    pub(crate) fn origins(&self) -> &Origins {
        &self.elaborated.origins
    }
}
