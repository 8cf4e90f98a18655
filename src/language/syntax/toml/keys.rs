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
    Definitions,
    Matrix,
    States,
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

const STATES: Key = key("state", Shape::States, "The states of a map. The first is the start.");
const LET: Key =
    key("let", Shape::Definitions, "Names for expressions. Each can use those before it.");
const DOMAIN: Key = key(
    "domain",
    Shape::Expressions,
    "A map's cone or polytope: \"sorted\", or linear inequalities.",
);
const ABSORBING: Key =
    key("absorbing", Shape::Expressions, "Inequalities of an invariant cone inside the domain.");

pub(crate) const ROOT: &[Key] = &[
    key("format", Shape::Version, "The version of the spec format."),
    key("name", Shape::Text, "The algorithm's name. The default is the file's stem."),
    key("dimension", Shape::Integer, "The number of letters."),
    key("coordinates", Shape::Expressions, "Names for the coordinates, in place of `dimension`."),
    key(
        "chart",
        Shape::Expressions,
        "The coordinates of a map that is written on a bounded polytope.",
    ),
    key("signed", Shape::Flag, "Whether the domain may reach beyond the positive cone."),
    LET,
    key("params", Shape::Params, "Rational parameters with their defaults."),
    key("check", Shape::Sweeps, "The values of a parameter that `mcfc check` goes through."),
    key("rauzy", Shape::Expressions, "The permutation whose Rauzy class this is."),
    key("labelled", Shape::Flag, "Whether the Rauzy class is labelled, not reduced."),
    key(
        "reduced",
        Shape::Flag,
        "Whether an exchange with flips or an involution renames its letters.",
    ),
    key("left", Shape::Flag, "Whether the Rauzy induction cuts from the left."),
    DOMAIN,
    ABSORBING,
    key("partial", Shape::Flag, "Whether the cases may leave points uncovered."),
    NODES,
    CASES,
    STATES,
    key("expect", Shape::Expectations, "What `mcfc check` must find."),
];

/// The keys that other tools' files do not have at the top.
pub(super) const TELLING: &[&str] = &["dimension", "rauzy", "node", "case", "absorbing", "expect"];

/// The keys of which one is enough to show that a file is a spec.
pub(super) const DEFINING: &[&str] = &["dimension", "rauzy"];

pub(crate) const NODE: &[Key] = &[
    FOR,
    LET,
    key(
        "letters",
        Shape::Expressions,
        "In place of i and j: the smallest of these is subtracted from the others.",
    ),
    key("i", Shape::Integer, "The first letter compared, from 1."),
    key("j", Shape::Integer, "The second letter compared, from 1."),
    key("omega", Shape::Omega, "The node's name. {…} is an integer expression."),
    key("ω", Shape::Omega, "The same as omega."),
    key(
        "followers",
        Shape::Followers,
        "Where to go if x[i] >= x[j], and otherwise; or if each of `letters` is smallest.",
    ),
    key(
        "relabel",
        Shape::Relabellings,
        "For each arrow a list p: the new x[k] is the old x[p[k]].",
    ),
    NODES,
];

pub(crate) const CASE: &[Key] = &[
    FOR,
    LET,
    key("when", Shape::Expressions, "The condition. Without it the case always applies."),
    key("step", Shape::Expressions, "The new coordinates."),
    key("matrix", Shape::Matrix, "In place of step: the induction matrix, by rows."),
    key("next", Shape::Omega, "The next state. Without it the state stays."),
    CASES,
];

pub(crate) const STATE: &[Key] = &[
    FOR,
    LET,
    key("name", Shape::Omega, "The state's name. {…} is an integer expression."),
    DOMAIN,
    ABSORBING,
    CASES,
    STATES,
];

pub(crate) const EXPECTATION: &[Key] = &[
    key("value", Shape::Value, "What is expected."),
    key("within", Shape::Value, "The tolerance of an exponent."),
    key("if", Shape::Text, "A condition on the parameters, under which alone this is expected."),
];
