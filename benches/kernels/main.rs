//! The time of `analyze` beside a kernel fused by hand: `cargo bench --bench kernels`.
//!
//! Each time is the best of a few whole analyses, taken in turns with the yardstick. On one
//! thread it is processor time where the system tells that, since other work hardly changes it. Set
//! `MCFC_SIMD=avx2` or `portable` to time a narrower instruction set. After `--`, any of `catalog`,
//! `maps`, `graphs`, `portable` and `threads` picks those parts.

mod yardstick;

use std::fmt::Write;
use std::num::NonZero;
use std::process::Command;
use std::time::Instant;

use mcfc::analyze::{Analysis, Measurement, Options, Step, analyze};
use mcfc::{Spec, Syntax};
use rand::seq::{IteratorRandom, index};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const STEPS: u64 = 20_000_000;
const TURNS: usize = 3;
const RANDOM_GRAPHS: usize = 40;

/// Tells a child process of [`portable`] which spec to time, by its place in [`all_specs`].
const ONLY_SPEC: &str = "MCFC_BENCH_SPEC";

/// Maps that are not in the catalog, of kinds that are not either.
const MAPS: [(&str, &str); 6] = [
    (
        "Baladi-Nogueira",
        "coordinates x, y, z\ndomain sorted\n\
        let u = abs(y - round(y / x) * x)\nlet v = abs(z - round(z / x) * x)\n\
        step sort(x - u - v, u, v)",
    ),
    (
        "Arnoux-Rauzy-Poincaré, multiplicative",
        "dimension 3\ndomain sorted\n\
        when x[3] > x[1] + x[2] step sort(x[1], x[2], x[3] mod (x[1] + x[2]))\n\
        step sort(x[1], x[2] - x[1], x[3] - x[2])",
    ),
    ("a linear involution", "rauzy \"a b b / c c d d e e a\""),
    (
        "Jacobi-Perron to the nearest integer",
        "dimension 3\ndomain 2 * x[k] <= x[3] for k in 1..2\n\
        step (min(x[k] mod x[1], x[1] - x[k] mod x[1]) for k in 2..3, x[1])",
    ),
    (
        "Arnoux-Rauzy-Poincaré, unsorted",
        "dimension 3\nfor k in 1..3 {\n\
        when 2 * x[k] > sum(x) step (x[1..k-1], 2 * x[k] - sum(x), x[k+1..3])\n}\n\
        when x[1] <= x[2] <= x[3] step (x[1], x[2] - x[1], x[3] - x[2])\n\
        when x[1] <= x[3] <= x[2] step (x[1], x[2] - x[3], x[3] - x[1])\n\
        when x[2] <= x[1] <= x[3] step (x[1] - x[2], x[2], x[3] - x[1])\n\
        when x[2] <= x[3] <= x[1] step (x[1] - x[3], x[2], x[3] - x[2])\n\
        when x[3] <= x[1] <= x[2] step (x[1] - x[3], x[2] - x[1], x[3])\n\
        step (x[1] - x[2], x[2] - x[3], x[3])",
    ),
    (
        "Brun, unsorted",
        "dimension 3\n\
        when x[1] >= max(x) step (x[1] - max(x[2], x[3]), x[2], x[3])\n\
        when x[2] >= max(x) step (x[1], x[2] - max(x[1], x[3]), x[3])\n\
        step (x[1], x[2], x[3] - max(x[1], x[2]))",
    ),
];

fn main() {
    if let Ok(index) = std::env::var(ONLY_SPEC) {
        let (_, spec) = all_specs().nth(index.parse().expect("a number")).expect("it exists");
        let time = time_per_unit(&spec, Some(2), STEPS, steps_of);
        return time.iter().for_each(|(nanoseconds, _)| println!("{nanoseconds}"));
    }
    let picked: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let parts: [(&str, fn()); 5] = [
        ("catalog", catalog),
        ("maps", maps),
        ("graphs", graphs),
        ("portable", portable),
        ("threads", threads),
    ];
    println!(
        "{:48} {:>2} {:>9} {:>8} {:>7} {:>6}",
        "two exponents", "d", "step", "kernel", "ns", "ratio"
    );
    for (name, part) in parts {
        if picked.is_empty() || picked.iter().any(|word| word == name) {
            part();
        }
    }
}

