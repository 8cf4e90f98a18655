//! From a name to its definition, and to its uses.

use itertools::Itertools;
use lsp_types::{DefinitionParams, Location, ReferenceParams};

use super::document::Document;
use super::symbols::{Mention, Symbols};

pub(super) fn definition(document: &Document, params: DefinitionParams) -> Vec<Location> {
    let symbols = Symbols::of(&document.text.source);
    let at = document.text.offset(params.text_document_position_params.position);
    let Some(mention) = symbols.at(at) else { return Vec::new() };
    // Of nodes that share an ω, a full label picks one. `n1` is likelier `n1` than `"n{k}"`.
    let fit = |other: &&Mention| {
        (other.name == mention.name, other.letters.is_some() && other.letters == mention.letters)
    };
    let declarations = symbols.like(mention).filter(|other| other.declares());
    locations(document, declarations.max_set_by_key(fit))
}

pub(super) fn references(document: &Document, params: ReferenceParams) -> Vec<Location> {
    let symbols = Symbols::of(&document.text.source);
    let at = document.text.offset(params.text_document_position_params.position);
    let uses = symbols.at(at).into_iter().flat_map(|mention| symbols.like(mention));
    locations(document, uses.filter(|used| params.context.include_declaration || !used.declares()))
}

fn locations<'a>(
    document: &Document,
    mentions: impl IntoIterator<Item = &'a Mention>,
) -> Vec<Location> {
    let spans = mentions.into_iter().map(|mention| mention.span).sorted().dedup();
    spans.map(|span| Location::new(document.uri.clone(), document.text.range(span))).collect()
}
