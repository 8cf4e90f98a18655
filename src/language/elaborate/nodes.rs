//! A graph from its nodes: first every label, then the followers that name them.

use std::fmt::Write;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::fault::{Evaluated, Fault, fail, twins};
use super::labels::Labels;
use super::origins::{Declaration, Origins};
use super::permutation::permutation;
use super::scope::Scope;
use crate::base::source::Span;
use crate::language::diagnostic::{Code, Draft, Suggestion};
use crate::language::syntax::tree::{
    Expression, Follower, Fork, Node, Part, Statement, StatementKind, Template,
};
use crate::model::graph::{GraphBuilder, Letter, NodeId, Side};
use crate::model::map::{Map, Outlet};
use crate::{Algorithm, base::limits, base::spelling};

/// The most bytes that the ω of all nodes may take together.
const NAME_BYTES: usize = 256 << 20;

/// `dimension` is `None` if it has an error; the nodes are then read for their own errors.
pub(super) fn graph<'a>(
    scope: &mut Scope<'a>,
    statements: &'a [Statement],
    dimension: Option<usize>,
    origins: &mut Origins,
) -> Evaluated<Algorithm> {
    scope.bound(statements, limits::NODES, "nodes")?;
    let mut nodes = Nodes { dimension, origins: std::mem::take(origins), ..Nodes::default() };
    nodes.complete = scope.unroll(statements, &mut |scope, statement| match &statement.kind {
        StatementKind::Node(node) => nodes.declare(scope, Head::from(&**node)),
        StatementKind::Fork(fork) => nodes.declare(scope, Head::from(&**fork)),
        _ => Ok(()),
    });
    let mut builder = GraphBuilder::new(dimension.unwrap_or(limits::DIMENSION));
    let mut wide = FxHashMap::default();
    let mut letters = nodes.labels.letters.clone().into_iter();
    scope.unroll(statements, &mut |scope, statement| {
        let node = match &statement.kind {
            StatementKind::Node(node) => Head::from(&**node),
            StatementKind::Fork(fork) => Head::from(&**fork),
            _ => return Ok(()),
        };
        let followers = node.followers.map(|follower| {
            let found = nodes.follow(scope, follower);
            scope.keep(found)
        });
        let id = builder
            .node(letters.next().unwrap_or_default(), followers.map(Option::unwrap_or_default));
        let mut whole = followers.iter().all(Option::is_some);
        for (side, follower) in Side::BOTH.into_iter().zip(node.followers) {
            if let (Some(order), Some(_)) = (&follower.relabel, dimension) {
                let order = permutation(scope, order, dimension);
                whole &= scope.keep(order).map(|order| builder.relabel(id, side, &order)).is_some();
            }
        }
        if let StatementKind::Fork(fork) = &statement.kind
            && fork.arrows.len() > 2
        {
            wide.insert(id, nodes.further_outlets(scope, fork)?);
        }
        whole.then_some(()).ok_or(Fault::Reported)
    });
    *origins = nodes.origins;
    if scope.log.has_errors() {
        return Err(Fault::Reported);
    }
    let graph = builder.name_list(nodes.labels.names).build();
    match graph.or_else(|error| fail(Code::Missing, origins.whole, error.to_string()))? {
        graph if wide.is_empty() => Ok(graph.into()),
        graph if graph.node_count() <= limits::STATES => {
            Ok(Algorithm::Map(Map::simplicial(&graph, wide)))
        }
        _ => fail(
            Code::TooLarge,
            origins.whole,
            format!(
                "a system with a node of three letters or more has at most {} nodes",
                limits::STATES
            ),
        ),
    }
}

/// A node with its first two letters, and where it goes if each is the larger.
struct Head<'a> {
    head: Span,
    letters: [&'a Expression; 2],
    omega: &'a Template,
    followers: [&'a Follower; 2],
}

impl<'a> From<&'a Node> for Head<'a> {
    fn from(Node { head, letters, omega, followers }: &'a Node) -> Self {
        Self { head: *head, letters: letters.each_ref(), omega, followers: followers.each_ref() }
    }
}

impl<'a> From<&'a Fork> for Head<'a> {
    fn from(Fork { head, omega, arrows }: &'a Fork) -> Self {
        Self {
            head: *head,
            letters: [0, 1].map(|k| &arrows[k].0),
            omega,
            followers: [1, 0].map(|k| &arrows[k].1),
        }
    }
}