fn load(name: &str, params: &[(&str, i64)]) -> Spec {
    Spec::load(name, params).expect("it is in the catalog")
}

fn catalog_specs() -> impl Iterator<Item = (String, Spec)> {
    let entries = mcfc::spec::catalog().into_iter();
    entries.map(|entry| (entry.name().into(), load(entry.name(), &[])))
}

fn other_maps() -> impl Iterator<Item = (String, Spec)> {
    let sized = [("brun", 4), ("brun", 8), ("jacobi-perron", 8)];
    let sized = sized.map(|(name, d)| (format!("{name}, d = {d}"), load(name, &[("d", d)])));
    let parse = |text| Spec::parse(text, Syntax::Dsl).expect("valid");
    sized.into_iter().chain(MAPS.map(|(name, text)| (name.into(), parse(text))))
}

fn all_specs() -> impl Iterator<Item = (String, Spec)> {
    catalog_specs().chain(other_maps())
}

fn catalog() {
    let rows = catalog_specs()
        .filter_map(|(name, spec)| Row::per_step(&spec, STEPS).map(|row| row.show(&name)));
    summarize("the catalog", rows.collect());
}

fn maps() {
    for (name, spec) in other_maps() {
        Row::per_step(&spec, STEPS).expect("it has exponents").show(&name);
    }
}

/// How many times as long plain code takes as AVX2, or on ARM as NEON. The instruction set is read
/// from the environment, so each time comes from a child process.
fn portable() {
    let time = |index: usize, simd: &str| {
        let mut child = Command::new(std::env::current_exe().expect("this program has a path"));
        let output = child.env(ONLY_SPEC, index.to_string()).env("MCFC_SIMD", simd).output();
        let output = output.expect("this program can be run");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8_lossy(&output.stdout).trim().parse::<f64>().ok()
    };
    println!("{:48} {:>7} {:>9} {:>6}", "ns a step", "avx2", "portable", "ratio");
    let ratios = all_specs().enumerate().filter_map(|(index, (name, _))| {
        let (mut vector, mut plain) = (f64::INFINITY, f64::INFINITY);
        for _ in 0..TURNS {
            (vector, plain) =
                (vector.min(time(index, "avx2")?), plain.min(time(index, "portable")?));
        }
        println!("{name:48} {vector:7.2} {plain:9.2} {:6.1}", plain / vector);
        Some(plain / vector)
    });
    summarize("portable beside avx2", ratios.collect());
}

/// Each winner is compared again at once, since other graphs seldom have exponents. Those that
/// have none even so are drawn again.
fn graphs() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let draw = || {
        let count = random.random_range(4..=64);
        let pairs: Vec<_> =
            (0..count).map(|_| index::sample(&mut random, 4, 2).into_vec()).collect();
        let mut text = String::from("dimension 4\n");
        for (node, pair) in pairs.iter().enumerate() {
            let [(i, a), (j, b)] = [pair[0], pair[1]].map(|winner| {
                let holders = (0..count).filter(|&node| pairs[node].contains(&winner));
                (winner + 1, holders.choose(&mut random).expect("this node is one"))
            });
            writeln!(text, "node ({i}, {j}, n{node}) -> n{a}, n{b}").expect("a string takes all");
        }
        Spec::parse(&text, Syntax::Dsl).expect("valid")
    };
    let rows = std::iter::repeat_with(draw).filter_map(|spec| Row::per_step(&spec, STEPS));
    let rows = rows.take(RANDOM_GRAPHS).map(|row| row.ratio);
    summarize("random graphs of 4 to 64 nodes on 4 letters", rows.collect());
    let growth = |analysis: &Analysis| Some(analysis.lyapunov.as_ref()?.log_growth);
    let spectrum = Row::new(&load("rauzy-4321", &[]), None, STEPS, growth);
    spectrum.expect("it converges").show("(4 3 2 1), all four, per unit of log growth");
}

fn threads() {
    for spec in ["rauzy-4321", "brun"].map(|name| load(name, &[])) {
        let time = |threads| {
            let mut options = Options::default();
            options.schedule.threads = NonZero::new(threads);
            let start = Instant::now();
            analyze(spec.algorithm(), &options).expect("the options are valid");
            start.elapsed().as_secs_f64()
        };
        let least = |least: [f64; 2], _| [least[0].min(time(1)), least[1].min(time(2))];
        let [one, two] = (0..TURNS).fold([f64::INFINITY; 2], least);
        println!(
            "{}, by default: two threads are {:.2} times as fast as one",
            spec.name(),
            one / two
        );
    }
}

