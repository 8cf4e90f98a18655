//! A spec as it is written, the same for both syntaxes.

use crate::base::number::Rational;
use crate::base::source::Span;

#[derive(Debug, Default)]
pub(crate) struct Document {
    pub(crate) statements: Vec<Statement>,
    /// From `#` to the end of the line, in order.
    pub(crate) comments: Vec<Span>,
}

#[derive(Debug)]
pub(crate) struct Statement {
    pub(crate) span: Span,
    pub(crate) kind: StatementKind,
}

#[derive(Debug)]
pub(crate) enum StatementKind {
    Format(Expression),
    Name(String),
    Param(Name, Expression),
    Dimension(Expression),
    /// Names, or one name with a range as in `x[1..n]`.
    Coordinates {
        names: Expression,
        chart: bool,
    },
    Let(Name, Expression),
    /// `check d in 2..6`.
    Sweep(Box<Binder>),
    Rauzy {
        permutation: Expression,
        labelled: bool,
        reduced: bool,
        left: bool,
    },
    Labelled,
    Domain(Expression),
    Absorbing(Expression),
    Partial,
    Signed,
    Node(Box<Node>),
    Fork(Box<Fork>),
    Case {
        when: Option<Box<Expression>>,
        /// The new coordinates, or else an [`ExpressionKind::Matrix`].
        step: Expression,
        next: Option<Box<Template>>,
    },
    State {
        name: Template,
        body: Vec<Statement>,
    },
    For {
        binders: Vec<Binder>,
        body: Vec<Statement>,
    },
    Expect(Box<Expect>),
    /// Text whose error has been reported. What it may have declared is not missed again.
    Broken,
}

#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub(crate) span: Span,
    pub(crate) text: String,
}

/// `k in 1..d`, maybe with `if condition`.
#[derive(Debug)]
pub(crate) struct Binder {
    pub(crate) name: Name,
    /// The j and k of `for (i, j, k) in …`, whose i is `name`.
    pub(crate) others: Vec<Name>,
    pub(crate) values: Expression,
    pub(crate) guard: Option<Expression>,
}

#[derive(Debug)]
pub(crate) struct Node {
    /// Where a diagnostic about the whole node points.
    pub(crate) head: Span,
    pub(crate) letters: [Expression; 2],
    pub(crate) omega: Template,
    pub(crate) followers: [Follower; 2],
}

/// A node of a simplicial system: each letter with where to go if it is the smallest.
#[derive(Debug)]
pub(crate) struct Fork {
    pub(crate) head: Span,
    pub(crate) omega: Template,
    /// At least two.
    pub(crate) arrows: Vec<(Expression, Follower)>,
}

#[derive(Debug)]
pub(crate) struct Follower {
    pub(crate) span: Span,
    /// Its letters, if it is written as a full label.
    pub(crate) letters: Option<Box<[Expression; 2]>>,
    pub(crate) omega: Template,
    pub(crate) relabel: Option<Box<Expression>>,
}

/// An ω, with `{…}` for integer expressions.
#[derive(Debug)]
pub(crate) struct Template {
    pub(crate) span: Span,
    pub(crate) parts: Vec<Part>,
}

#[derive(Debug)]
pub(crate) enum Part {
    Text(String),
    Value(Expression),
}

/// `expect subject value within tolerance if guard`.
#[derive(Debug)]
pub(crate) struct Expect {
    pub(crate) subject: Name,
    pub(crate) value: Expected,
    pub(crate) tolerance: Option<Expression>,
    pub(crate) guard: Option<Expression>,
}

#[derive(Debug)]
pub(crate) enum Expected {
    Expression(Expression),
    /// A density, which is parsed when it is tested, or the code of a warning.
    Formula(Name),
}

#[derive(Debug)]
pub(crate) struct Expression {
    pub(crate) span: Span,
    pub(crate) kind: ExpressionKind,
}

