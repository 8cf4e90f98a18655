//! `mcfc check`.

use std::io;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use serde_json::json;

use super::arguments::{count, with_threads};
use super::input::{LoadArgs, may_be_spec};
use super::long_run::{self, LongRunArgs};
use super::outcome::{Exit, Failure, Outcome};
use super::{output, progress, watch};
use crate::language::diagnostic::Severity;
use crate::language::spec::holds_a_spec;
use crate::prove::decide::{self, ShardError};
use crate::show::review::{self, Proofs, Review};
use crate::{Control, Property, Source, Spec, prove::certificate};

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
    #[arg(long, value_name = "FILE", conflicts_with = "shard")]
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
    #[arg(long, conflicts_with_all = ["shard", "checkpoint"])]
    watch: bool,

    /// How to print the results
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    long: LongRunArgs,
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
    let schedule = args.long.schedule()?;
    let (only, budget) = (args.only.clone(), args.budget);
    let options = decide::Options { only, budget, schedule, ..Default::default() };
    let once = || once(&args, decide::Options { control: Control::default(), ..options.clone() });
    with_threads(options.schedule.threads, || match args.watch {
        true => watch::forever(&args.paths, once),
        false => once(),
    })?
}

fn once(args: &Args, mut options: decide::Options) -> Outcome {
    let one = args.paths.iter().exactly_one().ok().filter(|path| !path.is_dir());
    let sums = options.names(Property::StrongConvergence);
    if (args.long.shard.is_some() || args.long.checkpoint.is_some()) && !(sums && one.is_some()) {
        return Err(Failure::Usage(
            "--shard and --checkpoint are for the sum that bounds θ₂: give one spec, and \
             `--only strong_convergence`"
                .into(),
        ));
    }
    if let Some(file) = &args.certificate {
        claim_certificate(
            one.ok_or(Failure::Usage("a certificate is for one spec".into()))?,
            file,
        )?;
    }
    let Some(path) = one.filter(|_| sums || args.certificate.is_some()) else {
        let review = || {
            review::review_all(&args.paths, args.loading.syntax, &args.loading.options(), &options)
        };
        return print(progress::watch(&options.control, "checking", review), args);
    };
    let load = || Spec::new(&Source::read(path, args.loading.syntax)?, &args.loading.options());
    let spec = match progress::wait("loading", load) {
        Ok(spec) => spec,
        Err(error) => return print(vec![error.into()], args),
    };
    if sums && !args.watch {
        options.control = long_run::interruptible();
    }
    let control = &options.control;
    if let Some(shard) = args.long.shard {
        let write = || long_run::streamed(|out| review::write_shard(&spec, &options, shard, out));
        return Ok(args.long.exit(progress::watch(control, "checking", write)? == Some(true)));
    }
    let reviews = progress::watch(control, "checking", || review_one(&spec, &options, args))?;
    let partial = control.is_cancelled();
    print(reviews, args).map(|exit| if partial { args.long.exit(true) } else { exit })
}

fn print(mut reviews: Vec<Review>, args: &Args) -> Outcome {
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

/// Finds out before the work whether the certificate of the spec at `path` may go to `file`.
pub(super) fn claim_certificate(path: &Path, file: &Path) -> Result<(), Failure> {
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
    Ok(())
}

/// A certificate and a checkpoint are for one value of each parameter, so they leave out the range
/// that a spec asks to be checked with.
fn review_one(spec: &Spec, options: &decide::Options, args: &Args) -> Result<Vec<Review>, Failure> {
    if args.certificate.is_none() && args.long.checkpoint.is_none() {
        let own = review::review(spec, options);
        return Ok([vec![own], review::sweep(spec, &args.loading.options(), options)].concat());
    }
    if args.certificate.is_some() && certificate::is_too_large(spec.algorithm(), options) {
        return Err(Failure::Usage(
            "the certificate of this graph would be over 1 GiB, which `mcfc verify` does not read; \
             without `--certificate` it can still be checked"
                .into(),
        ));
    }
    let (review, certificate) = review::resumable(spec, options).map_err(Failure::Usage)?;
    if let Some(file) = args.certificate.as_deref().filter(|_| !options.control.is_cancelled()) {
        output::deliver_with(Some(file), |out| certificate.write(out))?;
    }
    Ok(vec![review])
}

impl From<ShardError> for Failure {
    fn from(error: ShardError) -> Self {
        match error {
            ShardError::NoSum(_) => Self::Rejected(error.to_string()),
            ShardError::Job(error) => error.into(),
        }
    }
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