fn summarize(what: &str, mut ratios: Vec<f64>) {
    ratios.sort_by(f64::total_cmp);
    let (count, median, worst) = (ratios.len(), ratios[ratios.len() / 2], ratios[ratios.len() - 1]);
    println!("{what}, {count} with exponents: median {median:.1}, worst {worst:.1}");
}

/// The nanoseconds that `work` takes on this thread, and its result.
fn timed<T>(work: impl FnOnce() -> T) -> (f64, T) {
    let used = || {
        // Linux brings the count up to date when a thread yields.
        std::thread::yield_now();
        let counts = std::fs::read_to_string("/proc/thread-self/schedstat").ok()?;
        counts.split(' ').next()?.parse::<f64>().ok().filter(|used| *used > 0.0)
    };
    let (before, start) = (used(), Instant::now());
    let result = work();
    let elapsed = 1e9 * start.elapsed().as_secs_f64();
    (used().zip(before).map_or(elapsed, |(after, before)| after - before), result)
}

fn steps_of(analysis: &Analysis) -> Option<f64> {
    analysis.lyapunov.as_ref().map(|_| analysis.steps as f64)
}

/// One analysis on one thread, and its nanoseconds for each of its `units`.
fn time_per_unit(
    spec: &Spec,
    exponents: Option<usize>,
    steps: u64,
    units: impl Fn(&Analysis) -> Option<f64>,
) -> Option<(f64, Analysis)> {
    let mut options = Options::default();
    (options.steps, options.exponents, options.orbits) = (steps, exponents, 1);
    (options.only, options.schedule.threads) = (vec![Measurement::Lyapunov], NonZero::new(1));
    let (time, analysis) = timed(|| analyze(spec.algorithm(), &options).expect("valid"));
    Some((time / units(&analysis)?, analysis))
}

/// The time of one unit of work on one thread.
struct Row {
    dimension: usize,
    step: Step,
    kernel: String,
    nanoseconds: f64,
    /// In steps of the yardstick.
    ratio: f64,
}

impl Row {
    fn per_step(spec: &Spec, steps: u64) -> Option<Self> {
        Self::new(spec, Some(2), steps, steps_of)
    }

    fn new(
        spec: &Spec,
        exponents: Option<usize>,
        steps: u64,
        units: impl Fn(&Analysis) -> Option<f64>,
    ) -> Option<Self> {
        let (mut ours, mut theirs, mut last) = (f64::INFINITY, f64::INFINITY, None);
        let dimension = spec.algorithm().dimension();
        for _ in 0..TURNS {
            let (time, analysis) = time_per_unit(spec, exponents, steps, &units)?;
            (ours, last) = (ours.min(time), Some(analysis));
            theirs = theirs.min(yardstick_step(dimension));
        }
        let Analysis { step, kernel, .. } = last?;
        Some(Self { dimension, step, kernel: kernel?, nanoseconds: ours, ratio: ours / theirs })
    }

    /// Prints it, and gives its ratio.
    fn show(self, name: &str) -> f64 {
        let Self { dimension, step, kernel, nanoseconds, ratio } = self;
        let step = format!("{step:?}").to_lowercase();
        println!("{name:48} {dimension:2} {step:>9} {kernel:>8} {nanoseconds:7.2} {ratio:6.1}");
        ratio
    }
}

/// Nanoseconds for a step of the yardstick of the nearest size, which must find Brun's exponents.
fn yardstick_step(dimension: usize) -> f64 {
    let (time, ((_, [first, second]), known)) = timed(|| match dimension {
        ..=3 => (yardstick::brun::<3>(STEPS as usize), [0.3045, -0.1122]),
        4..=6 => (yardstick::brun::<4>(STEPS as usize), [0.3263, -0.0719]),
        _ => (yardstick::brun::<8>(STEPS as usize), [0.2453, -0.0121]),
    });
    // One long stall can move both exponents by 0.3%, but it leaves their ratio alone.
    let scale = first / known[0];
    assert!(
        (scale - 1.0).abs() < 0.01 && (second / scale - known[1]).abs() < 2e-4,
        "{first}, {second}"
    );
    time / STEPS as f64
}
