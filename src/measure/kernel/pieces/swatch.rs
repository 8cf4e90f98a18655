//! Sixteen numbers, of which each lane picks one in an instruction or two.

use pulp::{Scalar, Simd};

use crate::base::number::Rational;

pub(super) const COLOURS: usize = 16;

/// The numbers that one shuffle of bytes reaches.
pub(super) const BANK: usize = 8;

#[derive(Clone, Default)]
#[repr(C, align(64))]
pub(super) struct Swatch {
    values: [f64; COLOURS],
    /// The top two bytes of each value.
    tops: [[u16; BANK]; 2],
}

impl Swatch {
    /// `None` if the value has more than five significant bits.
    pub(super) fn set(&mut self, colour: usize, value: &Rational) -> Option<()> {
        let rounded = value.to_f64().value();
        self.set_bits(colour, rounded.to_bits());
        let is_exact = Rational::try_from(rounded).as_ref() == Ok(value);
        (is_exact && rounded.to_bits() << 16 == 0).then_some(())
    }

    /// A shuffle picks only their top two bytes.
    pub(super) fn set_bits(&mut self, colour: usize, bits: u64) {
        self.values[colour] = f64::from_bits(bits);
        self.tops[colour / BANK][colour % BANK] = (bits >> 48) as u16;
    }
}

/// What a lane holds to pick number `colour`. A shuffle reads the places of its two bytes on top,
/// and writes 0 for the bytes whose top bit is set. The other ways read the lowest four bits.
pub(super) fn key(colour: usize) -> u64 {
    let colour = colour as u64;
    (2 * colour + 1) << 56 | (2 * colour) << 48 | 0xffff_ffff_fff0 | colour
}

pub(super) fn colour(key: u64) -> u64 {
    key >> 57
}

pub(super) trait Pick: Simd {
    /// As much of a swatch as this instruction set keeps in registers.
    type Held<'a>: Copy;

    fn hold(self, swatch: &Swatch) -> Self::Held<'_>;

    /// The number of each lane's [`key`]. It must be in the first bank unless `WIDE`.
    fn pick<const WIDE: bool>(self, swatch: Self::Held<'_>, keys: Self::f64s) -> Self::f64s;
}

impl Pick for Scalar {
    type Held<'a> = &'a Swatch;

    #[inline(always)]
    fn hold(self, swatch: &Swatch) -> &Swatch {
        swatch
    }

    #[inline(always)]
    fn pick<const WIDE: bool>(self, swatch: &Swatch, key: f64) -> f64 {
        swatch.values[key.to_bits() as usize % COLOURS]
    }
}

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
impl Pick for pulp::x86::V3 {
    /// A shuffle works on each half of a vector, so each bank is there twice.
    type Held<'a> = [pulp::u16x16; 2];

    #[inline(always)]
    fn hold(self, swatch: &Swatch) -> Self::Held<'_> {
        let first = self.avx2._mm256_broadcastsi128_si256(pulp::cast(swatch.tops[0]));
        let second = self.avx2._mm256_broadcastsi128_si256(pulp::cast(swatch.tops[1]));
        [pulp::cast(first), pulp::cast(second)]
    }

    #[inline(always)]
    fn pick<const WIDE: bool>(self, swatch: Self::Held<'_>, keys: Self::f64s) -> Self::f64s {
        let (avx2, keys) = (self.avx2, pulp::cast(keys));
        let (first, second) = (pulp::cast(swatch[0]), pulp::cast(swatch[1]));
        if !WIDE {
            return pulp::cast(avx2._mm256_shuffle_epi8(first, keys));
        }
        // Each sets the top bit of the places that are in the other bank.
        let low = avx2._mm256_adds_epu8(keys, pulp::cast([0x70u8; 32]));
        let high = avx2._mm256_sub_epi8(keys, pulp::cast([0x10u8; 32]));
        let both = (avx2._mm256_shuffle_epi8(first, low), avx2._mm256_shuffle_epi8(second, high));
        pulp::cast(avx2._mm256_or_si256(both.0, both.1))
    }
}

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
impl Pick for pulp::x86::V4 {
    type Held<'a> = [pulp::f64x8; 2];

    #[inline(always)]
    fn hold(self, swatch: &Swatch) -> Self::Held<'_> {
        pulp::cast(swatch.values)
    }

    #[inline(always)]
    fn pick<const WIDE: bool>(self, swatch: Self::Held<'_>, keys: Self::f64s) -> Self::f64s {
        let (first, second) = (pulp::cast(swatch[0]), pulp::cast(swatch[1]));
        pulp::cast(self.avx512f._mm512_permutex2var_pd(first, pulp::cast(keys), second))
    }
}
