//! An invariant density, set as formulas.

use std::str::Chars;

use super::markup::{Html, absent, leaf, tag, text};
use crate::prove::density::{Density, NoDensity, Part};

const MOST_PARTS: usize = 24;

pub(super) fn section(density: &Result<Density, NoDensity>) -> Html {
    let density = match density {
        Ok(density) => density,
        Err(reason) => return absent("No closed form was found", reason),
    };
    let mut parts = vec![leaf("p", format!("The {}:", density.heading()))];
    parts.extend(density.parts.iter().take(MOST_PARTS).map(formula));
    if density.parts.len() > MOST_PARTS {
        parts.push(leaf(
            "p.note",
            format!(
                "These are the first {MOST_PARTS} of {}; mcfc density prints all.",
                density.parts.len()
            ),
        ));
    } else {
        let sources = [density.to_string(), density.latex()]
            .map(|source| leaf("pre.wrapped", source.trim_end()));
        parts.push(tag(
            "details",
            [leaf("summary.note", "As text and as LaTeX")].into_iter().chain(sources),
        ));
    }
    parts.push(leaf(
        "p.note",
        format!(
            "Tested in exact arithmetic: {}. On the simplex, {}.",
            density.evidence,
            density.size()
        ),
    ));
    parts.into_iter().collect()
}

fn formula(part: &Part) -> Html {
    let place = part.place(|label| format!("at the node {label}"));
    let place = place.map(|place| leaf("div.note", place)).unwrap_or_default();
    let latex = part.latex();
    if latex.contains(r"\text") {
        return [place, leaf("div.formula", part.text())].into_iter().collect();
    }
    let latex = latex.replace(r"\left", "").replace(r"\right", "").replace(r"\frac", "\\");
    [place, tag("div.formula", [typeset(&mut latex.chars())])].into_iter().collect()
}

/// Sets LaTeX up to the next closing brace. A backslash stands for `\frac`, the one command used.
fn typeset(rest: &mut Chars) -> Html {
    let group = |name, rest: &mut Chars| {
        rest.next();
        tag(name, [typeset(rest)])
    };
    let mut parts = Vec::new();
    while let Some(c) = rest.next().filter(|&c| c != '}') {
        parts.push(match c {
            '\\' => tag("span.fraction", [group("span", rest), group("span", rest)]),
            '_' => group("sub", rest),
            '^' => group("sup", rest),
            'a'..='z' | 'A'..='Z' => leaf("i", c),
            '-' => text('−'),
            _ => text(c),
        });
    }
    parts.into_iter().collect()
}
