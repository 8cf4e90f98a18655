//! What names mean while a spec is evaluated, and how much work is left.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::fault::{Evaluated, Fault, fail};
use super::formula::Vocabulary;
use super::operations::Operations;
use crate::base::source::Span;
use crate::base::spelling;
use crate::language::diagnostic::{Code, Draft, Log};

/// The work that any spec may take, in values computed. Each node, case and byte adds to it.
const FUEL: usize = 10_000_000;

pub(super) struct Scope<'a> {
    pub(super) log: &'a mut Log,
    /// `None` for one whose value has an error.
    pub(super) params: FxHashMap<&'a str, Option<i64>>,
    /// The first parameter with each [composed](spelling::composed) name.
    pub(super) composed: FxHashMap<String, &'a str>,
    /// The loop variables, the innermost last.
    pub(super) variables: Vec<(&'a str, i64)>,
    /// The length of x, where x may be named.
    pub(super) coordinates: Option<usize>,
    pub(super) operations: Operations,
    /// Set for a start or a claim, whose values are formulas and not linear forms.
    pub(super) vocabulary: Option<Vocabulary>,
    /// The words of the statements that could not be read, if there are any.
    pub(super) lost: Option<FxHashSet<&'a str>>,
    /// `None` once it has run out and the user has been told.
    fuel: Option<usize>,
    /// How many more candidates may be compared with a misspelt name.
    spelling: usize,
}

impl<'a> Scope<'a> {
    pub(super) fn new(log: &'a mut Log, bytes: usize) -> Self {
        Self {
            log,
            params: FxHashMap::default(),
            composed: FxHashMap::default(),
            variables: Vec::new(),
            coordinates: None,
            operations: Operations::default(),
            vocabulary: None,
            lost: None,
            fuel: Some(FUEL + 4 * bytes),
            spelling: 1_000_000,
        }
    }

    pub(super) fn spend(&mut self, work: usize, span: Span) -> Evaluated<()> {
        self.fuel = self.fuel.ok_or(Fault::Reported)?.checked_sub(work);
        match self.fuel {
            Some(_) => Ok(()),
            None => {
                fail(Code::TooLarge, span, "the loops and lists here take too long to write out")
            }
        }
    }

    pub(super) fn grant(&mut self, work: usize) {
        self.fuel = self.fuel.map(|fuel| fuel + work);
    }

    /// Whether there is time to look through so many candidates for a suggestion.
    pub(super) fn may_suggest(&mut self, candidates: usize) -> bool {
        self.spelling.checked_sub(candidates).map(|left| self.spelling = left).is_some()
    }

    pub(super) fn has_lost(&self, word: &str) -> bool {
        self.lost.as_ref().is_some_and(|words| words.contains(word))
    }

    pub(super) fn lookup(&self, name: &str) -> Option<Option<i64>> {
        let variable = self.variables.iter().rfind(|(known, _)| *known == name);
        let exact =
            variable.map(|&(_, value)| Some(value)).or_else(|| self.params.get(name).copied());
        exact.or_else(|| {
            let mut variables =
                self.variables.iter().rev().map(|&(known, value)| (known, Some(value)));
            let variable = variables.find(|(known, _)| spelling::is_same(known, name));
            variable.map(|(_, value)| value).or_else(|| Some(self.params[self.param(name)?]))
        })
    }

    /// The parameter `name`, spelt as it was declared.
    pub(super) fn param(&self, name: &str) -> Option<&'a str> {
        let exact = self.params.get_key_value(name).map(|(&known, _)| known);
        exact.or_else(|| self.composed.get(spelling::composed(name).as_ref()).copied())
    }

    pub(super) fn unknown_name(&mut self, name: &str, span: Span) -> Fault {
        if self.has_lost(name) {
            return Fault::Reported;
        }
        let draft = Draft::error(
            Code::UnknownName,
            format!("`{name}` is not a parameter or a loop variable"),
        )
        .at(span);
        let index = name.strip_prefix('x').map(|rest| rest.trim_start_matches('_'));
        let help = match index {
            Some(index) if index.is_empty() || index.parse::<u8>().is_ok() => {
                "x can be used in the cones and cases of a map alone".to_owned()
            }
            _ if !self.may_suggest(self.params.len()) => return draft.into(),
            _ => {
                let known = self
                    .variables
                    .iter()
                    .map(|&(name, _)| name)
                    .chain(self.params.keys().copied().sorted());
                match spelling::nearest(name, known.chain(["sorted", "positive"])) {
                    Some(near) if name.len() > 1 => format!("did you mean `{near}`?"),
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
        let mut values = self.variables.iter().map(|(name, value)| format!("{name} = {value}"));
        (!self.variables.is_empty()).then(|| values.join(", "))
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
