//! From the grammar's pairs to expressions.

use std::sync::LazyLock;

use itertools::Itertools;
use pest::iterators::Pair;
use pest::pratt_parser::{Assoc, Op, PrattParser};
use unicode_normalization::UnicodeNormalization;

use super::adjacent;
use super::fragment::Fragment;
use super::grammar::{self, Rule};
use super::tree::{
    Binder, Expected, Expression, ExpressionKind as Kind, Interval, Membership, Name, Operator,
    Part, Precedence, Template,
};
use crate::base::limits;
use crate::base::notation::{SUBSCRIPTS, SUPERSCRIPTS};
use crate::base::number::bits;
use crate::base::source::Span;
use crate::language::decimals;
use crate::language::diagnostic::{Code, Draft};

pub(super) type Parsed<T> = Result<T, Draft>;

static PRECEDENCE: LazyLock<PrattParser<Rule>> = LazyLock::new(|| {
    let left = |rules: &[Rule]| {
        let operators = rules.iter().map(|&rule| Op::infix(rule, Assoc::Left));
        operators.reduce(|a, b| a | b).expect("a level has an operator")
    };
    PrattParser::new()
        .op(left(&[Rule::kw_or]))
        .op(left(&[Rule::kw_and]))
        .op(Op::prefix(Rule::kw_not))
        .op(Op::postfix(Rule::membership))
        .op(left(&[
            Rule::less,
            Rule::at_most,
            Rule::equal,
            Rule::unequal,
            Rule::at_least,
            Rule::greater,
        ]))
        .op(left(&[Rule::to]))
        .op(left(&[Rule::plus, Rule::minus]))
        .op(left(&[Rule::times, Rule::beside, Rule::before_bar, Rule::over, Rule::modulo]))
        .op(Op::prefix(Rule::negative) | Op::prefix(Rule::positive))
        .op(Op::infix(Rule::power, Assoc::Right))
        .op(Op::postfix(Rule::superscript))
        .op(Op::prefix(Rule::radical))
        .op(Op::postfix(Rule::index))
});

/// The parts of `pair` that carry meaning, without its punctuation.
pub(super) fn parts<'a>(pair: Pair<'a, Rule>) -> impl Iterator<Item = Pair<'a, Rule>> {
    use Rule::*;
    let marks = [
        EOI,
        arrow,
        assign,
        comma,
        open,
        close,
        close_bar,
        close_braces,
        close_ceiling,
        close_group,
        close_floor,
        close_index,
    ];
    let is_mark =
        move |rule| marks.contains(&rule) || [kw_for, kw_if, kw_in, kw_within].contains(&rule);
    pair.into_inner().filter(move |part| !is_mark(part.as_rule()))
}

/// The next part, which the grammar guarantees.
pub(super) fn next<'a>(parts: &mut impl Iterator<Item = Pair<'a, Rule>>) -> Pair<'a, Rule> {
    parts.next().expect("the grammar has this part")
}

/// A spec's numbers are bounded, and a formula's are as long as they are written.
pub(super) fn number(text: &str, span: Span, bounded: bool) -> Parsed<Expression> {
    /// Specs have always been free to write a number this short, whatever its bits.
    const SHORT: (usize, usize) = (1000, 4);
    if let Ok(value) = text.parse() {
        return Ok(Expression { span, kind: Kind::Integer(value) });
    }
    let text = text.replace(['_', ' '], "").replace("*^", "e");
    let exponent = text.split_once(['e', 'E']).map_or(0, |(_, exponent)| exponent.len());
    let is_free = !bounded || text.len() <= SHORT.0 && exponent <= SHORT.1;
    // A long number is refused before the cost of reading it grows.
    let is_cheap = text.len() <= limits::CONSTANT_BITS && exponent <= SHORT.1 + 1;
    let value = (is_free || is_cheap).then(|| decimals::value(&text)).flatten();
    let value = value
        .filter(|value| is_free || bits(value) <= limits::CONSTANT_BITS)
        .ok_or_else(|| Draft::error(Code::TooLarge, "this number is too large").at(span))?;
    Ok(Expression { span, kind: Kind::Decimal(Box::new((value, text))) })
}

