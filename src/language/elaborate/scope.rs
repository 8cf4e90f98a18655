//! What names mean while a spec is evaluated, and how much work is left.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::evaluate::CONES;
use super::fault::{Evaluated, Fault, fail};
use super::formula::SignOracle;
use super::operations::Operations;
use super::signs::CaseRegion;
use crate::base::budget::Budget;
use crate::base::number::Rational;
use crate::base::source::Span;
use crate::base::spelling;
use crate::language::diagnostic::{Code, Draft, Log};
use crate::language::syntax::tree::{Expression, Name};
use crate::model::map::Spelling;

/// The work that any spec may take, in values computed. Each node, case and byte adds to it.
const WORK: usize = 10_000_000;

/// The names that the blocks around a statement give. The innermost of each kind is last.
#[derive(Clone, Default)]
pub(super) struct Bindings<'a> {
    pub(super) variables: Vec<(&'a str, i64)>,
    /// The loop variables that stand for a whole permutation.
    pub(super) orders: Vec<(&'a str, Vec<i64>)>,
    pub(super) lets: Vec<Definition<'a>>,
}

/// A `let`. Its expression is evaluated where it is used, with the names that it had.
#[derive(Clone, Copy)]
pub(super) struct Definition<'a> {
    pub(super) name: &'a Name,
    pub(super) meaning: &'a Expression,
    /// How many loop variables and how many permutations were bound where it was declared.
    pub(super) seen: [usize; 2],
}

/// The names of parameters that were set from outside the spec to values that are not integers.
pub(super) type SetFractions<'a> = BTreeSet<&'a str>;

/// What kind of text is being evaluated.
#[derive(Clone, Copy)]
pub(super) enum Context<'a> {
    /// Values are linear forms and their quotients.
    Spec,
    /// Values are real numbers. Constants and functions may be named, but no coordinates.
    Start,
    /// Values are rational functions of the coordinates, on a cone that the oracle knows.
    Claim(SignOracle<'a>),
}

pub(super) struct Scope<'a> {
    pub(super) context: Context<'a>,
    pub(super) log: &'a mut Log,
    /// The value of each parameter, or `None` if it has an error.
    pub(super) params: FxHashMap<&'a str, Option<Rational>>,
    /// The first parameter with each [composed](spelling::composed) name.
    pub(super) composed: FxHashMap<String, &'a str>,
    /// The parameters with each [normalized](spelling::normalized) name.
    pub(super) normalized: FxHashMap<String, Vec<&'a str>>,
    /// Whether the name of some parameter ends in a number.
    pub(super) has_numbered_param: bool,
    /// For each parameter that is not an integer, the fractions set from outside that made it so.
    pub(super) causes: FxHashMap<&'a str, SetFractions<'a>>,
    /// The same for the expression being evaluated.
    pub(super) causes_so_far: SetFractions<'a>,
    pub(super) bindings: Bindings<'a>,
    /// The length of x, where x may be named.
    pub(super) coordinates: Option<usize>,
    pub(super) spelling: Spelling,
    /// What the list of all coordinates is called.
    pub(super) point: &'a str,
    /// Whether coordinates may be negative.
    pub(super) is_signed: bool,
    pub(super) operations: Operations,
    /// Set while the cases of a state are read.
    pub(super) region: Option<CaseRegion>,
    /// Bounds the searches that find the sign of a form within a case.
    pub(super) budget: Budget,
    /// How many expressions are being evaluated, one inside the other.
    pub(super) depth: usize,
    /// The words of the statements that could not be read, if there are any.
    pub(super) unread: Option<FxHashSet<&'a str>>,
    /// The work that evaluation may still take. `None` once it has run out and the user has been told.
    work_left: Option<usize>,
    /// How many more candidates may be compared with a misspelt name.
    suggestions: usize,
}

impl<'a> Scope<'a> {
    pub(super) fn new(log: &'a mut Log, bytes: usize) -> Self {
        Self {
            log,
            params: FxHashMap::default(),
            composed: FxHashMap::default(),
            bindings: Bindings::default(),
            spelling: Spelling::default(),
            point: "x",
            is_signed: false,
            region: None,
            budget: Budget::new(0),
            depth: 0,
            coordinates: None,
            operations: Operations::default(),
            context: Context::Spec,
            normalized: FxHashMap::default(),
            has_numbered_param: false,
            causes: FxHashMap::default(),
            causes_so_far: BTreeSet::new(),
            unread: None,
            work_left: Some(WORK + 4 * bytes),
            suggestions: 1_000_000,
        }
    }

    /// Whether a start or a claim is being evaluated.
    pub(super) fn is_formula(&self) -> bool {
        !matches!(self.context, Context::Spec)
    }

