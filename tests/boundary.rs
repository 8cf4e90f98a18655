//! In a chart or a signed domain, 0 and the boundary are points like any other: in the interpreter
//! and in the emitted code. The expected orbits come from plain arithmetic on fractions.
//!
//! Needs `rustc`, `cc` and `python3`.

mod common;
#[path = "common/random_spec.rs"]
#[allow(dead_code)]
mod random_spec;

use common::{Folder, catalog, dsl};
use itertools::Itertools;
use mcfc::emit::{Language, Options, compile};
use mcfc::exact::{Point, Run, RunOptions, Start, StepError, Stop, run, step};
use mcfc::{Integer, Rational, Spec};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use random_spec::RandomSpec;

const UNIT: &str = "chart x\ndomain 0 <= x <= 1\n";
const SQUARE: &str = "chart x, y\ndomain 0 <= x <= 1, 0 <= y <= 1\n";

/// A state and the coordinates.
type At = (usize, Vec<Rational>);
/// The next point, or `None` after a division by 0.
type Rule = Box<dyn Fn(usize, &[Rational]) -> Option<At>>;

struct Subject {
    text: String,
    rule: Rule,
    starts: Vec<Vec<Rational>>,
    steps: usize,
    /// Whether doubles hold every value of these orbits without rounding.
    is_dyadic: bool,
}

fn q(text: &str) -> Rational {
    text.parse().unwrap()
}

fn frac(x: Rational) -> Rational {
    &x - x.floor()
}

impl Subject {
    fn new(
        text: String,
        starts: &[&str],
        steps: usize,
        rule: impl Fn(usize, &[Rational]) -> Option<At> + 'static,
    ) -> Self {
        let starts = starts.iter().map(|start| start.split(", ").map(q).collect()).collect();
        Self { text, rule: Box::new(rule), starts, steps, is_dyadic: false }
    }

    fn dyadic(self) -> Self {
        Self { is_dyadic: true, ..self }
    }

    fn is_chart(&self) -> bool {
        self.text.contains("chart")
    }

    fn has_states(&self) -> bool {
        self.text.matches("state ").count() > 1
    }

    /// The points after the start. They end early at a division by 0, or at a fixed point with a 0.
    fn orbit(&self, start: &[Rational]) -> Vec<At> {
        let next = |at: &At| {
            (self.rule)(at.0, &at.1).filter(|next| next != at || !at.1.contains(&Rational::ZERO))
        };
        std::iter::successors(Some((0, start.to_vec())), next).skip(1).take(self.steps).collect()
    }

    /// The start as integers: in a chart, its numerators and their denominator.
    fn integers(&self, start: &[Rational]) -> String {
        let denominators = start.iter().map(|x| Integer::from(x.denominator().clone()));
        let below: Integer = denominators.unique().product();
        let numerators = start.iter().map(|x| x * &below);
        numerators.chain(self.is_chart().then(|| below.clone().into())).join(", ")
    }
}

/// Nakada's map.
fn nakada(alpha: &str, start: &str) -> Subject {
    let text = format!(
        "chart x\ndomain {alpha} - 1 <= x <= {alpha}\nstep 1/abs(x) - floor(1/abs(x) + 1 - {alpha})"
    );
    let alpha = q(alpha);
    Subject::new(text, &[start], 60, move |_, x| {
        let inverse = (!x[0].is_zero()).then(|| Rational::ONE / x[0].clone().max(-&x[0]))?;
        Some((0, vec![&inverse - (&inverse + Rational::ONE - &alpha).floor()]))
    })
}

