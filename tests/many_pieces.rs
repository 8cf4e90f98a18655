//! An interval map with as many pieces as a spec may have is validated exactly.

#[path = "common/interval_maps.rs"]
mod interval_maps;

use interval_maps::interval_maps;
use mcfc::diagnostic::Code;
use mcfc::{Source, Spec, Syntax, spec::Options};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// The code and the line of each diagnostic, but for those about determinants.
fn faults(text: &str) -> Vec<(Code, usize)> {
    let diagnostics = match Spec::parse(text, Syntax::Dsl) {
        Ok(spec) => spec.warnings().to_vec(),
        Err(error) => error.diagnostics().to_vec(),
    };
    let kept = diagnostics.iter().filter(|found| found.code != Code::Determinant);
    kept.map(|found| (found.code, found.line.unwrap())).collect()
}

/// A budget counts work, so this shows on any machine that the work is linear in the pieces.
#[test]
fn the_work_for_each_piece_is_bounded() {
    for n in [800, 4096] {
        let mut options = Options::default();
        options.validation_budget = 40_000 * n as u64;
        for (name, text) in interval_maps(n) {
            let spec = Spec::new(&Source::new(name, &text, Syntax::Dsl), &options).unwrap();
            assert_eq!(spec.algorithm().as_map().unwrap().case_count(), n, "{name}");
        }
    }
}

#[test]
fn one_bad_piece_among_many_is_found() {
    let spoilt = |name: &str, good: &str, bad: &str| {
        let (_, text) = interval_maps(800).into_iter().find(|map| map.0 == name).unwrap();
        let line = text[..text.find(good).unwrap()].matches('\n').count() + 1;
        (faults(&text.replace(good, bad)), line)
    };
    let (found, line) = spoilt("one-sided", "800x - 700\n", "800x - 699.999\n");
    assert_eq!(found, [(Code::LeavesDomain, line)]);
    let (found, _) = spoilt("Möbius", "[700/800,", "[700.001/800,");
    assert_eq!(found, [(Code::Gap, 802)]);
    let (found, _) = spoilt("matrices", "[[1, 700]", "[[1.001, 700]");
    assert_eq!(found.iter().map(|fault| fault.0).collect::<Vec<_>>(), [Code::Overlap]);
}

/// The ends are multiples of 1/12, so the multiples of 1/24 stand for all points.
#[test]
fn random_conditions_have_the_faults_that_their_points_show() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut seen = Vec::new();
    for _ in 0..300 {
        let (mut text, mut expected) = ("chart x\ndomain 0 <= x <= 1\n".to_owned(), Vec::new());
        let mut untaken: Vec<i32> = (0..=24).collect();
        let last = random.random_range(12..40);
        for line in 3..=last {
            let mut interval = || {
                let low = random.random_range(-1..=12);
                let high = low + random.random_range(0..3);
                let [left, right] = [(); 2].map(|()| random.random_bool(0.4));
                let sign = |closed| if closed { "<=" } else { "<" };
                let points = 2 * low + i32::from(!left)..2 * high + i32::from(right);
                (format!("{low}/12 {} x {} {high}/12", sign(left), sign(right)), points)
            };
            let [(first, one), (second, other)] = [interval(), interval()];
            // A remainder is beyond the intervals, and is left to the general search.
            let off_grid = random.random_bool(0.05);
            let also = if off_grid { " and frac(12x) > 0" } else { "" };
            text += &format!("when ({first} or {second}){also} step x\n");
            let count = untaken.len();
            untaken.retain(|k| !(one.contains(k) || other.contains(k)) || off_grid && k % 2 == 0);
            expected.extend((untaken.len() == count).then_some((Code::UnreachableCase, line)));
        }
        let gap = if untaken.iter().any(|k| k % 2 == 1) { Code::Gap } else { Code::UncoveredTie };
        expected.extend((!untaken.is_empty()).then_some((gap, last)));
        seen.push((!untaken.is_empty()).then_some(gap));
        assert_eq!(faults(&text), expected, "{text}");
    }
    assert!([None, Some(Code::Gap), Some(Code::UncoveredTie)].iter().all(|it| seen.contains(it)));
}
