//! `check` on graphs, against reference values, a brute force and simulation; and `verify`.

mod brute_force;
mod certificates;
#[path = "../common/mod.rs"]
mod common;
mod definitions;
mod graphs;
mod map_certificates;
mod map_simulation;
mod reference;
mod respelling;
mod rules;
mod scale;
mod simulation;
