//! `mcfc draw`: what the files hold is read back from them and set against the exact interpreter.

mod common;

use std::collections::{BTreeMap, BTreeSet};

use common::{Folder, catalog, dsl, mcfc, sized};
use mcfc::exact::{self, Choice, Point};
use mcfc::picture::{DrawError, Kind, Options, Picture, draw};
use mcfc::{Property, Spec};

fn drawn(spec: &Spec, kind: Kind, set: impl FnOnce(&mut Options)) -> Result<Picture, DrawError> {
    let mut options = Options::default();
    set(&mut options);
    draw(spec.algorithm(), kind, &options)
}

/// Something in an SVG that can be hovered over.
struct Subject {
    tip: String,
    /// The points of its first path.
    points: Vec<[f64; 2]>,
    stroke: String,
}

fn subjects(picture: &Picture, prefix: &str) -> Vec<Subject> {
    let svg = picture.svg();
    let document = roxmltree::Document::parse(&svg).unwrap();
    let subject = |title: roxmltree::Node| {
        let path = title.next_sibling_element().unwrap();
        let numbers = path.attribute("d").unwrap().split(['M', 'L', 'C', 'Z', ' ']);
        let numbers: Vec<f64> = numbers.filter_map(|number| number.parse().ok()).collect();
        Subject {
            tip: title.text().unwrap().into(),
            points: numbers.chunks(2).map(|pair| [pair[0], pair[1]]).collect(),
            stroke: path.attribute("stroke").unwrap_or_default().into(),
        }
    };
    let titles = document.descendants().filter(|node| node.has_tag_name("title"));
    titles.map(subject).filter(|subject| subject.tip.starts_with(prefix)).collect()
}

impl Subject {
    fn area(&self) -> f64 {
        let next = self.points.iter().cycle().skip(1);
        self.points.iter().zip(next).map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum::<f64>().abs()
            / 2.0
    }

    fn word(&self) -> &str {
        self.tip.lines().next().unwrap().trim_start_matches(|c: char| !c.is_ascii_digit())
    }

    fn corners(&self) -> Vec<Vec<i64>> {
        let line = self.tip.lines().find_map(|line| line.strip_prefix("corners (")).unwrap();
        let ray = |ray: &str| ray.split(", ").map(|entry| entry.parse().unwrap()).collect();
        line.trim_end_matches(')').split(") (").map(ray).collect()
    }

    /// The first steps of points inside the cylinder, one close to each corner.
    fn orbits(&self, spec: &Spec, node: u32, depth: usize) -> Vec<Vec<exact::Step>> {
        let corners = self.corners();
        let orbit = |near: &Vec<i64>| {
            let entry = |k: usize| 1000 * near[k] + corners.iter().map(|ray| ray[k]).sum::<i64>();
            let mut point = Point::new(node, (0..near.len()).map(entry));
            let advance = |_| {
                let step = exact::step(spec.algorithm(), &point).unwrap();
                point = step.next.clone();
                step
            };
            (0..depth).map(advance).collect()
        };
        corners.iter().map(orbit).collect()
    }
}

/// Of an equilateral triangle that fills a panel.
const SIMPLEX_AREA: f64 = 440.0 * 440.0 * 0.433_012_7;

#[test]
fn a_cylinder_of_a_graph_has_its_winners_and_the_measure_of_its_cone() {
    for spec in [catalog("rauzy-321"), sized("winner-stays", 3), sized("cyclic", 3)] {
        for node in spec.algorithm().as_graph().unwrap().nodes() {
            let picture =
                drawn(&spec, Kind::Cylinders, |o| (o.depth, o.node) = (Some(5), Some(node)));
            let cylinders = subjects(&picture.unwrap(), "cylinder");
            assert_eq!(cylinders.len(), 32);
            for cylinder in cylinders {
                for orbit in cylinder.orbits(&spec, node, 5) {
                    let winner = |step: &exact::Step| match step.choice {
                        Choice::Arrow { winner, .. } => (winner + 1).to_string(),
                        _ => panic!("a graph takes arrows"),
                    };
                    assert_eq!(orbit.iter().map(winner).collect::<String>(), cylinder.word());
                }
                let sums: i64 =
                    cylinder.corners().iter().map(|ray| ray.iter().sum::<i64>()).product();
                let ratio = cylinder.area() * sums as f64 / SIMPLEX_AREA;
                assert!((ratio - 1.0).abs() < 0.01, "{}: {ratio}", cylinder.tip);
            }
        }
    }
}

