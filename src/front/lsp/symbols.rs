//! Every name in the text of a spec, and what it stands for.
//!
//! This reads the syntax tree alone, so it also serves a spec that does not load.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::base::source::{Source, Span};
use crate::base::spelling::{self, composed, normalized};
use crate::language::diagnostic::Log;
use crate::language::syntax::{self, tree::*};

/// In the name of a mention, the place of a `{…}`.
pub(super) const HOLE: char = '\u{fffc}';

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// An ω, or the name of a state.
    Place,
    /// A name in an expression.
    Value,
    /// What an expectation is about.
    Subject,
    /// What a property is expected to have.
    Status,
}

/// One name, where it is written.
#[derive(Debug)]
pub(super) struct Mention {
    pub(super) kind: Kind,
    /// For a place, with its quotes.
    pub(super) span: Span,
    pub(super) name: String,
    /// For a declaration, the text in which the name can be used.
    pub(super) scope: Option<Span>,
    /// For a value, the index of its declaration.
    pub(super) binding: Option<usize>,
    /// For a full label, if they are plain numbers.
    pub(super) letters: Option<[i64; 2]>,
}

pub(super) struct Symbols {
    pub(super) source: Source,
    pub(super) mentions: Vec<Mention>,
    /// If not, the mentions in what could not be read are missing.
    pub(super) parses: bool,
}

impl Symbols {
    pub(super) fn of(source: &Source) -> Self {
        let mut log = Log::default();
        let document = syntax::parse(source, &mut log);
        let mut collector = MentionCollector { text: source.text(), ..MentionCollector::default() };
        collector.header(&document.statements);
        collector.block(&document.statements, collector.whole());
        Self { source: source.clone(), mentions: collector.mentions, parses: !log.has_errors() }
    }

    /// The innermost mention that byte `at` is in, or just after.
    pub(super) fn at(&self, at: usize) -> Option<&Mention> {
        let around = self.mentions.iter().filter(|mention| mention.span.touches(at));
        around.min_by_key(|mention| mention.span.range().len())
    }

    /// The mentions of the same thing as `mention`, itself included.
    pub(super) fn like<'a>(&'a self, mention: &'a Mention) -> impl Iterator<Item = &'a Mention> {
        self.mentions.iter().filter(|other| mention.is_like(other))
    }
}

impl Mention {
    pub(super) fn declares(&self) -> bool {
        self.scope.is_some()
    }

    pub(super) fn is_like(&self, other: &Self) -> bool {
        match (self.kind, other.kind) {
            (Kind::Value, Kind::Value) => self.binding.is_some() && self.binding == other.binding,
            (Kind::Place, Kind::Place) => self.covers(&other.name) || other.covers(&self.name),
            _ => false,
        }
    }

    /// Whether `name` is this one, maybe with integers in its holes.
    pub(super) fn covers(&self, name: &str) -> bool {
        let mut pieces = self.name.split(HOLE);
        let rest = pieces.next().and_then(|stem| name.strip_prefix(stem));
        let after_hole = |rest: Option<_>, piece: &str| -> Option<&str> {
            let rest: &str = rest?;
            let digits = rest.strip_prefix('-').unwrap_or(rest);
            let most = digits.bytes().take_while(u8::is_ascii_digit).count();
            (1..=most).rev().find_map(|length| digits[length..].strip_prefix(piece))
        };
        self.name == name || pieces.fold(rest, after_hole) == Some("")
    }
}

#[derive(Default)]
struct MentionCollector<'a> {
    text: &'a str,
    mentions: Vec<Mention>,
    /// The declarations that hold everywhere.
    globals: FxHashMap<String, usize>,
    /// The same, by their normalized names.
    normalized: FxHashMap<String, Vec<usize>>,
    /// Those around the current place, the innermost last.
    locals: Vec<usize>,
    /// Those of the coordinates.
    coordinates: Vec<usize>,
    /// The y and the 1..n of `chart y[1..n]`.
    list: Option<&'a str>,
    range: Option<&'a Expression>,
}

impl<'a> MentionCollector<'a> {
    fn whole(&self) -> Span {
        (0..self.text.len()).into()
    }

    /// Declares the parameters and the coordinates, which may be used before they are written.
    fn header(&mut self, statements: &'a [Statement]) {
        for statement in statements {
            match &statement.kind {
                StatementKind::Param(name, _) => _ = self.global(&name.text, name.span),
                StatementKind::Coordinates { names, .. } => self.coordinates(names),
                _ => {}
            }
        }
    }

    fn coordinates(&mut self, names: &'a Expression) {
        use ExpressionKind as E;
        let names = match &names.kind {
            E::Tuple(names) | E::Items(names) => names,
            _ => std::slice::from_ref(names),
        };
        if let [Expression { kind: E::Index(list, range) | E::Subscript(list, range), .. }] = names
            && let E::Name(name) = &list.kind
        {
            let index = self.global(name, list.span);
            self.coordinates.push(index);
            (self.list, self.range) = (Some(name.as_str()), Some(&**range));
            return;
        }
        for (name, span) in names.iter().filter_map(|name| Some((name.declared_name()?, name.span)))
        {
            let index = self.global(&name, span);
            self.coordinates.push(index);
        }
    }

