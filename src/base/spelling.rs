//! Names that are spelt in more than one way, or misspelt.

use std::borrow::Cow;

use itertools::Itertools;
use unicode_normalization::{UnicodeNormalization, is_nfc};

/// `name` with each accent joined to its letter, as in Unicode's normal form C.
pub(crate) fn composed(name: &str) -> Cow<'_, str> {
    if name.is_ascii() || is_nfc(name) {
        name.into()
    } else {
        name.nfc().collect::<String>().into()
    }
}

/// Whether two names differ at most in how their accents were typed.
pub(crate) fn is_same(a: &str, b: &str) -> bool {
    a == b || !(a.is_ascii() && b.is_ascii()) && a.nfc().eq(b.nfc())
}

/// Whether `name` is nearly `other` with a negation in front, as `unlabeled` is `labelled`.
fn negates(name: &str, other: &str) -> bool {
    ["un", "non", "non_", "not_", "no_", "dis", "in", "ir"].iter().any(|prefix| {
        let stem = name.strip_prefix(prefix).filter(|stem| stem.len() > 2);
        stem.is_some_and(|stem| {
            strsim::osa_distance(stem, other) + prefix.len() <= strsim::osa_distance(name, other)
        })
    })
}

/// The candidate that `name` most likely stands for, if one is close and not its opposite.
pub(crate) fn nearest<S: AsRef<str>>(
    name: &str,
    candidates: impl IntoIterator<Item = S>,
) -> Option<S> {
    let name = name.to_lowercase();
    let length = name.chars().count();
    let allowed = (length / 3).max(1);
    candidates
        .into_iter()
        .filter(|candidate| candidate.as_ref().chars().count().abs_diff(length) <= allowed)
        .map(|candidate| {
            (strsim::osa_distance(&name, &candidate.as_ref().to_lowercase()), candidate)
        })
        .filter(|&(distance, _)| distance <= allowed)
        .filter(|(_, near)| !negates(&name, near.as_ref()) && !negates(near.as_ref(), &name))
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

/// The nearest candidate as a question, or else the first few candidates.
pub(crate) fn hint<S: AsRef<str>>(
    name: &str,
    candidates: impl Iterator<Item = S> + Clone,
) -> String {
    const LISTED: usize = 16;
    if let Some(near) = nearest(name, candidates.clone()) {
        return format!("did you mean `{}`?", near.as_ref());
    }
    let mut quoted = candidates.map(|candidate| format!("`{}`", candidate.as_ref()));
    let listed = quoted.by_ref().take(LISTED).join(", ");
    match quoted.next() {
        _ if listed.is_empty() => "there are none".to_owned(),
        Some(_) => format!("the choices are {listed}, …"),
        None => format!("the choices are {listed}"),
    }
}
