//! A density that has been found, as text, LaTeX and JSON.

use std::fmt;

use itertools::Itertools;
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::closed_form::{Component, Density, Part, is_in_chart};
use super::notation::{Notation, display_lines};
use crate::base::escape;
use crate::base::notation::{counted, listed, strings};

/// What a density means where orbits end.
const ENDS: &str = "orbits end here, so the density describes a steady flow into the gap, and not where orbits spend their time";

/// What is said where the list of components is not complete.
const INCOMPLETE: &str = "elsewhere the images of the cones do not repeat, so there may be others";

impl Part {
    /// Its node, as `at` names it, and its conditions. `None` if it has neither.
    pub(crate) fn place(&self, at: impl FnOnce(&str) -> String) -> Option<String> {
        let inside = (!self.conditions.is_empty())
            .then(|| format!("where {}", self.conditions().join(" and ")));
        self.label.as_deref().map(at).into_iter().chain(inside).reduce(|a, b| format!("{a}, {b}"))
    }

    fn text_place(&self) -> String {
        let place = self.place(|label| format!("node {}", escape::terminal(label)));
        place.unwrap_or_else(|| "everywhere".into())
    }

    fn write_formula(&self, f: &mut fmt::Formatter<'_>, indent: &str) -> fmt::Result {
        let lines = Notation::Text(&self.spelling).lines(&self.shown);
        lines.iter().try_for_each(|line| writeln!(f, "{indent}{line}"))
    }

    /// Its conditions as LaTeX, after its node if that `is_named`.
    fn latex_place(&self, is_named: bool) -> Option<String> {
        let in_math = |text: &String| {
            if !self.spelling.names.is_empty() {
                return escape::latex_paragraph(text);
            }
            let text = text.replace("<=", "\\le").replace('*', "");
            format!("${}$", text.replace('[', "_{").replace(']', "}"))
        };
        let conditions = self.conditions();
        let inside = (!conditions.is_empty()).then(|| listed(conditions.iter().map(in_math)));
        let label = self.label.as_deref().filter(|_| is_named).map(escape::latex_paragraph);
        match (label, inside) {
            (Some(label), Some(inside)) => Some(format!("At the node {label}, where {inside}")),
            (Some(label), None) => Some(format!("At the node {label}")),
            (None, inside) => inside.map(|inside| format!("Where {inside}")),
        }
    }

    fn json(&self) -> Value {
        let terms = self.terms.iter().map(|term| {
            let forms = term.forms.iter().map(|form| strings(form)).collect_vec();
            json!({"coefficient": term.coefficient.to_string(), "forms": forms})
        });
        json!({
            "node": self.label,
            "where": self.conditions(),
            "text": self.text(),
            "latex": self.latex(),
            "terms": terms.collect_vec(),
        })
    }
}

fn paragraph(latex: &str) -> String {
    format!("\\noindent{{\\raggedright {latex}\\par}}\n")
}

/// A displayed formula for each part of the function `name`.
fn displays(parts: &[Part], name: &str, names_nodes: bool) -> String {
    let display = |(k, part): (usize, &Part)| {
        let place = part.latex_place(names_nodes).map(|place| paragraph(&format!("{place}:")));
        let is_summand = parts.len() > 1 && part.label.is_none();
        let index = if is_summand { format!("_{{{}}}", k + 1) } else { String::new() };
        let sum =
            display_lines(&part.shown, &part.spelling).join(" \\displaybreak[0]\\\\\n    &\\quad ");
        let place = place.unwrap_or_default();
        format!("{place}\\begin{{align*}}\n  {name}{index}(x) &= {sum}\n\\end{{align*}}\n")
    };
    parts.iter().enumerate().map(display).join("")
}

impl Component {
    /// The parts of its density, or without a density its cones.
    pub(crate) fn listed(&self) -> &[Part] {
        if self.missing.is_some() { &self.cones } else { &self.parts }
    }

