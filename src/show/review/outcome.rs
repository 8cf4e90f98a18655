//! What `check` says about one spec.

use std::fmt;

use itertools::Itertools;
use serde::{Serialize, Serializer};

use crate::base::notation::{counted, parameters};
use crate::language::diagnostic::{Diagnostic, Severity};
use crate::language::elaborate::default_name;
use crate::model::graph::Surface;
use crate::prove::decide::Findings;
use crate::{LoadError, Property, Rational, Status, base::escape};

/// A spec's findings, and the diagnostics that explain them on its source.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Review {
    /// The name of its source.
    pub path: String,
    /// The algorithm's name.
    pub name: String,
    /// The values of its parameters.
    #[serde(rename = "params", serialize_with = "as_object")]
    pub parameters: Vec<(String, Rational)>,
    /// Those that are integers.
    #[serde(skip)]
    pub params: Vec<(String, i64)>,
    /// The number of letters, unless the spec did not load.
    pub dimension: Option<usize>,
    /// The number of nodes, if it is a graph.
    pub nodes: Option<usize>,
    /// For a Rauzy class, the translation surfaces over its interval exchanges.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub surface: Option<Surface>,
    /// What kind of algorithm it is, in words.
    #[serde(skip)]
    pub(crate) kind: Option<String>,
    /// The properties. There are none if the spec did not load.
    #[serde(flatten)]
    pub findings: Findings,
    /// How many of the spec's expectations were tested.
    pub expectations: usize,
    /// Warnings, missed expectations, and the witness of each failure.
    pub diagnostics: Vec<Diagnostic>,
    /// What to expect of a graph that fails because it expects nothing.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) advice: Option<String>,
    /// The expectation that it names.
    #[serde(skip)]
    pub(crate) accepting: Option<(Property, Status)>,
}

/// What the text of a review says of the arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Proofs {
    Omitted,
    /// It names the flag that shows them.
    Offered,
    Shown,
}

fn as_object<S: Serializer>(
    params: &[(String, Rational)],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    parameters(params).serialize(serializer)
}

impl Review {
    /// Whether the spec loads and meets its expectations.
    pub fn passes(&self) -> bool {
        self.count(Severity::Error) == 0
    }

    pub(crate) fn count(&self, severity: Severity) -> usize {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.severity == severity).count()
    }

    /// The values of the parameters, as in `d = 3, n = 2`.
    pub(crate) fn assignments(&self) -> String {
        assignments(&self.parameters)
    }

    /// The path, with the values of the parameters.
    pub(crate) fn title(&self) -> String {
        let params = self.assignments();
        if params.is_empty() { self.path.clone() } else { format!("{} ({params})", self.path) }
    }

    /// The text of `Display`, with terminal colours if `colour`.
    pub fn render(&self, colour: bool) -> String {
        self.text(colour, Proofs::Omitted)
    }

    pub(crate) fn text(&self, colour: bool, proofs: Proofs) -> String {
        let mut text = self.kind.as_ref().map_or(String::new(), |kind| {
            let findings = self.findings.text(proofs == Proofs::Shown);
            format!("{}: {kind}\n{findings}\n", escape::terminal(&self.title()))
        });
        text.extend(self.diagnostics.iter().map(|diagnostic| diagnostic.render(colour)));
        let mut facts = vec![match (self.count(Severity::Error), self.expectations) {
            (0, 0) => "no expectations to test".to_owned(),
            (0, met) => format!("{} met", counted(met, "expectation")),
            (errors, _) => counted(errors, "error"),
        }];
        facts.extend(
            Some(self.count(Severity::Warning)).filter(|&n| n > 0).map(|n| counted(n, "warning")),
        );
        let has_proofs = self.findings.properties.values().any(|found| !found.chain.is_empty());
        let offer =
            (proofs == Proofs::Offered && has_proofs).then_some(". `--explain` shows each proof.");
        text.extend(self.advice.iter().map(|advice| format!("help: {advice}\n")));
        let result = if self.passes() { "ok" } else { "failed" };
        text + &format!("{result}: {}{}\n", facts.join(", "), offer.unwrap_or_default())
    }
}

/// `d = 3, n = 2`.
pub(super) fn assignments(params: &[(String, Rational)]) -> String {
    params.iter().map(|(name, value)| format!("{name} = {value}")).join(", ")
}

/// The verdict, a line for each property, and the diagnostics. `{:#}` adds each argument.
impl fmt::Display for Review {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(false, if f.alternate() { Proofs::Shown } else { Proofs::Omitted }))
    }
}

/// The entry of a spec that did not load.
impl From<LoadError> for Review {
    fn from(error: LoadError) -> Self {
        let source = error.diagnostics[0].source();
        Self {
            path: source.name().to_owned(),
            name: default_name(source),
            params: Vec::new(),
            parameters: Vec::new(),
            surface: None,
            kind: None,
            dimension: None,
            nodes: None,
            findings: Findings::default(),
            expectations: 0,
            diagnostics: error.diagnostics,
            advice: None,
            accepting: None,
        }
    }
}