    pub(super) fn spend(&mut self, work: usize, span: Span) -> Evaluated<()> {
        let left = self.work_left.ok_or(Fault::Reported)?.checked_sub(work);
        self.work_left = left.filter(|_| !self.budget.is_cancelled());
        match self.work_left {
            Some(_) => Ok(()),
            None => {
                fail(Code::TooLarge, span, "the loops and lists here take too long to write out")
            }
        }
    }

    pub(super) fn grant(&mut self, work: usize) {
        self.work_left = self.work_left.map(|work_left| work_left + work);
    }

    /// Whether there is time to look through so many candidates for a suggestion.
    pub(super) fn may_suggest(&mut self, candidates: usize) -> bool {
        self.suggestions.checked_sub(candidates).map(|left| self.suggestions = left).is_some()
    }

    /// Whether a statement that could not be read may have declared `word`.
    pub(super) fn may_be_unread(&self, word: &str) -> bool {
        // The words were cut at each `_`.
        self.unread.as_ref().is_some_and(|words| word.split('_').all(|part| words.contains(part)))
    }

    pub(super) fn lookup(&self, name: &str) -> Option<Option<Rational>> {
        let variable = |is_it: &dyn Fn(&str) -> bool| {
            let found = self.bindings.variables.iter().rfind(|(known, _)| is_it(known));
            found.map(|&(_, value)| Some(value.into()))
        };
        variable(&|known| known == name)
            .or_else(|| self.params.get(name).cloned())
            .or_else(|| variable(&|known| spelling::is_same(known, name)))
            .or_else(|| Some(self.params[self.param(name)?].clone()))
    }

    pub(super) fn is_in_loop(&self) -> bool {
        !self.bindings.variables.is_empty() || !self.bindings.orders.is_empty()
    }

    /// The parameter `name`, spelt as it was declared.
    pub(super) fn param(&self, name: &str) -> Option<&'a str> {
        let exact = self.params.get_key_value(name).map(|(&known, _)| known);
        exact.or_else(|| self.composed.get(spelling::composed(name).as_ref()).copied())
    }

    pub(super) fn unknown_name(&mut self, name: &str, span: Span) -> Fault {
        if self.may_be_unread(name) {
            return Fault::Reported;
        }
        let draft = Draft::error(
            Code::UnknownName,
            format!("`{name}` is not a parameter or a loop variable"),
        )
        .at(span);
        let normal = spelling::normalized(name);
        let index = normal.strip_prefix('x');
        let help = match index {
            _ if ["π", "e", "φ"].contains(&&*normal) => "the constants of a spec are rational: for an irrational one, take a fraction near it".to_owned(),
            _ if self.coordinates.is_none() && self.named(name).is_some() => {
                "a coordinate can be used in the cones and cases of a map alone".to_owned()
            }
            Some(index)
                if self.coordinates.is_none()
                    && (index.is_empty() || index.parse::<u8>().is_ok()) =>
            {
                "x can be used in the cones and cases of a map alone".to_owned()
            }
            _ if !self.may_suggest(self.params.len()) => return draft.into(),
            _ => {
                let known = self
                    .bindings
                    .variables
                    .iter()
                    .map(|&(name, _)| name)
                    .chain(self.params.keys().copied().sorted())
                    .chain(self.bindings.lets.iter().map(|known| known.name.text.as_str()))
                    .chain(self.spelling.names.iter().map(String::as_str));
                match spelling::nearest(name, known.chain(CONES)) {
                    Some(near) if name.len() > 1 => {
                        return draft
                            .help(format!("did you mean `{near}`?"))
                            .meant(Some(near))
                            .into();
                    }
                    _ if self.coordinates.is_some() && !"dijklmn".contains(name) => {
                        format!(
                            "{}; a constant is declared by `param {name} = …`",
                            self.coordinate_help(name)
                        )
                    }
                    _ => {
                        format!("declare it: `param {name} = …`, or `{name} = …` under `[params]`")
                    }
                }
            }
        };
        draft.help(help).into()
    }

    /// The values of the loop variables, as in `k = 2`, inside a loop.
    pub(super) fn round(&self) -> Option<String> {
        let Bindings { variables, orders, .. } = &self.bindings;
        let values = variables.iter().map(|(name, value)| format!("{name} = {value}"));
        let orders =
            orders.iter().map(|(name, order)| format!("{name} = ({})", order.iter().format(", ")));
        self.is_in_loop().then(|| orders.chain(values).join(", "))
    }

    /// The value, or `None` with the error logged.
    pub(super) fn keep<T>(&mut self, result: Evaluated<T>) -> Option<T> {
        match result {
            Ok(value) => return Some(value),
            Err(Fault::Reported) => {}
            Err(Fault::New(mut draft)) => {
                draft.notes.splice(0..0, self.round().map(|round| format!("with {round}")));
                self.log.push(*draft);
            }
        }
        None
    }
}
