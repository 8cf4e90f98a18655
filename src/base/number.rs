//! Exact numbers.

use dashu_base::{BitTest, Gcd, UnsignedAbs};
use dashu_int::UBig;

/// An integer of any size.
pub type Integer = dashu_int::IBig;

/// A fraction of any size, always in lowest terms.
pub type Rational = dashu_ratio::RBig;

/// The bits of the numerator or of the denominator, whichever is longer.
pub(crate) fn bits(value: &Rational) -> usize {
    value.numerator().unsigned_abs().bit_len().max(value.denominator().bit_len())
}

/// The value, if it is an integer of 64 bits.
pub(crate) fn whole(value: &Rational) -> Option<i64> {
    value.is_int().then(|| value.numerator().try_into().ok()).flatten()
}

/// The shortest integer vector on the ray of `vector`.
pub(crate) fn primitive(vector: &[Rational]) -> Vec<Integer> {
    let common = vector.iter().fold(UBig::ONE, |common, entry| {
        let shared = (&common).gcd(entry.denominator());
        common / shared * entry.denominator()
    });
    let scaled: Vec<Integer> =
        vector.iter().map(|entry| entry.numerator() * (&common / entry.denominator())).collect();
    let divisor = scaled
        .iter()
        .filter(|entry| !entry.is_zero())
        .map(|entry| entry.unsigned_abs())
        .reduce(|a, b| a.gcd(b))
        .unwrap_or(UBig::ONE);
    scaled.into_iter().map(|entry| entry / &divisor).collect()
}

/// The greatest common divisor of some fractions: the factor between them and their [`primitive`].
pub(crate) fn content(entries: &[Rational]) -> Rational {
    let pair = entries.iter().zip(primitive(entries)).find(|(entry, _)| !entry.is_zero());
    pair.map_or(Rational::ZERO, |(entry, reduced)| entry / Rational::from(reduced))
}

/// Reads an integer or a fraction such as `-2/3`, of any length.
pub(crate) fn parse_fraction(text: &str) -> Option<Rational> {
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    let below = below.parse().ok().filter(|below: &UBig| !below.is_zero())?;
    Some(Rational::from_parts(above.parse().ok()?, below))
}

/// Reads a fraction or a decimal, with its sign.
pub(crate) fn parse_signed(text: &str) -> Option<Rational> {
    let decimal = || match text.strip_prefix('-') {
        Some(size) => parse_decimal(size).map(|size| -size),
        None => parse_decimal(text.strip_prefix('+').unwrap_or(text)),
    };
    parse_fraction(text).or_else(decimal)
}

/// Reads an unsigned decimal such as `12`, `0.1` or `1e18` exactly.
pub(crate) fn parse_decimal(text: &str) -> Option<Rational> {
    /// Keeps `1e999999999` from filling the memory.
    const LARGEST_EXPONENT: u64 = 100_000;
    let (mantissa, exponent) = match text.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => (mantissa, exponent.parse::<i64>().ok()?),
        None => (text, 0),
    };
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = [whole, fraction].concat();
    if exponent.unsigned_abs() > LARGEST_EXPONENT || !digits.bytes().all(|b| b.is_ascii_digit()) {
        return None;
    }
    let value = Rational::from(digits.parse::<UBig>().ok()?);
    let shift = exponent - fraction.len() as i64;
    let power = Rational::from(UBig::from(10u8).pow(shift.unsigned_abs() as usize));
    Some(if shift < 0 { value / power } else { value * power })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_are_exact() {
        let read = |text| parse_decimal(text).map(|value| value.to_string());
        assert_eq!(read("0.1").as_deref(), Some("1/10"));
        assert_eq!(read("2.5e2").as_deref(), Some("250"));
        for bad in ["", ".", "1e", "-1", "1.2.3", "1e999999999"] {
            assert_eq!(read(bad), None, "{bad}");
        }
    }

    #[test]
    fn a_ray_has_one_primitive_vector() {
        let ray: Vec<Rational> = ["2/3", "0", "-4/9"].map(|v| v.parse().unwrap()).into();
        assert_eq!(primitive(&ray), [3, 0, -2].map(Integer::from));
    }
}
