//! Notation from papers has the value that its author meant, or is refused with both its readings.
//!
//! Each expected value is plain arithmetic.

mod common;

use common::{Folder, dsl};
use itertools::Itertools;
use mcfc::diagnostic::Code;
use mcfc::exact::Start;
use mcfc::spec::Options;
use mcfc::{Source, Spec, Syntax, authoring};

const UNIT: &str = "chart x\ndomain 0 <= x <= 1\n";
const FROM_ZERO: &str = "coordinates x_0, x_1, x_2\ndomain sorted\n";

/// The point after `steps` steps, as in `3, 5, 12`.
fn after(spec: &str, start: &str, steps: &str, more: &[&str]) -> String {
    let folder = Folder::new();
    folder.write("a.mcf", spec);
    let arguments = ["run", "a.mcf", "--x", start, "--steps", steps, "--format", "json"];
    let output = folder.mcfc(&[&arguments, more].concat());
    assert_eq!(output.status, 0, "{spec}\n{start}: {output:?}");
    let json = output.json();
    let x = &json["orbit"].as_array().unwrap().last().unwrap()["x"];
    x.as_array().unwrap().iter().map(|entry| entry.as_str().unwrap()).join(", ")
}

/// Also checks that `fmt` and `convert` keep the algorithm.
fn image(spec: &str, start: &str) -> String {
    let source = Source::new("<spec>", spec, Syntax::Dsl);
    let toml = authoring::convert(&source, Syntax::Toml).unwrap();
    let back = authoring::convert(&Source::new("<spec>", &toml, Syntax::Toml), Syntax::Dsl);
    for text in [authoring::format(&source).unwrap(), back.unwrap()] {
        assert_eq!(dsl(&text).algorithm(), dsl(spec).algorithm(), "{text}");
    }
    after(spec, start, "1", &[])
}

fn number(start: &str) -> String {
    after("chart x\ndomain -99 <= x <= 99\nstep x", start, "0", &[])
}

fn assert_refused(spec: &str, readings: [&str; 2]) {
    let syntax = if spec.contains("[[case]]") { Syntax::Toml } else { Syntax::Dsl };
    let error = Spec::parse(spec, syntax).unwrap_err();
    let first = &error.diagnostics()[0];
    let said = format!("{} {}", first.message, first.notes.join(" "));
    assert!(readings.iter().all(|reading| said.contains(reading)), "{error}");
}

#[test]
fn every_spelling_of_a_coordinate_is_that_coordinate() {
    let declarations = [
        "x_0, x_1, x_2",
        "x0, x1, x2",
        "x₀, x₁, x₂",
        "x_{0}, x_{1}, x_{2}",
        "𝑥₀, 𝑥₁, 𝑥₂",
        "x[0], x[1], x[2]",
    ];
    let uses = [
        "x_1",
        "x_{1}",
        "x₁",
        "x1",
        "𝑥₁",
        "𝐱_1",
        r"\mathbf{x}_{1}",
        "x_{2-1}",
        "x_k",
        "x_{k}",
        "xₖ",
    ];
    for (names, name) in declarations.into_iter().cartesian_product(uses) {
        let spec = format!(
            "param k = 1\ncoordinates {names}\ndomain sorted\nstep sort(x[0], x_1, x_2 - {name})"
        );
        assert_eq!(after(&spec, "3, 5, 17", "1", &[]), "3, 5, 12", "{spec}");
    }
    for name in uses {
        let spec = format!("param k = 1\n{FROM_ZERO}step sort(x_0, x_1, x_2 - {name})");
        assert_eq!(image(&spec, "3, 5, 17"), "3, 5, 12", "{spec}");
    }
    assert_eq!(image("coordinates a_1, a_2\nstep (a[2], a₁)", "3, 5"), "5, 3");
    assert_eq!(image("coordinates x2, x1\nstep (x_{1}, x₂)", "3, 5"), "5, 3");
    assert_eq!(
        image("chart 𝑥, 𝑦\ndomain 0 ≤ x ≤ 1, 0 ≤ 𝑦 ≤ 1\nstep (y, x)", "1/3, 1/5"),
        "1/5, 1/3"
    );
}

