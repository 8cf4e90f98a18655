//! One line of text on the page.

use super::colour::Colour;
use super::font;
use super::plane::{Point, Rect, point};
use crate::base::escape;

pub(crate) const NORMAL: f64 = 13.0;
pub(crate) const SMALL: f64 = 11.0;

/// Which point of a line its position names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Text {
    /// The anchor, which is at half the height of a digit.
    pub at: Point,
    pub content: String,
    pub size: f64,
    pub anchor: Anchor,
    pub colour: Colour,
    /// Read from the bottom upwards.
    pub upright: bool,
}

impl Text {
    pub fn new(at: Point, content: impl AsRef<str>) -> Self {
        let content = escape::terminal(content.as_ref());
        Self {
            at,
            content,
            size: NORMAL,
            anchor: Anchor::Middle,
            colour: Colour::INK,
            upright: false,
        }
    }

    pub fn small(self) -> Self {
        Self { size: SMALL, ..self }
    }

    pub fn anchored(self, anchor: Anchor) -> Self {
        Self { anchor, ..self }
    }

    pub fn coloured(self, colour: Colour) -> Self {
        Self { colour, ..self }
    }

    pub fn upright(self) -> Self {
        Self { upright: true, ..self }
    }

    pub fn width(&self) -> f64 {
        self.content.chars().map(font::advance).sum::<f64>() * self.size / font::units()
    }

    /// Where the anchor meets the baseline.
    pub(super) fn baseline(&self) -> Point {
        let drop = 0.36 * self.size;
        self.at + if self.upright { point(drop, 0.0) } else { point(0.0, drop) }
    }

    /// How far the line starts before its anchor.
    pub(super) fn lead(&self) -> f64 {
        self.width() * f64::from(self.anchor as u8) / 2.0
    }

    pub fn bounds(&self) -> Rect {
        let (width, height) = (self.width(), 1.2 * self.size);
        if self.upright {
            Rect::new(self.at + point(-height / 2.0, self.lead() - width), point(height, width))
        } else {
            Rect::new(self.at - point(self.lead(), height / 2.0), point(width, height))
        }
    }
}

/// At most `length` characters, with the middle left out: names tend to differ at their ends.
pub(crate) fn abridged(text: &str, length: usize) -> String {
    let all: Vec<char> = text.chars().collect();
    if all.len() <= length {
        return text.into();
    }
    let (head, tail) = (&all[..length / 2], &all[all.len() + 1 + length / 2 - length..]);
    head.iter().chain(&['…']).chain(tail).collect()
}