#[test]
fn each_symbol_of_a_map_stands_for_one_matrix() {
    let names = ["cassaigne", "brun", "selmer", "poincare", "reverse", "arnoux-rauzy-poincare"];
    for name in
        names.into_iter().chain(["jacobi-perron-subtractive", "jacobi-perron", "triangle-fast"])
    {
        let spec = catalog(name);
        let picture =
            drawn(&spec, Kind::Cylinders, |o| (o.depth, o.quotients) = (Some(3), 2)).unwrap();
        let cylinders = subjects(&picture, "cylinder");
        let words: BTreeSet<&str> = cylinders.iter().map(Subject::word).collect();
        assert!(words.len() >= 8 && words.len() == cylinders.len(), "{name}");
        let mut matrices = BTreeMap::new();
        for cylinder in &cylinders {
            for orbit in cylinder.orbits(&spec, 0, cylinder.word().len()) {
                for (symbol, step) in cylinder.word().chars().zip(orbit) {
                    let known = matrices.entry(symbol).or_insert(step.matrix.clone());
                    assert_eq!(*known, step.matrix, "{name}: {}", cylinder.tip);
                }
            }
        }
        let distinct: BTreeSet<_> = matrices.values().map(|matrix| matrix.rows()).collect();
        assert_eq!(distinct.len(), matrices.len(), "{name}");
    }
}

#[test]
fn arnoux_rauzy_draws_the_rauzy_gasket() {
    let picture = drawn(&catalog("arnoux-rauzy"), Kind::Cylinders, |o| o.depth = Some(4)).unwrap();
    let (kept, holes) = (subjects(&picture, "cylinder"), subjects(&picture, "no case"));
    assert_eq!((kept.len(), holes.len()), (81, 1 + 3 + 9 + 27));
    let area: f64 = kept.iter().chain(&holes).map(Subject::area).sum();
    assert!((area / SIMPLEX_AREA - 1.0).abs() < 1e-3, "{area}");
    let central = holes.iter().find(|hole| hole.word().is_empty()).unwrap();
    assert_eq!(
        BTreeSet::from_iter(central.corners()),
        [[0, 1, 1], [1, 0, 1], [1, 1, 0]].map(Vec::from).into()
    );
}

#[test]
fn a_cylinder_is_not_cut_by_questions_that_do_not_matter() {
    // The second case applies on a set that is not convex.
    let spec = dsl(
        "dimension 3\nwhen x[1] >= x[2] and x[1] >= x[3] step (x[1] - x[2], x[2], x[3])\nstep (x[2], x[3], x[1])",
    );
    let cylinders =
        subjects(&drawn(&spec, Kind::Cylinders, |o| o.depth = Some(1)).unwrap(), "cylinder");
    let thirds = |cylinder: &Subject| {
        (cylinder.corners().len(), (300.0 * cylinder.area() / SIMPLEX_AREA).round() as i64)
    };
    assert_eq!(cylinders.iter().map(thirds).collect::<BTreeSet<_>>(), [(4, 100), (5, 200)].into());
}

#[test]
fn the_cylinders_of_euclid_end_at_the_stern_brocot_fractions() {
    let picture = drawn(&catalog("euclid"), Kind::Cylinders, |o| o.depth = Some(3)).unwrap();
    let ends: BTreeSet<Vec<i64>> =
        subjects(&picture, "cylinder").iter().flat_map(Subject::corners).collect();
    let fractions = [[0, 1], [1, 3], [1, 2], [2, 3], [1, 1], [3, 2], [2, 1], [3, 1], [1, 0]];
    assert_eq!(ends, fractions.map(Vec::from).into());
}