#[test]
fn a_subscript_is_a_position_where_no_name_has_it() {
    for spec in [
        "dimension 2\nstep (𝑥₂, 𝑥[1])",
        "coordinates a, b\nstep (x_{2}, x₁)",
        "coordinates y[1..2]\nstep (y_{2}, y₁)",
        "dimension 2\nlet a = reverse(x)\nstep (a₁, a_{2})",
        "dimension 2\nlet x1 = x[1]\nstep (x_2, x_1)",
        "coordinates x_0, x_1\nstep (x[k] for k in (2, 1))",
    ] {
        assert_eq!(image(spec, "3, 5"), "5, 3", "{spec}");
    }
}

#[test]
fn a_name_with_two_readings_is_refused_with_both() {
    assert_refused(&format!("{FROM_ZERO}step sort(x_0, x_1, x_2 - x[1])"), ["`x_1`", "`x_0`"]);
    assert_refused("dimension 2\nlet x1 = x[2]\nstep (x₁, x[1])", ["`x1`", "`x[1]`"]);
    assert_refused("coordinates a1, a_1\nstep (a₁, a1)", ["`a1`", "`a_1`"]);
    // Neither has a meaning, though each was once the same as an index.
    assert_refused(&format!("{FROM_ZERO}step sort(x_0, x_1, x_{{3}})"), ["`x_3`", "is not"]);
    assert!(Start::parse("log₂(8)").is_err() && Start::parse("101_{2}").is_err());
    assert_refused("dimension 2\nnode (1, 2, n_{k}) -> n_k, n_k", ["LaTeX", "expression"]);
}

#[test]
fn a_greek_letter_is_its_name() {
    let spellings = ["alpha", "α", r"\alpha", "𝛼"];
    for (declared, used) in spellings.into_iter().cartesian_product(spellings) {
        let spec = format!("param {declared} = 1/2\n{UNIT}step {used} * x");
        assert_eq!(after(&spec, "1/3", "1", &["--set", &format!("{used}=1/4")]), "1/12");
    }
    assert_eq!(image(&format!("param beta_1 = 1/2\n{UNIT}step \\beta_{{1}} x"), "1/3"), "1/6");
    let both = format!("param alpha = 1/2\nparam α = 1/4\n{UNIT}step (alpha + α) * x");
    assert_eq!(image(&both, "1/3"), "1/4");
    assert_refused(&both.replace("+ α", "+ 𝛼"), ["`alpha`", "`α`"]);
}

#[test]
fn a_claim_reads_names_as_its_spec_does() {
    let folder = Folder::new();
    folder.write("a.mcf", format!("{FROM_ZERO}step sort(x_0, x_1, x_2 - x_1)"));
    let status = |claim| folder.mcfc(&["density", "a.mcf", "--claim", claim]).status;
    // Brun's density, with the coordinates counted from 0.
    for claim in [
        "1/(x_1 x_2 (x_0 + x_2))",
        r"\frac{1}{x_{1}x_{2}(x_{0}+x_{2})}",
        "1/(x₁x₂(𝑥₀+x2))",
        "1/{x1x2{x0+x2}}",
    ] {
        assert_eq!(status(claim), 0, "{claim}");
    }
    assert_eq!(status("1/(x[1] x_2 (x_0 + x_2))"), 2);
}

#[test]
fn braces_are_the_fractional_part() {
    for part in
        [r"\{1/x\}", r"\left\{\frac{1}{x}\right\}", r"\lbrace 1/x \rbrace", r"\bigl\{1/x\bigr\}"]
    {
        assert_eq!(image(&format!("{UNIT}step \\frac{{1}}{{1+{part}}}"), "5/17"), "5/7");
        assert_eq!(image(&format!("{UNIT}step {part}\nexpect ergodic holds"), "5/17"), "2/5");
    }
    assert_eq!(image("dimension 2\ndomain sorted\nstep (\\{x_2/x_1\\} x_1, x_1)", "5, 17"), "2, 5");
    assert_eq!([number(r"\{7/3\}/2"), number(r"\{-7/3\}")], ["1/6", "2/3"]);
    assert_eq!(number(r"\{\sqrt2\}/2"), number("(sqrt(2) - 1) / 2"));
    let toml = "chart = 'x'\ndomain = '0 <= x <= 1'\n[[case]]\nstep = '1 / (1 + {1/x})'";
    assert_refused(toml, ["frac(t)", "parentheses"]);
    assert!(Start::parse("{sqrt(2)}/2").unwrap_err().to_string().contains("fractional part"));
}

