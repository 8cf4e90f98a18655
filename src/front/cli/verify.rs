//! `mcfc verify`.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use serde_json::json;

use super::arguments::Format;
use super::input::SpecArgs;
use super::outcome::{Exit, Failure, Outcome};
use super::output;
use crate::base::escape;
use crate::prove::certificate::{Certificate, FILE_BYTES};
use crate::prove::replay::verify;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    spec: SpecArgs,

    /// A file written by `mcfc check --certificate`, or `-` for standard input
    #[arg(value_name = "CERTIFICATE", value_hint = clap::ValueHint::FilePath)]
    certificate: PathBuf,

    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub(super) fn execute(args: Args) -> Outcome {
    if args.certificate == Path::new("-") && args.spec.spec == args.certificate {
        return Err(Failure::Usage("the spec and the certificate cannot both be `-`".into()));
    }
    let spec = args.spec.load()?;
    let path = args.certificate.display();
    let bytes = read(&args.certificate)
        .map_err(|error| Failure::Usage(format!("cannot read {path}: {error}")))?;
    let rejected = |reason: String| Failure::Rejected(format!("{path} is rejected: {reason}"));
    let text = String::from_utf8(bytes).map_err(|_| rejected("it is not UTF-8 text".into()))?;
    let certificate = text.parse::<Certificate>().map_err(|error| rejected(error.to_string()))?;
    drop(text);
    let verified =
        verify(spec.algorithm(), &certificate).map_err(|error| rejected(error.to_string()))?;
    match args.format {
        Format::Text => {
            let name = escape::terminal(spec.name());
            output::print(&format!("{verified}\nthe certificate is valid for {name}\n"))?;
        }
        Format::Json => {
            output::json(&json!({"name": spec.name(), "properties": verified.properties}))?
        }
    }
    Ok(Exit::Success)
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    let source: Box<dyn Read> =
        if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut bytes = Vec::new();
    if source.take(FILE_BYTES + 1).read_to_end(&mut bytes)? as u64 > FILE_BYTES {
        return Err(io::Error::other("a certificate has at most 1 GiB"));
    }
    Ok(bytes)
}
