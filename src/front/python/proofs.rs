//! `check` and `verify`, with their certificates and shards.

use std::path::PathBuf;

use pyo3::prelude::*;

use super::algorithm::Algorithm;
use super::call::{Document, document, no_result, wrong_call};
use super::long_run::shard_text;
use super::settings::{Settings, fill};
use crate::language::spec::holds_a_spec;
use crate::prove::certificate::{self, Certificate};
use crate::prove::decide::{self, ShardError};
use crate::prove::replay::{self, VerifyError};
use crate::show::review::{self, Review};
use crate::{Property, Syntax, base::file};

/// A review, whether it passes, and its certificate if that was asked for.
pub(super) type Checked = (Document, bool, Option<String>);

pub(super) fn checked(review: &Review, certificate: Option<&Certificate>) -> Checked {
    (document(review), review.passes(), certificate.map(Certificate::to_json))
}

fn check_options(settings: &str, is_shard: bool) -> PyResult<decide::Options> {
    let mut settings = Settings::new(settings)?;
    let (only, schedule) = (settings.names("only")?, settings.schedule()?);
    let mut options = decide::Options { only, schedule, ..Default::default() };
    fill!(options, settings; budget);
    let sums = options.names(Property::StrongConvergence);
    if (is_shard || options.schedule.checkpoint.is_some()) && !sums {
        return Err(wrong_call(
            "shards and checkpoints are for the sum that bounds θ₂: pass only=\"strong_convergence\"",
        ));
    }
    settings.finish().map(|()| options)
}

#[pyfunction]
pub(super) fn check(
    py: Python<'_>,
    algorithm: &Algorithm,
    settings: &str,
    certify: bool,
) -> PyResult<Checked> {
    let options = check_options(settings, false)?;
    algorithm.call(py, move |spec, control| {
        let options = decide::Options { control, ..options };
        if !certify && options.schedule.checkpoint.is_none() {
            return Ok(checked(&review::review(spec, &options), None));
        } else if certificate::is_too_large(spec.algorithm(), &options) {
            return Err(no_result("the certificate of this graph would be over 1 GiB"));
        }
        let (review, certificate) = review::resumable(spec, &options).map_err(wrong_call)?;
        Ok(checked(&review, Some(&certificate)))
    })
}

#[pyfunction]
pub(super) fn check_shard(
    py: Python<'_>,
    algorithm: &Algorithm,
    settings: &str,
    shard: String,
) -> PyResult<String> {
    let options = check_options(settings, true)?;
    algorithm.call(py, move |spec, control| {
        let options = decide::Options { control, ..options };
        shard_text(&shard, |shard, out| {
            review::write_shard(spec, &options, shard, out).map_err(|error| match error {
                ShardError::NoSum(_) => no_result(error),
                ShardError::Job(_) => wrong_call(error),
            })
        })
    })
}

/// Finds out whether a certificate may be written there. Nothing is changed.
#[pyfunction]
pub(super) fn claim_certificate(path: PathBuf) -> PyResult<()> {
    if path.is_file() && Syntax::of_path(&path).is_some() || holds_a_spec(&path) {
        let name = path.display();
        return Err(wrong_call(format!("{name} is a spec; give the certificate another name")));
    }
    Ok(file::probe(&path)?)
}

pub(super) fn verify_error(error: VerifyError) -> PyErr {
    match error {
        VerifyError::Rejected(_) => no_result(format!("the certificate is rejected: {error}")),
        VerifyError::OverBudget { needed, .. } if needed < u64::MAX => {
            wrong_call(format!("{error}; try budget={needed}"))
        }
        _ => wrong_call(error),
    }
}

fn replay_of(certificate: &str, settings: &str) -> PyResult<(Certificate, replay::Options)> {
    let mut settings = Settings::new(settings)?;
    let mut options = replay::Options { schedule: settings.schedule()?, ..Default::default() };
    fill!(options, settings; budget);
    settings.finish()?;
    let rejected = |error| no_result(format!("the certificate is rejected: {error}"));
    Ok((certificate.parse::<Certificate>().map_err(rejected)?, options))
}

#[pyfunction]
pub(super) fn verify(
    py: Python<'_>,
    algorithm: &Algorithm,
    certificate: &str,
    settings: &str,
) -> PyResult<Document> {
    let (certificate, options) = replay_of(certificate, settings)?;
    algorithm.call(py, move |spec, control| {
        let options = replay::Options { control, ..options };
        let verified = replay::verify_with(spec.algorithm(), &certificate, &options);
        Ok(document(&verified.map_err(verify_error)?))
    })
}

#[pyfunction]
pub(super) fn verify_shard(
    py: Python<'_>,
    algorithm: &Algorithm,
    certificate: &str,
    settings: &str,
    shard: String,
) -> PyResult<String> {
    let (certificate, options) = replay_of(certificate, settings)?;
    algorithm.call(py, move |spec, control| {
        let options = replay::Options { control, ..options };
        shard_text(&shard, |shard, out| {
            replay::write_shard(spec.algorithm(), &certificate, &options, shard, out)
                .map_err(verify_error)
        })
    })
}
