//! An invariant density, set as formulas.

use std::str::Chars;

use super::markup::{Html, absent, leaf, tag, text};
use crate::prove::density::{Component, Density, NoDensity, Part};

const MOST_PARTS: usize = 24;

pub(super) fn section(density: &Result<Density, NoDensity>) -> Html {
    let density = match density {
        Ok(density) => density,
        Err(reason) => return absent("No closed form was found", reason),
    };
    let mut parts = Vec::new();
    let listed = match density.only_component() {
        Some(_) => {
            parts.push(leaf("p", format!("An {}:", density.heading())));
            parts.extend(density.parts.iter().take(MOST_PARTS).map(formula));
            density.parts.len()
        }
        None => {
            parts.push(leaf("p", format!("The {}.", density.heading())));
            let mut listed = 0;
            for (number, component) in (1..).zip(&density.components) {
                let room = MOST_PARTS.saturating_sub(listed);
                parts.extend((room > 0).then(|| numbered(number, component, room)));
                listed += component.listed().len();
            }
            listed
        }
    };
    if listed > MOST_PARTS {
        let note =
            format!("These are the first {MOST_PARTS} of {listed}; mcfc density prints all.");
        parts.push(leaf("p.note", note));
    } else {
        let sources = [density.to_string(), density.latex()]
            .map(|source| leaf("pre.wrapped", source.trim_end()));
        parts.push(tag(
            "details",
            [leaf("summary.note", "As text and as LaTeX")].into_iter().chain(sources),
        ));
    }
    let mut note = format!("Tested in exact arithmetic: {}.", density.evidence);
    if let Some(only) = density.only_component() {
        note += &format!(" On the simplex, {}.", only.mass());
    }
    parts.push(leaf("p.note", note));
    parts.into_iter().collect()
}

/// One of several components, with at most `room` of its parts.
fn numbered(number: usize, component: &Component, room: usize) -> Html {
    let caption = leaf("p", format!("Component {number}{}:", component.how_parts_add()));
    let show = if component.missing.is_some() { place } else { formula };
    let parts = component.listed().iter().take(room).map(show);
    let mass = leaf("p.note", format!("Here {}.", component.mass()));
    [caption].into_iter().chain(parts).chain([mass]).collect()
}

fn place(part: &Part) -> Html {
    let place = part.place(|label| format!("at the node {label}"));
    place.map(|place| leaf("div.note", place)).unwrap_or_default()
}

fn formula(part: &Part) -> Html {
    let (place, latex) = (place(part), part.latex());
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
