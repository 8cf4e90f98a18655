//! Runs the grammar on a fragment, and puts its complaints in the user's terms.

use itertools::Itertools;
use pest::Parser;
use pest::error::{ErrorVariant, InputLocation};
use pest::iterators::Pairs;

use super::fragment::Fragment;
use super::room;
use crate::base::source::Span;
use crate::language::diagnostic::{Code, Draft};
use crate::{base::limits, base::spelling};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/spec.pest"]
struct Grammar;

/// The words that start a statement.
pub(super) const KEYWORDS: &[&str] = &[
    "format",
    "algorithm",
    "param",
    "dimension",
    "check",
    "node",
    "rauzy",
    "labelled",
    "labeled",
    "domain",
    "absorbing",
    "partial",
    "when",
    "otherwise",
    "step",
    "for",
    "expect",
];

/// The words that start one too, but may be names anywhere else, even at the start of a line.
pub(super) const SOFT_KEYWORDS: &[&str] =
    &["coordinates", "chart", "signed", "let", "matrix", "state"];

/// The words that start a statement, each in one spelling.
pub(crate) fn statement_words() -> impl Iterator<Item = &'static str> + Clone {
    KEYWORDS.iter().chain(SOFT_KEYWORDS).copied().filter(|&word| word != "labeled")
}

pub(super) const UNLABELLED: &str =
    "a Rauzy class is reduced, that is unlabelled, by default: leave this out";

pub(super) fn is_unlabelled(word: &str) -> bool {
    matches!(word, "unlabelled" | "unlabeled" | "nonlabelled" | "nonlabeled" | "reduced")
}

pub(super) fn parse<'a>(rule: Rule, fragment: &'a Fragment<'_>) -> Result<Pairs<'a, Rule>, Draft> {
    check_size(fragment)?;
    Grammar::parse(rule, &fragment.text).map_err(|error| {
        let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
        match error.variant {
            ErrorVariant::ParsingError { positives, .. } => {
                complaint(rule, fragment, at, &positives)
            }
            ErrorVariant::CustomError { .. } => too_deep(fragment.span(at..at)),
        }
    })
}

/// Whether `text` can stand as a name or an ω without quotes.
pub(crate) fn is_bare(text: &str) -> bool {
    Grammar::parse(Rule::bare, text).is_ok_and(|pairs| pairs.as_str() == text)
}

pub(crate) fn too_deep(span: Span) -> Draft {
    Draft::error(Code::TooLarge, format!("this is nested more than {} deep", limits::NESTING))
        .at(span)
}

/// The parser recurses on brackets and keeps all that it has read, so both are settled before it runs.
fn check_size(fragment: &Fragment<'_>) -> Result<(), Draft> {
    /// The most that the parser and the tree take for one character.
    const BYTES: usize = 400;
    if fragment.text.len() > room::PIECE / 16 {
        let signs = fragment.text.bytes().filter(|byte| !byte.is_ascii_whitespace());
        room::ensure(BYTES * signs.count()).map_err(|draft| draft.at(fragment.whole()))?;
    }
    // A bar may open or close, so each counts as if it opened.
    let (mut depth, mut bars) = (0usize, 0);
    for (range, token) in super::scan::tokens(&fragment.text, false) {
        match token {
            super::scan::Token::Other('(' | '[' | '{' | '⌊' | '⌈') => depth += 1,
            super::scan::Token::Other(')' | ']' | '}' | '⌋' | '⌉') => {
                depth = depth.saturating_sub(1)
            }
            super::scan::Token::Other('|' | '∣') => bars += 1,
            _ => {}
        }
        if depth + bars / 2 > limits::NESTING {
            return Err(too_deep(fragment.span(range)));
        }
    }
    Ok(())
}

