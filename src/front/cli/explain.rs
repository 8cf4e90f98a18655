//! `mcfc explain`.

use serde_json::json;

use super::arguments::Format;
use super::outcome::{Exit, Outcome};
use super::output;
use crate::base::notation::headed_table;
use crate::language::diagnostic::Code;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The code in a diagnostic's brackets. Without it, every code is listed
    code: Option<Code>,

    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub(super) fn execute(args: Args) -> Outcome {
    let entry = |code: &Code| json!({"code": code, "summary": code.summary(), "explanation": code.explanation()});
    match (args.code, args.format) {
        (Some(code), Format::Text) => {
            output::print(&format!("{code}\n\n{}\n", code.explanation()))?
        }
        (Some(code), Format::Json) => output::json(&entry(&code))?,
        (None, Format::Text) => {
            let rows = Code::ALL.iter().map(|code| vec![code.to_string(), code.summary()]);
            output::print(&headed_table(&["code", "meaning"], rows))?;
        }
        (None, Format::Json) => {
            output::json(&json!({"codes": Code::ALL.iter().map(entry).collect::<Vec<_>>()}))?
        }
    }
    Ok(Exit::Success)
}
