//! Builds and runs the emitted code, and compares its orbits with the interpreter's.
//!
//! Needs `rustc`, `cc` and `python3`. A driver prints, for each subject, its name and first ω in
//! hexadecimal, and then for each start a line for each step and the reason why it stopped.

mod common;

use common::{Folder, catalog, dsl, mcfc, sized};
use itertools::Itertools;
use mcfc::emit::{Language, Options, compile};
use mcfc::exact::{Point, StepError, Stop, step};
use mcfc::graph::GraphBuilder;
use mcfc::{Algorithm, Rational};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const STEPS: usize = 25;

const HOSTILE: &str = "*/ \"); exit(1); \\\n''' \"\"\" ??/ @p@ %s {x} ω\u{202e}😀 2^3 [1..2] \\";

/// Maps for what the catalog does not use: a guarded remainder, `min` and `max`, growth, fractions
/// inside a sort and a remainder, and a gap between the cases.
const MAPS: [&str; 4] = [
    "dimension 3
     when x[1] > 0 and (2 * (x[2] mod x[1]) > x[1] or not x[3] mod x[1] > 0) step (x[3], x[2] mod x[1], x[1])
     step (max(x[2], x[3]) - min(x[2], x[3]), min(x[2], x[3]), x[1])",
    "dimension 2\nstep sort(x[1] / 2, 7 * x[2])",
    "dimension 2\nstep (x[2] mod (2/3 * x[1]), 3 * x[1])",
    "dimension 2\npartial\nwhen x[1] > 2 * x[2] or x[2] > 3 * x[1] step (x[2], x[1] + x[2])",
];

struct Subject {
    algorithm: Algorithm,
    starts: Vec<Vec<i128>>,
}

/// Starts are at most `largest`, and some are small enough to meet ties and zeros.
fn subjects(largest: i128) -> Vec<Subject> {
    let mut euclid = GraphBuilder::new(2);
    euclid.node([0, 1], [0, 0]);
    let names = ["rauzy-4321", "winner-stays", "cassaigne", "reverse", "arnoux-rauzy-poincare"];
    let sizes =
        [("brun", 5), ("jacobi-perron", 4), ("jacobi-perron-subtractive", 4), ("triangle-fast", 3)];
    let specs = names
        .map(catalog)
        .into_iter()
        .chain(sizes.map(|(name, d)| sized(name, d)))
        .chain(MAPS.map(dsl));
    let algorithms = specs.map(|spec| spec.algorithm().clone());
    let mut random = Xoshiro256PlusPlus::seed_from_u64(3);
    let subject = |algorithm: Algorithm| {
        let d = algorithm.dimension();
        let mut draw = |most: i128| (0..d).map(|_| random.random_range(0..=most)).collect_vec();
        let mut starts =
            [3, 3, 9, 50, 1000, 1 << 20, largest >> 9, largest].map(&mut draw).to_vec();
        starts.extend(starts.clone().into_iter().map(|x| x.into_iter().sorted().collect()));
        starts.extend([-1, 0, 3].map(|first| [vec![first], vec![largest; d - 1]].concat()));
        starts.push((0..d as i128).map(|k| 6 * k * k).collect());
        Subject { algorithm, starts }
    };
    algorithms.chain([euclid.names([HOSTILE]).build().unwrap().into()]).map(subject).collect()
}

fn write_code(
    folder: &Folder,
    subjects: &[Subject],
    language: Language,
    float: bool,
    ending: &str,
) {
    for (k, subject) in subjects.iter().enumerate() {
        let mut options = Options::new(language);
        (options.float, options.prefix) = (float, format!("s{k}"));
        folder.write(
            &format!("s{k}.{ending}"),
            compile(&subject.algorithm, HOSTILE, &options).unwrap(),
        );
    }
}

