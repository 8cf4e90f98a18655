//! How numbers, linear forms and tables are written for a reader.

use std::fmt::{self, Display};

use dashu_base::{Abs, UnsignedAbs};
use dashu_float::round::mode::HalfEven;
use itertools::Itertools;

use crate::base::matrix::Matrix;
use crate::base::number::Rational;

pub(crate) const SUBSCRIPTS: [char; 10] = ['₀', '₁', '₂', '₃', '₄', '₅', '₆', '₇', '₈', '₉'];
pub(crate) const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

fn in_digits(number: usize, digits: &[char; 10]) -> String {
    number.to_string().bytes().map(|digit| digits[usize::from(digit - b'0')]).collect()
}

/// `x₃` for the index 2.
pub(crate) fn indexed(symbol: &str, index: usize) -> String {
    format!("{symbol}{}", in_digits(index + 1, &SUBSCRIPTS))
}

/// `10⁻³` for −3.
pub(crate) fn power_of_ten(exponent: i32) -> String {
    let sign = if exponent < 0 { "⁻" } else { "" };
    format!("10{sign}{}", in_digits(exponent.unsigned_abs() as usize, &SUPERSCRIPTS))
}

/// `a`, `a and b`, `a, b and c`.
pub(crate) fn listed(items: impl IntoIterator<Item = impl ToString>) -> String {
    let mut items = items.into_iter().map(|item| item.to_string()).collect_vec();
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) }
}

/// A number rounded to `digits` significant digits, as in `1.25992` or `3.1e-12`.
pub(crate) fn decimal(value: &Rational, digits: usize) -> String {
    if value.is_zero() {
        return "0".into();
    }
    let rounded = value.to_float::<HalfEven, 10>(digits).value();
    let sign = if *value < Rational::ZERO { "-" } else { "" };
    let figures = rounded.repr().significand().unsigned_abs().to_string();
    let point = figures.len() as isize + rounded.repr().exponent();
    let (figures, whole, suffix) = match point {
        -3..=0 => ("0".repeat(1 + point.unsigned_abs()) + &figures, 1, String::new()),
        1.. if point as usize <= digits.max(6) => {
            (format!("{figures:0<0$}", point as usize), point as usize, String::new())
        }
        _ => (figures, 1, format!("e{}", point - 1)),
    };
    let (whole, fraction) = figures.split_at(whole);
    let dot = if fraction.is_empty() { "" } else { "." };
    format!("{sign}{whole}{dot}{fraction}{suffix}")
}

/// `1,234,567`.
pub(crate) fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(",")
}

/// A share between 0 and 1 with two digits, which is never rounded to none: `44%`, `0.031%`.
pub(crate) fn percentage(share: f64) -> String {
    let decimals = (1.0 - (100.0 * share).log10().floor()).clamp(0.0, 12.0) as usize;
    format!("{:.decimals$}%", 100.0 * share)
}

/// `1 node`, `2,000 nodes`.
pub(crate) fn counted(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number as u64), if number == 1 { "" } else { "s" })
}

/// A sum of multiples, as in `a - 2*b`. `multiple` writes a term whose coefficient is above 0 and
/// is not 1.
pub(crate) fn combination(
    terms: impl IntoIterator<Item = (Rational, String)>,
    multiple: impl Fn(&Rational, &str) -> String,
) -> String {
    let mut text = String::new();
    for (coefficient, name) in terms.into_iter().filter(|(c, _)| !c.is_zero()) {
        text += match (text.is_empty(), coefficient < Rational::ZERO) {
            (true, true) => "-",
            (true, false) => "",
            (false, true) => " - ",
            (false, false) => " + ",
        };
        let size = coefficient.abs();
        text += &if size.is_one() { name } else { multiple(&size, &name) };
    }
    if text.is_empty() { "0".into() } else { text }
}

/// A linear form as a spec writes it, with `variable` for x: `x[3] - 2*x[1]`.
pub(crate) fn linear_form(row: &[Rational], variable: &str) -> String {
    let terms = row.iter().enumerate().map(|(k, c)| (c.clone(), format!("{variable}[{}]", k + 1)));
    let positive_first = terms.sorted_by_key(|(c, _)| *c < Rational::ZERO);
    combination(positive_first, |c, name| format!("{c}*{name}"))
}

/// ⟨row, x⟩ ≥ 0 with no negative coefficient: `x[1] <= x[2]`.
pub(crate) fn inequality(row: &[Rational]) -> String {
    let [lesser, greater] = [Rational::NEG_ONE, Rational::ONE].map(|sign| {
        let side: Vec<_> = row.iter().map(|c| (c * &sign).max(Rational::ZERO)).collect();
        linear_form(&side, "x")
    });
    format!("{lesser} <= {greater}")
}

/// Parameters as JSON has them: integers as numbers, and fractions as strings.
pub(crate) fn parameters(
    values: &[(String, Rational)],
) -> serde_json::Map<String, serde_json::Value> {
    let json = |value: &Rational| {
        super::number::whole(value).map_or_else(|| value.to_string().into(), Into::into)
    };
    values.iter().map(|(name, value)| (name.clone(), json(value))).collect()
}

/// Exact numbers as JSON has them.
pub(crate) fn strings(values: &[impl ToString]) -> Vec<String> {
    values.iter().map(ToString::to_string).collect()
}

/// A matrix as JSON has it, by rows.
pub(crate) fn string_rows(matrix: &Matrix) -> Vec<Vec<String>> {
    matrix.rows().iter().map(|row| strings(row)).collect()
}

/// `(12, 18)`.
pub(crate) fn tuple(items: impl IntoIterator<Item: Display>) -> String {
    format!("({})", items.into_iter().join(", "))
}

/// Writes rows in columns, which the first thousand rows size. A long cell widens no column.
pub(crate) fn table(
    out: &mut impl fmt::Write,
    indent: &str,
    rows: impl Iterator<Item = Vec<String>> + Clone,
) -> fmt::Result {
    const WIDEST: usize = 96;
    let mut widths = Vec::new();
    for row in rows.clone().take(1000) {
        widths.resize(widths.len().max(row.len()), 0);
        for (width, cell) in widths.iter_mut().zip(&row) {
            *width = Some(cell.chars().count()).filter(|&w| w <= WIDEST).unwrap_or(0).max(*width);
        }
    }
    for row in rows {
        let cells = row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}"));
        writeln!(out, "{indent}{}", cells.format("  ").to_string().trim_end())?;
    }
    Ok(())
}

/// Rows in columns, under their heads.
pub(crate) fn headed_table(
    heads: &[&str],
    rows: impl Iterator<Item = Vec<String>> + Clone,
) -> String {
    let mut text = String::new();
    table(&mut text, "", [strings(heads)].into_iter().chain(rows))
        .expect("a string takes any text");
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_round_and_switch_to_exponents() {
        let cases = [
            ("2/3", "0.667"),
            ("-1200", "-1200"),
            ("1/800", "0.00125"),
            ("1/3000000", "3.33e-7"),
            ("9999999", "1e7"),
            ("25/2", "12.5"),
        ];
        for (value, text) in cases {
            assert_eq!(decimal(&value.parse().unwrap(), 3), text);
        }
    }
}