#[test]
fn braces_keep_their_other_meanings() {
    assert_eq!(image(&format!("{UNIT}step \\max\\{{x, 1 - x\\}}"), "1/3"), "2/3");
    assert_eq!(
        image("dimension 2\nstep (\\min\\left\\{x\\right\\}, \\max\\{x\\})", "5, 3"),
        "3, 5"
    );
    assert_eq!(image("dimension 2\nstep \\{2\\{x_1 + x_2\\}, x_2\\}", "3, 5"), "16, 5");
    assert_eq!(image("dimension 2\nstep (x_k for k in \\{2\\}, x_1)", "3, 5"), "5, 3");
    assert_eq!(after("dimension 2\nstep x", r"\{12, 18\}", "0", &[]), "12, 18");
    assert_eq!([number("{7/3}"), number("2^{3}"), number(r"\frac{{7}}{3}")], ["7/3", "8", "7/3"]);
}

#[test]
fn a_number_has_one_value_wherever_it_stands() {
    for (text, value) in [
        ("0.1(6)", "1/6"),
        (".(3)", "1/3"),
        ("0.(142857)", "1/7"),
        ("1.(3)e-1", "2/15"),
        ("0.1[6]", "1/6"),
        (r"0.1\overline{6}", "1/6"),
        (r"0.\overline{09}", "1/11"),
        (r"0.\bar3", "1/3"),
        (r"0.\dot{1}4285\dot{7}", "1/7"),
        ("0.16\u{305}", "1/6"),
        ("0.0\u{305}9\u{305}", "1/11"),
        ("0.1\u{307}42857\u{307}", "1/7"),
        ("½", "1/2"),
        ("⅞", "7/8"),
        ("⅒", "1/10"),
        ("²⁄₃", "2/3"),
        ("1/1½", "2/3"),
        ("|-⅓|", "1/3"),
    ] {
        assert_eq!(number(text), value);
        let spec = |default| format!("param a = {default}\n{UNIT}step a * x");
        assert_eq!(image(&spec(text), "1"), value);
        assert_eq!(after(&spec("1"), "1", "1", &["--set", &format!("a={text}")]), value);
    }
    assert_eq!(number("0.5(1 + 2)"), "3/2");
    assert_eq!(number("|1 - sqrt(2)|"), number("sqrt(2) - 1"));
}

#[test]
fn a_number_with_two_readings_is_refused_with_both() {
    for text in [
        "0.1 (6)",
        "0.1{6}",
        r"0.1\left(6\right)",
        "0.166...",
        "0.33…",
        r"0.3\ldots",
        "0,1(6)",
        "0·5",
    ] {
        let said = Start::parse(text).unwrap_err().to_string();
        assert!(said.contains("could be") && said.contains("decimal"), "{text}: {said}");
    }
}

#[test]
fn bars_and_brackets_are_factors() {
    for (step, value) in [
        ("2|x - ½|", "7/17"),
        (r"2\lvert x - 1/2 \rvert", "7/17"),
        (r"\left|1 - 2\left|x\right|\right|", "7/17"),
        ("|x| + |x - 1|/2 + 0|x|", "11/17"),
        ("||x| - 1|", "12/17"),
        ("(1 - x⌊1/x⌋) / x", "2/5"),
        (r"x\lceil 1/x \rceil - 1", "3/17"),
        (r"x\{1/x\}", "2/17"),
    ] {
        assert_eq!(image(&format!("{UNIT}step {step}"), "5/17"), value, "{step}");
    }
    assert_refused(&format!("{UNIT}step |2|x| - 1|"), ["follow", "nested"]);
}