/// `½` as `(1 / 2)`, and the mixed number `1½` as `(1 + 1 / 2)`.
fn fraction(text: &str, span: Span) -> Parsed<Expression> {
    let (whole, part) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(0));
    let part: String = part.nfkc().collect();
    let (above, below) = part.split_once(['⁄', '/']).expect("the grammar has a slash here");
    let number = |digits| number(digits, span, true);
    let join = |left, operator, right| Expression {
        span,
        kind: Kind::Chain(Box::new(left), vec![(operator, right)]),
    };
    let mut value = join(number(above)?, Operator::Over, number(below)?);
    if !whole.is_empty() {
        value = join(number(whole)?, Operator::Plus, value);
    }
    Ok(Expression { span, kind: Kind::Tuple(vec![value]) })
}

impl Fragment<'_> {
    /// Where `pair` stands, without the white space that an optional part lets it take in.
    pub(super) fn place(&self, pair: &Pair<'_, Rule>) -> Span {
        let text = pair.as_str();
        let tokens = super::scan::tokens(text, false).filter(|(_, token)| match token {
            super::scan::Token::Other(c) => !super::scan::is_blank(*c),
            token => *token == super::scan::Token::String,
        });
        let length = if text.contains('#') {
            tokens.last().map_or(0, |(range, _)| range.end)
        } else {
            text.trim_end_matches(super::scan::is_blank).len()
        };
        let start = pair.as_span().start();
        self.span(start..start + length)
    }

    /// The whole fragment as a list of items, or as letters with spaces between them.
    pub(super) fn parse_as(&self, entry: Rule) -> Parsed<Expression> {
        let plain = self.respelt()?;
        plain.expression(next(&mut grammar::parse(entry, &plain)?))
    }

    pub(super) fn name(&self, pair: &Pair<'_, Rule>) -> Name {
        Name { span: self.place(pair), text: pair.as_str().to_owned() }
    }

    pub(super) fn binder(&self, pair: Pair<'_, Rule>) -> Parsed<Binder> {
        let mut parts = parts(pair);
        let mut names = match next(&mut parts) {
            pattern if pattern.as_rule() == Rule::pattern => {
                self::parts(pattern).map(|name| self.name(&name)).collect()
            }
            name => vec![self.name(&name)],
        };
        let values = match self.expression(next(&mut parts))? {
            // After `in`, braces are those of a set.
            Expression { span, kind: Kind::Braces(only) | Kind::Group(only) } => {
                Expression { span, kind: Kind::Tuple(vec![*only]) }
            }
            values => values,
        };
        Ok(Binder {
            name: names.remove(0),
            others: names,
            values,
            guard: parts.next().map(|guard| self.expression(guard)).transpose()?,
        })
    }

    pub(super) fn expression(&self, pair: Pair<'_, Rule>) -> Parsed<Expression> {
        let span = self.place(&pair);
        let kind = match pair.as_rule() {
            Rule::expression | Rule::in_bars | Rule::plain => return self.operators(pair),
            Rule::guard | Rule::tolerance | Rule::index => {
                return self.expression(next(&mut parts(pair)));
            }
            Rule::number | Rule::integer => return number(pair.as_str(), span, !self.is_formula),
            Rule::subscript | Rule::superscript => {
                let digit = |c| {
                    [SUBSCRIPTS, SUPERSCRIPTS]
                        .iter()
                        .find_map(|row| row.iter().position(|&small| small == c))
                };
                let size = number(&pair.as_str().chars().filter_map(digit).join(""), span, true)?;
                if !pair.as_str().starts_with('⁻') {
                    return Ok(size);
                }
                Kind::Negate(Box::new(size))
            }
            Rule::fraction => return fraction(pair.as_str(), span),
            rule @ (Rule::braces | Rule::group) => {
                match <[Expression; 1]>::try_from(self.arguments(pair)?) {
                    Ok([list @ Expression { kind: Kind::Comprehension(..), .. }]) => {
                        Kind::Tuple(vec![list])
                    }
                    Ok([only]) if rule == Rule::braces => Kind::Braces(Box::new(only)),
                    Ok([only]) => Kind::Group(Box::new(only)),
                    Err(items) => Kind::Tuple(items),
                }
            }
            Rule::every => {
                let x = Expression { span, kind: Kind::Name("x".into()) };
                Kind::Call(Box::new(self.name(&next(&mut parts(pair)))), vec![x])
            }
            Rule::name => Kind::Name(pair.as_str().to_owned()),
            Rule::spaced | Rule::spaced_bare => Kind::Tuple(self.each(pair)?),
            Rule::tuple | Rule::row => Kind::Tuple(self.arguments(pair)?),
            Rule::matrix => Kind::Matrix(self.each(pair)?),
            rule @ (Rule::floor | Rule::ceiling | Rule::bars) => {
                let text = match rule {
                    Rule::floor => "floor",
                    Rule::ceiling => "ceil",
                    _ => "abs",
                }
                .into();
                Kind::Call(Box::new(Name { span, text }), self.each(pair)?)
            }
            Rule::call => {
                let mut parts = parts(pair);
                Kind::Call(
                    Box::new(self.name(&next(&mut parts))),
                    self.arguments(next(&mut parts))?,
                )
            }
            Rule::item => {
                let mut parts = parts(pair);
                let body = self.expression(next(&mut parts))?;
                let binders =
                    parts.map(|binder| self.binder(binder)).collect::<Parsed<Vec<_>>>()?;
                match binders.len() {
                    0 => return Ok(body),
                    1..=limits::NESTING => Kind::Comprehension(Box::new(body), binders),
                    _ => return Err(grammar::too_deep(span)),
                }
            }
            _ => match <[Expression; 1]>::try_from(self.each(pair)?) {
                Ok([only]) => return Ok(only),
                Err(items) => Kind::Items(items),
            },
        };
        Ok(Expression { span, kind })
    }

    fn each(&self, pair: Pair<'_, Rule>) -> Parsed<Vec<Expression>> {
        let mut items: Vec<_> =
            parts(pair).map(|part| self.expression(part)).collect::<Parsed<_>>()?;
        items.shrink_to_fit();
        Ok(items)
    }

    fn arguments(&self, tuple: Pair<'_, Rule>) -> Parsed<Vec<Expression>> {
        parts(tuple).next().map_or(Ok(Vec::new()), |items| self.each(items))
    }

    fn operators(&self, pair: Pair<'_, Rule>) -> Parsed<Expression> {
        let (span, mut pairs) = (self.place(&pair), pair.into_inner());
        if pairs.len() == 1 {
            return self.expression(next(&mut pairs));
        }
        // Signs, powers and indices deepen the tree without a bracket to count.
        let (mut run, mut negations) = (0, 0);
        for part in pairs.clone() {
            use Rule::{index, negative, positive, power, radical, superscript};
            match part.as_rule() {
                negative | positive | radical | power | superscript | index => run += 1,
                Rule::kw_not | Rule::membership => negations += 1,
                Rule::kw_and | Rule::kw_or => (run, negations) = (0, 0),
                Rule::number | Rule::name | Rule::tuple | Rule::call => {}
                _ => run = 0,
            }
            if run > 12 || negations > 8 {
                let message = "too many signs, powers or indices in a row";
                return Err(Draft::error(Code::TooLarge, message).at(span));
            }
        }
        adjacent::check_marks(self, pairs.clone())?;
        PRECEDENCE
            .map_primary(|primary| self.expression(primary))
            .map_prefix(|sign, operand| {
                let operand = operand?;
                let span = self.place(&sign).join(operand.span);
                Ok(match sign.as_rule() {
                    Rule::negative => Expression { span, kind: Kind::Negate(Box::new(operand)) },
                    Rule::kw_not => Expression { span, kind: Kind::Not(Box::new(operand)) },
                    Rule::radical => {
                        let root = |name: &str, operand| {
                            let name = Box::new(Name { span, text: name.into() });
                            Expression { span, kind: Kind::Call(name, vec![operand]) }
                        };
                        match sign.as_str() {
                            "√" => root("sqrt", operand),
                            "∛" => root("cbrt", operand),
                            _ => root("sqrt", root("sqrt", operand)),
                        }
                    }
                    _ => operand,
                })
            })
            .map_postfix(|list, index| {
                let list = list?;
                if index.as_rule() == Rule::superscript {
                    return self.chain(list, Rule::power, self.expression(index)?);
                }
                let span = list.span.join(self.place(&index));
                if index.as_rule() == Rule::membership {
                    return self.membership(list, index, span);
                }
                let kind =
                    if index.as_str().starts_with('[') { Kind::Index } else { Kind::Subscript };
                Ok(Expression {
                    span,
                    kind: kind(Box::new(list), Box::new(self.expression(index)?)),
                })
            })
            .map_infix(|left, operator, right| self.chain(left?, operator.as_rule(), right?))
            .parse(pairs)
    }

    fn membership(
        &self,
        element: Expression,
        pair: Pair<'_, Rule>,
        span: Span,
    ) -> Parsed<Expression> {
        let mut membership = Membership { element, intervals: Vec::new(), power: None };
        let mut is_negated = false;
        for part in parts(pair) {
            match part.as_rule() {
                Rule::not_in => is_negated = true,
                Rule::times | Rule::power => {}
                Rule::interval => membership.intervals.push(self.interval(part)?),
                _ => membership.power = Some(self.expression(part)?),
            }
        }
        let holds = Expression { span, kind: Kind::Membership(Box::new(membership)) };
        Ok(if is_negated { Expression { span, kind: Kind::Not(Box::new(holds)) } } else { holds })
    }

    fn interval(&self, pair: Pair<'_, Rule>) -> Parsed<Interval> {
        let (left, low, high, right) =
            parts(pair).collect_tuple().expect("the grammar has four parts");
        if left.as_str() == ")" || right.as_str() == "(" {
            let draft =
                Draft::error(Code::Syntax, "a bracket of this interval faces the wrong way");
            return Err(draft.at(self.place(&left).join(self.place(&right))));
        }
        Ok(Interval {
            ends: [self.expression(low)?, self.expression(high)?],
            closed: [left.as_str() == "[", right.as_str() == "]"],
        })
    }

    /// The fragment as an ω: `{…}` is an expression, and a doubled brace is a brace.
    pub(super) fn template(&self, span: Span) -> Parsed<Template> {
        let (mut parts, mut literal, mut at) = (Vec::with_capacity(1), String::new(), 0);
        while let Some(offset) = self.text[at..].find(['{', '}']) {
            let brace = at + offset;
            literal.push_str(&self.text[at..brace]);
            let rest = &self.text[brace..];
            if rest.starts_with("{{") || rest.starts_with("}}") {
                literal.push_str(&rest[..1]);
                at = brace + 2;
                continue;
            }
            let length = rest.find('}').filter(|&length| length > 0).ok_or_else(|| {
                Draft::error(Code::Syntax, "this brace has no partner")
                    .at(self.span(brace..brace + 1))
                    .help("`{…}` in an ω is an integer expression; write `{{` or `}}` for the brace itself")
            })?;
            if !literal.is_empty() {
                parts.push(Part::Text(std::mem::take(&mut literal)));
            }
            parts.push(Part::Value(
                self.slice(brace + 1..brace + length).parse_as(Rule::only_items)?,
            ));
            at = brace + length + 1;
        }
        literal.push_str(&self.text[at..]);
        if !literal.is_empty() {
            parts.push(Part::Text(literal));
        }
        Ok(Template { span, parts })
    }
}

