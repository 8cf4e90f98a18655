//! A loaded spec, and all that can be asked of it.

use std::path::PathBuf;
use std::sync::Arc;

use clap::ValueEnum;
use pyo3::prelude::*;
use serde_json::json;

use super::call::{Document, document, interruptibly, json, no_result, spec_error, wrong_call};
use super::long_run::{analyze_error, analyze_options, shard_text};
use super::picture::Picture;
use super::settings::{Settings, fill};
use crate::base::notation::{string_rows, strings};
use crate::base::number::parse_fraction;
use crate::language::diagnostic::Code;
use crate::model::graph::NodeId;
use crate::model::orbit::{self, Point, RunOptions, Start, StepError};
use crate::show::html::{self, ReportError};
use crate::{
    Control, Rational, Source, Spec, Syntax, language::spec, prove::analyze, prove::density,
    show::codegen, show::export,
};

/// Integers and fractions, as text.
type Params = Vec<(String, String)>;

#[pyclass(frozen, module = "mcfc._native")]
pub(super) struct Algorithm(Arc<Spec>);

impl Algorithm {
    fn new(source: &Source, params: Params) -> PyResult<Self> {
        let read = |(name, value): (String, String)| Some((name, parse_fraction(&value)?));
        let fractions = params.into_iter().map(read).collect::<Option<_>>();
        let fractions =
            fractions.ok_or_else(|| wrong_call("a parameter must be an integer or a fraction"))?;
        let spec = Spec::new(source, &spec::Options { fractions, ..Default::default() });
        let refusal = |error: crate::LoadError| {
            let mut faults = error.diagnostics().iter();
            let is_misfit =
                faults.any(|fault| fault.code == Code::UnknownParameter && fault.line.is_some());
            if is_misfit { wrong_call(error) } else { spec_error(error) }
        };
        Ok(Self(Arc::new(spec.map_err(refusal)?)))
    }

    pub(super) fn call<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Spec, Control) -> PyResult<T> + Send + 'static,
    ) -> PyResult<T> {
        let spec = Arc::clone(&self.0);
        interruptibly(py, move |control| work(&spec, control))
    }

    fn node(&self, name: Option<&str>) -> PyResult<NodeId> {
        name.map_or(Ok(0), |name| orbit::find_node(self.0.algorithm(), name)).map_err(wrong_call)
    }
}

