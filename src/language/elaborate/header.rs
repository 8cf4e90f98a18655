//! The statements that a spec makes at most once, and what kind of spec they make it.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::source::Span;
use crate::language::diagnostic::{Code, Draft, Log};
use crate::language::syntax::tree::{
    Binder, Expect, Expression, Name, Statement, StatementKind as Kind,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Family {
    Nodes,
    Rauzy,
    Map,
}

impl Family {
    fn noun(self) -> &'static str {
        match self {
            Self::Nodes => "a graph of nodes",
            Self::Rauzy => "a Rauzy class",
            Self::Map => "a piecewise map",
        }
    }
}

/// Where a statement stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Top,
    Loop,
    State,
    LoopInState,
}

#[derive(Default)]
pub(super) struct Header<'a> {
    pub(super) format: Option<&'a Expression>,
    pub(super) name: Option<(&'a str, Span)>,
    pub(super) params: Vec<(&'a Name, &'a Expression)>,
    pub(super) sweeps: Vec<&'a Binder>,
    pub(super) dimension: Option<&'a Expression>,
    /// Their names, and whether they are those of a chart.
    pub(super) coordinates: Option<(&'a Expression, bool)>,
    pub(super) signed: bool,
    pub(super) rauzy: Option<&'a Expression>,
    pub(super) labelled: bool,
    pub(super) reduced: bool,
    pub(super) left: bool,
    pub(super) domain: Option<&'a Expression>,
    pub(super) absorbing: Option<&'a Expression>,
    pub(super) partial: bool,
    pub(super) expectations: Vec<(&'a Expect, Span)>,
    /// The kind of spec, with the first statement that shows it.
    pub(super) family: Option<(Family, Span)>,
    /// The words of the statements that could not be read, if there are any.
    pub(super) unread: Option<FxHashSet<&'a str>>,
    seen: FxHashMap<(&'static str, &'a str), Span>,
    mixed: bool,
}

impl<'a> Header<'a> {
    pub(super) fn read(statements: &'a [Statement], text: &'a str, log: &mut Log) -> Self {
        let mut header = Self::default();
        header.gather(statements, text, Place::Top, log);
        header
    }

    fn gather(&mut self, statements: &'a [Statement], text: &'a str, place: Place, log: &mut Log) {
        let in_state = matches!(place, Place::State | Place::LoopInState);
        let misplaced = |message, span| Draft::error(Code::Misplaced, message).at(span);
        for statement in statements {
            let span = statement.span;
            match &statement.kind {
                Kind::Broken => {
                    let text = text.get(span.range()).unwrap_or_default();
                    let words = text.split(|c: char| !c.is_alphanumeric()).chain(text.matches('{'));
                    self.unread.get_or_insert_default().extend(words);
                }
                Kind::For { body, .. } => self.gather(
                    body,
                    text,
                    if in_state { Place::LoopInState } else { Place::Loop },
                    log,
                ),
                Kind::State { name, .. } if in_state => {
                    log.push(misplaced("a state cannot hold another", name.span))
                }
                Kind::State { name, body } => {
                    self.join(Family::Map, name.span, log);
                    self.gather(body, text, Place::State, log);
                }
                Kind::Node(node) => self.join(Family::Nodes, node.head, log),
                Kind::Fork(fork) => self.join(Family::Nodes, fork.head, log),
                Kind::Case { step, .. } => self.join(Family::Map, step.span, log),
                Kind::Let(..) => {}
                Kind::Domain(_) | Kind::Absorbing(_) if place == Place::State => {}
                _ if place == Place::State => {
                    log.push(misplaced("a state holds its cones, its cases and `let` alone", span))
                }
                _ if place != Place::Top => {
                    log.push(misplaced("`for` repeats nodes, cases and states alone", span))
                }
                Kind::Expect(expect) => self.expectations.push((expect, span)),
                _ => self.set(statement, log),
            }
        }
    }

    fn set(&mut self, statement: &'a Statement, log: &mut Log) {
        let span = statement.span;
        let (what, family) = match &statement.kind {
            Kind::Format(_) => (("the format", ""), None),
            Kind::Name(_) => (("the name", ""), None),
            Kind::Param(name, _) => (("the parameter ", name.text.as_str()), None),
            Kind::Sweep(binder) => (("the range to check for ", binder.name.text.as_str()), None),
            Kind::Dimension(_) => (("the dimension", ""), None),
            Kind::Coordinates { .. } => (("the list of coordinates", ""), Some(Family::Map)),
            Kind::Signed => (("`signed`", ""), Some(Family::Map)),
            Kind::Rauzy { .. } => (("the permutation", ""), Some(Family::Rauzy)),
            Kind::Labelled => (("`labelled`", ""), Some(Family::Rauzy)),
            Kind::Domain(_) => (("the domain", ""), Some(Family::Map)),
            Kind::Absorbing(_) => (("the absorbing cone", ""), Some(Family::Map)),
            _ => (("`partial`", ""), Some(Family::Map)),
        };
        if let Some(&first) = self.seen.get(&what) {
            let draft =
                Draft::error(Code::Duplicate, format!("{}{} is given twice", what.0, what.1));
            return log.push(draft.at(span).label(first, "first given here"));
        }
        self.seen.insert(what, span);
        if let Some(family) = family {
            self.join(family, span, log);
        }
        match &statement.kind {
            Kind::Format(version) => self.format = Some(version),
            Kind::Name(name) => self.name = Some((name, span)),
            Kind::Param(name, default) => self.params.push((name, default)),
            Kind::Sweep(binder) => self.sweeps.push(binder),
            Kind::Dimension(dimension) => self.dimension = Some(dimension),
            Kind::Coordinates { names, chart } => self.coordinates = Some((names, *chart)),
            Kind::Signed => self.signed = true,
            Kind::Rauzy { permutation, labelled, reduced, left } => {
                (self.reduced, self.left) = (*reduced, *left);
                self.rauzy = Some(permutation);
                self.labelled |= labelled;
            }
            Kind::Labelled => self.labelled = true,
            Kind::Domain(cone) => self.domain = Some(cone),
            Kind::Absorbing(cone) => self.absorbing = Some(cone),
            _ => self.partial = true,
        }
    }

    fn join(&mut self, family: Family, span: Span, log: &mut Log) {
        let (known, first) = *self.family.get_or_insert((family, span));
        if known != family && !std::mem::replace(&mut self.mixed, true) {
            let message =
                format!("this belongs to {}, but the spec is {}", family.noun(), known.noun());
            let draft = Draft::error(Code::Misplaced, message).at(span);
            log.push(draft.label(first, format!("this makes it {}", known.noun())));
        }
    }
}
