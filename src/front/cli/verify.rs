//! `mcfc verify`.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use serde_json::json;

use super::arguments::{Format, count};
use super::input::SpecArgs;
use super::long_run::{self, LongRunArgs};
use super::outcome::{Exit, Failure, Outcome};
use super::{output, progress};
use crate::base::escape;
use crate::prove::certificate::{Certificate, FILE_BYTES};
use crate::prove::replay::{self, Options, Verified, VerifyError};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    spec: SpecArgs,

    /// A file written by `mcfc check --certificate`, or `-` for standard input
    #[arg(value_name = "CERTIFICATE", value_hint = clap::ValueHint::FilePath)]
    certificate: PathBuf,

    /// The most simplices that the sum for a bound on θ₂ may look at, as in 1e10
    #[arg(long, value_name = "N", value_parser = count, default_value_t = Options::default().budget)]
    budget: u64,

    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    long: LongRunArgs,
}

pub(super) fn execute(args: Args) -> Outcome {
    if args.certificate == Path::new("-") && args.spec.spec == args.certificate {
        return Err(Failure::Usage("the spec and the certificate cannot both be `-`".into()));
    }
    let schedule = args.long.schedule()?;
    let spec = args.spec.load()?;
    let path = args.certificate.display();
    let bytes = read(&args.certificate)
        .map_err(|error| Failure::Usage(format!("cannot read {path}: {error}")))?;
    let rejected = |reason: String| Failure::Rejected(format!("{path} is rejected: {reason}"));
    let text = String::from_utf8(bytes).map_err(|_| rejected("it is not UTF-8 text".into()))?;
    let certificate = text.parse::<Certificate>().map_err(|error| rejected(error.to_string()))?;
    drop(text);
    let options = Options { budget: args.budget, schedule, control: long_run::interruptible() };
    let (algorithm, control) = (spec.algorithm(), &options.control);
    let failure = |error| match error {
        VerifyError::Rejected(rejection) => rejected(rejection.to_string()),
        other => other.into(),
    };
    if let Some(shard) = args.long.shard {
        let write = |out: &mut dyn Write| match replay::write_shard(
            algorithm,
            &certificate,
            &options,
            shard,
            out,
        ) {
            Err(VerifyError::Interrupted) => Ok(true),
            written => written.map_err(failure),
        };
        let partial = progress::watch(control, "verifying", || long_run::streamed(write))?;
        return Ok(args.long.exit(partial == Some(true)));
    }
    let verify = || replay::verify_with(algorithm, &certificate, &options);
    match progress::watch(control, "verifying", verify) {
        Ok(verified) => print(&verified, Some(spec.name()), args.format)?,
        Err(error @ VerifyError::Interrupted) => {
            if args.format == Format::Json {
                output::json(&json!({"error": error.to_string()}))?;
            }
            output::remark(&match options.schedule.checkpoint {
                Some(_) => format!("{error}; the same command resumes the replay"),
                None => format!("{error}; a replay with --checkpoint can be resumed"),
            });
            return Ok(Exit::Interrupted);
        }
        Err(error) => return Err(failure(error)),
    }
    Ok(Exit::Success)
}

/// Prints what is confirmed, whether it was replayed here or merged. Shards hold no `name`.
pub(super) fn print(
    verified: &Verified,
    name: Option<&str>,
    format: Format,
) -> Result<(), Failure> {
    let Verified { properties, bound } = verified;
    Ok(match format {
        Format::Text => {
            let name = name.map(|name| format!(" for {}", escape::terminal(name)));
            let name = name.unwrap_or_default();
            output::print(&format!("{verified}\nthe certificate is valid{name}\n"))
        }
        Format::Json => {
            output::json(&json!({"name": name, "properties": properties, "bound": bound}))
        }
    }?)
}

impl From<VerifyError> for Failure {
    fn from(error: VerifyError) -> Self {
        match error {
            VerifyError::Rejected(_) => {
                Self::Rejected(format!("the certificate is rejected: {error}"))
            }
            VerifyError::OverBudget { needed: u64::MAX, .. } => {
                Self::Usage(format!("{error}, and more than any --budget allows"))
            }
            VerifyError::OverBudget { needed, .. } => {
                Self::Usage(format!("{error}; try `--budget {needed}`"))
            }
            VerifyError::Interrupted | VerifyError::Job(_) => Self::Usage(error.to_string()),
        }
    }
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
