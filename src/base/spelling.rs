//! Names that are spelt in more than one way, or misspelt.

use std::borrow::Cow;
use std::sync::LazyLock;

use itertools::Itertools;
use rustc_hash::FxHashMap;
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

/// The Greek letters, by their names in LaTeX.
const GREEK: &str = "alpha α beta β gamma γ delta δ epsilon ϵ varepsilon ε zeta ζ eta η theta θ \
    vartheta ϑ iota ι kappa κ varkappa ϰ lambda λ mu μ nu ν xi ξ pi π varpi ϖ rho ρ varrho ϱ \
    sigma σ varsigma ς tau τ upsilon υ phi ϕ varphi φ chi χ psi ψ omega ω Gamma Γ Delta Δ Theta Θ \
    Lambda Λ Xi Ξ Pi Π Sigma Σ Upsilon Υ Phi Φ Psi Ψ Omega Ω";

/// `α` for `alpha`.
pub(crate) fn greek(name: &str) -> Option<&'static str> {
    static LETTERS: LazyLock<FxHashMap<&str, &str>> =
        LazyLock::new(|| GREEK.split(' ').tuples().collect());
    LETTERS.get(name).copied()
}

/// Whether `c` is a digit or a letter that is set below the line, as in `x₁` and `xₖ`.
pub(crate) fn is_subscript(c: char) -> bool {
    matches!(c, '₀'..='₉' | 'ₐ'..='ₜ' | 'ᵢ'..='ᵪ' | 'ⱼ')
}

/// `text` with each subscript, and each letter of a mathematical font, as the ordinary character.
pub(crate) fn upright(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let mut plain = String::new();
    for c in text.chars() {
        // Superscripts are left out, as `xⁿ` is not `xn`.
        match c {
            '𝐀'..='𝟿' | '℀'..='⅏' | 'Ａ'..='ｚ' | 'ϐ'..='ϵ' | 'µ' => {
                plain.extend(c.nfkc())
            }
            _ if is_subscript(c) => plain.extend(c.nfkc()),
            _ => plain.push(c),
        }
    }
    composed(&plain).into_owned().into()
}

/// What all spellings of a name have in common: `α1` for `alpha_1`, `\alpha_{1}`, `𝛼₁` and `α[1]`.
pub(crate) fn normalized(name: &str) -> Cow<'_, str> {
    if name.bytes().all(|byte| byte.is_ascii_alphabetic()) {
        return greek(name).map_or(name.into(), upright);
    }
    let name = name.replace(['\\', '{', '}', ']'], "").replace('[', "_");
    let name = match name.find(is_subscript) {
        Some(at) => format!("{}_{}", &name[..at], &name[at..]),
        None => name,
    };
    let mut normal = String::new();
    for (place, part) in upright(&name).split('_').enumerate() {
        let (word, digits) = part.split_at(part.trim_end_matches(is_digit).len());
        let follows_letter = normal.ends_with(char::is_alphabetic);
        if place > 0 && !(follows_letter && word.is_empty() && !digits.is_empty()) {
            normal.push('_');
        }
        normal += &greek(word).map_or(word.into(), upright);
        normal += digits;
    }
    normal.into()
}

/// Whether two names are spellings of one, such as `x_1` and `𝑥₁`.
pub(crate) fn is_alike(a: &str, b: &str) -> bool {
    a == b || normalized(a) == normalized(b)
}

/// The ways to read `name` as a stem with a subscript: (`x`, `1`) for `x1`, `x_1` and `x₁`.
pub(crate) fn subscripts(name: &str) -> impl Iterator<Item = (&str, &str)> {
    let marked = name.match_indices('_').map(|(at, _)| (&name[..at], &name[at + 1..]));
    let at = name.find(is_subscript).unwrap_or(name.trim_end_matches(is_digit).len());
    marked.chain([name.split_at(at)]).filter(|(stem, index)| !stem.is_empty() && !index.is_empty())
}

fn is_digit(c: char) -> bool {
    c.is_ascii_digit()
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
