//! The DSL: statements and the blocks of `for`.

use itertools::Itertools;
use pest::iterators::Pair;

use super::expression::{Parsed, next, parts};
use super::fragment::Fragment;
use super::grammar::{self, Rule};
use super::scan::{self, Token};
use super::split::{Chunk, split};
use super::tree::{
    Document, Expect, Expected, Expression, ExpressionKind, Follower, Fork, Name, Node, Statement,
    StatementKind as Kind, Template,
};
use super::{escapes, room};
use crate::base::limits;
use crate::base::source::{Span, Syntax};
use crate::language::diagnostic::{Code, Draft, Log};

pub(super) fn parse(text: &str, log: &mut Log) -> Document {
    if text.len() > room::PIECE {
        let marks = text.bytes().filter(|byte| b";{}\n".contains(byte)).count();
        if log.keep(room::ensure(2 * marks * size_of::<Chunk>())).is_none() {
            return Document::broken("");
        }
    }
    if text.contains('\\') {
        for (range, _) in scan::tokens(text, false).filter(|(_, token)| *token == Token::String) {
            escapes::warn(&text[range.clone()], range.start, Syntax::Dsl, true, log);
        }
    }
    let (chunks, comments) = split(text);
    let mut asked_at = 0;
    let mut chunks = chunks.into_iter().peekable();
    let mut statements: Vec<Statement> = Vec::new();
    // For each open block: its header, its brace, and the statements before it.
    let mut blocks: Vec<(Statement, Span, Vec<Statement>)> = Vec::new();
    while let Some(chunk) = chunks.next() {
        if log.is_flooded() {
            return Document::broken("");
        }
        let (header, brace) = match chunk {
            Chunk::Statement(range) => {
                if range.end - asked_at > room::PIECE {
                    asked_at = range.end;
                    if log.keep(room::ensure_for(statements.len())).is_none() {
                        return Document::broken("");
                    }
                }
                let fragment = Fragment::new(&text[range.clone()], range.start);
                let kind = fragment.respelt().and_then(|plain| plain.statement());
                let kind = log.keep(kind).unwrap_or(Kind::Broken);
                let statement = Statement { span: range.into(), kind };
                let heads =
                    matches!(statement.kind, Kind::For { .. } | Kind::State { .. } | Kind::Broken);
                if let Some(Chunk::Open(at)) =
                    chunks.next_if(|next| heads && matches!(next, Chunk::Open(_)))
                {
                    (statement, at)
                } else {
                    statements.push(without_block(statement, log));
                    continue;
                }
            }
            Chunk::Open(at) => {
                let span = Span::from(at..at + 1);
                let draft =
                    Draft::error(Code::Syntax, "only `for` and `state` open a block").at(span);
                log.push(draft.help("an ω with `{…}` in it needs quotes, as in \"n{k}\""));
                (Statement { span, kind: Kind::Broken }, at)
            }
            Chunk::Close(at) => {
                match blocks.pop() {
                    Some((header, _, before)) => close(header, before, &mut statements, at + 1),
                    None => log.push(
                        Draft::error(Code::Syntax, "this `}` closes nothing")
                            .at((at..at + 1).into()),
                    ),
                }
                continue;
            }
        };
        let brace = Span::from(brace..brace + 1);
        if blocks.len() == limits::NESTING {
            log.push(grammar::too_deep(brace));
            return Document::broken(text);
        }
        blocks.push((header, brace, std::mem::take(&mut statements)));
    }
    while let Some((header, brace, before)) = blocks.pop() {
        log.push(Draft::error(Code::Syntax, "this `{` is never closed").at(brace));
        close(Statement { kind: Kind::Broken, ..header }, before, &mut statements, text.len());
    }
    Document { statements, comments }
}

fn without_block(statement: Statement, log: &mut Log) -> Statement {
    let word = match statement.kind {
        Kind::For { .. } => "for",
        Kind::State { .. } => "state",
        _ => return statement,
    };
    let message = format!("`{word}` needs a block in `{{` and `}}`");
    log.push(Draft::error(Code::Syntax, message).at(statement.span));
    Statement { kind: Kind::Broken, ..statement }
}

