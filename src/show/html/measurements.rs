//! What simulation has measured: the exponents, where orbits end up, and the balance.

use super::markup::{Html, absent, figure, leaf, table, tag};
use crate::base::notation::{grouped, indexed};
use crate::prove::analyze::{Analysis, Estimate};
use crate::show::picture::estimates;

/// With a true minus sign.
pub(super) fn number(estimate: Estimate) -> String {
    estimate.to_string().replace('-', "−")
}

/// With room for a sign, so that the digits of a column line up.
pub(super) fn aligned(estimate: Estimate) -> String {
    format!(
        "{}{}",
        if estimate.value.is_sign_negative() { "" } else { "\u{2007}" },
        number(estimate)
    )
}

pub(super) fn exponents(analysis: &Analysis) -> Html {
    let Some(lyapunov) = &analysis.lyapunov else {
        return analysis
            .lyapunov_reason
            .iter()
            .map(|reason| absent("No exponents", reason))
            .collect();
    };
    let per_step = lyapunov.per_step.as_ref();
    let heads = ["exponent"].into_iter().chain(per_step.map(|_| "per step")).chain(["over θ₁"]);
    let row = |(k, &ratio): (usize, &Estimate)| {
        let cells = per_step.map(|all| all[k]).into_iter().chain([ratio]);
        tag(
            "tr",
            [leaf("th", indexed("θ", k))]
                .into_iter()
                .chain(cells.map(|cell| leaf("td", aligned(cell)))),
        )
    };
    let mut parts = vec![table(
        "table",
        heads.map(|head| leaf("th", head)),
        lyapunov.ratios.iter().enumerate().map(row),
    )];
    parts.extend(lyapunov.approximation_exponent.map(|exponent| {
        leaf("p", format!("The approximation exponent 1 − θ₂/θ₁ is {}.", number(exponent)))
    }));
    let reason = lyapunov.approximation_exponent_reason.as_ref();
    parts.extend(reason.map(|reason| absent("No approximation exponent", reason)));
    parts.extend(
        lyapunov.per_step_reason.iter().map(|reason| absent("No exponents per step", reason)),
    );
    let which = match lyapunov.ratios.len() {
        count if count < analysis.dimension => {
            format!("The first {count} of {} exponents, from", analysis.dimension)
        }
        _ => "From".into(),
    };
    let (steps, orbits) = (grouped(analysis.steps), grouped(lyapunov.orbits));
    let step = analysis.step.meaning().unwrap_or_default();
    parts.push(leaf(
        "p.note",
        format!("{which} {steps} steps on {orbits} orbits; ± is one standard error. {step}"),
    ));
    parts.push(figure(&estimates::lyapunov(analysis)));
    parts.into_iter().collect()
}

pub(super) fn convergence(analysis: &Analysis) -> Html {
    let Some(convergence) = &analysis.convergence else { return Html::default() };
    let introduction =
        format!("Where the orbits of {} random points end up:", grouped(convergence.orbits));
    let parts = [
        leaf("p", introduction),
        leaf("pre", convergence.to_string().trim_end()),
        figure(&estimates::limits(analysis)),
    ];
    parts.into_iter().collect()
}

pub(super) fn balance(analysis: &Analysis) -> Html {
    figure(&estimates::balance(analysis))
}
