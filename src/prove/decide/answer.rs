//! Findings as a reader gets them: the verdict first, then a line for each property.

use std::fmt;

use itertools::Itertools;

use super::finding::{Finding, Findings, Reason};
use crate::Property::{self, *};
use crate::Status::{Fails, Holds, Unknown};
use crate::base::escape::terminal;

/// One line of the table of properties.
pub(crate) struct Line<'a> {
    pub(crate) property: Property,
    pub(crate) finding: &'a Finding,
    /// An earlier property with the same status and reason.
    pub(crate) like: Option<Property>,
}

impl Findings {
    /// The verdict in plain words, a line for ergodicity and a line for the paper's assumptions.
    pub(crate) fn verdict(&self) -> Vec<String> {
        [self.termination(), self.ergodicity(), self.rauzy_type()].into_iter().flatten().collect()
    }

    /// The status of a property that was asked for and means something here.
    fn applied(&self, property: Property) -> Option<crate::Status> {
        self.properties.get(&property).filter(|found| found.applies).map(|found| found.status)
    }

    fn termination(&self) -> Option<String> {
        let ends = match self.applied(TerminatesAe)? {
            Holds => "Almost every orbit ends.",
            Fails => "Orbits of positive measure never end.",
            Unknown => "Whether almost every orbit ends is unknown.",
        };
        Some(ends.to_owned())
    }

    fn ergodicity(&self) -> Option<String> {
        let [cone, simplex, exact] = [Ergodic, NormalizedErgodic, Exact].map(|p| self.applied(p));
        let ergodic = match (cone, simplex) {
            (None, None) => return None,
            (_, Some(Holds)) if self.chart && exact == Some(Holds) => "Ergodic and exact.",
            (Some(Fails), Some(Holds)) if self.chart => {
                "Ergodic, though the linear map of the cone over the chart is not."
            }
            (_, Some(Holds)) if self.chart => "Ergodic.",
            (_, Some(Fails)) if self.chart => "Not ergodic.",
            (_, Some(Unknown)) if self.chart => "Whether it is ergodic is unknown.",
            (Some(Holds), _) if exact == Some(Holds) => {
                "Ergodic and exact, on the cone and on the simplex."
            }
            (Some(Holds), _) if exact == Some(Fails) => {
                "Ergodic on the cone and on the simplex, but not exact."
            }
            (Some(Holds), _) if exact == Some(Unknown) => {
                "Ergodic on the cone and on the simplex. Whether it is exact is unknown."
            }
            (Some(Holds), _) => "Ergodic on the cone and on the simplex.",
            (_, Some(Fails)) => "Not ergodic, on the cone or on the simplex.",
            (Some(Fails), Some(Holds)) => "Not ergodic on the cone, but ergodic on the simplex.",
            (Some(Fails), Some(Unknown)) => {
                "Not ergodic on the cone. Whether it is on the simplex is unknown."
            }
            (Some(Fails), None) => "Not ergodic on the cone.",
            (Some(Unknown), Some(Holds)) => {
                "Ergodic on the simplex. Whether it is on the cone is unknown."
            }
            (Some(Unknown), Some(Unknown)) => {
                "Whether it is ergodic is unknown, on the cone and on the simplex."
            }
            (Some(Unknown), None) => "Whether it is ergodic on the cone is unknown.",
            (None, Some(Holds)) => "Ergodic on the simplex.",
            (None, Some(Unknown)) => "Whether it is ergodic on the simplex is unknown.",
        };
        Some(ergodic.to_owned())
    }

    fn rauzy_type(&self) -> Option<String> {
        let fault = |property: &Property| {
            let finding = self.properties.get(property).filter(|found| found.status == Fails)?;
            match property {
                NoIsolatedSet => Some(finding.reason.as_str()),
                TwoPredecessors => Some("some node does not have two predecessors"),
                Loop => Some("it has no loop"),
                Connected => Some("it is not connected"),
                _ => None,
            }
        };
        let faults = Property::ASSUMPTIONS.iter().filter_map(fault).join("; ");
        match self.properties.get(&RauzyType).filter(|finding| finding.applies)?.status {
            Holds => Some("Of Rauzy type.".to_owned()),
            Fails if faults.is_empty() => Some("Not of Rauzy type.".to_owned()),
            Fails => Some(format!("Not of Rauzy type: {faults}.")),
            Unknown => Some("Whether it is of Rauzy type is unknown.".to_owned()),
        }
    }

    /// The verdicts first. What does not apply is left out, unless it was asked for by name.
    pub(crate) fn lines(&self) -> Vec<Line<'_>> {
        const FIRST: [Property; 7] = [
            Ergodic,
            NormalizedErgodic,
            Exact,
            StrongConvergence,
            ConvergenceAe,
            Convergence,
            RauzyType,
        ];
        let is_whole = self.properties.len() == Property::ALL.len();
        let mut lines: Vec<Line> = Vec::new();
        for &property in [NormalizedErgodic]
            .iter()
            .filter(|_| self.chart)
            .chain(&FIRST)
            .chain(Property::ALL)
            .unique()
        {
            let finding = self.properties.get(&property);
            let Some(finding) = finding.filter(|finding| finding.applies || !is_whole) else {
                continue;
            };
            let said = (finding.status, &finding.reason);
            let like =
                lines.iter().find(|line| (line.finding.status, &line.finding.reason) == said);
            lines.push(Line { property, finding, like: like.map(|line| line.property) });
        }
        lines
    }

    /// What simulation suggests about the verdicts that are unknown.
    pub(crate) fn simulation(&self) -> Option<&str> {
        self.properties.values().find_map(|finding| finding.simulation.as_deref())
    }

    /// The verdict and the table, with the steps of each argument if `explain`.
    pub(crate) fn text(&self, explain: bool) -> String {
        let mut text: String = self.verdict().iter().map(|line| terminal(line) + "\n").collect();
        text.push('\n');
        for Line { property, finding, like } in self.lines() {
            let gist = finding.gist.as_ref().filter(|_| self.status(RauzyType) == Some(Fails));
            let reason = match like {
                Some(other) => format!("as for {other}"),
                None => terminal(gist.unwrap_or(&finding.reason)),
            };
            text += &format!("  {property:18}  {:7}  {reason}\n", finding.status);
            if explain && like.is_none_or(|other| self.properties[&other].chain != finding.chain) {
                text.extend(finding.chain.iter().map(|step| format!("      - {step}\n")));
            }
        }
        text.extend(self.simulation().map(|seen| format!("\nsimulation, no proof: {seen}\n")));
        text
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&terminal(&self.text))?;
        self.cites.iter().try_for_each(|cites| write!(f, " [{cites}]"))
    }
}

/// The status and the reason, then an indented line for each step.
impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:7}  {}", self.status, terminal(&self.reason))?;
        self.chain.iter().try_for_each(|step| write!(f, "\n    - {step}"))?;
        self.simulation.iter().try_for_each(|seen| write!(f, "\n    - simulation: {seen}"))
    }
}

/// The verdict, and each property with its argument.
impl fmt::Display for Findings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(true))
    }
}
