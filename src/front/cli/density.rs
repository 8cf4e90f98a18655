//! `mcfc density`.

use serde_json::json;

use super::arguments::count;
use super::input::SpecArgs;
use super::outcome::{Exit, Failure, Outcome};
use super::output;
use crate::Algorithm;
use crate::prove::density::{self, ClaimError, NoDensity, Obstacle, Options, Verdict};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Test a formula, such as "1/(x[1]*x[2])". For a graph, give one for all nodes or one for each
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    claim: Vec<String>,
    /// Draws the points at which the equation is tested
    #[arg(long, value_name = "S", value_parser = count, default_value_t = Options::default().seed)]
    seed: u64,
    /// The most operations on numbers
    #[arg(long, value_name = "N", value_parser = count, default_value_t = Options::default().budget)]
    budget: u64,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    spec: SpecArgs,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Latex,
    Json,
}

pub(super) fn execute(args: Args) -> Outcome {
    let spec = args.spec.load()?;
    let options = Options { seed: args.seed, budget: args.budget, ..Options::default() };
    if args.claim.is_empty() {
        find(spec.algorithm(), &options, args.format)
    } else {
        test(spec.algorithm(), &args.claim.join("; "), &options, args.format)
    }
}

fn find(algorithm: &Algorithm, options: &Options, format: Format) -> Outcome {
    match (density::find(algorithm, options), format) {
        (Ok(found), Format::Text) => output::print(&found.to_string())?,
        (Ok(found), Format::Latex) => output::print(&found.latex())?,
        (Ok(found), Format::Json) => output::json(&json!({"density": found}))?,
        (Err(why), Format::Json) => {
            output::json(&json!({"density": null, "reason": why.to_string()}))?;
        }
        (Err(why), _) => {
            let advice =
                if let NoDensity::Obstacle(obstacle) = why { advice(obstacle) } else { "" };
            say(&format!("no density found in closed form: {why}{advice}"), format)?;
        }
    }
    Ok(Exit::Success)
}

fn test(algorithm: &Algorithm, claim: &str, options: &Options, format: Format) -> Outcome {
    let verdict = density::test_claim(algorithm, claim, options);
    if !matches!(verdict, Ok(Verdict::Fails(_)))
        && let Some(degree) = density::wrong_degree(algorithm, claim, options)
    {
        output::remark(&format!("note: {degree}"));
    }
    let verdict = verdict.map_err(|error| match error {
        ClaimError::Formula(error) => Failure::Usage(format!("--claim: {}", error.located(claim))),
        ClaimError::Untested(obstacle) => Failure::Rejected(format!("{error}{}", advice(obstacle))),
    })?;
    let absorbing = algorithm.has_absorbing_cone();
    if format == Format::Json {
        output::json(&json!({"claim": verdict, "absorbing": absorbing}))?;
    } else {
        let place = if absorbing { "on the absorbing cone, " } else { "" };
        say(&format!("{place}{verdict}"), format)?;
    }
    Ok(if matches!(verdict, Verdict::Holds(_)) { Exit::Success } else { Exit::Rejected })
}

fn advice(obstacle: Obstacle) -> &'static str {
    if obstacle == Obstacle::Budget { "; raise it with --budget" } else { "" }
}

fn say(sentence: &str, format: Format) -> Result<(), Failure> {
    let mark = if format == Format::Latex { "% " } else { "" };
    Ok(output::print(&format!("{mark}{sentence}\n"))?)
}
