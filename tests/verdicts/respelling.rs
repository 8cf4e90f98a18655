//! A verdict does not depend on how a map is written.

use itertools::Itertools;
use mcfc::Property::*;
use mcfc::check::check;
use mcfc::{Spec, Status};
use proptest::prelude::*;

use crate::certificates::assert_accepted;
use crate::common::{catalog, dsl};
use crate::graphs::{options, seeded};

/// A map of the catalog with d = 3: its name, its domain, and its cases. The coordinates are X, Y
/// and Z, and `[a % b]` is a remainder. The last condition is empty.
type Sketch = (&'static str, &'static str, &'static [(&'static str, &'static str)]);

const SORTED: &str = "X <= Y <= Z";
const MAPS: [Sketch; 11] = [
    ("brun", SORTED, &[("", "sort(X, Y, Z - Y)")]),
    ("brun-multiplicative", SORTED, &[("", "sort(X, Y, [Z % Y])")]),
    ("poincare", SORTED, &[("", "sort(X, Y - X, Z - Y)")]),
    ("fully-subtractive", SORTED, &[("", "sort(X, Y - X, Z - X)")]),
    ("cassaigne", "X >= 0", &[("X >= Z", "(X - Z, Z, Y)"), ("", "(Y, X, Z - X)")]),
    ("triangle", SORTED, &[("Z < X + Y", "(Z - Y, X, Y)"), ("", "(X, Y, Z - X)")]),
    ("triangle-fast", SORTED, &[("", "([(Z - Y) % X], X, Y)")]),
    ("triangle-fast", SORTED, &[("Z >= X + Y", "([(Z - Y) % X], X, Y)"), ("", "(Z - Y, X, Y)")]),
    ("jacobi-perron", "X <= Z and Y <= Z", &[("", "([Y % X], [Z % X], X)")]),
    (
        "selmer-absorbed",
        "X <= Y <= Z <= X + Y",
        &[("Z >= 2 * X", "(X, Z - X, Y)"), ("", "(Z - X, X, Y)")],
    ),
    (
        "arnoux-rauzy-poincare",
        SORTED,
        &[("Z > X + Y", "sort(X, Y, Z - X - Y)"), ("", "sort(X, Y - X, Z - Y)")],
    ),
];

#[derive(Clone, Debug)]
struct Respelling {
    /// A case, and the weights of a comparison that cuts it in two.
    split: Option<(usize, [u8; 3])>,
    /// The cases are made disjoint, and rotated by so many places.
    rotation: Option<usize>,
    /// With `mod`, with `floor` or with `ceil`.
    remainder: usize,
    /// For each pair, the first coordinate has the second added to it.
    shears: Vec<(usize, usize)>,
}

fn any_respelling() -> impl Strategy<Value = Respelling> {
    let split = prop::option::of((0..2usize, [1..4u8, 1..4, 1..4]));
    let shears =
        prop::collection::vec((0..3usize, 1..3usize).prop_map(|(i, k)| (i, (i + k) % 3)), 0..3);
    (split, prop::option::of(0..3usize), 0..3usize, shears).prop_map(
        |(split, rotation, remainder, shears)| Respelling { split, rotation, remainder, shears },
    )
}

impl Respelling {
    fn of(&self, (_, domain, cases): Sketch) -> String {
        let mut cases = cases.iter().map(|&(when, step)| (when.to_owned(), step)).collect_vec();
        cases.last_mut().unwrap().0 = "X >= 0".into();
        if let Some((case, [a, b, c])) = self.split {
            let case = case % cases.len();
            let (when, step) = cases[case].clone();
            cases.insert(case, (format!("{when} and {a} * X + {b} * Y > {c} * Z"), step));
        }
        if let Some(places) = self.rotation {
            let written = cases.clone();
            for (k, (when, _)) in cases.iter_mut().enumerate() {
                *when += &written[..k].iter().map(|case| format!(" and not ({})", case.0)).join("");
            }
            cases.rotate_left(places % written.len());
        }
        let mut old = [1, 2, 3].map(|k| format!("x[{k}]"));
        for &(i, j) in self.shears.iter().rev() {
            old[i] = format!("({} - {})", old[i], old[j]);
        }
        let mut text = format!("dimension 3\ndomain X >= 0 and Y >= 0 and Z >= 0 and {domain}\n");
        for (when, step) in cases {
            let step = self.remainders(step);
            let mut new = [1, 2, 3].map(|k| format!("{step}[{k}]"));
            for &(i, j) in &self.shears {
                new[i] = format!("{} + {}", new[i], new[j]);
            }
            text += &format!("when {when} step ({})\n", new.join(", "));
        }
        ["X", "Y", "Z"].iter().zip(old).fold(text, |text, (name, form)| text.replace(name, &form))
    }

    fn remainders(&self, step: &str) -> String {
        let spell = |part: &str| match part.split_once(" % ") {
            None => part.to_owned(),
            Some((a, b)) => match self.remainder {
                0 => format!("{a} mod {b}"),
                1 => format!("{a} - floor({a} / {b}) * {b}"),
                _ => format!("{a} + ceil(-{a} / {b}) * {b}"),
            },
        };
        step.split(['[', ']']).map(spell).collect()
    }
}

fn verdicts(spec: &Spec) -> [Status; 5] {
    let properties = [Convergence, ConvergenceAe, Ergodic, NormalizedErgodic, Exact];
    let mut options = options();
    options.only = Some(properties.into());
    assert_accepted(spec.algorithm(), &options);
    let findings = check(spec.algorithm(), &options);
    properties.map(|property| findings.status(property).unwrap())
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_respelt_map_has_the_same_verdicts(map in prop::sample::select(&MAPS), how in any_respelling()) {
        let text = how.of(map);
        prop_assert_eq!(verdicts(&dsl(&text)), verdicts(&catalog(map.0)), "{}", text);
    }
}

/// Each is ergodic by a published theorem, or as an acceleration of a map of the catalog.
#[test]
fn a_remainder_may_stand_under_a_condition_or_round_up() {
    for text in [
        "dimension 2\ndomain sorted\nstep (ceil(x[2] / x[1]) * x[1] - x[2], x[1])",
        "dimension 3\ndomain x[1] <= x[3], x[2] <= x[3]\n\
         when x[1] >= x[2] step (x[2], x[3] mod x[1], x[1])\nstep (x[3] mod x[2], x[1], x[2])",
        "dimension 3\ndomain sorted\nwhen x[3] > x[1] + x[2] step sort(x[1], x[2], x[3] mod (x[1] + x[2]))\n\
         step sort(x[1], x[2] - x[1], x[3] - x[2])",
    ] {
        assert_eq!(verdicts(&dsl(text)), [Status::Holds; 5], "{text}");
    }
}