#[test]
fn the_boxes_of_a_graph_keep_apart_and_each_arrow_joins_its_own() {
    for (text, count) in [("rauzy (2 3 5 4 1)", 35), ("rauzy (3 4 1 2) labelled", 12)] {
        let picture = drawn(&dsl(text), Kind::Graph, |_| ()).unwrap();
        let nodes = subjects(&picture, "node");
        assert_eq!(nodes.len(), count);
        let near = |node: &Subject, at: [f64; 2], margin: f64| {
            let within = |k: usize| {
                node.points.iter().any(|corner| corner[k] <= at[k] + margin)
                    && node.points.iter().any(|corner| corner[k] >= at[k] - margin)
            };
            within(0) && within(1)
        };
        for node in &nodes {
            let touches = |other: &&Subject| other.points.iter().any(|&at| near(node, at, 10.0));
            assert_eq!(nodes.iter().filter(touches).count(), 1, "{}", node.tip);
        }
        let named = |label: &str| {
            nodes.iter().find(|node| node.tip.starts_with(&format!("node {label}"))).unwrap()
        };
        let arrows: Vec<_> = subjects(&picture, "at ")
            .into_iter()
            .filter(|arrow| !arrow.stroke.is_empty())
            .collect();
        assert_eq!(arrows.len(), 2 * count);
        for arrow in arrows {
            let source = &arrow.tip.lines().next().unwrap()[3..];
            let target = arrow.tip.split_once("goes to ").map_or(source, |(_, target)| target);
            assert!(near(named(source), arrow.points[0], 1.0), "{}", arrow.tip);
            assert!(near(named(target), *arrow.points.last().unwrap(), 8.0), "{}", arrow.tip);
        }
    }
}

#[test]
fn a_witness_is_red_and_a_property_that_holds_has_none() {
    let spec = dsl("dimension 3\nnode (1, 2, a) -> a, b\nnode (2, 3, b) -> b, a");
    let picture = drawn(&spec, Kind::Graph, |o| o.witness = Some(Property::RauzyType)).unwrap();
    let red = subjects(&picture, "at ").into_iter().filter(|arrow| arrow.stroke == "#C81E2D");
    let outcomes: Vec<String> =
        red.map(|arrow| arrow.tip.lines().nth(1).unwrap()[..9].into()).collect();
    assert_eq!(outcomes, ["1 beats 2", "2 beats 1", "3 beats 2"]);
    let refusal = drawn(&spec, Kind::Graph, |o| o.witness = Some(Property::Loop)).unwrap_err();
    assert_eq!(refusal.to_string(), "`loop` holds, so it has no witness");
}

#[test]
fn a_large_graph_is_summarized() {
    // The hyperelliptic class on d letters has 2^(d−1) − 1 nodes.
    let picture = drawn(&dsl("rauzy (9 8 7 6 5 4 3 2 1)"), Kind::Graph, |_| ()).unwrap();
    let bars = subjects(&picture, "").into_iter().filter(|bar| bar.tip.contains("at distance"));
    let count = |bar: Subject| bar.tip.split(' ').next().unwrap().parse::<usize>().unwrap();
    assert_eq!(bars.map(count).sum::<usize>(), 255);
    assert_eq!(subjects(&picture, "node").len(), 14);
}

#[test]
fn the_labelled_graph_of_selmer_has_every_order() {
    let picture = drawn(&sized("selmer", 4), Kind::Graph, |o| o.labelled = true).unwrap();
    assert_eq!(subjects(&picture, "node").len(), 24);
}

