//! The keys of the TOML syntax: one list for the reader and for the JSON Schema.

pub(crate) struct Key {
    pub(crate) name: &'static str,
    pub(crate) shape: Shape,
    pub(crate) meaning: &'static str,
}

/// What a key's value looks like.
#[derive(Clone, Copy)]
pub(crate) enum Shape {
    Version,
    Text,
    Flag,
    /// An integer, or an expression in a string.
    Integer,
    /// Any number, or an expression in a string.
    Value,
    /// An expression in a string, or a list of them.
    Expressions,
    Omega,
    Followers,
    Relabellings,
    Params,
    Sweeps,
    Nodes,
    Cases,
    Expectations,
}

const fn key(name: &'static str, shape: Shape, meaning: &'static str) -> Key {
    Key { name, shape, meaning }
}

const FOR: Key = key("for", Shape::Expressions, "Repeats this table, as in \"k in 1..d\".");
const NODES: Key = key("node", Shape::Nodes, "The nodes of a graph. The first is the start.");
const CASES: Key = key("case", Shape::Cases, "The cases of a map, tried in order.");

pub(crate) const ROOT: &[Key] = &[
    key("format", Shape::Version, "The version of the spec format."),
    key("name", Shape::Text, "The algorithm's name. The default is the file's stem."),
    key("dimension", Shape::Integer, "The number of letters."),
    key("params", Shape::Params, "Integer parameters with their defaults."),
    key("check", Shape::Sweeps, "The values of a parameter that `mcfc check` goes through."),
    key("rauzy", Shape::Expressions, "The permutation whose Rauzy class this is."),
    key("labelled", Shape::Flag, "Whether the Rauzy class is labelled, not reduced."),
    key("domain", Shape::Expressions, "A map's cone: \"sorted\", or linear inequalities."),
    key("absorbing", Shape::Expressions, "Inequalities of an invariant cone inside the domain."),
    key("partial", Shape::Flag, "Whether the cases may leave points uncovered."),
    NODES,
    CASES,
    key("expect", Shape::Expectations, "What `mcfc check` must find."),
];

/// The keys that other tools' files do not have at the top.
pub(super) const TELLING: &[&str] = &["dimension", "rauzy", "node", "case", "absorbing", "expect"];

pub(crate) const NODE: &[Key] = &[
    FOR,
    key("i", Shape::Integer, "The first letter compared, from 1."),
    key("j", Shape::Integer, "The second letter compared, from 1."),
    key("omega", Shape::Omega, "The node's name. {…} is an integer expression."),
    key("ω", Shape::Omega, "The same as omega."),
    key("followers", Shape::Followers, "Where to go if x[i] >= x[j], and where otherwise."),
    key(
        "relabel",
        Shape::Relabellings,
        "For each arrow a list p: the new x[k] is the old x[p[k]].",
    ),
    NODES,
];

pub(crate) const CASE: &[Key] = &[
    FOR,
    key("when", Shape::Expressions, "The condition. Without it the case always applies."),
    key("step", Shape::Expressions, "The new coordinates."),
    CASES,
];

pub(crate) const EXPECTATION: &[Key] = &[
    key("value", Shape::Value, "What is expected."),
    key("within", Shape::Value, "The tolerance of an exponent."),
    key("if", Shape::Text, "A condition on the parameters, under which alone this is expected."),
];