fn chosen() -> Vec<Subject> {
    let signed = "coordinates p, q\nsigned\ndomain p + 2 * q >= 0, 2 * p + q >= 0\n";
    let two_states = "state a { step x -> b }\nstate b { step frac(x + 1/4) -> a }";
    vec![
        Subject::new(
            format!("{SQUARE}step (y, frac(x + y))"),
            &["1/5, 0", "0, 0", "1, 0"],
            45,
            |_, x| Some((0, vec![x[1].clone(), frac(&x[0] + &x[1])])),
        ),
        Subject::new(format!("{SQUARE}step (y, frac(2x))"), &["0, 2/3"], 9, |_, x| {
            Some((0, vec![x[1].clone(), frac(&x[0] + &x[0])]))
        }),
        Subject::new(format!("{UNIT}step 1 - x"), &["0", "1", "1/2"], 5, |_, x| {
            Some((0, vec![Rational::ONE - &x[0]]))
        })
        .dyadic(),
        // The factor that gives determinant 1 is 1/2, and it must not hide the fixed point 0.
        Subject::new(format!("{UNIT}step frac(4x)"), &["3/64", "1"], 5, |_, x| {
            Some((0, vec![frac(&x[0] * q("4"))]))
        })
        .dyadic(),
        Subject::new(format!("{UNIT}{two_states}"), &["0", "3/4"], 12, |state, x| {
            Some((1 - state, vec![if state == 0 { x[0].clone() } else { frac(&x[0] + q("1/4")) }]))
        })
        .dyadic(),
        Subject::new(format!("{signed}step (q, p)"), &["0, 3", "0, 0", "-1, 2"], 5, |_, x| {
            Some((0, vec![x[1].clone(), x[0].clone()]))
        })
        .dyadic(),
        nakada("309/500", "31415926/100000007"),
        nakada("41/100", "-1234567890123457/9876543210987651"),
        // Each round doubles the numerator and the denominator, which must cancel.
        Subject::new(
            format!("{UNIT}when x > 1/2 step x / 2\nstep 2 * x"),
            &["5/7"],
            300,
            |_, x| Some((0, vec![&x[0] * q(if x[0] > q("1/2") { "1/2" } else { "2" })])),
        ),
    ]
}

/// An affine map of a square, modulo 1. It may just swap the coordinates, or leave one alone.
fn affine(seed: u64) -> Subject {
    let random = &mut Random::seed_from_u64(seed);
    let (count, low) = (random.random_range(1..=2), q(["0", "-1/2", "-1"][seed as usize % 3]));
    let mut draw = |choices: [&str; 4]| q(choices[random.random_range(0..4)]);
    let forms = (0..count)
        .map(|_| {
            [["1", "-1", "2", "3"], ["0", "0", "1", "-2"], ["0", "0", "0", "1/4"]].map(&mut draw)
        })
        .collect_vec();
    let mut text = format!("chart x, y\ndomain {low} <= x <= {low} + 1, {low} <= y <= {low} + 1\n");
    for (k, [a, b, c]) in forms.iter().enumerate() {
        let new = format!("frac(({a}) * x + ({b}) * y + {c} - ({low})) + ({low})");
        text += &format!("state s{k} {{\nstep (y, {new}) -> s{}\n}}\n", (k + 1) % count);
    }
    let sides = ["0", "1/4", "1/2", "1"].map(|offset| q(offset) + &low);
    let starts = sides.iter().cartesian_product(&sides).map(|(x, y)| vec![x.clone(), y.clone()]);
    let rule = move |state: usize, x: &[Rational]| {
        let [a, b, c] = &forms[state];
        let new = frac(a * &x[0] + b * &x[1] + c - &low) + &low;
        Some(((state + 1) % count, vec![x[1].clone(), new]))
    };
    Subject { starts: starts.collect(), ..Subject::new(text, &[], 8, rule).dyadic() }
}

/// A chart with digits and signs, from each point of its cube whose coordinates are quarters.
fn projective(spec: RandomSpec) -> Subject {
    let loaded = dsl(&spec.text());
    let quarters = (-3..=4).map(|k| Rational::from(k) / q("4"));
    let starts =
        vec![quarters; spec.coordinates].into_iter().multi_cartesian_product().filter(|x| {
            !matches!(step(loaded.algorithm(), &Point::new(0, x.clone())), Err(StepError::Start(_)))
        });
    let starts = starts.collect_vec();
    assert_eq!(starts.len(), 5usize.pow(spec.coordinates as u32));
    Subject { starts, ..Subject::new(spec.text(), &[], 6, move |state, x| spec.step(state, x)) }
}

