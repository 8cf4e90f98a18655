//! The reviews of many files, made in parallel and kept in order.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::outcome::{Review, assignments};
use super::single::review;
use crate::base::number::whole;
use crate::base::source::Span;
use crate::base::threads;
use crate::language::diagnostic::{Code, Draft, Severity};
use crate::prove::census::Fingerprint;
use crate::{LoadError, Source, Spec, Syntax, language::spec, prove::decide};

/// The files that `paths` name: each folder stands for the specs in it. None comes twice.
pub(crate) fn files(paths: &[PathBuf]) -> Vec<Result<PathBuf, LoadError>> {
    let expand =
        |path: &PathBuf| if path.is_dir() { spec::walk(path) } else { vec![Ok(path.clone())] };
    let identity = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let mut seen = std::collections::HashSet::new();
    let found = paths.iter().flat_map(expand);
    found.filter(|file| file.as_ref().map_or(true, |path| seen.insert(identity(path)))).collect()
}

/// Reviews files, folders and specs of the catalog, in a stable order.
///
/// A file that does not load has an entry too. A spec with a range to check has one for its
/// defaults, and then one for each other value. With several files, a value in `loading` applies
/// to those that have the parameter.
pub fn review_all(
    paths: &[PathBuf],
    syntax: Option<Syntax>,
    loading: &spec::Options,
    options: &decide::Options,
) -> Vec<Review> {
    let files = files(paths);
    let several = files.len() > 1;
    let skip_unknown_params = loading.skip_unknown_params || several;
    let loading = spec::Options { skip_unknown_params, ..loading.clone() };
    options.control.expect(files.len() as u64);
    let mut entries: Vec<ReviewedFile> = threads::map(files, |file| {
        let spec = file.and_then(|path| Spec::new(&Source::read(path, syntax)?, &loading));
        let entry = match spec {
            Ok(spec) => ReviewedFile::new(&spec, &loading, options, several),
            Err(error) => ReviewedFile { reviews: vec![error.into()], graph: None },
        };
        options.control.advance(1);
        entry
    });
    warn_of_same_graphs(&mut entries);
    entries.into_iter().flat_map(|entry| entry.reviews).collect()
}

/// What is kept of one file.
struct ReviewedFile {
    reviews: Vec<Review>,
    /// Its graph with the default parameters, and where to warn if another file has the same.
    graph: Option<(Fingerprint, Source, Span)>,
}

impl ReviewedFile {
    /// The graph is fingerprinted only if there are `several` files to compare.
    fn new(spec: &Spec, loading: &spec::Options, options: &decide::Options, several: bool) -> Self {
        let options = &decide::Options { control: options.control.nested(), ..options.clone() };
        let mut reviews = vec![review(spec, options)];
        reviews.extend(sweep(spec, loading, options));
        let graph = spec.algorithm().as_graph().filter(|_| several);
        Self {
            reviews,
            graph: graph
                .map(|graph| (Fingerprint::of(graph), spec.source().clone(), spec.origins().whole)),
        }
    }
}

/// The reviews for the values that `spec` asks to be checked with, other than its own.
pub(crate) fn sweep(
    spec: &Spec,
    loading: &spec::Options,
    options: &decide::Options,
) -> Vec<Review> {
    let ranges = spec
        .sweeps()
        .iter()
        .map(|(name, values)| values.iter().map(|value| (name.clone(), value.clone())));
    let others = ranges
        .multi_cartesian_product()
        .filter(|values| !values.iter().all(|value| spec.parameters().contains(value)));
    threads::map(others.collect(), |values| {
        let fractions = [&loading.fractions[..], &values].concat();
        let mut review =
            match Spec::new(spec.source(), &spec::Options { fractions, ..loading.clone() }) {
                Ok(spec) => review(&spec, options),
                Err(error) => Review {
                    params: values
                        .iter()
                        .filter_map(|(name, value)| Some((name.clone(), whole(value)?)))
                        .collect(),
                    parameters: values.clone(),
                    name: spec.name().to_owned(),
                    ..error.into()
                },
            };
        let values = assignments(&values);
        review
            .diagnostics
            .iter_mut()
            .for_each(|diagnostic| diagnostic.notes.insert(0, format!("checked with {values}")));
        review
    })
}

fn warn_of_same_graphs(entries: &mut [ReviewedFile]) {
    let mut first = HashMap::new();
    for ReviewedFile { reviews, graph } in entries {
        let Some((fingerprint, source, span)) = graph else { continue };
        if let Some(earlier) = first.get(fingerprint) {
            let draft = Draft::error(
                Code::SameGraph,
                format!("this is the graph of {earlier}, up to renaming"),
            );
            reviews[0].diagnostics.push(draft.severity(Severity::Warning).at(*span).on(source));
        } else {
            first.insert(*fingerprint, reviews[0].title());
        }
    }
}
