//! The one embedded typeface, DejaVu Sans. Its licence is in `licenses/DejaVu.txt`.

use std::sync::LazyLock;

use ttf_parser::{Face, GlyphId, OutlineBuilder};

static FACE: LazyLock<Face<'static>> =
    LazyLock::new(|| Face::parse(dejavu::sans::regular(), 0).expect("the embedded font is valid"));

/// Font units in the size of a text.
pub(super) fn units() -> f64 {
    FACE.units_per_em().into()
}

fn glyph(c: char) -> GlyphId {
    FACE.glyph_index(c).unwrap_or_default()
}

/// The width of a character, in font units.
pub(super) fn advance(c: char) -> f64 {
    match FACE.glyph_index(c) {
        Some(glyph) => FACE.glyph_hor_advance(glyph).unwrap_or(0).into(),
        // A viewer of the SVG may have the character, and those of East Asia are square.
        None => units(),
    }
}

/// Traces a character, in font units with y upwards.
pub(super) fn trace(c: char, pen: &mut impl OutlineBuilder) {
    FACE.outline_glyph(glyph(c), pen);
}
