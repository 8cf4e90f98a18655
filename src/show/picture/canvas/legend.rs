//! The keys that say what colours mean.

use super::chart::Axis;
use super::colour::Colour;
use super::plane::{Rect, point};
use super::scene::{Image, Item, Scene, Shape};
use super::text::{Anchor, Text};

/// Lines of small print, in as many columns as fit in `width`.
pub(crate) fn columns(lines: &[String], width: f64) -> Scene {
    let mut scene = Scene::default();
    arranged(lines.iter(), width).into_iter().for_each(|text| scene.add(text));
    scene
}

/// A sentence in small print, broken into centred lines.
pub(crate) fn paragraph(sentence: &str) -> Scene {
    const WIDTH: f64 = 440.0;
    let line = |row: usize, text: &str| Text::new(point(0.0, 15.0 * row as f64), text).small();
    let mut lines: Vec<String> = Vec::new();
    for word in sentence.split(' ') {
        match lines.last_mut() {
            Some(last) if line(0, &format!("{last} {word}")).width() <= WIDTH => {
                last.extend([" ", word])
            }
            _ => lines.push(word.into()),
        }
    }
    Scene { items: lines.iter().enumerate().map(|(row, text)| line(row, text).into()).collect() }
}

/// A coloured square before each text.
pub(crate) fn swatches(entries: &[(Colour, String)]) -> Scene {
    let mut scene = Scene::default();
    for (text, (colour, _)) in
        arranged(entries.iter().map(|entry| &entry.1), 440.0).into_iter().zip(entries)
    {
        let square = Shape::rect(Rect::centred(text.at - point(12.0, 0.0), point(11.0, 11.0)));
        scene.add(square.filled(*colour).stroked(Colour::MUTED, 0.5));
        scene.add(text);
    }
    scene
}

fn arranged<'a>(lines: impl Iterator<Item = &'a String>, width: f64) -> Vec<Text> {
    let mut texts: Vec<Text> = lines
        .map(|line| Text::new(point(0.0, 0.0), line).small().anchored(Anchor::Start))
        .collect();
    let pitch = texts.iter().map(Text::width).fold(0.0, f64::max) + 36.0;
    let rows = texts.len().div_ceil(((width / pitch) as usize).max(1));
    let columns = texts.len().div_ceil(rows.max(1));
    for (k, text) in texts.iter_mut().enumerate() {
        text.at = point((k % columns) as f64 * pitch, (k / columns) as f64 * 18.0);
    }
    texts
}

/// The colours of a heat map along `axis`.
pub(crate) fn heat_bar(axis: &Axis) -> Scene {
    const SHADES: usize = 128;
    let place = Rect::new(point(0.0, 0.0), point(280.0, 10.0));
    let pixels = (0..SHADES).map(|k| Colour::heat(k as f64 / (SHADES - 1) as f64)).collect();
    let mut scene = Scene::from(Item::Image(Image { place, columns: SHADES, pixels }));
    scene.add(Shape::rect(place).stroked(Colour::INK, 0.6));
    scene.add(axis.below(place));
    scene
}
