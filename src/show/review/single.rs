//! The review of one spec.

use super::outcome::Review;
use super::{measures, properties};
use crate::language::elaborate::Claim;
use crate::prove::certificate::Certificate;
use crate::prove::decide::facts::Detail;
use crate::prove::decide::{self, Grounds, Options};
use crate::{Property, Spec};

/// Checks a spec with the values that its parameters have now, and tests its expectations.
///
/// With [`Options::only`], just the expectations on those properties are tested.
pub fn review(spec: &Spec, options: &Options) -> Review {
    examine(spec, options, Detail::Reasons).0
}

/// The review, and the certificate of its findings.
pub(crate) fn certified(spec: &Spec, options: &Options) -> (Review, Certificate) {
    let (review, grounds) = examine(spec, options, Detail::Proofs);
    let certificate = Certificate::of(spec.algorithm(), &review.findings, grounds);
    (review, certificate)
}

fn examine(spec: &Spec, options: &Options, detail: Detail) -> (Review, Grounds) {
    let algorithm = spec.algorithm();
    let is_asked =
        |property: &Property| options.only.as_ref().is_none_or(|only| only.contains(property));
    // The witnesses of the assumptions are what explains `rauzy_type`.
    let mut wider = options.clone();
    if let Some(only) = wider.only.as_mut().filter(|_| is_asked(&Property::RauzyType)) {
        only.extend(Property::ASSUMPTIONS);
    }
    // What is expected is asked for by name, and so gets the whole budget.
    let mut claims = spec.expectations().iter().map(|expectation| &expectation.claim);
    if claims.any(|claim| matches!(claim, Claim::Status(Property::StrongConvergence, _))) {
        wider.only.get_or_insert_with(|| Property::ALL.to_vec());
    }
    let (mut findings, grounds) = decide::decide(algorithm, &wider, detail);
    let (mut statuses, mut measured) = (Vec::new(), Vec::new());
    let mut diagnostics = spec.warnings().to_vec();
    for expectation in spec.expectations() {
        let (span, control) = (expectation.span.unwrap_or_default(), &options.control);
        match &expectation.claim {
            Claim::Status(property, status) if is_asked(property) => {
                statuses.push((*property, *status, expectation.span))
            }
            Claim::Warning(code) => measured.push(measures::warning(&mut diagnostics, *code, span)),
            _ if options.only.is_some() => {}
            Claim::Status(..) => {}
            Claim::Nodes(count) => measured.push(measures::nodes(algorithm, *count, span, control)),
            Claim::Density(formula) => {
                measured.push(measures::density(algorithm, formula, control))
            }
            Claim::Estimate { quantity, value, within } => {
                measured.push(measures::exponent(
                    algorithm,
                    *quantity,
                    (*value, *within),
                    span,
                    control,
                ));
            }
        }
    }
    let expectations = statuses.len() + measured.len();
    let drafts = measured
        .into_iter()
        .filter_map(Result::err)
        .chain(properties::judge(spec, &findings, &statuses));
    diagnostics.extend(drafts.map(|draft| draft.on(spec.source())));
    let accepting = properties::accepting(&findings, &statuses);
    findings.properties.retain(|property, _| is_asked(property));
    let review = Review {
        path: spec.source().name().to_owned(),
        name: spec.name().to_owned(),
        params: spec.params().to_vec(),
        parameters: spec.parameters().to_vec(),
        surface: algorithm.surface(),
        kind: Some(algorithm.kind()),
        dimension: Some(algorithm.dimension()),
        nodes: algorithm.description().nodes,
        findings,
        expectations,
        diagnostics,
        advice: accepting.map(|accepting| properties::advice(spec, accepting)),
        accepting,
    };
    (review, grounds)
}