#[test]
fn an_omega_stays_text() {
    let spec = dsl(r#"dimension 2
        node (1, 2, "</text><b>&\\end%\n") -> "</text><b>&\\end%\n", "$x_1^^M"
        node (2, 1, "$x_1^^M") -> "$x_1^^M", "</text><b>&\\end%\n""#);
    let picture = drawn(&spec, Kind::Graph, |_| ()).unwrap();
    let svg = picture.svg();
    let document = roxmltree::Document::parse(&svg).unwrap();
    assert!(document.descendants().any(|node| node.text() == Some(r"</text><b>&\end%\n")));
    assert!(!document.descendants().any(|node| node.has_tag_name("b")));
    let tikz = drawn(&spec, Kind::Cylinders, |o| o.node = Some(1)).unwrap().tikz().unwrap()
        + &picture.tikz().unwrap();
    assert_eq!(tikz.matches(r"\end").count(), 2);
    assert!(tikz.contains(r"\$x\_1") && !tikz.contains("^^"));
}

#[test]
fn a_seed_decides_a_simulated_picture() {
    for (name, kind) in [
        ("brun", Kind::Measure),
        ("euclid", Kind::Measure),
        ("rauzy-321", Kind::NaturalExtension),
        ("brun", Kind::Lyapunov),
        ("brun", Kind::Balance),
        ("fully-subtractive", Kind::Limits),
    ] {
        let with = |seed| {
            drawn(&catalog(name), kind, |o| (o.seed, o.steps) = (seed, Some(400_000))).unwrap()
        };
        let [first, again, other] = [7, 7, 8].map(with);
        assert!(first.caption().contains("seed 7"), "{kind}");
        assert!(first == again && first.png(0.5) != other.png(0.5), "{kind}");
        assert!(!first.svg().contains("NaN "), "{kind}");
    }
}

#[test]
fn a_cancelled_drawing_gives_no_picture() {
    for kind in
        [Kind::Graph, Kind::Cylinders, Kind::Measure, Kind::NaturalExtension, Kind::Lyapunov]
    {
        assert_eq!(
            drawn(&catalog("brun"), kind, |o| o.control.cancel()),
            Err(DrawError::Cancelled),
            "{kind}"
        );
    }
}

#[test]
fn the_name_of_the_file_picks_the_format() {
    let folder = Folder::new();
    for name in ["a.svg", "a.PNG", "a.tex"] {
        let output = folder.mcfc(&["draw", "cassaigne", "cylinders", "--depth", "1", "-o", name]);
        assert!(output.status == 0 && output.stdout.contains("depth 1"), "{output:?}");
    }
    assert!(folder.read("a.tex").contains(r"\begin{tikzpicture}"));
    let svg = folder.read("a.svg");
    let document = roxmltree::Document::parse(&svg).unwrap();
    let png = tiny_skia::Pixmap::load_png(folder.path().join("a.PNG")).unwrap();
    assert_eq!(
        document.root_element().attribute("width"),
        Some((png.width() / 2).to_string().as_str())
    );
    // The first piece, x₁ ≥ x₃, is blue and at the lower left. The second is orange and on top.
    let is_blue = |y: u32| {
        png.pixel(png.width() / 2 - 30, png.height() * y / 100)
            .map(|pixel| pixel.blue() > pixel.red())
    };
    assert_eq!((is_blue(25), is_blue(80)), (Some(false), Some(true)));
    assert_eq!(
        mcfc(&["draw", "cassaigne", "cylinders", "--depth", "1", "--format", "json"]).json()["svg"],
        svg
    );
}

#[test]
fn a_refusal_says_why_and_leaves_the_file_as_it_was() {
    let folder = Folder::new();
    folder.write("old.tex", "old");
    let calls = [
        ("brun cylinders --set d=4", 1, "2 or 3 coordinates"),
        ("poincare measure", 1, "limits other than 0"),
        ("arnoux-rauzy natural-extension", 1, "loses almost every orbit"),
        ("brun limits", 1, "no limits other than 0"),
        ("reverse graph", 1, "determinant"),
        ("brun measure --steps 0", 1, "take more steps"),
        ("brun measure --steps 1e5", 2, "no TikZ form"),
        ("brun measure --coordinates 1,4", 2, "between 1 and 3"),
        ("brun measure --coordinates 2,2,1", 2, "different"),
        ("brun cylinders --depth 0", 2, "between 1 and 64"),
        ("brun cylinders --format png --scale 0", 2, "scale"),
        ("euclid cylinders --node nowhere", 2, "no node"),
    ];
    for (call, status, reason) in calls {
        let args: Vec<&str> =
            ["draw", "-o", "old.tex"].into_iter().chain(call.split(' ')).collect();
        let output = folder.mcfc(&args);
        assert!(output.status == status && output.stderr.contains(reason), "{call}: {output:?}");
        assert_eq!(folder.read("old.tex"), "old");
    }
    assert_eq!(folder.mcfc(&["draw", "brun", "graph", "-o", "a.pdf"]).status, 2);
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

/// The text on a picture, which its caption is no part of.
fn lettering(picture: &Picture) -> String {
    let svg = picture.svg();
    let document = roxmltree::Document::parse(&svg).unwrap();
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
    texts.filter_map(|node| node.text()).collect::<Vec<_>>().join(" ")
}

#[test]
fn duals_outside_the_positive_cone_are_drawn() {
    let by_excess = "dimension 2\ndomain sorted\nstep (ceil(x[2] / x[1]) * x[1] - x[2], x[1])";
    let nearest = "dimension 2\ndomain 2 * x[1] <= x[2]
        step (min(x[2] mod x[1], x[1] - x[2] mod x[1]), x[1])";
    let nearest_of_three = "dimension 3\nstep (min(x[2] mod x[1], x[1] - x[2] mod x[1]),
        min(x[3] mod x[1], x[1] - x[3] mod x[1]), x[1])";
    // Rieger's density 1/(G + t) + 1/(G + 1 − t), over log G, gives the steps that round up the
    // mass log((G + 1)/(G + 1/2)) / log G = 0.44, where G is the golden ratio.
    // The clouds of two coordinates fill their squares, and that of three a corner of each panel.
    let cases = [
        (by_excess, "100% of", 20_000),
        (nearest, "44% of", 20_000),
        (nearest_of_three, "sphere", 3000),
    ];
    for (text, note, least) in cases {
        let picture =
            drawn(&dsl(text), Kind::NaturalExtension, |o| o.steps = Some(400_000)).unwrap();
        let lettering = lettering(&picture);
        assert!(lettering.contains(note) && !lettering.contains("not drawn"), "{lettering}");
        let png = tiny_skia::Pixmap::decode_png(&picture.png(1.0).unwrap()).unwrap();
        let coloured = png.pixels().iter().filter(|pixel| pixel.red().abs_diff(pixel.blue()) > 40);
        assert!(coloured.count() > least, "{text}");
    }
}

#[test]
fn a_picture_says_on_its_face_what_it_leaves_out() {
    let gauss = dsl("dimension 2\ndomain sorted\nstep (x[2] mod x[1], x[1])");
    let class = dsl("rauzy (5 4 3 2 1)");
    let short = |options: &mut Options| options.steps = Some(1_000_000);
    let cases = [
        // The quotient is above 8 where x₁ / (x₁ + x₂) < 1/10, in a domain that ends at 1/2.
        (drawn(&gauss, Kind::Cylinders, |o| (o.depth, o.quotients) = (Some(1), 8)), "20% of"),
        (drawn(&class, Kind::Measure, short), "first 12 of 15 nodes"),
        (drawn(&class, Kind::NaturalExtension, short), "of 15 nodes"),
        (drawn(&sized("brun", 8), Kind::Lyapunov, short), "first 6 of the 8"),
        (
            drawn(&gauss, Kind::NaturalExtension, |o| o.steps = Some(2_000_000)),
            "The first 1,600,000",
        ),
    ];
    for (picture, note) in cases {
        let lettering = lettering(&picture.unwrap());
        assert!(lettering.contains(note), "{note}: {lettering}");
    }
    let whole = drawn(&catalog("cassaigne"), Kind::Cylinders, |_| ()).unwrap();
    assert!(!lettering(&whole).contains("grey"));
}

#[test]
fn the_progress_of_a_short_run_is_counted_to_its_end() {
    let mut options = Options::default();
    options.steps = Some(50_000);
    draw(catalog("brun").algorithm(), Kind::NaturalExtension, &options).unwrap();
    let (done, total) = options.control.progress();
    assert!(total >= 50_000 && done == total, "{done} of {total}");
}
