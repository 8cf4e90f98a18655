//! `mcfc graph`: tables, DOT, TikZ, JSON, specs and substitutions.

mod common;

use std::collections::BTreeSet;

use common::{Folder, catalog, mcfc, sized};
use itertools::Itertools;
use mcfc::exact::{Point, step};
use mcfc::export::{Diagram, Options, spec};
use mcfc::graph::{Graph, GraphBuilder, Side};
use mcfc::{Algorithm, Matrix, Rational, Spec, Syntax};
use serde_json::{Value, json};

const HOSTILE: [&str; 4] =
    ["\"]; evil [x=\"\\", "}\\input{x}%$&amp;", "{k}\n\u{202e}^^M", "relabel"];

fn hostile_graph() -> Graph {
    let mut builder = GraphBuilder::new(3);
    for (node, letters) in (0..).zip([[0, 1], [1, 2], [2, 0], [0, 1], [1, 2]]) {
        builder.node(letters, [node, (node + 1) % 5]);
    }
    builder.relabel(1, Side::Second, &[2, 0, 1]);
    builder.names(HOSTILE.into_iter().chain([HOSTILE[0]])).build().unwrap()
}

fn graph_json(args: &[&str]) -> Value {
    mcfc(&[&["graph", "--format", "json"], args].concat()).json()
}

#[test]
fn a_written_spec_loads_as_the_same_graph() {
    let catalog = ["euclid", "rauzy-4321", "winner-stays"].map(catalog);
    let graphs = catalog.iter().map(|spec| spec.algorithm().as_graph().unwrap().clone());
    for graph in graphs.chain([hostile_graph()]) {
        for syntax in [Syntax::Dsl, Syntax::Toml] {
            let loaded = Spec::parse(&spec(&graph, HOSTILE[2], syntax), syntax).unwrap();
            let copy = loaded.algorithm().as_graph().unwrap();
            assert_eq!(loaded.name(), HOSTILE[2]);
            assert_eq!(copy.arrows().collect_vec(), graph.arrows().collect_vec());
            assert!(graph.nodes().all(|node| copy.label(node) == graph.label(node)));
        }
    }
}

#[test]
fn selmers_labelled_graph_is_the_papers_figure_2() {
    let out = graph_json(&["selmer", "--labelled"]);
    let nodes = out["nodes"].as_array().unwrap();
    let name = |node: &Value| node["omega"].as_str().unwrap().replace(' ', "");
    let arrows = nodes.iter().flat_map(|node| {
        let targets = node["arrows"].as_array().unwrap().iter().map(|a| a["to"].as_u64().unwrap());
        targets.map(|to| format!("{}>{}", name(node), name(&nodes[to as usize - 1])))
    });
    let figure = "123>132 132>123 123>312 312>321 321>312 312>231 \
                  321>132 231>213 213>231 213>321 132>213 231>123";
    assert_eq!(arrows.collect::<BTreeSet<_>>(), figure.split(' ').map(String::from).collect());
}

#[test]
fn labelling_unfolds_a_reduced_class() {
    // The sizes are those of surface-dynamics.
    let count = |args| graph_json(args)["nodes"].as_array().unwrap().len();
    assert_eq!((count(&["rauzy-3412"]), count(&["rauzy-3412", "--labelled"])), (6, 12));
}

#[test]
fn the_change_of_coordinates_carries_steps_of_the_graph_to_steps_of_the_map() {
    let folder = Folder::new();
    let map = sized("selmer", 4);
    let entry = &graph_json(&["selmer", "--set", "d=4"])["lowered"]["entries"][0];
    let mut basis = Matrix::identity(4);
    for (i, j) in (0..4).cartesian_product(0..4) {
        basis[(i, j)] = entry["basis"][i][j].as_str().unwrap().parse::<Rational>().unwrap();
    }
    for file in ["g.mcf", "g.toml"] {
        assert_eq!(folder.mcfc(&["graph", "selmer", "--set", "d=4", "-o", file]).status, 0);
        assert_eq!(folder.mcfc(&["check", file]).status, 0);
        assert!(folder.read(file).contains("#   x = (y["));
        let graph = Spec::load(folder.path().join(file), &[]).unwrap();
        let mut y = Point::new(0, [31_415_926, 27_182_818, 14_142_135, 17_320_508]);
        for _ in 0..20 {
            let x = step(map.algorithm(), &Point::new(0, basis.apply(&y.x))).unwrap().next.x;
            y = step(graph.algorithm(), &y).unwrap().next;
            assert_eq!(basis.apply(&y.x), x);
        }
    }
}

