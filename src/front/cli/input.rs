//! The arguments that name a spec.

use std::path::{Path, PathBuf};

use super::arguments::count;
use super::outcome::Failure;
use super::output;
use crate::base::number::parse_signed;
use crate::language::diagnostic::Code;
use crate::language::elaborate::read_number;
use crate::language::spec::{self, Options};
use crate::{Rational, Source, Spec, Syntax};

/// One spec.
#[derive(clap::Args)]
pub(super) struct SpecArgs {
    /// A file, a name from `mcfc list`, or `-` for standard input
    #[arg(value_name = "SPEC", value_hint = clap::ValueHint::FilePath)]
    pub(super) spec: PathBuf,

    #[command(flatten)]
    pub(super) loading: LoadArgs,
}

impl SpecArgs {
    pub(super) fn source(&self) -> Result<Source, Failure> {
        Ok(Source::read(&self.spec, self.loading.syntax)?)
    }

    /// Warnings are left to `check`, but where the text may not say what was meant.
    pub(super) fn load(&self) -> Result<Spec, Failure> {
        let spec = Spec::new(&self.source()?, &self.loading.options())?;
        let guesses = spec.warnings().iter().filter(|warning| {
            matches!(warning.code, Code::Encoding | Code::ControlCharacter | Code::CutDomain)
        });
        output::diagnostics(&guesses.cloned().collect::<Vec<_>>());
        Ok(spec)
    }
}

/// How to load specs.
#[derive(clap::Args)]
pub(super) struct LoadArgs {
    /// Give a parameter another value, as in `--set d=6` or `--set alpha=0.41`
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment, value_delimiter = ',')]
    pub(super) set: Vec<(String, Rational)>,

    /// The syntax, for standard input or a file with another ending
    #[arg(long, value_enum)]
    pub(super) syntax: Option<Syntax>,

    /// The arithmetic operations that validating a map may take
    #[arg(long, value_name = "N", value_parser = count, default_value_t = Options::default().validation_budget, hide_short_help = true)]
    validation_budget: u64,
}

impl LoadArgs {
    pub(super) fn options(&self) -> Options {
        Options {
            fractions: self.set.clone(),
            validation_budget: self.validation_budget,
            ..Options::default()
        }
    }
}

fn assignment(text: &str) -> Result<(String, Rational), String> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE, as in d=6")?;
    let number = parse_signed(value.trim()).map_or_else(|| read_number(value), Ok);
    let number = number.map_err(|error| {
        format!("`{value}` is not an integer, a fraction or a decimal: {}", error.message)
    })?;
    Ok((name.trim().to_owned(), number))
}

/// False for a file that would be passed over in a folder.
pub(super) fn may_be_spec(path: &Path) -> bool {
    !path.is_file() || spec::is_spec_file(path)
}
