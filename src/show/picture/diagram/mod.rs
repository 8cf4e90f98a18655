//! The graph of an algorithm: boxes and arrows, or a summary where those would be too many.

mod content;
mod drawing;
mod layout;
mod route;
mod summary;

use content::DiagramContent;
use itertools::Itertools;

use super::canvas::tikz;
use super::figure::Picture;
use super::request::{DrawError, MOST_NODES, Options};
use crate::prove::decide::{self, Findings, Witness};
use crate::show::export::{self, Diagram, ExportError};
use crate::{Algorithm, Property, Status};

pub(super) fn draw(algorithm: &Algorithm, options: &Options) -> Result<Picture, DrawError> {
    if options.labelled && options.witness.is_some() {
        let problem = "a witness is shown on the graph as it is written, not on the labelled one";
        return Err(DrawError::Request(problem.into()));
    }
    let diagram = find(algorithm, options)?;
    let Some(property) = options.witness else { return plain(&diagram, options) };
    let mut only = vec![property];
    if property == Property::RauzyType {
        only.extend(Property::ASSUMPTIONS);
    }
    let control = options.control.nested();
    let findings = decide::check(
        algorithm,
        &decide::Options { only: Some(only), simulate: false, control, ..Default::default() },
    );
    options.proceed()?;
    with_witness(&diagram, &findings, property, options)
}

/// The graph that `mcfc graph` prints.
pub(crate) fn find<'a>(
    algorithm: &'a Algorithm,
    options: &Options,
) -> Result<Diagram<'a>, DrawError> {
    let mut choice = export::Options { labelled: options.labelled, ..Default::default() };
    choice.lowering.control = options.control.nested();
    let diagram = Diagram::new(algorithm, "", &choice);
    options.proceed()?;
    diagram.map_err(|reason| DrawError::Meaningless(reason.to_string()))
}

pub(crate) fn plain(diagram: &Diagram, options: &Options) -> Result<Picture, DrawError> {
    picture(diagram, None, options)
}

/// The graph with the witness against `property` in red.
pub(crate) fn with_witness(
    diagram: &Diagram,
    findings: &Findings,
    property: Property,
    options: &Options,
) -> Result<Picture, DrawError> {
    let finding = findings.properties.get(&property);
    let problem = match finding.map(|finding| (finding, &finding.witness)) {
        Some((_, Some(Witness::Assumptions { failing }))) if !failing.is_empty() => {
            return with_witness(diagram, findings, failing[0], options);
        }
        Some((finding, Some(witness))) => {
            let story = format!(
                "In red, the witness against `{property}`: {}.",
                finding.reason.trim_end_matches('.')
            );
            return Ok(picture(diagram, Some(witness), options)?.concluded(&story));
        }
        Some((finding, _)) if finding.status == Status::Holds => "holds, so it has no witness",
        Some((finding, _)) if finding.status == Status::Fails => {
            "fails, but its witness is no part of this graph"
        }
        _ => "is unknown, so it has no witness",
    };
    Err(DrawError::Meaningless(format!("`{property}` {problem}")))
}

fn picture(
    diagram: &Diagram,
    witness: Option<&Witness>,
    options: &Options,
) -> Result<Picture, DrawError> {
    let key = key(diagram, options);
    if diagram.nodes().len() > options.max_nodes {
        return Ok(summary::draw(diagram, witness, options)?.concluded(&key));
    }
    let content = DiagramContent::new(diagram, &diagram.nodes().collect_vec(), witness).abridged();
    Ok(Picture::new(vec![drawing::draw(&content, options)?], 1, key))
}

impl Diagram<'_> {
    /// The whole graph as a `tikzpicture` that fits on a page and needs no TikZ library. Its nodes
    /// are named `n1`, `n2` and so on, and the start has a heavy border.
    pub fn tikz(&self) -> Result<String, ExportError> {
        if self.nodes().len() > MOST_NODES {
            return Err(ExportError::TooLarge(MOST_NODES));
        }
        let content = DiagramContent::new(self, &self.nodes().collect_vec(), None);
        let scene = drawing::draw(&content, &Options::default()).expect("nobody can cancel it");
        Ok(tikz::write(&scene, &self.notes()).expect("a diagram has no pixels"))
    }
}

/// Which graph it is, and how to read it.
fn key(diagram: &Diagram, options: &Options) -> String {
    let Some(graph) = diagram.graph() else {
        return "The labelled graph of the map in its own coordinates. A box is an order of the letters; the start has a heavy border. On the arrow i > j, letter j is subtracted from letter i.".into();
    };
    let name = if options.labelled { "The labelled graph" } else { "The graph" };
    let origin = diagram
        .correspondence()
        .map(|clause| format!(" that the map runs in other coordinates: {clause}"));
    let relabelling =
        if graph.relabels() { ", and a σ if it then relabels the letters" } else { "" };
    format!(
        "{name}{}. A box is a node, with its ω and the two letters that it compares; the start has a heavy border. An arrow carries its winner{relabelling}.",
        origin.unwrap_or_default()
    )
}