    /// The statements of a block, whose `let`s hold in all of it.
    fn block(&mut self, statements: &[Statement], scope: Span) {
        let outer = self.locals.len();
        for statement in statements {
            if let StatementKind::Let(name, _) = &statement.kind {
                self.local(name, scope);
            }
        }
        statements.iter().for_each(|statement| self.statement(statement));
        self.locals.truncate(outer);
    }

    fn statement(&mut self, Statement { span, kind }: &Statement) {
        use StatementKind as S;
        match kind {
            S::Format(value)
            | S::Dimension(value)
            | S::Param(_, value)
            | S::Let(_, value)
            | S::Domain(value)
            | S::Absorbing(value)
            | S::Rauzy { permutation: value, .. } => self.expression(value),
            S::Coordinates { .. } => self.expressions(self.range),
            S::Sweep(binder) => {
                self.value(&binder.name.text, binder.name.span);
                self.expression(&binder.values);
            }
            S::Node(node) => {
                self.place(&node.omega, Some(&node.letters)).scope = Some(self.whole());
                node.followers.iter().for_each(|follower| self.follower(follower));
            }
            S::Fork(fork) => {
                self.place(&fork.omega, None).scope = Some(self.whole());
                for (letter, follower) in &fork.arrows {
                    self.expression(letter);
                    self.follower(follower);
                }
            }
            S::Case { when, step, next } => {
                self.expressions(when.as_deref().into_iter().chain([step]));
                if let Some(next) = next {
                    self.place(next, None);
                }
            }
            S::State { name, body } => {
                self.place(name, None).scope = Some(self.whole());
                self.block(body, *span);
            }
            S::For { binders, body } => {
                self.within(binders, *span, |collector| collector.block(body, *span))
            }
            S::Expect(expect) => self.expect(expect),
            S::Name(_) | S::Labelled | S::Partial | S::Signed | S::Broken => {}
        }
    }

    fn follower(&mut self, follower: &Follower) {
        self.place(&follower.omega, follower.letters.as_deref());
        self.expressions(follower.relabel.as_deref());
    }

    /// A density stays text in the tree. Of the spec's names it can use just the coordinates.
    fn claim(&mut self, span: Span) {
        let (first, locals) = (self.mentions.len(), std::mem::take(&mut self.locals));
        self.expressions(&syntax::claim_at(self.text, span).unwrap_or_default());
        self.locals = locals;
        for mention in &mut self.mentions[first..] {
            mention.binding.take_if(|to| *to < first && !self.coordinates.contains(to));
        }
    }

    fn expect(&mut self, Expect { subject, value, tolerance, guard }: &Expect) {
        self.add(Kind::Subject, &subject.text, subject.span);
        match value {
            Expected::Expression(Expression { span, kind: ExpressionKind::Name(status) })
                if subject.text.parse::<crate::Property>().is_ok() =>
            {
                self.add(Kind::Status, status, *span);
            }
            Expected::Expression(value) => self.expression(value),
            Expected::Formula(claim) if subject.text == "density" => self.claim(claim.span),
            Expected::Formula(_) => {}
        }
        self.expressions(tolerance.iter().chain(guard));
    }