#[pymethods]
impl Algorithm {
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, params: Params) -> PyResult<Self> {
        interruptibly(py, move |_| {
            Self::new(&Source::read(path, None).map_err(spec_error)?, params)
        })
    }

    #[staticmethod]
    fn parse(
        py: Python<'_>,
        file: &str,
        text: &str,
        syntax: &str,
        params: Params,
    ) -> PyResult<Self> {
        let syntax = Syntax::from_str(syntax, true);
        let syntax = syntax.map_err(|_| wrong_call("the syntax is \"dsl\" or \"toml\""))?;
        let source = Source::new(file, text, syntax);
        interruptibly(py, move |_| Self::new(&source, params))
    }

    /// The arguments of `parse` that give it back, but for the parameters.
    fn source(&self) -> (&str, &str, &str) {
        let source = self.0.source();
        (source.name(), source.text(), source.syntax().extension())
    }

    /// Its name, dimension, nodes, parameters and coordinates.
    fn facts(&self) -> (&str, usize, Option<usize>, Params, Vec<String>) {
        let algorithm = self.0.algorithm();
        let nodes = algorithm.description().nodes;
        let params =
            self.0.parameters().iter().map(|(name, value)| (name.clone(), value.to_string()));
        (self.0.name(), algorithm.dimension(), nodes, params.collect(), algorithm.coordinates())
    }

    fn step(&self, x: Vec<String>, node: Option<&str>) -> PyResult<String> {
        let algorithm = self.0.algorithm();
        let x =
            rationals(&x).ok_or_else(|| wrong_call("`step` takes rationals; `run` takes reals"))?;
        let step = orbit::step(algorithm, &Point::new(self.node(node)?, x));
        let step = step.map_err(|error| match error {
            StepError::Stopped(_) => no_result(error),
            _ => wrong_call(error),
        })?;
        // The ω alone, where that is enough to take the next step from.
        let name = algorithm.name(step.next.node).filter(|name| self.node(Some(name)).is_ok());
        let node = name.map(String::from).or_else(|| algorithm.label(step.next.node));
        let (x, matrix) = (strings(&step.next.x), string_rows(&step.matrix));
        Ok(json(&json!({"x": x, "node": node, "matrix": matrix, "how": step.choice.to_string()})))
    }

    fn run(&self, py: Python<'_>, x: Vec<String>, settings: &str) -> PyResult<Document> {
        /// Longer orbits are displayed by their two ends.
        const SHOWN: usize = 40;
        let (mut settings, mut options) = (Settings::new(settings)?, RunOptions::default());
        fill!(options, settings; steps, precision, budget, word);
        let node = self.node(settings.take::<String>("node")?.as_deref())?;
        settings.finish()?;
        self.call(py, move |spec, control| {
            let start = rationals(&x).map_or_else(|| Start::parse(&x.join(", ")), |x| Ok(x.into()));
            let start = start.map_err(wrong_call)?.at(node);
            let run = orbit::run(spec.algorithm(), &start, &RunOptions { control, ..options });
            let run = run.map_err(wrong_call)?;
            let text = if run.choices.len() > SHOWN { format!("{run:#}") } else { run.to_string() };
            Ok((json(&run), text))
        })
    }

    fn analyze(&self, py: Python<'_>, settings: &str) -> PyResult<Document> {
        let options = analyze_options(settings)?;
        self.call(py, move |spec, control| {
            let options = analyze::Options { control, ..options };
            Ok(document(&analyze::analyze(spec.algorithm(), &options).map_err(analyze_error)?))
        })
    }

    fn analyze_shard(&self, py: Python<'_>, settings: &str, shard: String) -> PyResult<String> {
        let options = analyze_options(settings)?;
        self.call(py, move |spec, control| {
            let options = analyze::Options { control, ..options };
            shard_text(&shard, |shard, out| {
                analyze::write_shard(spec.algorithm(), &options, shard, out).map_err(analyze_error)
            })
        })
    }

    /// The density, and its LaTeX.
    fn density(&self, py: Python<'_>, settings: &str) -> PyResult<(Document, String)> {
        let options = density_options(settings)?;
        self.call(py, move |spec, control| {
            let found = density::find(spec.algorithm(), &density::Options { control, ..options });
            found.map(|density| (document(&density), density.latex())).map_err(no_result)
        })
    }

    fn test_density(&self, py: Python<'_>, claim: String, settings: &str) -> PyResult<Document> {
        let options = density_options(settings)?;
        self.call(py, move |spec, control| {
            let options = density::Options { control, ..options };
            match density::test_claim(spec.algorithm(), &claim, &options) {
                Ok(verdict) => Ok(document(&verdict)),
                Err(error) if error.span().is_some() => Err(wrong_call(error)),
                Err(error) => Err(no_result(error)),
            }
        })
    }

    fn graph(&self, py: Python<'_>, labelled: bool) -> PyResult<Document> {
        self.call(py, move |spec, control| {
            let mut options = export::Options { labelled, ..Default::default() };
            options.lowering.control = control;
            let diagram = export::Diagram::new(spec.algorithm(), spec.name(), &options);
            Ok(document(&diagram.map_err(no_result)?))
        })
    }

    fn compile(&self, py: Python<'_>, language: &str) -> PyResult<String> {
        let unknown = |_| wrong_call("the language is \"python\", \"c\" or \"rust\"");
        let options = codegen::Options::new(ValueEnum::from_str(language, true).map_err(unknown)?);
        self.call(py, move |spec, _| {
            codegen::compile(spec.algorithm(), spec.name(), &options).map_err(no_result)
        })
    }

    fn report(&self, py: Python<'_>, settings: &str) -> PyResult<String> {
        let (mut settings, mut options) = (Settings::new(settings)?, html::Options::default());
        fill!(options, settings; steps, seed);
        settings.finish()?;
        self.call(py, move |spec, control| {
            match html::page(spec, &html::Options { control, ..options }) {
                Ok(report) => Ok(report.html),
                Err(error @ ReportError::Options(_)) => Err(wrong_call(error)),
                Err(error) => Err(no_result(error)),
            }
        })
    }

    fn draw(&self, py: Python<'_>, kind: String, settings: &str) -> PyResult<Picture> {
        let settings = Settings::new(settings)?;
        self.call(py, move |spec, control| {
            Picture::draw(spec.algorithm(), &kind, settings, control)
        })
    }
}

/// The numbers, if all are integers or fractions. These may be longer than a formula allows.
fn rationals(x: &[String]) -> Option<Vec<Rational>> {
    x.iter().map(|text| parse_fraction(text)).collect()
}

fn density_options(settings: &str) -> PyResult<density::Options> {
    let (mut settings, mut options) = (Settings::new(settings)?, density::Options::default());
    fill!(options, settings; seed, budget);
    settings.finish().map(|()| options)
}
