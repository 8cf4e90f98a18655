//! The colours of all pictures.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Colour(pub [u8; 3]);

impl Colour {
    pub const WHITE: Self = Self([255, 255, 255]);
    pub const INK: Self = Self([28, 33, 40]);
    pub const MUTED: Self = Self([95, 104, 115]);
    pub const GREY: Self = Self([170, 176, 184]);
    pub const FAINT: Self = Self([230, 233, 237]);
    pub const ALARM: Self = Self([200, 30, 45]);

    /// Okabe and Ito's colours, which colour-blind readers can tell apart, and three more.
    pub const CATEGORIES: [Self; 9] = [
        Self([0, 114, 178]),
        Self([213, 94, 0]),
        Self([0, 158, 115]),
        Self([190, 96, 150]),
        Self([218, 150, 0]),
        Self([70, 165, 222]),
        Self([106, 76, 173]),
        Self([133, 90, 55]),
        Self([128, 140, 30]),
    ];

    /// The colour of a letter or of a piece.
    pub fn category(index: usize) -> Self {
        Self::CATEGORIES[index % Self::CATEGORIES.len()]
    }

    /// From dark at 0 to bright at 1, evenly also when printed in grey.
    pub fn heat(level: f64) -> Self {
        Self(colorous::VIRIDIS.eval_continuous(level.clamp(0.0, 1.0)).into_array())
    }

    /// White at `strength` 0 and the colour itself at 1.
    pub fn tint(self, strength: f64) -> Self {
        Self(self.0.map(|channel| (255.0 - f64::from(255 - channel) * strength).round() as u8))
    }
}

/// Six hexadecimal digits.
impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|channel| write!(f, "{channel:02X}"))
    }
}
