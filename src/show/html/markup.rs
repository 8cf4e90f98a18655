//! HTML that is built only from elements and escaped text, so that no user's text can become markup.

use std::fmt::Display;

use base64::Engine;
use sha2::{Digest, Sha256};

use crate::base::escape;
use crate::show::picture::{DrawError, Part, Picture};

const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Html(String);

impl FromIterator<Html> for Html {
    fn from_iter<I: IntoIterator<Item = Html>>(parts: I) -> Self {
        Self(parts.into_iter().map(|part| part.0).collect())
    }
}

pub(super) fn text(content: impl Display) -> Html {
    Html(escape::xml(&content.to_string()))
}

/// An element, named as in CSS: `p` or `p.note`.
pub(super) fn tag(name: &'static str, children: impl IntoIterator<Item = Html>) -> Html {
    tag_with(name, &[], children)
}

pub(super) fn tag_with(
    name: &'static str,
    attributes: &[(&'static str, &str)],
    children: impl IntoIterator<Item = Html>,
) -> Html {
    let (name, class) =
        name.split_once('.').map_or((name, None), |(name, class)| (name, Some(("class", class))));
    let attribute = |(key, value): &(&str, &str)| format!(" {key}=\"{}\"", escape::xml(value));
    let attributes: String = class.iter().chain(attributes).map(attribute).collect();
    let end = if ["section", "figure", "tr", "p", "h2"].contains(&name) { "\n" } else { "" };
    Html(format!("<{name}{attributes}>{}</{name}>{end}", Html::from_iter(children).0))
}

/// An element that holds just text.
pub(super) fn leaf(name: &'static str, content: impl Display) -> Html {
    tag(name, [text(content)])
}

pub(super) fn link(target: &str, content: impl Display) -> Html {
    tag_with("a", &[("href", target)], [text(content)])
}

/// Text as the terminal shows it, with `code` between backticks.
pub(super) fn prose(content: &str) -> Html {
    if content.matches('`').count() % 2 == 1 {
        return text(content);
    }
    let part = |(k, part)| if k % 2 == 0 { text(part) } else { leaf("code", part) };
    content.split('`').enumerate().map(part).collect()
}

/// A note that says why a part of the page is missing.
pub(super) fn absent(subject: &str, reason: impl Display) -> Html {
    tag("p.absent", [prose(&format!("{subject}: {}.", reason.to_string().trim_end_matches('.')))])
}

/// A table that scrolls sideways where the page is narrow.
pub(super) fn table(
    name: &'static str,
    heads: impl IntoIterator<Item = Html>,
    rows: impl IntoIterator<Item = Html>,
) -> Html {
    tag("div.scroll", [tag(name, [tag("thead", [tag("tr", heads)]), tag("tbody", rows)])])
}

/// A picture whose panels wrap to the width of the page, or else why there is none.
pub(super) fn figure(picture: &Result<Picture, DrawError>) -> Html {
    let picture = match picture {
        Ok(picture) => picture,
        Err(reason) => return absent("No picture", reason),
    };
    let (panels, legend) = picture.parts();

    let part = |Part { svg, width }| {
        let style = format!("--width: {width}px");
        tag_with("div.panel", &[("style", &style)], [Html(svg)])
    };
    let panels = tag("div.panels", panels.into_iter().map(part));
    let legend = legend.map(|legend| tag("div.panels", [part(legend)]));
    tag(
        "figure",
        [panels, legend.unwrap_or_default(), tag("figcaption", [prose(picture.caption())])],
    )
}

/// A whole page. Its policy lets it load nothing, and run no script but its own.
pub(super) fn document(title: &str, body: impl IntoIterator<Item = Html>) -> String {
    let script = SCRIPT.replace('\r', "");
    let hash = base64::prelude::BASE64_STANDARD.encode(Sha256::digest(&script));
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-{hash}'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="mcfc {}">
<link rel="icon" href="data:,">
<title>{}</title>
<style>
{STYLE}</style>
</head>
<body>
{}
<script>{script}</script>
</body>
</html>
"#,
        env!("CARGO_PKG_VERSION"),
        text(title).0,
        Html::from_iter(body).0
    )
}