/// Gives how often the code stopped on `overflow` or `fraction`, which it may do only with cause.
fn compare(subjects: &[Subject], printed: &str, largest: i128) -> usize {
    let hex = |text: &str| text.bytes().map(|byte| format!("{byte:02x}")).join("");
    let (mut lines, mut refusals) = (printed.lines(), 0);
    for (k, Subject { algorithm, starts }) in subjects.iter().enumerate() {
        assert_eq!(lines.next().unwrap(), hex(HOSTILE));
        if let Some(graph) = algorithm.as_graph() {
            assert_eq!(lines.next().unwrap(), hex(&graph.omega(0)));
        }
        for start in starts {
            let mut point = Point::new(0, start.clone());
            for line in lines.by_ref().take(STEPS) {
                let near_limit = point.x.iter().any(|x| *x > Rational::from(largest / 32));
                let expected = match step(algorithm, &point) {
                    _ if line == "overflow" && near_limit => "overflow",
                    Ok(taken)
                        if line == "fraction" && !taken.next.x.iter().all(Rational::is_int) =>
                    {
                        "fraction"
                    }
                    Ok(taken) => {
                        point = taken.next;
                        let expected = format!("{} {}", point.node, point.x.iter().join(" "));
                        assert_eq!(line, expected, "subject {k} from {start:?}");
                        continue;
                    }
                    Err(StepError::Stopped(Stop::Zero)) => "zero",
                    Err(StepError::Stopped(Stop::Outside)) => "outside",
                    Err(_) => "invalid",
                };
                assert_eq!(line, expected, "subject {k} from {start:?}");
                refusals += usize::from(["overflow", "fraction"].contains(&line));
                break;
            }
        }
    }
    assert_eq!(lines.next(), None);
    refusals
}

