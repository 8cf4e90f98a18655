//! `mcfc check`.

use std::io;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use serde_json::json;

use super::arguments::count;
use super::input::{LoadArgs, may_be_spec};
use super::outcome::{Exit, Failure, Outcome};
use super::{output, progress, watch};
use crate::language::diagnostic::Severity;
use crate::language::spec::holds_a_spec;
use crate::show::review::{self, Proofs, Review};
use crate::{Property, Source, Spec, prove::certificate, prove::decide};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Files, folders, names from `mcfc list`, or `-` for standard input
    #[arg(required = true, value_name = "PATH", value_hint = clap::ValueHint::AnyPath)]
    paths: Vec<PathBuf>,

    #[command(flatten)]
    loading: LoadArgs,

    /// Decide just these properties, and test only the expectations on them
    #[arg(long, value_name = "PROPERTY,...", value_delimiter = ',')]
    only: Option<Vec<Property>>,

    /// The states that each search may visit before it answers `unknown`
    #[arg(long, value_name = "N", value_parser = count, default_value_t = decide::DEFAULT_BUDGET)]
    budget: u64,

    /// Write the evidence for each status of one spec, for `mcfc verify`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,

    /// Show the steps of each proof
    #[arg(long)]
    explain: bool,

    /// Count warnings as errors
    #[arg(long)]
    deny_warnings: bool,

    /// Pass over files that are not specs, as in a folder
    #[arg(long)]
    specs_only: bool,

    /// Check again whenever a spec is saved, until Ctrl-C
    #[arg(long)]
    watch: bool,

    /// How to print the results
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    Sarif,
    Junit,
    Github,
}

pub(super) fn execute(mut args: Args) -> Outcome {
    args.paths.retain(|path| !args.specs_only || may_be_spec(path));
    if args.watch { watch::forever(&args.paths, || once(&args)) } else { once(&args) }
}

fn once(args: &Args) -> Outcome {
    let options =
        decide::Options { only: args.only.clone(), budget: args.budget, ..Default::default() };
    let mut reviews = match &args.certificate {
        Some(file) => {
            vec![progress::watch(&options.control, "checking", || certify(args, file, &options))?]
        }
        None => progress::watch(&options.control, "checking", || {
            review::review_all(&args.paths, args.loading.syntax, &args.loading.options(), &options)
        }),
    };
    for (name, _) in &args.loading.set {
        let may_have = |review: &Review| {
            review.dimension.is_none() || review.parameters.iter().any(|(known, _)| known == name)
        };
        if !reviews.iter().any(may_have) {
            return Err(Failure::Usage(format!(
                "none of the specs has a parameter `{name}` to set"
            )));
        }
    }
    for diagnostic in reviews.iter_mut().flat_map(|review| &mut review.diagnostics) {
        if args.deny_warnings && diagnostic.severity == Severity::Warning {
            diagnostic.severity = Severity::Error;
        }
    }
    match args.format {
        Format::Text => output::print(&text(&reviews, args))?,
        Format::Json => output::json(&json!({"specs": reviews}))?,
        Format::Sarif => output::print(&review::sarif(&reviews))?,
        Format::Junit => output::print(&review::junit(&reviews))?,
        Format::Github => output::print(&review::github(&reviews))?,
    }
    Ok(reviews.iter().map(|review| Exit::after(&review.diagnostics)).max().unwrap_or(Exit::Success))
}

/// Reviews the one spec that a certificate is asked for, with no range, and writes the certificate.
fn certify(args: &Args, file: &Path, options: &decide::Options) -> Result<Review, Failure> {
    let path = args.paths.iter().exactly_one().ok().filter(|path| !path.is_dir());
    let path = path.ok_or(Failure::Usage("a certificate is for one spec".into()))?;
    if file == Path::new("-") {
        return Err(Failure::Usage(
            "a certificate goes to a file; standard output has the results".into(),
        ));
    }
    output::claim_sparing_specs(path, Some(file))?;
    // In `--certificate a.txt b.txt` the first may well be meant as a spec.
    if holds_a_spec(file) {
        let name = file.display();
        return Err(Failure::Usage(format!("{name} is a spec; give the certificate another name")));
    }
    let source = Source::read(path, args.loading.syntax);
    let spec = match source.and_then(|source| Spec::new(&source, &args.loading.options())) {
        Ok(spec) => spec,
        Err(error) => return Ok(error.into()),
    };
    if certificate::is_too_large(spec.algorithm(), options) {
        return Err(Failure::Usage(
            "the certificate of this graph would be over 1 GiB, which `mcfc verify` does not read; \
             without `--certificate` it can still be checked"
                .into(),
        ));
    }
    let (review, certificate) = review::certified(&spec, options);
    output::deliver_with(Some(file), |out| certificate.write(out))?;
    Ok(review)
}

/// One spec is shown in full. Of many, only what must be acted on, and then a table.
fn text(reviews: &[Review], args: &Args) -> String {
    let colour = output::takes_colour(&io::stdout());
    let is_folder = args.paths.iter().any(|path| path.is_dir());
    let is_one_file =
        !is_folder && reviews.iter().map(|review| &review.path).all_equal_value().is_ok();
    let (proofs, in_full) = match args.explain {
        true => (Proofs::Shown, reviews.len()),
        false => (Proofs::Offered, usize::from(is_one_file)),
    };
    let (shown, others) = reviews.split_at(in_full);
    let mut text = shown.iter().map(|review| review.text(colour, proofs)).join("\n");
    if reviews.len() > 1 || is_folder {
        text.extend((!shown.is_empty()).then_some('\n'));
        for review in others {
            let problems = review.diagnostics.iter().filter(|d| d.severity != Severity::Note);
            text.extend(problems.map(|problem| problem.render(colour)));
            text.extend(review.advice.iter().map(|advice| format!("help: {advice}\n\n")));
        }
        text.push_str(&review::summary(reviews));
    }
    text
}
