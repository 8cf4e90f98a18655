//! The review of a spec whose sum for a bound on θ₂ is done in shards, or with a checkpoint.
//!
//! A shard holds the spec and the settings, so a merge needs nothing else.

use std::io::Write;

use serde::{Deserialize, Serialize};

use super::outcome::Review;
use super::single::certified;
use crate::base::number::parse_fraction;
use crate::measure::job::{JobError, Shard, Shards};
use crate::prove::certificate::Certificate;
use crate::prove::decide::{self, Options, ShardError};
use crate::prove::strong_convergence::Summed;
use crate::{Property, Source, Spec, Syntax, language::spec};

#[derive(Serialize, Deserialize)]
struct Premises {
    file: String,
    text: String,
    is_toml: bool,
    parameters: Vec<(String, String)>,
    only: Option<Vec<Property>>,
    budget: u64,
}

/// The options, with what makes a shard or a finished checkpoint enough for a merge.
fn with_premises(spec: &Spec, options: &Options) -> Options {
    let parameters =
        spec.parameters().iter().map(|(name, value)| (name.clone(), value.to_string()));
    let premises = Premises {
        file: spec.source().name().to_owned(),
        text: spec.text().to_owned(),
        is_toml: spec.source().syntax() == Syntax::Toml,
        parameters: parameters.collect(),
        only: options.only.clone(),
        budget: options.budget,
    };
    let premises = Some(serde_json::to_value(premises).expect("they are plain data"));
    Options { premises, ..options.clone() }
}

/// The review and its certificate, or why the checkpoint of `options` cannot be used.
pub(crate) fn resumable(spec: &Spec, options: &Options) -> Result<(Review, Certificate), String> {
    let (review, certificate) = certified(spec, &with_premises(spec, options));
    match review.findings.properties.values().find(|finding| finding.is_job_error) {
        Some(finding) => Err(finding.reason.clone()),
        None => Ok((review, certificate)),
    }
}

/// Does one shard of the sum for `strong_convergence`, and writes what [`merge`] reads. True if it was
/// stopped early.
pub fn write_shard(
    spec: &Spec,
    options: &Options,
    shard: Shard,
    out: &mut dyn Write,
) -> Result<bool, ShardError> {
    decide::write_shard(spec.algorithm(), &with_premises(spec, options), shard, out)
}

/// The review that the whole run would have given, and its certificate.
pub fn merge(shards: &Shards) -> Result<(Review, Certificate), JobError> {
    let summed = Some(Summed::merge(shards)?);
    let unusable = |why: &str| JobError::Incomplete(format!("the spec in the shards {why}"));
    let Premises { file, text, is_toml, parameters, only, budget } =
        shards.premises()?.ok_or_else(|| unusable("is missing"))?;
    let read = |(name, value): (String, String)| Some((name, parse_fraction(&value)?));
    let fractions = parameters.into_iter().map(read).collect::<Option<_>>();
    let fractions = fractions.ok_or_else(|| unusable("has a parameter that is no fraction"))?;
    // It was validated when the shards were made, perhaps with a raised budget.
    let validation_budget = 1000 * spec::Options::default().validation_budget;
    let loading = spec::Options { fractions, validation_budget, ..Default::default() };
    let source = Source::new(&file, &text, if is_toml { Syntax::Toml } else { Syntax::Dsl });
    let spec = Spec::new(&source, &loading).map_err(|_| unusable("does not load"))?;
    Ok(certified(&spec, &Options { only, budget, summed, ..Options::default() }))
}