#[test]
fn names_stay_text_in_dot_tikz_and_tables() {
    let algorithm = Algorithm::from(hostile_graph());
    let diagram = Diagram::new(&algorithm, HOSTILE[0], &Options::default()).unwrap();
    let (dot, tikz, table) = (diagram.dot(), diagram.tikz().unwrap(), diagram.to_string());
    assert!(dot.starts_with(r#"digraph "\"]; evil [x=\"\\" {"#), "{dot}");
    assert!(dot.contains(r#"n2 [label="(2, 3, }\\input{x}%$&amp;amp;)"];"#), "{dot}");
    assert!(tikz.contains(r"{\}\textbackslash{}input\{x\}\%\$\&amp;};"), "{tikz}");
    assert!(!tikz.contains("^^"));
    assert_eq!([&dot, &table].map(|text| text.lines().count()), [17, 12]);
    assert!(tikz.lines().all(|line| line.starts_with(['\\', '%'])), "{tikz}");
    assert!(![dot, tikz, table].concat().contains('\u{202e}'));
}

#[test]
fn each_piece_has_its_substitution_and_the_dual() {
    // Cassaigne, Labbé and Leroy's c₁ and c₂.
    let rules = &graph_json(&["cassaigne", "--substitutions"])["substitutions"];
    assert_eq!(
        json!([rules[0]["images"], rules[1]["images"]]),
        json!([["1", "1 3", "2"], ["2", "1 3", "3"]])
    );
    assert_eq!(
        json!([rules[0]["dual"], rules[1]["dual"]]),
        json!([["1 2", "3", "2"], ["2", "1", "2 3"]])
    );
    let count =
        |name| graph_json(&[name, "--substitutions"])["substitutions"].as_array().unwrap().len();
    assert_eq!(["rauzy-4321", "poincare", "reverse"].map(count), [14, 6, 4]);
}

#[test]
fn what_cannot_be_shown_is_refused_with_a_reason() {
    let folder = Folder::new();
    folder.write("kept.dot", "kept");
    folder.write("class.mcf", "rauzy (10 9 8 7 6 5 4 3 2 1)");
    let cases: [(&[&str], i32, &str); 7] = [
        (&["reverse", "-o", "kept.dot"], 1, "determinant"),
        (&["poincare", "--own"], 1, "not a graph in its own coordinates"),
        (&["selmer", "--own", "--format", "mcf"], 1, "has no spec"),
        (&["selmer", "--set", "d=12", "--labelled", "--max-nodes", "1000"], 1, "--max-nodes"),
        (&["class.mcf", "--format", "tikz"], 1, "use DOT"),
        (&["jacobi-perron", "--substitutions", "--budget", "1e6"], 1, "infinitely many"),
        (&["class.mcf", "-o", "class.mcf"], 2, "the spec itself"),
    ];
    for (args, status, cause) in cases {
        let out = folder.mcfc(&[&["graph"], args].concat());
        assert!(out.status == status && out.stderr.contains(cause), "{args:?}: {out:?}");
    }
    assert_eq!(folder.read("kept.dot"), "kept");
}

#[test]
fn a_spec_that_would_not_load_is_not_written() {
    let folder = Folder::new();
    folder.write("class.mcf", "rauzy (reverse(1..20))");
    let name = "w".repeat(255);
    folder.write(
        "long.mcf",
        format!("dimension 2\nnode (1, 2, {name}) -> {name} relabel (2, 1), {name}"),
    );
    for (call, cause) in [
        (["class.mcf", "-o", "out.mcf"].as_slice(), "no larger spec loads"),
        (&["class.mcf", "-o", "out.toml"], "no larger spec loads"),
        (&["long.mcf", "--labelled", "-o", "out.mcf"], "256 characters"),
    ] {
        let out = folder.mcfc(&[&["graph"], call].concat());
        assert!(out.status == 1 && out.stderr.contains(cause), "{call:?}: {out:?}");
    }
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 2);
}