impl Fragment<'_> {
    fn chain(&self, left: Expression, rule: Rule, right: Expression) -> Parsed<Expression> {
        let operator = match rule {
            Rule::kw_or => Operator::Or,
            Rule::kw_and => Operator::And,
            Rule::less => Operator::Less,
            Rule::at_most => Operator::AtMost,
            Rule::equal => Operator::Equal,
            Rule::unequal => Operator::Unequal,
            Rule::at_least => Operator::AtLeast,
            Rule::greater => Operator::Greater,
            Rule::to => Operator::To,
            Rule::plus => Operator::Plus,
            Rule::minus => Operator::Minus,
            Rule::over => Operator::Over,
            Rule::modulo => Operator::Modulo,
            Rule::power => Operator::Power,
            _ => Operator::Times,
        };
        if matches!(rule, Rule::beside | Rule::before_bar) {
            adjacent::check_product(&left, &right, self.is_formula)?;
        }
        let span = left.span.join(right.span);
        let kind = match left.kind {
            Kind::Chain(first, mut rest) if rest[0].0.precedence() == operator.precedence() => {
                if matches!(operator.precedence(), Precedence::Range | Precedence::Power) {
                    return Err(Draft::error(
                        Code::Syntax,
                        "this needs parentheses to be read one way",
                    )
                    .at(span));
                }
                rest.push((operator, right));
                Kind::Chain(first, rest)
            }
            _ => Kind::Chain(Box::new(left), vec![(operator, right)]),
        };
        Ok(Expression { span, kind })
    }
}

impl Fragment<'_> {
    /// The items of a start or of a claim.
    pub(super) fn formulas(&self) -> Parsed<Vec<Expression>> {
        let pairs = grammar::parse(Rule::formulas, self)?;
        let items = pairs.filter(|pair| matches!(pair.as_rule(), Rule::item | Rule::plain));
        items.map(|item| self.expression(item)).collect()
    }

    /// The contents of a string as what is expected of `subject`.
    pub(super) fn expected(&self, subject: &Name) -> Parsed<Expected> {
        Ok(match subject.text.as_str() {
            "density" | "warning" => {
                Expected::Formula(Name { span: self.whole(), text: self.text.to_string() })
            }
            _ => Expected::Expression(self.parse_as(Rule::only_items)?),
        })
    }
}
