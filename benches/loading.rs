//! How long it takes to load and check specs: `cargo bench --bench loading`.
//!
//! Each figure is the best of several runs. `benches/peers.py` sets the generation of Rauzy classes
//! beside surface-dynamics.

mod common;
#[path = "../tests/common/interval_maps.rs"]
mod interval_maps;

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use common::best;
use mcfc::graph::Graph;
use mcfc::review::{review, review_all};
use mcfc::{Spec, Syntax, authoring};

/// Counts the bytes in use, and their peak.
struct Counting;

static USED: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

// SAFETY: every call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        PEAK.fetch_max(USED.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        USED.fetch_sub(layout.size(), Relaxed);
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn rauzy_class(letters: &[u8], labelled: bool) {
    let permutation: Vec<u8> = letters.iter().map(|letter| letter - 1).collect();
    let generate = if labelled { Graph::labelled_rauzy_class } else { Graph::rauzy_class };
    let before = USED.load(Relaxed);
    PEAK.store(before, Relaxed);
    let nodes = generate(&permutation).unwrap().node_count() as f64;
    let bytes = (PEAK.load(Relaxed) - before) as f64 / nodes;
    let time = best(|| generate(&permutation)).0 / nodes * 1e6;
    let kind = if labelled { "labelled" } else { "reduced" };
    println!(
        "{kind} class of {letters:?}, {nodes} nodes: {time:.3} µs and at most {bytes:.0} bytes a node"
    );
}

/// The example of section 3.2 on `d` letters, unrolled into a ring of `nodes`.
fn ring(d: usize, nodes: usize) -> String {
    let node = |k: usize| {
        format!("node ({}, {}, n{k}) -> n{k}, n{}\n", k % d + 1, (k + 1) % d + 1, (k + 1) % nodes)
    };
    format!("dimension {d}\n{}", (0..nodes).map(node).collect::<String>())
}

fn check(text: &str, syntax: Syntax) -> f64 {
    best(|| assert!(review(&Spec::parse(text, syntax).unwrap(), &Default::default()).passes())).0
}

fn main() {
    rauzy_class(&[4, 3, 7, 6, 5, 10, 9, 8, 2, 1], false);
    rauzy_class(&[2, 3, 4, 5, 6, 7, 8, 9, 10, 1], true);
    rauzy_class(&(1..=21).rev().collect::<Vec<_>>(), false);

    println!("check of 4 nodes: {:.3} ms", check(&ring(4, 4), Syntax::Dsl) * 1e3);
    for syntax in [Syntax::Dsl, Syntax::Toml] {
        let [small, large] = [10_000, 100_000].map(|nodes| {
            let source = mcfc::Source::new("ring", &ring(4, nodes), Syntax::Dsl);
            check(&authoring::convert(&source, syntax).unwrap(), syntax)
        });
        println!(
            "check of 10^4 and 10^5 nodes, {syntax:?}: {small:.3} s and {large:.3} s, ratio {:.1}",
            large / small
        );
    }

    for pieces in [800, 4096] {
        for (name, text) in interval_maps::interval_maps(pieces) {
            let (time, _) = best(|| Spec::parse(&text, Syntax::Dsl).unwrap());
            println!("an interval map with {pieces} pieces, {name}: {time:.3} s");
        }
    }

    let folder = tempfile::tempdir().unwrap();
    for k in 0..1000 {
        let d = 3 + k % 4;
        let spec = match k % 10 {
            0 => format!("dimension {d}\ndomain sorted\nstep sort(x[1..{d}-1], x[{d}] - x[{d}-1])"),
            _ => ring(d, d * (1 + k % 5)),
        };
        std::fs::write(folder.path().join(format!("{k}.mcf")), spec).unwrap();
    }
    let paths = [folder.path().to_owned()];
    let (time, ()) = best(|| {
        assert_eq!(review_all(&paths, None, &Default::default(), &Default::default()).len(), 1000)
    });
    println!("a catalog of 900 graphs and 100 maps: {time:.3} s");
}
