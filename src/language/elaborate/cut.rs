//! Tells a domain that was meant to have negative coordinates, and lost them to the positive cone.

use crate::base::budget::Budget;
use crate::base::notation::{inequality, tuple};
use crate::base::number::Rational;
use crate::base::source::Span;
use crate::language::diagnostic::{Code, Draft, Severity};
use crate::model::cone::Cone;
use crate::model::map::State;

pub(super) struct Cut {
    /// The domain as it is written.
    written: Cone,
    /// An inequality that says nothing unless a coordinate can be negative.
    idle: String,
    /// A point that was cut off.
    lost: String,
}

impl Cut {
    /// Most domains reach past the positive cone as they are written, `x[1] <= x[2]` among them, and
    /// count on being cut. One that bounds how negative a coordinate may be does not.
    pub(super) fn of(state: &State, mut budget: Budget) -> Option<Self> {
        let is_idle = |row: &&Vec<Rational>| {
            row.iter().all(|entry| *entry >= Rational::ZERO)
                && row.iter().filter(|entry| !entry.is_zero()).count() > 1
        };
        let idle: Vec<_> = state.domain.iter().filter(is_idle).collect();
        idle.first()?;
        let d = state.dimension;
        let written = Cone::new(d, &[]).cut(&state.domain);
        let (row, point) = (0..d).find_map(|letter| {
            let row = idle.iter().find(|row| !row[letter].is_zero())?;
            let negative = (0..d).map(|k| Rational::from(-i8::from(k == letter))).collect();
            Some((row, written.clone().cut(&[negative]).interior_point(&mut budget).ok()??))
        })?;
        Some(Self { written, idle: inequality(row), lost: tuple(point) })
    }

    /// Whether a step that gives `image` stays in the domain as it is written.
    pub(super) fn excuses(&self, image: &[Rational]) -> bool {
        self.written.contains(image)
    }

    pub(super) fn warning(&self, domain: Span) -> Draft {
        self.draft(Code::CutDomain, domain).severity(Severity::Warning)
    }

    pub(super) fn draft(&self, code: Code, domain: Span) -> Draft {
        Draft::error(code, "the domain is cut to the positive cone: no coordinate can be negative")
            .label(domain, format!("this loses points such as {}", self.lost))
            .note(format!("on the positive cone, {} always holds", self.idle))
            .help("add the line `signed`, to keep the domain as it is written")
    }
}
