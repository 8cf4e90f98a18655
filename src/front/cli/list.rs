//! `mcfc list`.

use serde_json::json;

use super::arguments::Format;
use super::outcome::{Exit, Failure, Outcome};
use super::output;
use crate::Spec;
use crate::base::notation::{headed_table, parameters};
use crate::language::spec::catalog;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Print the text of this spec, to read or to start from
    name: Option<String>,

    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub(super) fn execute(args: Args) -> Outcome {
    let mut entries = catalog();
    if let Some(name) = &args.name {
        let hint = crate::base::spelling::hint(name, entries.iter().map(|entry| entry.name()));
        entries.retain(|entry| entry.name() == name);
        let source = entries
            .first()
            .ok_or(Failure::Usage(format!("the catalog has no `{name}`; {hint}")))?
            .source();
        if args.format == Format::Text {
            output::print(source.text())?;
            return Ok(Exit::Success);
        }
    }
    let specs = entries
        .iter()
        .map(|entry| Spec::new(&entry.source(), &Default::default()))
        .collect::<Result<Vec<_>, _>>()?;
    let kind = |spec: &Spec| if spec.algorithm().as_graph().is_some() { "graph" } else { "map" };
    let listed = entries.iter().zip(&specs);
    match args.format {
        Format::Json => {
            let specs = listed.map(|(entry, spec)| {
                let params = parameters(spec.parameters());
                json!({"name": entry.name(), "kind": kind(spec), "dimension": spec.algorithm().dimension(), "params": params,
                    "description": entry.description(), "syntax": spec.source().syntax().extension(), "text": spec.text()})
            });
            output::json(&json!({"specs": specs.collect::<Vec<_>>()}))?;
        }
        Format::Text => {
            let rows = listed.map(|(entry, spec)| {
                let d = spec.algorithm().dimension();
                let size =
                    if spec.params().is_empty() { d.to_string() } else { format!("d = {d}") };
                vec![
                    entry.name().to_owned(),
                    kind(spec).to_owned(),
                    size,
                    entry.description().to_owned(),
                ]
            });
            output::print(&headed_table(&["name", "kind", "dimension", "description"], rows))?;
        }
    }
    Ok(Exit::Success)
}