#[derive(Default)]
struct Nodes {
    dimension: Option<usize>,
    labels: Labels,
    origins: Origins,
    /// The declarations inside loops, by where they start.
    declarations: FxHashMap<usize, u32>,
    /// The ω of the nodes whose letters have an error.
    spoilt: FxHashSet<String>,
    /// Whether every ω is known, so that a follower that is not found does not exist.
    complete: bool,
    /// Reused, so that a node costs no allocation.
    omega: String,
}

impl Nodes {
    fn declare<'a>(&mut self, scope: &mut Scope<'a>, node: Head<'a>) -> Evaluated<()> {
        let letters = self.letters(scope, node.letters);
        let letters = scope.keep(letters);
        scope.spell_name(node.omega, &mut self.omega)?;
        let in_loop = scope.is_in_loop();
        // An error ends a loop, whose other rounds would repeat it.
        let after_error = if in_loop { Err(Fault::Reported) } else { Ok(()) };
        let Some(letters) = letters else {
            self.spoilt.insert(self.omega.clone());
            return after_error;
        };
        if let Err(first) = self.labels.add(letters, &self.omega) {
            let message = format!("the node {} is declared twice", self.label(letters));
            let draft = Draft::error(Code::DuplicateNode, message).at(node.head);
            scope.keep::<()>(Err(match self.origins.node(first) {
                first if first == node.head => {
                    draft.help("put the loop variable in the ω, as in \"n{k}\"").into()
                }
                first => draft.label(first, "first declared here").into(),
            }));
            return after_error;
        }
        if self.labels.respellings(&self.omega).next().is_some() {
            scope.log.push(twins(&self.omega, node.omega.span));
        }
        if self.labels.names.bytes() > NAME_BYTES {
            return fail(
                Code::TooLarge,
                node.omega.span,
                format!("the names of the nodes pass {} MiB", NAME_BYTES >> 20),
            );
        }
        let declarations = &mut self.origins.declarations;
        let mut add = || {
            declarations
                .push(Declaration { head: node.head, followers: node.followers.map(|f| f.span) });
            declarations.len() as u32 - 1
        };
        let index = if in_loop {
            *self.declarations.entry(node.head.start()).or_insert_with(add)
        } else {
            add()
        };
        self.origins.declared_by.push(index);
        Ok(())
    }

    fn label(&self, [i, j]: [Letter; 2]) -> String {
        format!("({}, {}, {})", i + 1, j + 1, self.omega)
    }

    fn letters<'a>(
        &self,
        scope: &mut Scope<'a>,
        pair: [&'a Expression; 2],
    ) -> Evaluated<[Letter; 2]> {
        let [i, j] = pair.map(|expression| {
            let letter = self.letter(scope, expression);
            scope.keep(letter)
        });
        match i.zip(j).ok_or(Fault::Reported)? {
            (i, j) if i == j => {
                let draft = Draft::error(
                    Code::SameLetter,
                    format!("letter {} is compared with itself", i + 1),
                );
                Err(draft.at(pair[1].span).at(pair[0].span).into())
            }
            (i, j) => Ok([i, j]),
        }
    }

    fn letter<'a>(&self, scope: &mut Scope<'a>, written: &'a Expression) -> Evaluated<Letter> {
        let d = self.dimension.unwrap_or(limits::DIMENSION);
        match scope.integer(written)? {
            letter @ 1.. if letter <= d as i64 => Ok((letter - 1) as Letter),
            1.. if self.dimension.is_none() => Err(Fault::Reported),
            letter => fail(
                Code::BadLetter,
                written.span,
                format!("there is no letter {letter}: letters run from 1 to {d}"),
            ),
        }
    }

    /// The arrows of a node after its first two.
    fn further_outlets<'a>(
        &mut self,
        scope: &mut Scope<'a>,
        fork: &'a Fork,
    ) -> Evaluated<Vec<Outlet>> {
        let (mut letters, mut outlets) = (Vec::new(), Vec::new());
        for (written, follower) in &fork.arrows {
            let loser = self.letter(scope, written)?;
            if letters.contains(&loser) {
                return fail(
                    Code::SameLetter,
                    written.span,
                    format!("letter {} is compared with itself", loser + 1),
                );
            }
            letters.push(loser);
            if letters.len() > 2 {
                let relabelling = follower
                    .relabel
                    .as_ref()
                    .map(|order| permutation(scope, order, self.dimension))
                    .transpose()?;
                outlets.push(Outlet { loser, next: self.follow(scope, follower)?, relabelling });
            }
        }
        Ok(outlets)
    }

    fn follow<'a>(&mut self, scope: &mut Scope<'a>, follower: &'a Follower) -> Evaluated<NodeId> {
        let letters = follower
            .letters
            .as_ref()
            .map(|pair| self.letters(scope, pair.each_ref()))
            .transpose()?;
        scope.spell_name(&follower.omega, &mut self.omega)?;
        if !self.omega.is_ascii() {
            let is_declared = |omega: &&str| match letters {
                Some(letters) => self.labels.find_label(letters, omega).is_some(),
                None => self.labels.find_omega(omega).is_some(),
            };
            let own = std::iter::once(self.omega.as_str());
            let declared = own.chain(self.labels.respellings(&self.omega)).find(is_declared);
            if let Some(declared) = declared.map(str::to_owned) {
                self.omega = declared;
            }
        }
        let omega = self.omega.as_str();
        let by_omega = self.labels.find_omega(omega);
        let found = match letters {
            Some(letters) => self.labels.find_label(letters, omega),
            None => by_omega.filter(|&(_, shared)| !shared).map(|(node, _)| node),
        };
        if let Some(node) = found {
            return Ok(node);
        }
        let lost = scope.may_be_unread("{")
            || omega.split(|c: char| !c.is_alphanumeric()).all(|word| scope.may_be_unread(word));
        let is_ambiguous = by_omega.is_some() && letters.is_none();
        if !is_ambiguous && (!self.complete || lost || self.spoilt.contains(omega)) {
            return Err(Fault::Reported);
        }
        Err(self.not_found(scope, follower, letters, by_omega.is_some()).into())
    }

    fn not_found(
        &self,
        scope: &mut Scope<'_>,
        follower: &Follower,
        letters: Option<[Letter; 2]>,
        named: bool,
    ) -> Draft {
        let omega = self.omega.as_str();
        let mut draft = match letters {
            Some(letters) => Draft::error(
                Code::UnknownFollower,
                format!("there is no node {}", self.label(letters)),
            ),
            None if named => {
                Draft::error(Code::AmbiguousFollower, format!("several nodes are called `{omega}`"))
            }
            None => Draft::error(Code::UnknownFollower, format!("no node is called `{omega}`")),
        }
        .at(follower.span);
        if !scope.may_suggest(self.labels.letters.len()) {
            return draft;
        }
        if !named {
            return match scope.lookup(omega) {
                Some(_) => draft.help(format!("for the value of {omega}, write \"{{{omega}}}\"")),
                None => misspelt_name(draft, &follower.omega, omega, self.labels.omegas()),
            };
        }
        let namesakes =
            self.labels.omegas().positions(|other| other == omega).take(4).collect_vec();
        for &node in &namesakes {
            draft = draft
                .label(self.origins.node(node as NodeId), self.label(self.labels.letters[node]));
        }
        draft.help(format!(
            "write a full label, such as {}",
            self.label(self.labels.letters[namesakes[0]])
        ))
    }
}