#[test]
fn an_interval_is_its_inequalities() {
    let spec = |when: &str| dsl(&format!("{UNIT}when {when}\nstep x / 2\nlet y = x\nstep y"));
    for (interval, plain) in [
        ("x ∈ [1/3, 1/2]", "1/3 <= x <= 1/2"),
        ("x in (1/3, 1/2]", "1/3 < x <= 1/2"),
        (r"x \in \left[\frac13, \frac12\right)", "1/3 <= x < 1/2"),
        ("x ∈ ]⅓, ½[", "1/3 < x < 1/2"),
        ("2x - 1 ∈ (-1/3, 0)", "-1/3 < 2x - 1 < 0"),
        ("x ∉ [1/3, 1/2[", "not 1/3 <= x < 1/2"),
    ] {
        assert_eq!(spec(interval).algorithm(), spec(plain).algorithm(), "{interval}");
    }
    let square = |domain: &str| format!("chart x, y\ndomain {domain}\nlet z = y\nstep (z, x)");
    let plain = dsl(&square("0 <= x <= 1, 0 <= y <= 1"));
    for domain in
        ["x, y ∈ [0, 1]", "(x, y) ∈ [0, 1]²", r"(x, y) \in [0, 1)^{2}", "(x, y) ∈ [0, 1[ × [0, 1["]
    {
        assert_eq!(dsl(&square(domain)).algorithm(), plain.algorithm(), "{domain}");
        assert_eq!(image(&square(domain), "1/3, 1/5"), "1/5, 1/3");
    }
    assert_refused(&square("(x, y) ∈ [0, 1]^3"), ["length 2", "dimension 3"]);
    assert_refused(&format!("{UNIT}when ⌊1/x⌋ in (1, 3) step x\nstep x"), ["interval", "list"]);
}

#[test]
fn a_fraction_is_blamed_on_the_value_that_was_set_only_if_it_comes_from_there() {
    let blame = |dimension: &str| {
        let text = format!(
            "param alpha = 1\nparam b = 1\nparam n = 2 * alpha\ndimension {dimension}\nstep x"
        );
        let mut options = Options::default();
        let values = [("alpha", "1/3"), ("b", "1/5")];
        options.fractions =
            values.map(|(name, value)| (name.into(), value.parse().unwrap())).into();
        let error = Spec::new(&Source::new("a", &text, Syntax::Dsl), &options).unwrap_err();
        let [only] = error.diagnostics() else { panic!("{error}") };
        assert_eq!(only.line, Some(4));
        (only.code, only.notes.clone())
    };
    for own in ["5/2", "5/2 + 3 * alpha", "5/2 + floor(n)", "2^(1/2) + alpha"] {
        assert_eq!(blame(own), (Code::WrongType, vec![]), "{own}");
    }
    for set in ["alpha", "n + 2", "2^alpha", "sum(1..n)"] {
        assert_eq!(
            blame(set),
            (Code::UnknownParameter, vec!["alpha is set to 1/3".into()]),
            "{set}"
        );
    }
}

#[test]
fn the_word_matrix_is_no_factor_of_a_condition() {
    let spec = format!("{UNIT}when x < 1/4 matrix [[1, 0], [0, 2]]\nstep x");
    assert_eq!([image(&spec, "1/5"), image(&spec, "1/3")], ["2/5", "1/3"]);
}

#[test]
fn an_error_of_toml_has_the_code_of_its_cause() {
    let code = |text: &str| Spec::parse(text, Syntax::Toml).unwrap_err().diagnostics()[0].code;
    for twice in ["a = 1\na = 2", "[a]\n[a]", "a.b = 1\na.\"b\" = 2", "a = { b = 1, b = 2 }"] {
        assert_eq!(code(twice), Code::Duplicate, "{twice}");
    }
    for broken in ["a = b = 1", "a = [b]", "a = { b = c }", "a b = 1"] {
        assert_eq!(code(broken), Code::Syntax, "{broken}");
    }
    assert_eq!(code(&format!("a = {}", "[".repeat(200) + &"]".repeat(200))), Code::TooLarge);
    assert_eq!(code(&format!("{}a = 1", "a.".repeat(200))), Code::TooLarge);
}