fn complaint(entry: Rule, fragment: &Fragment<'_>, at: usize, expected: &[Rule]) -> Draft {
    let rest = &fragment.text[at..];
    let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
    let found = &rest[..rest.ceil_char_boundary(word.clamp(1, 40))];
    let span = fragment.span(at..at + found.len());
    let is_keyword = KEYWORDS.contains(&found) || SOFT_KEYWORDS.contains(&found);
    if entry == Rule::statement && at == 0 && word > 0 && !is_keyword {
        let draft =
            Draft::error(Code::UnknownKey, format!("no statement starts with `{found}`")).at(span);
        return match found {
            _ if is_unlabelled(found) => draft.help(UNLABELLED),
            _ if let Some(spec) = as_chart(&fragment.text) => draft.help(spec),
            "name" => draft.help("write `algorithm NAME`").meant(Some("algorithm")),
            _ => draft.misspelt(found, statement_words()),
        };
    }
    if rest.starts_with(['"', '“']) && expected.contains(&Rule::string) {
        return Draft::error(Code::Syntax, "this string is not closed").at(span);
    }
    let end = if entry == Rule::statement {
        "the end of the statement"
    } else {
        "the end of the expression"
    };
    let after_operand = expected.contains(&Rule::times);
    let wanted = expected
        .iter()
        .filter_map(|&rule| describe(rule, after_operand, end))
        .unique()
        .sorted_by_key(|&wanted| entry == Rule::formulas && wanted == end)
        .collect_vec();
    let wanted = match wanted.as_slice() {
        [] if at == 0 => "a statement".to_owned(),
        [] => "something else".to_owned(),
        [only] => (*only).to_owned(),
        [most @ .., last] => format!("{} or {last}", most.join(", ")),
    };
    let shown = if found.is_empty() { end.to_owned() } else { format!("`{found}`") };
    let draft = Draft::error(Code::Syntax, format!("expected {wanted}, found {shown}")).at(span);
    if is_unlabelled(found) && found != "reduced" {
        return draft.help(UNLABELLED);
    }
    match spelling::nearest(found, ["relabel", "step", "labelled", "within"])
        .filter(|near| *near != found)
    {
        Some(near) => draft.help(format!("did you mean `{near}`?")).meant(Some(near)),
        None if fragment.text.starts_with("node") && fragment.text.contains(':') => {
            draft.help("a node of a simplicial system reads `node a: 1 -> b, 2 -> c, 3 -> d`")
        }
        None if fragment.text.ends_with("step") => {
            draft.help("the new point follows `step`; the fractional part {t} is `frac(t)` or `\\{t\\}`")
        }
        None if expected.contains(&Rule::bracket) || expected.contains(&Rule::interval) => {
            draft.help("an interval is written as in `x in [0, 1)` or `0 <= x < 1`")
        }
        None if fragment.text[..at].ends_with('_') && found == "{" || rest.starts_with("_{") => {
            draft.help("a name takes one number or one word as a subscript; an ω with `{…}` in it needs quotes")
        }
        None if found == "if" && fragment.text.starts_with("step") => {
            draft.help("the condition comes first: `when … step …`")
        }
        None if fragment.text.starts_with("matrix") => {
            draft.help("a matrix is written by rows: `matrix [[1, 1], [0, 1]]`")
        }
        None if fragment.text.starts_with("node") => {
            draft.help("a node reads `node (i, j, ω) -> first, second`")
        }
        None if fragment.text.starts_with("algorithm") => {
            draft.help("a name that is not one word needs quotes")
        }
        None => draft,
    }
}

/// The spec that is meant by `T(x) = …` or `x ↦ …`.
fn as_chart(text: &str) -> Option<String> {
    let (head, step) = ["↦", ":=", "=", "->", "→"].iter().find_map(|sign| text.split_once(sign))?;
    let head = head.trim();
    let names = match head.split_once('(') {
        Some((_, names)) => names.strip_suffix(')')?,
        None => Some(head).filter(|_| !text.contains('='))?,
    };
    let names = names.split(',').map(str::trim).collect_vec();
    let domain = names.iter().map(|name| format!("0 <= {name} <= 1")).join(", ");
    let (list, step) = (names.join(", "), step.trim());
    let homogeneous = match names.len() {
        1 => String::new(),
        _ => format!(", or for a linear map of a cone, `coordinates {list}; step …`"),
    };
    let is_name =
        |name: &&str| Grammar::parse(Rule::name, name).is_ok_and(|all| all.as_str() == *name);
    (names.iter().all(is_name) && text.len() <= 200 && !step.contains('\n'))
        .then(|| format!("write `chart {list}; domain {domain}; step {step}`{homogeneous}"))
}

fn describe(rule: Rule, after_operand: bool, end: &'static str) -> Option<&'static str> {
    Some(match rule {
        Rule::EOI => end,
        Rule::open | Rule::tuple | Rule::label if !after_operand => "`(`",
        Rule::close => "`)`",
        Rule::close_index => "`]`",
        Rule::close_bar => "`|`",
        Rule::close_braces => "`\\}`",
        Rule::close_group => "`}`",
        Rule::bracket | Rule::interval => "the bracket of an interval",
        Rule::close_floor => "`⌋`",
        Rule::close_ceiling => "`⌉`",
        Rule::comma => "`,`",
        Rule::assign => "`=`",
        Rule::arrow => "`->`",
        Rule::kw_in if !after_operand => "`in`",
        Rule::kw_step => "`step`",
        Rule::kw_rauzy => "`rauzy`",
        Rule::kw_relabel => "`relabel`",
        Rule::times => "an operator",
        Rule::follower => "a follower",
        Rule::matrix | Rule::row => "`[`",
        Rule::bare | Rule::binder | Rule::name if !after_operand => "a name",
        Rule::integer => "a letter",
        Rule::items | Rule::item | Rule::expression | Rule::in_bars | Rule::number => {
            "an expression"
        }
        _ => return None,
    })
}
