//! What users paste from papers and other programs is read as it was meant, or refused with its cause.

mod common;

use common::{Folder, catalog, dsl, mcfc};
use mcfc::diagnostic::Code;
use mcfc::{Source, Spec, Syntax, authoring};

fn refusal(text: &str) -> String {
    Spec::parse(text, Syntax::Dsl).unwrap_err().to_string()
}

fn start(text: &str) -> common::Output {
    mcfc(&["run", "euclid", "--x", text, "--steps", "0", "--format", "json"])
}

#[test]
fn latex_reads_as_its_plain_spelling() {
    let plain =
        dsl("dimension 2\ndomain x[1] <= x[2]\nstep (x[2] - floor(x[2] / x[1]) * x[1], x[1])");
    for step in [
        r"(x_2 - \left\lfloor \frac{x_2}{x_1} \right\rfloor x_1, x1)",
        r"(x_{2} \bmod x_{1}, x_{1})",
        r"$(x2 - \lfloor x2 / x1 \rfloor \cdot x1, x1)$",
    ] {
        let pasted = dsl(&format!("dimension 2\ndomain x_{{1}} \\le x_{{2}}\nstep {step}"));
        assert_eq!(pasted.algorithm(), plain.algorithm(), "{step}");
    }
    assert_eq!(
        dsl(r"dimension 2; node (1, 2, e) \to e, e").algorithm(),
        catalog("euclid").algorithm()
    );
}

#[test]
fn latex_without_a_plain_spelling_gives_one_error_that_names_it() {
    let error = Spec::parse(r"dimension 3; step (x_{1}, \dots, x_{3})", Syntax::Dsl).unwrap_err();
    assert_eq!(error.diagnostics().len(), 1, "{error}");
    assert!(error.to_string().contains(r"`\dots`") && error.to_string().contains("1..d"));
}

#[test]
fn a_parameter_called_x1_is_no_coordinate() {
    let with_parameter = dsl("param x1 = 2\ndimension 2\nstep (x[1], x[2] mod (x1 * x[1]))");
    let plain = dsl("dimension 2\nstep (x[1], x[2] mod (2 * x[1]))");
    assert_eq!(with_parameter.algorithm(), plain.algorithm());
}

#[test]
fn no_suggestion_means_something_else() {
    assert!(refusal("rauzy (4 3 2 1) unlabelled").contains("leave this out"));
    assert!(refusal("rauzy (4 3 2 1)\nunlabelled").contains("leave this out"));
    assert!(!refusal("dimension 2\nstep (sqrt(x[1]), x[2])").contains("`sort`"));
}

#[test]
fn an_accent_typed_in_two_ways_is_one_name() {
    let graph = dsl("dimension 2\nnode (1, 2, \"\u{e9}\") -> \"e\u{301}\", \"\u{e9}\"");
    assert_eq!(graph.algorithm().as_graph().unwrap().followers(0), [0, 0]);
    let sized = dsl("param \u{e9} = 3\nrauzy (reverse(1..e\u{301}))");
    assert_eq!(sized.algorithm().dimension(), 3);
}