#[derive(Debug)]
pub(crate) enum ExpressionKind {
    Integer(i64),
    /// Any other number, with its spelling.
    Decimal(Box<(Rational, String)>),
    Name(String),
    /// Items in parentheses. One item alone is just that item.
    Tuple(Vec<Expression>),
    /// Items without parentheses.
    Items(Vec<Expression>),
    /// Its rows, each a list.
    Matrix(Vec<Expression>),
    /// The two rows of a permutation, as in `a b c / c b a`.
    Rows(String),
    Call(Box<Name>, Vec<Expression>),
    Index(Box<Expression>, Box<Expression>),
    /// `x_{k+1}`. A subscript that is one number or one word is a part of a [`Self::Name`].
    Subscript(Box<Expression>, Box<Expression>),
    /// `\{t\}`: the fractional part of t if it has one, and otherwise t.
    Braces(Box<Expression>),
    /// `{t}` outside LaTeX: t, but refused where the fractional part could be meant.
    Group(Box<Expression>),
    Membership(Box<Membership>),
    Negate(Box<Expression>),
    Not(Box<Expression>),
    /// Operators of one precedence. Flat, so that a long sum is not a deep tree.
    Chain(Box<Expression>, Vec<(Operator, Expression)>),
    Comprehension(Box<Expression>, Vec<Binder>),
    /// Stands for text whose error has been reported.
    Broken,
}

/// `x in [0, 1)`, `(x, y) in [0, 1]^2` or `(x, y) in [0, 1] * [0, 2]`.
#[derive(Debug)]
pub(crate) struct Membership {
    pub(crate) element: Expression,
    /// The factors of the product.
    pub(crate) intervals: Vec<Interval>,
    /// The exponent of a single interval.
    pub(crate) power: Option<Expression>,
}

#[derive(Debug)]
pub(crate) struct Interval {
    pub(crate) ends: [Expression; 2],
    /// Whether each end belongs to it.
    pub(crate) closed: [bool; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Or,
    And,
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
    To,
    Plus,
    Minus,
    Times,
    Over,
    Modulo,
    Power,
}

/// From the loosest to the tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Precedence {
    Or,
    And,
    Comparison,
    Range,
    Sum,
    Product,
    Power,
}

impl Operator {
    /// The comparison that says the same with its sides exchanged.
    pub(crate) fn reversed(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Greater => Self::Less,
            other => other,
        }
    }

    pub(crate) fn precedence(self) -> Precedence {
        match self {
            Self::Or => Precedence::Or,
            Self::And => Precedence::And,
            Self::Less
            | Self::AtMost
            | Self::Equal
            | Self::Unequal
            | Self::AtLeast
            | Self::Greater => Precedence::Comparison,
            Self::To => Precedence::Range,
            Self::Plus | Self::Minus => Precedence::Sum,
            Self::Times | Self::Over | Self::Modulo => Precedence::Product,
            Self::Power => Precedence::Power,
        }
    }
}

impl StatementKind {
    /// The statements in its braces.
    pub(crate) fn body(&self) -> Option<&[Statement]> {
        match self {
            Self::For { body, .. } | Self::State { body, .. } => Some(body),
            _ => None,
        }
    }

    /// Whether it is a part of the algorithm, of which `for` can make many.
    pub(crate) fn is_part(&self) -> bool {
        matches!(self, Self::Node(_) | Self::Fork(_) | Self::Case { .. } | Self::State { .. })
    }
}

impl Document {
    /// Stands for all of a text whose error has been reported.
    pub(crate) fn broken(text: &str) -> Self {
        let whole = Statement { span: (0..text.len()).into(), kind: StatementKind::Broken };
        Self { statements: vec![whole], comments: Vec::new() }
    }
}

impl Expression {
    /// The name that it gives to a coordinate. That of `x[0]` is `x_0`.
    pub(crate) fn declared_name(&self) -> Option<String> {
        use ExpressionKind::{Index, Integer, Name, Subscript};
        match &self.kind {
            Name(name) => Some(name.clone()),
            Index(stem, index) | Subscript(stem, index) if let Integer(k) = index.kind => {
                Some(format!("{}_{k}", stem.enclosed_name()?))
            }
            _ => None,
        }
    }

    /// The name that it is, maybe in brackets: converters write `{x}_{1}` for `x_1`.
    pub(crate) fn enclosed_name(&self) -> Option<&str> {
        match &self.kind {
            ExpressionKind::Name(name) => Some(name),
            ExpressionKind::Group(inner) => inner.enclosed_name(),
            ExpressionKind::Tuple(items) if items.len() == 1 => items[0].enclosed_name(),
            _ => None,
        }
    }

    pub(crate) fn broken(span: Span) -> Self {
        Self { span, kind: ExpressionKind::Broken }
    }
}

impl Template {
    pub(crate) fn literal(span: Span, text: &str) -> Self {
        Self { span, parts: vec![Part::Text(text.to_owned())] }
    }

    pub(crate) fn broken(span: Span) -> Self {
        Self { span, parts: vec![Part::Value(Expression::broken(span))] }
    }
}