fn rust_orbits(subjects: &[Subject], float: bool) -> String {
    let folder = Folder::new();
    write_code(&folder, subjects, Language::Rust, float, "rs");
    let mut main = String::new();
    for (k, Subject { algorithm, starts }) in subjects.iter().enumerate() {
        let (omega, step) = match algorithm.as_graph() {
            Some(_) => (format!("hex(s{k}::NODES[0].omega);"), format!("s{k}::step(node, x)")),
            None => (String::new(), format!("s{k}::step(x).map(|x| (node, x))")),
        };
        main += &format!("hex(s{k}::NAME); {omega} let starts: &[[i128; s{k}::DIMENSION]] = &{starts:?};
            for start in starts {{
                let (mut node, mut x) = (0, start.map(|v| v as s{k}::Number));
                for _ in 0..{STEPS} {{
                    match {step} {{
                        Ok(next) => (node, x) = next,
                        Err(stop) => {{ println!(\"{{}}\", format!(\"{{stop:?}}\").to_lowercase()); break }}
                    }}
                    println!(\"{{node}} {{}}\", x.map(|v| v.to_string()).join(\" \"));
                }}
            }}\n");
    }
    let modules = (0..subjects.len()).map(|k| format!("mod s{k};")).join("\n");
    let hex = r#"fn hex(text: &str) { text.bytes().for_each(|b| print!("{b:02x}")); println!() }"#;
    folder.write("main.rs", format!("{modules}\n{hex}\nfn main() {{ {main} }}"));
    // Without optimization, an overflow panics.
    folder.execute("rustc --edition 2021 -D warnings main.rs");
    folder.execute("./main")
}

fn c_orbits(subjects: &[Subject], float: bool) -> String {
    let folder = Folder::new();
    write_code(&folder, subjects, Language::C, float, "c");
    let mut main = String::new();
    for (k, Subject { algorithm, starts }) in subjects.iter().enumerate() {
        let (omega, node) = match algorithm.as_graph() {
            Some(_) => (format!("hex(s{k}_nodes[0].omega);"), "&node, "),
            None => (String::new(), ""),
        };
        let (count, d) = (starts.len(), algorithm.dimension());
        let starts = format!("{starts:?}").replace('[', "{").replace(']', "}");
        let print = if float { r#"" %.17g", x[s][j]"# } else { r#"" %lld", (long long) x[s][j]"# };
        main += &format!(
            "hex(s{k}_name); {omega} {{ s{k}_number x[][{d}] = {starts};
            for (int s = 0; s < {count}; s++) {{
                size_t node = 0;
                for (int n = 0; n < {STEPS}; n++) {{
                    s{k}_status status = s{k}_step({node}x[s]);
                    if (status != S{k}_OK) {{ puts(stops[status]); break; }}
                    printf(\"%zu\", node);
                    for (int j = 0; j < {d}; j++) printf({print});
                    puts(\"\");
                }}
            }} }}\n"
        );
    }
    let includes = (0..subjects.len()).map(|k| format!("#include \"s{k}.c\"\n")).join("");
    let prelude = r#"#include <stdio.h>
        static const char *stops[] = {"", "zero", "outside", "invalid", "overflow", "fraction"};
        static void hex(const char *s) { for (; *s; s++) printf("%02x", *s & 255); puts(""); }"#;
    folder.write("main.c", format!("{includes}{prelude}\nint main(void) {{ {main} }}\n"));
    folder.execute("cc -std=c99 -pedantic -Wall -Wextra -Werror -ftrapv main.c -o main -lm");
    folder.execute("./main")
}

#[test]
fn rust_takes_the_interpreters_steps() {
    let subjects = subjects(i128::MAX);
    assert!(compare(&subjects, &rust_orbits(&subjects, false), i128::MAX) > 0);
}

#[test]
fn c_takes_the_interpreters_steps() {
    let subjects = subjects(i64::MAX.into());
    assert!(compare(&subjects, &c_orbits(&subjects, false), i64::MAX.into()) > 0);
}

#[test]
fn doubles_take_the_same_steps_while_they_are_exact() {
    let mut subjects = subjects(1 << 50);
    // The three maps that make their points grow, or halve them without end, would round.
    subjects.drain(subjects.len() - 4..subjects.len() - 1);
    subjects.remove(3);
    for printed in [rust_orbits(&subjects, true), c_orbits(&subjects, true)] {
        assert_eq!(compare(&subjects, &printed, i128::MAX), 0);
    }
}

#[test]
fn python_takes_the_interpreters_steps_and_never_refuses() {
    let (folder, subjects) = (Folder::new(), subjects(i128::MAX));
    write_code(&folder, &subjects, Language::Python, false, "py");
    let starts = subjects.iter().map(|subject| &subject.starts).collect_vec();
    let main = format!(
        "import importlib
for k, starts in enumerate({starts:?}):
    code = importlib.import_module(f's{{k}}')
    graph = hasattr(code, 'NODES')
    print(code.NAME.encode().hex())
    if graph:
        print(code.NODES[0][0].encode().hex())
    for x in starts:
        node = 0
        try:
            for _ in range({STEPS}):
                node, x = code.step(node, x) if graph else (0, code.step(x))
                print(node, *x)
        except code.Stop as stop:
            print(stop)
        except ValueError:
            print('invalid')
"
    );
    folder.write("main.py", main);
    assert_eq!(compare(&subjects, &folder.execute("python3 main.py"), i128::MAX), 0);
}

#[test]
fn the_command_chooses_the_language_and_refuses_what_it_cannot_write() {
    let folder = Folder::new();
    assert_eq!(folder.mcfc(&["compile", "brun", "-o", "brun.py"]).status, 0);
    assert!(folder.read("brun.py").contains("    s1 = sorted([x[0], x[1], x[2] - x[1]])\n"));
    let json = mcfc(&["compile", "euclid", "--to", "c", "--format", "json"]).json();
    assert!(json["language"] == "c" && json["code"].as_str().unwrap().contains("mcfc_step("));

    folder.write("large.mcf", "dimension 2\nstep (x[2], x[1] + 1e30 * x[2])");
    let cases: [(&[&str], i32, &str); 3] = [
        (&["brun"], 2, "choose a language"),
        (&["brun", "--to", "c", "--prefix", "a;b"], 2, "prefix"),
        (&["large.mcf", "--to", "c"], 1, "need 100 bits"),
    ];
    for (args, status, cause) in cases {
        let out = folder.mcfc(&[&["compile"], args].concat());
        assert!(out.status == status && out.stderr.contains(cause), "{args:?}: {out:?}");
    }
}
