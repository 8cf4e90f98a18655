//! The fingerprints that GitHub's code scanning gives to the lines of a file.
//!
//! Its upload action computes them too, and warns of each `primaryLocationLineHash` that differs.

use rustc_hash::FxHashMap;

use crate::Source;

/// How many UTF-16 units, from the start of a line, are hashed. Spaces and tabs do not count.
const WINDOW: usize = 100;
const BASE: u64 = 37;
const END_OF_FILE: u16 = 0xffff;

/// For each line: a hash, and how many lines up to this one have that hash.
pub(super) fn line_hashes(source: &Source) -> Vec<(u64, usize)> {
    // The action reads the file as UTF-8, whatever it is, and keeps a byte-order mark.
    let saved = source.encoding().encode(source.text());
    let text = String::from_utf8_lossy(saved.as_deref().unwrap_or(source.text().as_bytes()));
    let text = text.replace("\r\n", "\n").replace('\r', "\n").replace([' ', '\t'], "");
    let mut units: Vec<u16> = text.encode_utf16().chain([END_OF_FILE]).collect();
    units.extend([0; WINDOW]);
    let breaks = units.iter().enumerate().filter(|&(_, &unit)| unit == u16::from(b'\n'));
    let starts = [0].into_iter().chain(breaks.map(|(at, _)| at + 1));
    let mut counts = FxHashMap::default();
    let hash_from = |start: usize| {
        let add = |hash: u64, &unit: &u16| hash.wrapping_mul(BASE).wrapping_add(unit.into());
        let hash = units[start..start + WINDOW].iter().fold(0, add);
        (hash, *counts.entry(hash).and_modify(|count| *count += 1).or_insert(1))
    };
    starts.map(hash_from).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Syntax;

    /// The expected values are from `src/fingerprints.test.ts` of github/codeql-action.
    #[test]
    fn the_hashes_are_githubs() {
        let of =
            |text: &str| line_hashes(&Source::decode("", text.as_bytes(), Syntax::Dsl).unwrap());
        assert_eq!(of(""), [(0xc129715d7a2bc9a3, 1)]);
        for end in ["\n", "\r\n", "\r"] {
            let hashes =
                [0x271789c17abda88f, 0x54703d4cd895b18, 0x180aee12dab6264, 0xa23a3dc5e078b07b];
            assert_eq!(of(&" a\nb\n  \t\tc\n d".replace('\n', end)), hashes.map(|hash| (hash, 1)));
        }
        let repeated = of(&"Lorem ipsum dolor sit amet.\n".repeat(10));
        assert_eq!(repeated[5..7], [(0xa7f2ff13bc495cf2, 6), (0xa7f2ff1481e87703, 1)]);
    }
}