    /// The end of a caption, if a node has several parts.
    pub(crate) fn how_parts_add(&self) -> &'static str {
        let is_sum = self.parts.iter().tuple_windows().any(|(a, b)| a.node == b.node);
        if is_sum { ": the sum of these, each where it applies" } else { "" }
    }

    /// Whether the measure is finite, with its integrals, as a clause.
    pub(crate) fn mass(&self) -> String {
        match self.entropy.zip(self.theta1) {
            Some((entropy, theta1)) => format!(
                "the measure is finite; by integration, the entropy is {entropy} and θ₁ is {theta1}"
            ),
            None => self.mass_without_integrals(),
        }
    }

    fn mass_without_integrals(&self) -> String {
        let mass = match (self.missing, self.finite) {
            (Some(why), _) => return format!("no density was found in closed form: {why}"),
            (_, Some(true)) if self.ergodic => {
                "the measure is finite; its entropy needs a larger budget"
            }
            (_, Some(true)) => {
                "the measure is finite; its entropy is not given, as its cylinders are not shown to shrink to points"
            }
            (_, Some(false)) => "the measure is infinite",
            (_, None) => "whether the measure is finite is not decided",
        };
        if self.ends { format!("{mass}; {ENDS}") } else { mass.into() }
    }

    fn latex(&self, number: usize) -> String {
        let mass = match self.entropy.zip(self.theta1) {
            Some((entropy, theta1)) => format!(
                "the measure is finite, with the entropy ${}$ and $\\theta_1 = {}$",
                entropy.latex(),
                theta1.latex()
            ),
            None => escape::latex_paragraph(&self.mass_without_integrals()),
        };
        let cones = self.cones.iter().filter_map(|cone| cone.latex_place(true));
        paragraph(&format!("On component {number}, {mass}."))
            + &cones.map(|place| paragraph(&format!("{place}."))).join("")
            + &displays(&self.parts, &format!("f^{{({number})}}"), true)
    }

    fn json(&self) -> Value {
        let cone = |part: &Part| json!({"node": part.label, "where": part.conditions()});
        json!({
            "cones": self.listed().iter().map(cone).collect_vec(),
            "parts": self.parts.iter().map(Part::json).collect_vec(),
            "reason": self.missing.map(|why| why.to_string()),
            "finite": self.finite,
            "ergodic": self.ergodic.then_some(true),
            "ends": self.ends,
            "entropy": self.entropy,
            "theta1": self.theta1,
        })
    }
}

impl Density {
    /// The component, if it is known to be the only one.
    pub(crate) fn only_component(&self) -> Option<&Component> {
        self.components.iter().exactly_one().ok().filter(|_| self.complete)
    }

    /// Displayed formulas that fit on a page, for LaTeX with amsmath.
    pub fn latex(&self) -> String {
        let body = match self.only_component() {
            Some(only) => {
                let ends = if only.ends { format!("% {ENDS}\n") } else { String::new() };
                ends + &displays(&self.parts, "f", self.parts.len() > 1)
            }
            None => (1..).zip(&self.components).map(|(number, own)| own.latex(number)).join(""),
        };
        format!("% {}\n% Needs \\usepackage{{amsmath}}.\n{body}", self.heading())
    }

    pub(crate) fn heading(&self) -> String {
        let cone = match (self.absorbing, is_in_chart(&self.parts)) {
            (true, true) => "absorbing part of the domain",
            (true, false) => "absorbing cone",
            (false, true) => "domain",
            (false, false) => "cone",
        };
        match self.only_component() {
            Some(only) => {
                let unique = if self.unique == Some(true) { ", up to a constant" } else { "" };
                format!("invariant density on the {cone}{unique}{}", only.how_parts_add())
            }
            None => {
                let components = counted(self.components.len(), "component");
                match self.complete {
                    true => format!(
                        "invariant densities on {components} of the {cone}, which may be weighted independently"
                    ),
                    false => {
                        format!("invariant density on {components} of the {cone}; {INCOMPLETE}")
                    }
                }
            }
        }
    }
}

impl fmt::Display for Density {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.heading())?;
        if let Some(only) = self.only_component() {
            for part in &self.parts {
                if self.parts.len() == 1 && part.conditions.is_empty() {
                    part.write_formula(f, "  ")?;
                } else {
                    writeln!(f, "  {}", part.text_place())?;
                    part.write_formula(f, "    ")?;
                }
            }
            return writeln!(f, "{}\n{}", self.evidence, only.mass());
        }
        for (number, component) in (1..).zip(&self.components) {
            writeln!(f, "component {number}{}", component.how_parts_add())?;
            for part in component.listed() {
                writeln!(f, "  {}", part.text_place())?;
                if component.missing.is_none() {
                    part.write_formula(f, "    ")?;
                }
            }
            writeln!(f, "  {}", component.mass())?;
        }
        writeln!(f, "{}", self.evidence)
    }
}

impl Serialize for Density {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        json!({
            "parts": self.parts.iter().map(Part::json).collect_vec(),
            "absorbing": self.absorbing,
            "chart": is_in_chart(&self.parts),
            "evidence": self.evidence,
            "finite": self.finite,
            "entropy": self.entropy,
            "theta1": self.theta1,
            "unique": self.unique,
            "complete": self.complete,
            "components": self.components.iter().map(Component::json).collect_vec(),
        })
        .serialize(serializer)
    }
}
