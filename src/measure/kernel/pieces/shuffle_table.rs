//! A table of sixteen numbers that fits in registers, where a SIMD shuffle indexes it in each lane.

use pulp::{Scalar128b, Simd, f64x2};

use crate::base::number::Rational;

/// The entries of a table.
pub(super) const ENTRIES: usize = 16;

/// The entries that one shuffle of 16 bytes reaches. An index from here on is *wide*.
pub(super) const NARROW: usize = 8;

#[derive(Clone, Default)]
#[repr(C, align(64))]
pub(super) struct ShuffleTable {
    values: [f64; ENTRIES],
    /// The top two bytes of each value. Its other bytes are 0.
    tops: [[u16; NARROW]; 2],
}

impl ShuffleTable {
    /// `None` if the value has more than five significant bits, and so does not fit in two bytes.
    pub(super) fn set(&mut self, index: usize, value: &Rational) -> Option<()> {
        let rounded = value.to_f64().value();
        self.set_bits(index, rounded.to_bits());
        let is_exact = Rational::try_from(rounded).as_ref() == Ok(value);
        (is_exact && rounded.to_bits() << 16 == 0).then_some(())
    }

    /// A shuffle of bytes gives back only the top two bytes of `bits`.
    pub(super) fn set_bits(&mut self, index: usize, bits: u64) {
        self.values[index] = f64::from_bits(bits);
        self.tops[index / NARROW][index % NARROW] = (bits >> 48) as u16;
    }

    /// Whether each entry is 0 or plus or minus a power of 2, so that no product with it rounds.
    pub(super) fn multiplies_exactly(&self) -> bool {
        self.values.iter().all(|value| value.to_bits() << 12 == 0)
    }
}

/// The shuffle control that selects entry `index`, on every instruction set.
///
/// For a shuffle of bytes, the top two bytes give the places of the entry in `tops`, and the others
/// are out of range and so give 0. AVX-512 and plain code read the lowest four bits.
pub(super) fn control(index: usize) -> u64 {
    let index = index as u64;
    (2 * index + 1) << 56 | (2 * index) << 48 | 0xffff_ffff_fff0 | index
}

/// The inverse of [`control`].
pub(super) fn index_of(control: u64) -> u64 {
    control >> 57
}

/// An instruction set that can index a [`ShuffleTable`].
pub(super) trait Shuffles: Simd {
    /// Whether a fused multiply-add is one instruction. Emulated, it takes some twenty.
    const HAS_FMA: bool = true;

    /// A table in registers, as far as this instruction set keeps it there.
    type Loaded<'a>: Copy;

    fn load(self, table: &ShuffleTable) -> Self::Loaded<'_>;

    /// The entry that each lane's [`control`] selects. Its index is below [`NARROW`] unless `WIDE`.
    fn shuffle<const WIDE: bool>(self, table: Self::Loaded<'_>, controls: Self::f64s)
    -> Self::f64s;
}

/// Plain code, two lanes at a time, which the compiler pairs in SSE2 or the like.
impl Shuffles for Scalar128b {
    const HAS_FMA: bool = false;

    type Loaded<'a> = &'a ShuffleTable;

    #[inline(always)]
    fn load(self, table: &ShuffleTable) -> &ShuffleTable {
        table
    }

    #[inline(always)]
    fn shuffle<const WIDE: bool>(self, table: &ShuffleTable, controls: f64x2) -> f64x2 {
        let entry = |control: f64| table.values[control.to_bits() as usize % ENTRIES];
        f64x2(entry(controls.0), entry(controls.1))
    }
}

#[cfg(target_arch = "aarch64")]
impl Shuffles for pulp::aarch64::Neon {
    type Loaded<'a> = std::arch::aarch64::uint8x16x2_t;

    #[inline(always)]
    fn load(self, table: &ShuffleTable) -> Self::Loaded<'_> {
        std::arch::aarch64::uint8x16x2_t(pulp::cast(table.tops[0]), pulp::cast(table.tops[1]))
    }

    #[inline(always)]
    fn shuffle<const WIDE: bool>(
        self,
        table: Self::Loaded<'_>,
        controls: Self::f64s,
    ) -> Self::f64s {
        pulp::cast(match WIDE {
            false => self.neon.vqtbl1q_u8(table.0, pulp::cast(controls)),
            true => self.neon.vqtbl2q_u8(table, pulp::cast(controls)),
        })
    }
}

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
impl Shuffles for pulp::x86::V3 {
    /// A shuffle works within each half of a register, so both halves hold the same entries.
    type Loaded<'a> = [pulp::u16x16; 2];

    #[inline(always)]
    fn load(self, table: &ShuffleTable) -> Self::Loaded<'_> {
        let first = self.avx2._mm256_broadcastsi128_si256(pulp::cast(table.tops[0]));
        let second = self.avx2._mm256_broadcastsi128_si256(pulp::cast(table.tops[1]));
        [pulp::cast(first), pulp::cast(second)]
    }

    #[inline(always)]
    fn shuffle<const WIDE: bool>(
        self,
        table: Self::Loaded<'_>,
        controls: Self::f64s,
    ) -> Self::f64s {
        let (avx2, controls) = (self.avx2, pulp::cast(controls));
        let (first, second) = (pulp::cast(table[0]), pulp::cast(table[1]));
        if !WIDE {
            return pulp::cast(avx2._mm256_shuffle_epi8(first, controls));
        }
        // A control byte whose top bit is set gives 0. Each line sets it for the other register.
        let low = avx2._mm256_adds_epu8(controls, pulp::cast([0x70u8; 32]));
        let high = avx2._mm256_sub_epi8(controls, pulp::cast([0x10u8; 32]));
        let both = (avx2._mm256_shuffle_epi8(first, low), avx2._mm256_shuffle_epi8(second, high));
        pulp::cast(avx2._mm256_or_si256(both.0, both.1))
    }
}

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
impl Shuffles for pulp::x86::V4 {
    type Loaded<'a> = [pulp::f64x8; 2];

    #[inline(always)]
    fn load(self, table: &ShuffleTable) -> Self::Loaded<'_> {
        pulp::cast(table.values)
    }

    #[inline(always)]
    fn shuffle<const WIDE: bool>(
        self,
        table: Self::Loaded<'_>,
        controls: Self::f64s,
    ) -> Self::f64s {
        let (first, second) = (pulp::cast(table[0]), pulp::cast(table[1]));
        pulp::cast(self.avx512f._mm512_permutex2var_pd(first, pulp::cast(controls), second))
    }
}
