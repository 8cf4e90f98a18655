//! A status, with an argument that is put into words only if someone will read it.

use crate::Status;
use crate::model::graph::Graph;
use crate::prove::decide::exhibit::Exhibit;
use crate::prove::decide::facts::Facts;
use crate::prove::decide::finding::Finding;
use crate::prove::decide::options::raise;
use crate::prove::decide::sets::Stop;
use crate::prove::decide::witness::Witness;

pub(super) struct Verdict {
    pub(super) status: Status,
    finding: Option<Box<Finding>>,
}

impl Verdict {
    #[inline]
    fn new(facts: &Facts, status: Status, explain: impl FnOnce() -> Finding) -> Self {
        let explained = || Box::new(Finding { status, ..explain() });
        Self { status, finding: facts.explains().then(explained) }
    }

    #[inline]
    pub(super) fn holds(facts: &Facts, explain: impl FnOnce() -> Finding) -> Self {
        Self::new(facts, Status::Holds, explain)
    }

    /// A property fails only with a witness.
    #[inline]
    pub(super) fn fails(facts: &Facts, explain: impl FnOnce() -> (Finding, Witness)) -> Self {
        Self::new(facts, Status::Fails, || {
            let (finding, witness) = explain();
            Finding { witness: Some(witness), ..finding }
        })
    }

    #[inline]
    pub(super) fn unknown(facts: &Facts, explain: impl FnOnce() -> Finding) -> Self {
        Self::new(facts, Status::Unknown, explain)
    }

    /// Unknown, because the search for `what` did not end.
    pub(super) fn stopped(facts: &Facts, what: &str, stop: Stop) -> Self {
        Self::unknown(facts, || {
            reason(match stop {
                Stop::Cancelled => format!("the search for {what} was interrupted"),
                Stop::Budget => {
                    format!("the search for {what} ran out of its budget; {}", raise(facts.budget))
                }
            })
        })
    }

    /// The same status and witness for a property that follows: the argument gains a last step.
    pub(super) fn hence(mut self, summary: &str, step: &str, cites: Option<&str>) -> Self {
        if let Some(finding) = self.finding.take() {
            let finding = Finding { reason: summary.to_owned(), ..*finding };
            self.finding = Some(Box::new(finding.because(step, cites)));
        }
        self
    }

    pub(super) fn into_finding(self, graph: &Graph) -> Finding {
        let finding = *self.finding.expect("reasons were asked for");
        Finding {
            shown: finding.witness.as_ref().map(|witness| Exhibit::of(witness, graph)),
            ..finding
        }
    }
}

/// The start of an explanation. The verdict that takes it sets its status.
pub(super) fn reason(text: impl Into<String>) -> Finding {
    Finding::new(Status::Unknown, text)
}