fn subjects() -> Vec<Subject> {
    // `when floor(1 / x) < 5` is tested as 1 < 5x, which has an answer at 0 where the text has none.
    let compares_digit = |text: String| text.contains("when (floor") || text.contains("when (ceil");
    let charts = (0..).map(RandomSpec::new);
    let charts = charts.filter(|spec| spec.is_chart && !compares_digit(spec.text())).take(12);
    chosen().into_iter().chain((0..12).map(affine)).chain(charts.map(projective)).collect()
}

#[test]
fn the_interpreter_goes_on_through_zeros() {
    for subject in subjects() {
        let (spec, text) = (dsl(&subject.text), &subject.text);
        for start in &subject.starts {
            let options = RunOptions::steps(subject.steps as u64);
            let found = run(spec.algorithm(), &start.clone().into(), &options).unwrap();
            let points = found.orbit[1..].iter().map(|at| (at.node as usize, at.x.clone()));
            let expected = subject.orbit(start);
            assert_eq!(points.collect_vec(), expected, "{text} from {start:?}");
            let last = step(spec.algorithm(), found.orbit.last().unwrap());
            if expected.len() < subject.steps {
                assert_eq!((found.stop, last), (Stop::Zero, Err(Stop::Zero.into())), "{text}");
            } else {
                // The first point that comes back, by comparing all pairs.
                let pairs = (0..found.orbit.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
                let mut repeats = pairs.filter(|&(a, b)| found.orbit[a] == found.orbit[b]);
                assert_eq!(period(&found), repeats.next().map(|(a, b)| (a, b - a)), "{text}");
            }
        }
    }
}

fn orbit(spec: &Spec, start: &str) -> Run {
    run(spec.algorithm(), &Start::parse(start).unwrap(), &RunOptions::steps(45)).unwrap()
}

fn period(run: &Run) -> Option<(usize, usize)> {
    run.period.as_ref().map(|period| (period.start, period.length))
}

#[test]
fn periods_are_found_on_the_boundary() {
    // The Fibonacci numbers have period 20 modulo 5.
    let fibonacci = dsl(&format!("{SQUARE}step (y, frac(x + y))"));
    assert_eq!(period(&orbit(&fibonacci, "1/5, 0")), Some((0, 20)));
    assert_eq!(period(&orbit(&dsl(&format!("{SQUARE}step (y, x)")), "0, pi - 3")), Some((0, 2)));

    // On the side x = 0 this is the Gauss map, which fixes the golden mean with the digit 1.
    let gauss = dsl(&format!("{SQUARE}step (frac(x / y), frac(1 / y))"));
    let golden = orbit(&gauss, "0, phi - 1");
    assert_eq!((golden.stop, period(&golden)), (Stop::Steps, Some((0, 1))));

    // 2/5, 2/3, 1/2, 1, 0, and there it stays. The Gauss map has no step at 0.
    let [farey, gauss] = ["farey", "gauss"].map(|name| orbit(&catalog(name), "2/5"));
    assert_eq!((farey.stop, farey.orbit.len(), period(&farey)), (Stop::Zero, 5, Some((4, 1))));
    assert_eq!((gauss.stop, period(&gauss)), (Stop::Zero, None));
}

#[test]
fn a_chart_claims_no_measure_and_no_lowest_terms_that_it_lacks() {
    let signed = "coordinates p, q\nsigned\ndomain p + 2 * q >= 0, 2 * p + q >= 0\nstep (q, p)";
    let flat = "coordinates a, b, c\ndomain a + b == c\nstep (b, a, c)";
    let decimal = format!("{UNIT}step frac(10 * x)");
    for (text, start) in [(&*decimal, "5/17"), (signed, "-1, 3"), (flat, "1, 2, 3")] {
        let found = orbit(&dsl(text), start);
        assert!(found.measure().is_none() && !found.to_string().contains("measure"), "{text}");
        let errors = found.approximations.iter().flat_map(|a| &a.error);
        assert!(errors.into_iter().all(|error| *error >= Rational::ZERO), "{text}");
    }

    // 5/17 = 1/4 + 1/(4·6) + 1/(4·6·17) = 120/408.
    let text = format!("{UNIT}step x * ceil(1 / x) - 1");
    let engel = orbit(&dsl(&text), "5/17");
    let factor = &engel.matrix[(0, 0)];
    let entries = engel.matrix.rows().iter().flatten().map(|entry| entry / factor);
    assert_eq!(entries.collect_vec(), ["1", "120", "0", "408"].map(q));
    assert!(engel.to_string().contains(&format!("M is {factor} times a matrix of integers")));
    let folder = Folder::new();
    folder.write("engel.mcf", text);
    let out = folder.mcfc(&["check", "engel.mcf", "--only", "ergodic", "--budget", "1000"]);
    let printed = out.stdout + &out.stderr;
    assert!(printed.contains("warning[determinant]") && !printed.contains("lowest terms"));
}

#[test]
fn a_root_may_have_long_coefficients_if_its_degree_is_low() {
    // √(n² + 1) = [n; 2n, 2n, …].
    let found = orbit(&catalog("gauss"), "root(x^2 - 4^500 - 1) - 2^500");
    assert_eq!(found.digits[..2], [[Integer::ONE << 501], [Integer::ONE << 501]]);
    assert!(Start::parse("root(x^24 - 2^255)").is_ok());
    for text in ["root(x^24 - 2^256)", "root(x^2 - 2^3072)", "root(x^2 - 2^9000 * x - 1)"] {
        assert!(Start::parse(text).unwrap_err().to_string().contains("256 bits"), "{text}");
    }
}

/// Writes the code of each subject, and has `execute` run what `call` makes of its starts. For each
/// start that must print a line for each step, with the state and the point, then why it stopped.
fn compare(
    language: Language,
    float: bool,
    call: impl Fn(usize, &Subject, &[String]) -> String,
    execute: impl Fn(&Folder, String) -> String,
) {
    let (folder, mut subjects, mut calls) = (Folder::new(), subjects(), String::new());
    subjects.retain(|subject| subject.is_dyadic || !float);
    let is_integer = language != Language::Python && !float;
    for (k, subject) in subjects.iter().enumerate() {
        let mut options = Options::new(language);
        (options.float, options.prefix) = (float, format!("s{k}"));
        let code = compile(dsl(&subject.text).algorithm(), "s", &options).unwrap();
        folder.write(&format!("s{k}.txt"), code);
        let spell = |start: &Vec<Rational>| match () {
            _ if is_integer => subject.integers(start),
            _ if float => start.iter().map(|x| format!("{:?}", x.to_f64().value())).join(", "),
            _ => start.iter().map(|x| format!("Fraction('{x}')")).join(", "),
        };
        calls += &call(k, subject, &subject.starts.iter().map(spell).collect_vec());
    }
    let printed = execute(&folder, calls);
    let mut lines = printed.lines();
    for subject in &subjects {
        for start in &subject.starts {
            let (expected, place) = (subject.orbit(start), (&subject.text, start));
            for at in &expected {
                let line = lines.next().unwrap();
                let (state, x) =
                    line.split_once(' ').unwrap_or_else(|| panic!("{line}: {place:?}"));
                let double = |word: &str| word.parse::<f64>().unwrap().try_into().unwrap();
                let mut x =
                    x.split(' ').map(|w| if float { double(w) } else { q(w) }).collect_vec();
                if let Some(below) = x.pop_if(|_| is_integer && subject.is_chart()) {
                    x.iter_mut().for_each(|x| *x /= &below);
                }
                assert_eq!(&(state.parse().unwrap(), x), at, "{place:?}");
            }
            if expected.len() < subject.steps {
                assert_eq!(lines.next(), Some("zero"), "{place:?}");
            }
        }
    }
    assert_eq!(lines.next(), None);
}

#[test]
fn python_goes_on_through_zeros() {
    let call = |k, subject: &Subject, starts: &[String]| {
        let step = match subject.has_states() {
            true => "code['step'](state, x)",
            false => "0, code['step'](x)",
        };
        format!(
            "code = {{}}
exec(open('s{k}.txt').read(), code)
for x in [[{}]]:
    state = 0
    try:
        for _ in range({}):
            state, x = {step}
            print(state, *x)
    except code['Stop'] as stop:
        print(stop)
",
            starts.join("], ["),
            subject.steps
        )
    };
    for float in [false, true] {
        compare(Language::Python, float, call, |folder, calls| {
            folder.write("main.py", format!("from fractions import Fraction\n{calls}"));
            folder.execute("python3 main.py")
        });
    }
}

#[test]
fn rust_goes_on_through_zeros_and_does_not_overflow() {
    let call = |k, subject: &Subject, starts: &[String]| {
        let step = match subject.has_states() {
            true => format!("s{k}::step(state, x)"),
            false => format!("s{k}::step(x).map(|x| (state, x))"),
        };
        format!(
            "#[path = \"s{k}.txt\"] mod s{k};
            for mut x in [[{}]] {{
                let mut state = 0;
                for _ in 0..{} {{
                    match {step} {{
                        Ok(next) => (state, x) = next,
                        Err(stop) => {{ println!(\"{{}}\", format!(\"{{stop:?}}\").to_lowercase()); break }}
                    }}
                    println!(\"{{state}} {{}}\", x.map(|v| v.to_string()).join(\" \"));
                }}
            }}\n",
            starts.join("], ["),
            subject.steps
        )
    };
    for float in [false, true] {
        compare(Language::Rust, float, call, |folder, calls| {
            folder.write("main.rs", format!("fn main() {{ {calls} }}"));
            // Without optimization, an overflow panics.
            folder.execute("rustc --edition 2021 -D warnings main.rs");
            folder.execute("./main")
        });
    }
}

#[test]
fn c_goes_on_through_zeros_and_does_not_overflow() {
    for float in [false, true] {
        let print = if float { r#"" %.17g", x[s][j]"# } else { r#"" %lld", (long long) x[s][j]"# };
        let call = |k, subject: &Subject, starts: &[String]| {
            let state = if subject.has_states() { "&state, " } else { "" };
            let (count, length) = (starts.len(), starts[0].split(',').count());
            format!(
                "#include \"s{k}.txt\"
                static void run{k}(void) {{
                    s{k}_number x[][{length}] = {{{{{}}}}};
                    for (int s = 0; s < {count}; s++) {{
                        size_t state = 0;
                        for (int n = 0; n < {}; n++) {{
                            s{k}_status status = s{k}_step({state}x[s]);
                            if (status != S{k}_OK) {{ puts(stops[status]); break; }}
                            printf(\"%zu\", state);
                            for (int j = 0; j < {length}; j++) printf({print});
                            puts(\"\");
                        }}
                    }}
                }}\n",
                starts.join("}, {"),
                subject.steps
            )
        };
        compare(Language::C, float, call, |folder, calls| {
            let prelude = r#"#include <stdio.h>
                static const char *stops[] = {"", "zero", "outside", "invalid", "overflow", "fraction"};"#;
            let runs =
                (0..calls.matches("#include").count()).map(|k| format!("run{k}();")).join("");
            folder.write("main.c", format!("{prelude}\n{calls}int main(void) {{ {runs} }}\n"));
            folder
                .execute("cc -std=c99 -pedantic -Wall -Wextra -Werror -ftrapv main.c -o main -lm");
            folder.execute("./main")
        });
    }
}

#[test]
fn a_step_of_determinant_one_keeps_integers_in_lowest_terms() {
    let (folder, subject) = (Folder::new(), nakada("309/500", "0"));
    let code = compile(dsl(&subject.text).algorithm(), "s", &Options::new(Language::C)).unwrap();
    let main = r#"#include <stdio.h>
        int main(void) {
            mcfc_number x[] = {31415926, 100000007};
            while (mcfc_step(x) == MCFC_OK) printf("%lld/%lld ", (long long) x[0], (long long) x[1]);
        }"#;
    folder.write("main.c", code + main);
    folder.execute("cc main.c -o main");
    let expected = subject.orbit(&[q("31415926/100000007")]);
    let spelt =
        expected.iter().map(|(_, x)| format!("{}/{} ", x[0].numerator(), x[0].denominator()));
    assert_eq!((expected.len(), folder.execute("./main")), (9, spelt.collect()));
}
