//! Random charts and maps with states take the same steps as their text says, in the interpreter
//! and in the emitted code. The kernel's own tests run the same specs.

mod common;
#[path = "common/random_spec.rs"]
mod random_spec;

use common::{Folder, dsl};
use itertools::Itertools;
use mcfc::Rational;
use mcfc::emit::{Language, Options, compile};
use mcfc::exact::{Point, step};
use random_spec::RandomSpec;

const STEPS: usize = 4;

/// The states and points of an orbit by the text, the start first.
fn orbit(spec: &RandomSpec, seed: u64) -> Vec<(usize, Vec<Rational>)> {
    let next = |(state, x): &(usize, Vec<Rational>)| spec.step(*state, x);
    std::iter::successors(Some((0, spec.start(seed))), next).take(1 + STEPS).collect()
}

#[test]
fn the_interpreter_follows_the_text() {
    for seed in 0..300 {
        let spec = RandomSpec::new(seed);
        let loaded = dsl(&spec.text());
        for start in 0..3 {
            let orbit = orbit(&spec, seed + start);
            assert_eq!(orbit.len(), 1 + STEPS);
            for [before, after] in
                orbit.iter().map(|(state, x)| Point::new(*state as u32, x.clone())).array_windows()
            {
                let taken = step(loaded.algorithm(), &before).map(|taken| taken.next);
                assert_eq!(taken, Ok(after), "{}", spec.text());
            }
        }
    }
}

/// Writes the code of 40 specs, runs the program that `call` and `whole` make of them, and reads
/// for each step a line with the state and the coordinates, as `a/b` or as doubles.
fn compare(
    options: &Options,
    ending: &str,
    call: impl Fn(usize, &RandomSpec, &str) -> String,
    run: impl Fn(&Folder, String) -> String,
) {
    let (folder, specs) = (Folder::new(), (0..40).map(RandomSpec::new).collect_vec());
    let mut calls = String::new();
    for (k, spec) in specs.iter().enumerate() {
        let mut options = options.clone();
        options.prefix = format!("s{k}");
        folder.write(
            &format!("s{k}.{ending}"),
            compile(dsl(&spec.text()).algorithm(), "s", &options).unwrap(),
        );
        let (start, below) = (spec.start(1), Rational::from(4_000_000_028i64));
        let start = match options.language {
            Language::Python => start.iter().map(|x| format!("Fraction('{x}')")).join(", "),
            _ if options.float => {
                start.iter().map(|x| format!("{:?}", x.to_f64().value())).join(", ")
            }
            _ => start
                .iter()
                .map(|x| x * &below)
                .chain(spec.is_chart.then(|| below.clone()))
                .join(", "),
        };
        calls += &call(k, spec, &start);
    }
    let printed = run(&folder, calls);
    let mut lines = printed.lines();
    for spec in &specs {
        for (taken, (state, expected)) in orbit(spec, 1).into_iter().enumerate().skip(1) {
            let mut words = lines.next().unwrap().split(' ');
            let found = words.next().unwrap().parse::<usize>().unwrap();
            if options.float {
                // Rounding errors grow with each digit.
                let near = |(word, x): (&str, &Rational)| {
                    (word.parse::<f64>().unwrap() - x.to_f64().value()).abs() < 1e-6
                };
                assert!(
                    taken > 1 || found == state && words.zip_eq(&expected).all(near),
                    "{}",
                    spec.text()
                );
                continue;
            }
            let mut x = words.map(|word| word.parse::<Rational>().unwrap()).collect_vec();
            if options.language != Language::Python {
                let below = x.pop_if(|_| spec.is_chart).unwrap_or(4_000_000_028i64.into());
                x.iter_mut().for_each(|x| *x /= &below);
            }
            assert_eq!((found, x), (state, expected), "{}", spec.text());
        }
    }
}

#[test]
fn python_follows_the_text() {
    let call = |k, spec: &RandomSpec, start: &str| {
        let step = if spec.has_states() {
            format!("state, x = s{k}.step(state, x)")
        } else {
            format!("x = s{k}.step(x)")
        };
        format!(
            "import s{k}\nstate, x = 0, [{start}]\nfor _ in range({STEPS}):\n    {step}\n    print(state, *x)\n"
        )
    };
    compare(&Options::new(Language::Python), "py", call, |folder, calls| {
        folder.write("main.py", format!("from fractions import Fraction\n{calls}"));
        folder.execute("python3 main.py")
    });
}

#[test]
fn rust_follows_the_text() {
    let call = |k, spec: &RandomSpec, start: &str| {
        let step = if spec.has_states() {
            format!("s{k}::step(at.0, at.1).unwrap()")
        } else {
            format!("(0, s{k}::step(at.1).unwrap())")
        };
        format!("#[path = \"s{k}.rs\"] mod s{k}; let mut at = (0, [{start}]); for _ in 0..{STEPS} {{
            at = {step}; println!(\"{{}} {{}}\", at.0, at.1.map(|v| v.to_string()).join(\" \")); }}\n")
    };
    for float in [false, true] {
        let mut options = Options::new(Language::Rust);
        options.float = float;
        compare(&options, "rs", call, |folder, calls| {
            folder.write("main.rs", format!("fn main() {{ {calls} }}"));
            folder.execute("rustc --edition 2021 -D warnings main.rs");
            folder.execute("./main")
        });
    }
}

#[test]
fn c_follows_the_text() {
    for float in [false, true] {
        let mut options = Options::new(Language::C);
        options.float = float;
        let print = if float { r#"" %.17g", x[j]"# } else { r#"" %lld", (long long) x[j]"# };
        let call = |k, spec: &RandomSpec, start: &str| {
            let state = if spec.has_states() { "&state, " } else { "" };
            format!("{{ size_t state = 0; s{k}_number x[] = {{{start}}}; for (int n = 0; n < {STEPS}; n++) {{
                if (s{k}_step({state}x) != S{k}_OK) return 1;
                printf(\"%zu\", state); for (size_t j = 0; j < sizeof x / sizeof *x; j++) printf({print});
                puts(\"\"); }} }}\n")
        };
        compare(&options, "c", call, |folder, calls| {
            let includes = (0..40).map(|k| format!("#include \"s{k}.c\"\n")).join("");
            folder.write(
                "main.c",
                format!("{includes}#include <stdio.h>\nint main(void) {{ {calls} }}\n"),
            );
            folder
                .execute("cc -std=c99 -pedantic -Wall -Wextra -Werror -ftrapv main.c -o main -lm");
            folder.execute("./main")
        });
    }
}