/// Makes `statements` the body of `header`, and goes on after the statements `before` it.
fn close(
    mut header: Statement,
    before: Vec<Statement>,
    statements: &mut Vec<Statement>,
    end: usize,
) {
    let inner = std::mem::replace(statements, before);
    if let Kind::For { body, .. } | Kind::State { body, .. } = &mut header.kind {
        *body = inner;
    }
    header.span = (header.span.start()..end).into();
    statements.push(header);
}

impl Fragment<'_> {
    fn statement(&self) -> Parsed<Kind> {
        let pair = next(&mut grammar::parse(Rule::statement, self)?);
        let rule = pair.as_rule();
        let mut parts = parts(pair).peekable();
        if rule == Rule::repeat {
            let binders = parts.map(|binder| self.binder(binder)).collect::<Parsed<_>>()?;
            return Ok(Kind::For { binders, body: Vec::new() });
        }
        let keyword = next(&mut parts);
        Ok(match keyword.as_rule() {
            Rule::kw_format => Kind::Format(self.expression(next(&mut parts))?),
            Rule::kw_algorithm => Kind::Name(self.string(&next(&mut parts))?.text),
            Rule::kw_dimension => Kind::Dimension(self.expression(next(&mut parts))?),
            Rule::kw_param => {
                Kind::Param(self.name(&next(&mut parts)), self.expression(next(&mut parts))?)
            }
            Rule::kw_check => Kind::Sweep(Box::new(self.binder(next(&mut parts))?)),
            Rule::kw_domain => Kind::Domain(self.expression(next(&mut parts))?),
            Rule::kw_absorbing => Kind::Absorbing(self.expression(next(&mut parts))?),
            Rule::kw_partial => Kind::Partial,
            Rule::kw_signed => Kind::Signed,
            Rule::kw_let => {
                Kind::Let(self.name(&next(&mut parts)), self.expression(next(&mut parts))?)
            }
            Rule::kw_state => {
                Kind::State { name: self.omega(&next(&mut parts))?, body: Vec::new() }
            }
            word @ (Rule::kw_coordinates | Rule::kw_chart) => Kind::Coordinates {
                names: self.expression(next(&mut parts))?,
                chart: word == Rule::kw_chart,
            },
            Rule::kw_node if rule == Rule::fork => {
                let omega = self.omega(&next(&mut parts))?;
                let arrow =
                    |(letter, follower)| Ok((self.expression(letter)?, self.follower(follower)?));
                let arrows = parts.tuples().map(arrow).collect::<Parsed<_>>()?;
                Kind::Fork(Box::new(Fork {
                    head: self.place(&keyword).join(omega.span),
                    omega,
                    arrows,
                }))
            }
            Rule::kw_labelled if rule == Rule::flag => Kind::Labelled,
            Rule::kw_node => Kind::Node(Box::new(self.node(self.place(&keyword), parts)?)),
            Rule::kw_expect => Kind::Expect(Box::new(self.expect(parts)?)),
            Rule::kw_rauzy | Rule::kw_labelled => {
                let mut words: Vec<_> = parts.chain([keyword]).collect();
                let has = |rule| words.iter().any(|word| word.as_rule() == rule);
                let [labelled, reduced, left] =
                    [Rule::kw_labelled, Rule::kw_reduced, Rule::kw_left].map(has);
                if labelled && reduced {
                    return Err(Draft::error(
                        Code::Syntax,
                        "a class is labelled or reduced, not both",
                    )
                    .at(self.whole()));
                }
                words.retain(|word| {
                    matches!(word.as_rule(), Rule::spaced | Rule::tuple | Rule::string)
                });
                let written = next(&mut words.into_iter());
                let permutation = match written.as_rule() {
                    Rule::string => Expression {
                        span: self.place(&written),
                        kind: ExpressionKind::Rows(self.string(&written)?.text),
                    },
                    _ => self.expression(written)?,
                };
                Kind::Rauzy { permutation, labelled, reduced, left }
            }
            keyword => {
                let words = [Rule::kw_step, Rule::kw_matrix];
                let mut parts = parts.filter(|part| !words.contains(&part.as_rule()));
                let when = (keyword == Rule::kw_when)
                    .then(|| self.expression(next(&mut parts)))
                    .transpose()?;
                let step = self.expression(next(&mut parts))?;
                let next = parts.next().map(|state| self.omega(&state)).transpose()?;
                Kind::Case { when: when.map(Box::new), step, next: next.map(Box::new) }
            }
        })
    }

    fn node<'a>(
        &self,
        keyword: Span,
        mut parts: impl Iterator<Item = Pair<'a, Rule>>,
    ) -> Parsed<Node> {
        let label = next(&mut parts);
        let head = keyword.join(self.place(&label));
        let (letters, omega) = self.label(label)?;
        let followers = [self.follower(next(&mut parts))?, self.follower(next(&mut parts))?];
        Ok(Node { head, letters, omega, followers })
    }

    fn label(&self, pair: Pair<'_, Rule>) -> Parsed<([Expression; 2], Template)> {
        let mut parts = parts(pair);
        let letters = [self.expression(next(&mut parts))?, self.expression(next(&mut parts))?];
        Ok((letters, self.omega(&next(&mut parts))?))
    }

    fn follower(&self, pair: Pair<'_, Rule>) -> Parsed<Follower> {
        let mut parts = parts(pair);
        let target = next(&mut parts);
        let span = self.place(&target);
        let (letters, omega) = match target.as_rule() {
            Rule::label => {
                self.label(target).map(|(letters, omega)| (Some(Box::new(letters)), omega))?
            }
            _ => (None, self.omega(&target)?),
        };
        let relabel = parts.nth(1).map(|order| self.expression(order)).transpose()?;
        Ok(Follower { span, letters, omega, relabel: relabel.map(Box::new) })
    }

    fn omega(&self, pair: &Pair<'_, Rule>) -> Parsed<Template> {
        let span = self.place(pair);
        match pair.as_rule() {
            Rule::string => Fragment::unquote(pair.as_str(), span.start())?.template(span),
            // `n_{k}` has been respelt as `n_k`, but may have been meant as "n_{k}".
            _ if pair.as_str().match_indices('_').any(|(at, _)| {
                let at = pair.as_span().start() + at;
                self.span(at..at + 1).range().len() > 1
            }) =>
            {
                let draft =
                    Draft::error(Code::Syntax, "these braces could be LaTeX, or an expression");
                Err(draft.at(span).help("leave them out, or use quotes, as in \"n_{k}\""))
            }
            _ => Ok(Template::literal(span, pair.as_str())),
        }
    }

    /// A bare word, or the contents of a string.
    fn string(&self, pair: &Pair<'_, Rule>) -> Parsed<Name> {
        if pair.as_rule() != Rule::string {
            return Ok(self.name(pair));
        }
        let contents = Fragment::unquote(pair.as_str(), self.place(pair).start())?;
        Ok(Name { span: contents.whole(), text: contents.text.into_owned() })
    }

    fn expect<'a>(&self, parts: impl Iterator<Item = Pair<'a, Rule>>) -> Parsed<Expect> {
        let mut parts = parts.peekable();
        let subject = self.name(&next(&mut parts));
        let value = match next(&mut parts) {
            value if value.as_rule() != Rule::string => {
                Expected::Expression(self.expression(value)?)
            }
            value => {
                Fragment::unquote(value.as_str(), self.place(&value).start())?.expected(&subject)?
            }
        };
        let mut optional =
            |rule| parts.next_if(|part| part.as_rule() == rule).map(|part| self.expression(part));
        let tolerance = optional(Rule::tolerance).transpose()?;
        Ok(Expect { subject, value, tolerance, guard: optional(Rule::guard).transpose()? })
    }
}