#[test]
fn a_latex_name_that_becomes_a_control_character_is_warned_of() {
    let codes = |text: &str, syntax| {
        let spec = Spec::parse(text, syntax).unwrap();
        spec.warnings().iter().map(|warning| warning.code).collect::<Vec<_>>()
    };
    let node = |omega: &str| format!("dimension 2\nnode (1, 2, {omega}) -> {omega}, {omega}");
    for omega in [r#""\nu""#, r#""\beta""#, r#""\tau""#] {
        assert!(codes(&node(omega), Syntax::Dsl).contains(&Code::ControlCharacter), "{omega}");
    }
    assert_eq!(codes(&node(r#""\\nu""#), Syntax::Dsl), []);
    assert_eq!(codes("name = \"\\nu\"\nrauzy = [2, 1]", Syntax::Toml), [Code::ControlCharacter]);
}

#[test]
fn a_domain_that_loses_its_negative_part_is_blamed_and_not_the_step() {
    let text = "dimension 2\ndomain -x[2] <= 2*x[1] <= x[2]\nstep (x[2] - floor(x[2] / x[1] + 1/2) * x[1], x[1])";
    let error = Spec::parse(text, Syntax::Dsl).unwrap_err();
    let first = &error.diagnostics()[0];
    assert!(first.line == Some(2) && first.message.contains("positive cone"), "{error}");
}

#[test]
fn a_constant_may_have_all_of_its_4096_bits() {
    let with = |constant| format!("dimension 2 + 0 * {constant}\nnode (1, 2, a) -> a, a");
    assert_eq!(dsl(&with("2^4095")).algorithm().dimension(), 2);
    assert!(refusal(&with("2^4096")).contains("4096 bits"));
}

#[test]
fn starts_read_as_other_programs_print_them() {
    for text in [
        "vector([12, 18])",
        "{12, 18}",
        "(12, 18)",
        "array([12, 18])",
        "[12 18]",
        "[12, 18]~",
        "12; 18",
    ] {
        assert_eq!(start(text).json()["orbit"][0]["x"], serde_json::json!(["12", "18"]), "{text}");
    }
}

#[test]
fn a_start_that_can_be_read_in_two_ways_is_refused() {
    for text in ["0,5; 1,5", "1,000, 7", "1,000,7", "0,5 1,5"] {
        let output = start(text);
        assert!(output.status == 2 && output.stdout.contains("decimal"), "{text}: {output:?}");
    }
}

#[test]
fn a_claim_of_the_wrong_degree_is_told_so() {
    let said = |claim| mcfc(&["density", "euclid", "--claim", claim]).stdout;
    assert!(said("1 / x[1]").contains("not homogeneous of degree −2"));
    assert!(!said("1 / x[1]^2").contains("homogeneous"));
}

/// A long text is parsed in pieces, to bound the memory.
#[test]
fn a_long_toml_file_loads_formats_and_reports_its_errors_in_place() {
    let class = mcfc::graph::Graph::rauzy_class(&(0..13).rev().collect::<Vec<_>>()).unwrap();
    let text = mcfc::export::spec(&class, "class", Syntax::Toml);
    assert!(text.len() > 1 << 19);
    let graph = |text: &str| {
        let spec = Spec::parse(text, Syntax::Toml).unwrap();
        let graph = spec.algorithm().as_graph().unwrap();
        graph.nodes().map(|node| (graph.label(node), graph.followers(node))).collect::<Vec<_>>()
    };
    let nodes: Vec<_> =
        class.nodes().map(|node| (class.label(node), class.followers(node))).collect();
    assert!(graph(&text) == nodes);
    let untidy = Source::new("class.toml", &text.replace(" = ", "="), Syntax::Toml);
    assert!(authoring::format(&untidy).unwrap() == text);

    let at = text[..text.len() / 2].rfind("followers").unwrap();
    let folder = Folder::new();
    folder.write("spoilt.toml", format!("{}folowers{}", &text[..at], &text[at + 9..]));
    let output = folder.mcfc(&["check", "spoilt.toml", "--format", "json"]).json();
    assert_eq!(output["specs"][0]["diagnostics"][0]["line"], text[..at].lines().count() + 1);
}

#[test]
fn specs_starts_and_claims_share_their_expressions() {
    let sized = |size| dsl(&format!("rauzy (reverse(1..{size}))")).algorithm().dimension();
    assert_eq!([sized("prod(k for k in 1..3)"), sized("2²"), sized("2(1 + 1)")], [6, 4, 4]);
    let first = |text| start(text).json()["orbit"][0]["x"].clone();
    assert_eq!(first("17 mod 5, max(1, 7)"), serde_json::json!(["2", "7"]));
    assert_eq!(first("pi mod 1, 2πe"), first("pi - 3, 2 * pi * e"));
    assert_eq!(first("2^(k/2) for k in 0..1"), first("1, Sqrt[2]"));
    assert_eq!(first("2^3^2, 2^-1 * 3"), serde_json::json!(["512", "3/2"]));
    for claim in ["1/(x1x2)", "1/∏ xₖ", "x_2/(x_1x_2^2)", "1/prod(x[k] for k in 1..d)", "x₁⁻¹ x₂⁻¹"]
    {
        assert_eq!(mcfc(&["density", "euclid", "--claim", claim]).status, 0, "{claim}");
    }
}
