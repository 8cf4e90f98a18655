//! The density of a whole algorithm, put together from those of its invariant components.

use itertools::Itertools;

use super::classes::Decomposition;
use super::closed_form::{Component, Density, Part};
use super::coordinates::SpecCoordinates;
use super::entropy::{self, Integral};
use super::generator::has_positive_word;
use super::measure::Measure;
use super::options::{Obstacle, Options};
use super::parts;
use super::search::{NoDensity, Search, Solution};
use super::verdict::Evidence;
use crate::Algorithm;
use crate::model::cone::Cone;

/// Finds an invariant density in closed form on each invariant component whose dual cones are
/// polyhedral. It is an error only if no component has one.
///
/// ```
/// let euclid = mcfc::graph::Graph::rauzy_class(&[1, 0])?.into();
/// let density = mcfc::density::find(&euclid, &Default::default())?;
/// assert_eq!(density.parts[0].text(), "1 / (x[1] * x[2])");
/// assert_eq!(density.value(0, &[0.5, 0.5]), 4.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn find(algorithm: &Algorithm, options: &Options) -> Result<Density, NoDensity> {
    options.unless_cancelled(on_components(algorithm, options))
}

fn on_components(algorithm: &Algorithm, options: &Options) -> Result<Density, NoDensity> {
    let mut budget = options.share(4);
    let (Decomposition { whole, cones, components: members }, complete) =
        Decomposition::as_far_as_possible(algorithm, options, &mut budget)?;
    let cones = Decomposition::split(cones, &members);
    let searches = Search::all(algorithm, &whole, cones, (options, budget));
    let outcomes = searches.iter().map(Search::run).collect_vec();
    let found = outcomes.iter().flatten().collect_vec();
    let Some(evidence) = found.iter().map(|own| own.evidence).reduce(Evidence::and) else {
        let failure =
            outcomes.into_iter().find_map(Result::err).unwrap_or(NoDensity::NotPolyhedral);
        return Err(if complete { failure } else { NoDensity::NoStates });
    };
    let coordinates = SpecCoordinates::of(algorithm);
    let shown = |mut parts: Vec<Part>, options: &Options| {
        parts.retain(|part| !part.terms.is_empty());
        let parts = parts::united(algorithm, parts, &mut options.share(16));
        parts::written(&coordinates, parts, &mut options.share(4))
    };
    let several = (found.len() > 1).then(|| found.iter().flat_map(|own| own.parts.clone()));
    let sum = several.map(|parts| shown(parts.collect(), options)).transpose()?;
    let mut components = Vec::new();
    for ((search, outcome), members) in searches.into_iter().zip(outcomes).zip(members) {
        let ends = search.cones.iter().any(|own| own.branches.has_gap);
        let options = search.options.clone();
        components.push(match outcome {
            Ok(solution) => {
                let measured = measured(search, &solution, members.is_one_class);
                Component { parts: shown(solution.parts, &options)?, ends, ..measured }
            }
            // Orbits can leave it for good, as they can leave a transient cone.
            Err(_) if ends => continue,
            Err(why) => {
                let zeros = search.parts(vec![Vec::new(); search.cones.len()])?;
                let cones = parts::written(&coordinates, zeros, &mut options.share(4))?;
                Component { missing: Some(why), cones, ..Component::default() }
            }
        });
    }
    let sum = sum.unwrap_or_else(|| components.iter().flat_map(|own| own.parts.clone()).collect());
    let parts = with_zeros(algorithm, &whole, sum, options)?;
    Ok(summary(parts, (components, complete), evidence, algorithm.has_absorbing_cone()))
}

/// What is known of the measure on one component.
fn measured(search: Search, solution: &Solution, is_one_class: bool) -> Component {
    let Search { options, cones, .. } = search;
    let d = cones[0].cone.dimension();
    let measure = Measure::new(&cones, solution.terms.iter().cloned(), solution.evidence);
    let finite = measure.is_finite();
    let ergodic = finite == Some(true)
        && is_one_class
        && solution.is_markov
        && has_positive_word(&cones, &mut options.share(4)) == Ok(true);
    // In more dimensions each digit is costly.
    let (tolerance, share) = if d <= 3 { (5e-11, 2) } else { (5e-8, 8) };
    let integrate = || entropy::integrate(&measure, tolerance, &mut options.share(share));
    let integrals = ergodic.then(integrate).flatten();
    let [entropy, theta1] = [0, 1].map(|k| integrals.map(|both| both[k]));
    Component { finite, ergodic, entropy, theta1, ..Component::default() }
}

/// `Density::parts` promises a part for each node of a graph, so that it can be indexed by node.
fn with_zeros(
    algorithm: &Algorithm,
    whole: &[Cone],
    mut parts: Vec<Part>,
    options: &Options,
) -> Result<Vec<Part>, Obstacle> {
    if algorithm.as_graph().is_some() && parts.len() < whole.len() {
        let is_left_out = |node: &u32| parts.binary_search_by_key(node, |part| part.node).is_err();
        let nodes = algorithm.states().filter(is_left_out);
        let sums = nodes.map(|node| (node, &whole[node as usize], Vec::new()));
        let zeros = parts::on_cones(algorithm, whole, sums, &mut options.share(32))?;
        parts.extend(zeros);
        parts.sort_by_key(|part| part.node);
    }
    Ok(parts)
}

/// Says of the whole only what holds of every component.
fn summary(
    parts: Vec<Part>,
    (components, complete): (Vec<Component>, bool),
    evidence: Evidence,
    absorbing: bool,
) -> Density {
    let all = || components.iter();
    let finite = match all().any(|own| own.finite == Some(false)) {
        true => Some(false),
        false => (complete && all().all(|own| own.finite.is_some())).then_some(true),
    };
    let unique = match &components[..] {
        [only] => (complete && only.ergodic).then_some(true),
        _ => (all().filter(|own| own.missing.is_none()).count() > 1).then_some(false),
    };
    let entropy = Integral::common(all().map(|own| own.entropy)).filter(|_| complete);
    let theta1 = Integral::common(all().map(|own| own.theta1)).filter(|_| complete);
    Density { parts, components, complete, unique, evidence, absorbing, finite, entropy, theta1 }
}
