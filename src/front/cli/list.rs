//! `mcfc list`.

use itertools::Itertools;
use serde_json::json;

use super::arguments::Format;
use super::outcome::{Exit, Failure, Outcome};
use super::output;
use crate::Spec;
use crate::base::notation::parameters;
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
    let kind = |spec: &Spec| spec.algorithm().description().kind;
    let listed = entries.iter().zip(&specs);
    match args.format {
        Format::Json => {
            let specs = listed.map(|(entry, spec)| {
                let params = parameters(spec.parameters());
                json!({"name": entry.name(), "kind": kind(spec), "dimension": spec.algorithm().dimension(), "params": params,
                    "description": entry.description(), "family": entry.family(), "source": entry.reference(), "syntax": spec.source().syntax().extension(), "text": spec.text()})
            });
            output::json(&json!({"specs": specs.collect::<Vec<_>>()}))?;
        }
        Format::Text => {
            let width = entries.iter().map(|entry| entry.name().len()).max().unwrap_or(0);
            let mut text = String::new();
            for family in entries.iter().map(|entry| entry.family()).unique() {
                text += &format!("{}{family}\n", if text.is_empty() { "" } else { "\n" });
                for (entry, spec) in listed.clone().filter(|(entry, _)| entry.family() == family) {
                    let values = spec
                        .parameters()
                        .iter()
                        .map(|(name, value)| format!(" ({name} = {value})"))
                        .join("");
                    text +=
                        &format!("  {:width$}  {}{values}\n", entry.name(), entry.description());
                }
            }
            output::print(&text)?;
        }
    }
    Ok(Exit::Success)
}
