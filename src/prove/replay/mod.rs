//! Replays a certificate. It shares no search with [`check`](crate::prove::decide): it follows the evidence
//! step by step, and then applies the rules of `docs/mathematics/graphs.md`.
//! It keeps its own cones and walks, so that a fault in those of the search cannot pass here too.
//!
//! ```
//! use mcfc::certificate::Certificate;
//! use mcfc::graph::Graph;
//! use mcfc::verify::verify;
//!
//! let class = Graph::rauzy_class(&[3, 2, 1, 0])?.into();
//! let text = Certificate::new(&class, &Default::default()).to_json();
//! assert!(verify(&class, &text.parse()?).is_ok());
//! assert!(verify(&class, &text.replacen("holds", "fails", 1).parse()?).is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod case;
mod cases;
mod graph;
mod growth;
mod job;
mod lowering;
mod options;
mod rejection;
mod strong_convergence;
mod walks;
mod witnesses;

use std::collections::BTreeMap;
use std::fmt;

pub use job::{merge, verify_with, write_shard};
pub use options::{Options, VerifyError};
pub use rejection::Rejection;
use rejection::require;
use serde::Serialize;

use crate::prove::certificate::{Certificate, Claim, Content, Evidence};
use crate::{Algorithm, Property, Status, base::escape, model::digest};

/// The claims of a certificate that has been accepted.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Verified {
    /// Each is what the evidence gives. An unknown one says only that the evidence gives nothing.
    pub properties: BTreeMap<Property, Claim>,
    /// If it has a bound on θ₂, the negative number that the checker's own sum gives, rounded up.
    pub bound: Option<f64>,
}

/// A bound is never NaN.
impl Eq for Verified {}

/// Accepts `certificate` if it is unaltered, is about `algorithm`, and proves just what it claims.
///
/// A sum for θ₂ that is over the default budget is rejected. [`verify_with`] takes another budget.
pub fn verify(algorithm: &Algorithm, certificate: &Certificate) -> Result<Verified, Rejection> {
    verify_with(algorithm, certificate, &Options::default()).map_err(|error| match error {
        VerifyError::Rejected(rejection) => rejection,
        other => Rejection::new(other.to_string()),
    })
}

/// The claims that the evidence gives, provided that its bound on θ₂, if it has one, is proved.
fn claims(
    algorithm: &Algorithm,
    content: &Content,
) -> Result<BTreeMap<Property, Claim>, Rejection> {
    require(content.seal == content.digest(), "it has been altered: its seal does not match")?;
    require(content.algorithm == digest::of_algorithm(algorithm), "it is for another algorithm")?;
    require(
        content.claims.is_sorted_by(|a, b| a.0 < b.0),
        "its claims repeat or are out of order",
    )?;
    let mut proved: BTreeMap<Property, Claim> = match (algorithm, &content.evidence) {
        (Algorithm::Graph(graph), Evidence::Graph(facts)) => {
            let statuses = graph::replay(graph, facts)?.into_iter();
            statuses.map(|(property, status)| (property, status.into())).collect()
        }
        (Algorithm::Map(map), Evidence::Map(evidence)) => {
            lowering::replay(map, (**evidence).as_ref())?
        }
        _ => return Err(Rejection::new("its evidence is for another kind of algorithm")),
    };
    if content.strong_convergence.is_some() {
        let is_ergodic = proved.get(&Property::NormalizedErgodic) == Some(&Status::Holds.into());
        require(is_ergodic, "its bound on θ₂ needs evidence of ergodicity on the simplex")?;
        proved.insert(Property::StrongConvergence, Status::Holds.into());
    }
    let mut properties = BTreeMap::new();
    for (property, claim) in &content.claims {
        let Claim { status, assumes } = proved.remove(property).unwrap_or(Status::Unknown.into());
        let sound = if assumes.is_empty() { status } else { Status::Unknown };
        // Format 1 claimed a status along with what it assumed.
        let (status, assumes) =
            if content.format == 1 { (status, assumes) } else { (sound, Vec::new()) };
        if status != claim.status {
            let claimed = claim.status;
            let reason =
                format!("it gives {property} as `{claimed}`, but its evidence gives `{status}`");
            return Err(Rejection::new(reason));
        }
        require(assumes == claim.assumes, &format!("it misstates what {property} assumes"))?;
        properties.insert(*property, Claim { status: sound, assumes });
    }
    Ok(properties)
}

impl fmt::Display for Verified {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (property, Claim { status, assumes }) in &self.properties {
            write!(f, "{property:18}  {status}")?;
            if let (Property::StrongConvergence, Some(bound)) = (property, self.bound) {
                write!(f, "  θ₂ ≤ −{}", bound.abs())?;
            }
            for assumed in assumes {
                write!(f, "  the certificate only assumes that {}", escape::terminal(assumed))?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}