    fn expressions<'e>(&mut self, expressions: impl IntoIterator<Item = &'e Expression>) {
        expressions.into_iter().for_each(|expression| self.expression(expression));
    }

    fn expression(&mut self, expression: &Expression) {
        use ExpressionKind as E;
        let Expression { span, kind } = expression;
        match kind {
            E::Name(name) => self.value(name, *span),
            E::Tuple(items) | E::Items(items) | E::Matrix(items) | E::Call(_, items) => {
                self.expressions(items)
            }
            E::Index(list, index) | E::Subscript(list, index) => {
                let is_index = matches!(kind, E::Index(..));
                let stem = list.enclosed_name();
                let is_point = stem.is_some_and(|stem| self.is_point(stem));
                let is_list = stem.is_some_and(|stem| self.binding(stem).is_some());
                match expression.declared_name().filter(|name| self.binding(name).is_some()) {
                    Some(name) if !is_index || !is_point && !is_list => self.value(&name, *span),
                    _ if is_point && self.list.is_none() => self.expression(index),
                    _ => self.expressions([&**list, index]),
                }
            }
            E::Negate(inner) | E::Not(inner) | E::Braces(inner) | E::Group(inner) => {
                self.expression(inner)
            }
            E::Membership(membership) => {
                let ends = membership.intervals.iter().flat_map(|interval| &interval.ends);
                self.expressions(
                    [&membership.element].into_iter().chain(ends).chain(&membership.power),
                );
            }
            E::Chain(first, rest) => {
                self.expression(first);
                self.expressions(rest.iter().map(|(_, next)| next));
            }
            E::Comprehension(body, binders) => {
                self.within(binders, *span, |collector| collector.expression(body))
            }
            E::Integer(_) | E::Decimal(_) | E::Rows(_) | E::Broken => {}
        }
    }

    fn within(&mut self, binders: &[Binder], scope: Span, visit: impl FnOnce(&mut Self)) {
        let outer = self.locals.len();
        for binder in binders {
            self.expression(&binder.values);
            [&binder.name]
                .into_iter()
                .chain(&binder.others)
                .for_each(|name| self.local(name, scope));
            self.expressions(&binder.guard);
        }
        visit(self);
        self.locals.truncate(outer);
    }

    fn global(&mut self, name: &str, span: Span) -> usize {
        let index = self.declare(name, span, self.whole());
        self.normalized.entry(normalized(name).into_owned()).or_default().push(index);
        *self.globals.entry(self.mentions[index].name.clone()).or_insert(index)
    }

    fn local(&mut self, name: &Name, scope: Span) {
        let index = self.declare(&name.text, name.span, scope);
        self.locals.push(index);
    }

    fn declare(&mut self, name: &str, span: Span, scope: Span) -> usize {
        let index = self.mentions.len();
        let mention = self.add(Kind::Value, name, span);
        (mention.scope, mention.binding) = (Some(scope), Some(index));
        index
    }

    /// The declaration that is spelt as `name`, or else the only one with another spelling of it.
    fn binding(&self, name: &str) -> Option<usize> {
        let name = composed(name);
        let local = self.locals.iter().rfind(|&&index| self.mentions[index].name == name);
        local.or_else(|| self.globals.get(name.as_ref())).copied().or_else(|| {
            let normal = normalized(&name);
            let locals = self
                .locals
                .iter()
                .filter(|&&index| normalized(&self.mentions[index].name) == normal);
            let alike = self.normalized.get(&*normal).into_iter().flatten().chain(locals);
            alike.rev().copied().unique_by(|&index| &self.mentions[index].name).exactly_one().ok()
        })
    }

    /// Whether `name` is the list of all coordinates. With an index, `x` is that even in `chart x, y`.
    fn is_point(&self, name: &str) -> bool {
        spelling::is_alike(name, self.list.unwrap_or("x"))
    }

    /// A use of a name. `y_k` uses the list y and the number k, unless it is a name of its own.
    fn value(&mut self, name: &str, span: Span) {
        let is_item = |(stem, index): &(&str, &str)| {
            let index = spelling::upright(index);
            (self.is_point(stem) || self.binding(stem).is_some() || self.is_stem(stem))
                && (index.parse::<i64>().is_ok() || self.binding(&index).is_some())
        };
        let item =
            spelling::subscripts(name).find(is_item).filter(|_| self.binding(name).is_none());
        let Some((stem, index)) = item else { return self.mention(name, span) };
        // In `\alpha_{k}` the stem is not written as it is read.
        let written = self.text.get(span.range()).unwrap_or_default();
        let length =
            if written.starts_with(stem) { stem.len() } else { written.find('_').unwrap_or(0) };
        if self.list.is_some() || !self.is_point(stem) {
            self.mention(stem, (span.start()..span.start() + length).into());
        }
        self.mention(&spelling::upright(index), (span.start() + length..span.end()).into());
    }

    /// Whether some coordinate is `stem` with a subscript.
    fn is_stem(&self, stem: &str) -> bool {
        let names = self.coordinates.iter().map(|&index| &self.mentions[index].name);
        names.flat_map(|name| spelling::subscripts(name)).any(|(known, _)| known == stem)
    }

    /// Adds a use under the name of its declaration, however it is spelt here.
    fn mention(&mut self, name: &str, span: Span) {
        let binding = self.binding(name);
        let declared = binding.map(|index| self.mentions[index].name.clone());
        let mention = self.add(Kind::Value, name, span);
        mention.binding = binding;
        if let Some(declared) = declared {
            mention.name = declared;
        }
    }

    fn place(&mut self, template: &Template, letters: Option<&[Expression; 2]>) -> &mut Mention {
        self.expressions(letters.into_iter().flatten());
        let mut name = String::new();
        for part in &template.parts {
            match part {
                Part::Text(text) => name.push_str(text),
                Part::Value(value) => {
                    name.push(HOLE);
                    self.expression(value);
                }
            }
        }
        let mention = self.add(Kind::Place, &name, template.span);
        mention.letters = letters.and_then(|[i, j]| match (&i.kind, &j.kind) {
            (&ExpressionKind::Integer(i), &ExpressionKind::Integer(j)) => Some([i, j]),
            _ => None,
        });
        mention
    }

    fn add(&mut self, kind: Kind, name: &str, span: Span) -> &mut Mention {
        // The span of k in `x_{k}` starts at the `_`, and the span of a TOML key has its quotes.
        let written = self.text.get(span.range()).unwrap_or_default();
        let inner =
            written.rfind(name).filter(|_| kind != Kind::Place && !written.starts_with('\\'));
        let span =
            inner.map_or(span, |at| (span.start() + at..span.start() + at + name.len()).into());
        let name = composed(name).into_owned();
        self.mentions.push_mut(Mention {
            kind,
            span,
            name,
            scope: None,
            binding: None,
            letters: None,
        })
    }
}