/// Says which of `known` an ω or a state may stand for, whose template spells `name`.
pub(super) fn misspelt_name<'k>(
    draft: Draft,
    written: &Template,
    name: &str,
    known: impl Iterator<Item = &'k str> + Clone,
) -> Draft {
    let is_literal = matches!(written.parts[..], [Part::Text(_)]);
    let near = spelling::nearest(name, known.clone()).filter(|_| is_literal);
    let suggestion =
        near.map(|near| Box::new((written.span, Suggestion::Follower(near.into(), None))));
    Draft { suggestion, ..draft }.help(spelling::hint(name, known))
}

impl<'a> Scope<'a> {
    /// Writes an ω, or the name of a state, over `name`.
    pub(super) fn spell_name(
        &mut self,
        template: &'a Template,
        name: &mut String,
    ) -> Evaluated<()> {
        name.clear();
        for part in &template.parts {
            match part {
                Part::Text(text) => name.push_str(text),
                Part::Value(value) => {
                    write!(name, "{}", self.integer(value)?).expect("a string takes any text")
                }
            }
        }
        if name.is_empty() {
            return fail(Code::Missing, template.span, "an ω cannot be empty");
        }
        if name.len() > limits::NAME_LENGTH && name.chars().count() > limits::NAME_LENGTH {
            return fail(
                Code::TooLarge,
                template.span,
                format!("an ω has at most {} characters", limits::NAME_LENGTH),
            );
        }
        Ok(())
    }
}
