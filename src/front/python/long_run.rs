//! `analyze` and `search` with their shards, and the merging of all shards.

use std::fmt::Write;

use itertools::Itertools;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use serde::Serialize;

use super::call::{Document, document, interruptibly, json, no_result, wrong_call};
use super::proofs::{Checked, checked, verify_error};
use super::settings::{Settings, fill};
use crate::measure::job::{Schedule, Shard, Shards};
use crate::prove::analyze::{self, AnalyzeError};
use crate::prove::census::{self as library, Census, Found, Query, SearchError};
use crate::{prove::replay, show::review};

/// The graphs that the text of a search shows. All are in its JSON.
const SHOWN: usize = 20;

pub(super) fn analyze_options(settings: &str) -> PyResult<analyze::Options> {
    let mut settings = Settings::new(settings)?;
    let mut options = analyze::Options { schedule: settings.schedule()?, ..Default::default() };
    fill!(options, settings; steps, exponents, seed, only, orbits, beta, growth, history);
    settings.finish().map(|()| options)
}

pub(super) fn analyze_error(error: AnalyzeError) -> PyErr {
    match error {
        AnalyzeError::Unsupported(_) => no_result(error),
        _ => wrong_call(error),
    }
}

/// What `write` writes for the shard `K/N`.
pub(super) fn shard_text(
    shard: &str,
    write: impl FnOnce(Shard, &mut Vec<u8>) -> PyResult<bool>,
) -> PyResult<String> {
    let mut out = Vec::new();
    write(shard.parse().map_err(wrong_call)?, &mut out)?;
    Ok(String::from_utf8(out).expect("JSON is UTF-8"))
}

fn query(settings: &str) -> PyResult<(Query, Schedule)> {
    let mut settings = Settings::new(settings)?;
    let mut query = Query::new(0, 0);
    fill!(query, settings; dimension, nodes, sample, limit, seed);
    query.filters = settings.names("filter")?.unwrap_or_default();
    query.rank_steps = match (settings.take("rank")?, settings.take("steps")?) {
        (Some(true), steps) => steps.or(Some(Query::RANK_STEPS)),
        (_, Some(_)) => return Err(wrong_call("steps are for a ranking: pass rank=True")),
        (_, None) => None,
    };
    let schedule = settings.schedule()?;
    settings.finish().map(|()| (query, schedule))
}

fn listing(
    search: impl FnOnce(&mut dyn FnMut(Found)) -> Result<Census, SearchError>,
) -> PyResult<Document> {
    #[derive(Serialize)]
    struct Listing {
        graphs: Vec<Found>,
        #[serde(flatten)]
        census: Census,
    }
    let mut graphs = Vec::new();
    let census = search(&mut |found| graphs.push(found)).map_err(wrong_call)?;
    let mut text = String::new();
    if let Some(first) = graphs.first() {
        let lines: String =
            graphs.iter().take(SHOWN).map(|found| found.to_string() + "\n").collect();
        let more = if graphs.len() > SHOWN { "…\n" } else { "" };
        writeln!(text, "{}\n{lines}{more}", first.heading()).expect("a string takes any text");
    }
    text += &census.to_string();
    Ok((json(&Listing { graphs, census }), text))
}

#[pyfunction]
pub(super) fn search(py: Python<'_>, settings: &str) -> PyResult<Document> {
    let (query, schedule) = query(settings)?;
    interruptibly(py, move |control| {
        listing(|list| library::search(&query, &schedule, &control, list))
    })
}

#[pyfunction]
pub(super) fn search_shard(py: Python<'_>, settings: &str, shard: String) -> PyResult<String> {
    let (query, schedule) = query(settings)?;
    interruptibly(py, move |control| {
        shard_text(&shard, |shard, out| {
            library::write_shard(&query, shard, &schedule, &control, out).map_err(wrong_call)
        })
    })
}

/// The command that made the shards, and its result. Only that of `check` can fail to pass.
#[pyfunction]
pub(super) fn merge(py: Python<'_>, shards: Vec<PyBackedBytes>) -> PyResult<(String, Checked)> {
    let shards: Vec<_> = shards.into_iter().map(|bytes| bytes.to_vec()).collect();
    interruptibly(py, move |control| {
        let shards = Shards::from_bytes(shards.into_iter())
            .map_err(|faults| wrong_call(faults.iter().join("\n")))?;
        let plain = |document| (document, true, None);
        let result = match shards.command() {
            "search" => plain(listing(|list| library::merge(&shards, &control, list))?),
            "verify" => plain(document(&replay::merge(&shards).map_err(verify_error)?)),
            "check" => {
                let (review, certificate) = review::merge(&shards).map_err(wrong_call)?;
                checked(&review, Some(&certificate))
            }
            _ => plain(document(&analyze::merge(&shards).map_err(analyze_error)?)),
        };
        Ok((shards.command().to_owned(), result))
    })
}
