//! Charts of what an analysis has measured.

use itertools::Itertools;

use super::canvas::chart::{Axis, Chart, Reading};
use super::canvas::colour::Colour;
use super::canvas::plane::point;
use super::figure::Picture;
use super::request::DrawError;
use crate::base::notation::{grouped, indexed};
use crate::measure::simulate::{Analysis, BalancePoint, Estimate, Snapshot, StepKind};

/// The most exponents that get a panel.
pub(super) const MOST_EXPONENTS: usize = 6;

const BANDS: &str = "two standard errors to either side";

fn reading(x: f64, estimate: Estimate, tip: String) -> Reading {
    Reading { x, y: estimate.value, spread: 2.0 * estimate.stderr, tip }
}

fn missing(reason: Option<&String>) -> DrawError {
    DrawError::Meaningless(reason.map_or("this was not measured", String::as_str).into())
}

fn span(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.minmax().into_option().unwrap_or((1.0, 1.0))
}

pub(crate) fn lyapunov(analysis: &Analysis) -> Result<Picture, DrawError> {
    let lyapunov =
        analysis.lyapunov.as_ref().ok_or_else(|| missing(analysis.lyapunov_reason.as_ref()))?;
    let per_step = lyapunov.per_step.is_some();
    if !per_step && lyapunov.ratios.len() < 2 {
        return Err(missing(lyapunov.per_step_reason.as_ref()));
    }
    let series = |k: usize| {
        let name =
            if per_step { indexed("θ", k) } else { format!("{} / θ₁", indexed("θ", k)) };
        let at = |snapshot: &Snapshot| {
            let estimate =
                *if per_step { snapshot.per_step.as_ref()? } else { &snapshot.ratios }.get(k)?;
            let tip = format!("{name} = {estimate} after {} steps", grouped(snapshot.steps));
            Some(reading(snapshot.steps as f64, estimate, tip))
        };
        let readings = lyapunov.history.iter().filter_map(at);
        let readings =
            readings.filter(|at| at.x > 0.0 && (at.y + at.spread).is_finite()).collect_vec();
        let last = *lyapunov.per_step.as_ref().unwrap_or(&lyapunov.ratios).get(k)?;
        (readings.len() > 1).then(|| {
            converging(&name, &readings, Colour::category(k))
                .titled(&format!("{name} = {last}").replace('-', "−"))
        })
    };
    let panels = (usize::from(!per_step)..MOST_EXPONENTS).filter_map(series).collect_vec();
    if panels.is_empty() {
        return Err(DrawError::Meaningless(
            "the run is too short to show the estimates converge; take more steps".into(),
        ));
    }
    let subject = match (per_step, analysis.step) {
        (false, _) => "The ratios of the Lyapunov exponents",
        (true, StepKind::Plain) => "The Lyapunov exponents per step",
        (true, StepKind::Run) => "The Lyapunov exponents per run of wins by one letter",
        (true, StepKind::Shortcut) => {
            "The Lyapunov exponents per step, with a long run around a cycle as one step,"
        }
    };
    let caption = format!(
        "{subject} as the orbits grow longer, with bands of {BANDS}. The dashed line and the title give the last estimate. Simulated with the seed {}.",
        analysis.seed
    );
    let columns = if panels.len() == 4 { 2 } else { 3 };
    Ok(Picture::new(panels, columns, caption))
}

fn converging(name: &str, readings: &[Reading], colour: Colour) -> Chart {
    let (first, last) = span(readings.iter().map(|at| at.x));
    let (low, high) = span(readings.iter().flat_map(|at| [at.y - at.spread, at.y + at.spread]));
    let room = 0.05 * (high - low);
    let up = Axis::linear(name, low - room, high + room);
    let mut chart = Chart::new(Axis::logarithmic("steps", first, last), up, point(230.0, 170.0));
    chart.band(readings, colour);
    chart.rule(readings[readings.len() - 1].y);
    chart.curve(readings, colour);
    chart
}

pub(crate) fn balance(analysis: &Analysis) -> Result<Picture, DrawError> {
    let balance =
        analysis.balance.as_ref().ok_or_else(|| missing(analysis.balance_reason.as_ref()))?;
    let panel = |points: &[BalancePoint], name: &str, x: fn(&BalancePoint) -> f64| {
        let at = |at: &BalancePoint| {
            let tip =
                format!("{} for β = {:.4} and K = {:.4}", at.share.percent(), at.beta, at.growth);
            reading(x(at), at.share, tip.replace(".0000", ""))
        };
        let readings = points.iter().map(at).collect_vec();
        let (first, last) = span(points.iter().map(x));
        let axes = (
            Axis::logarithmic(name, first, last),
            Axis::linear("share balanced in time", 0.0, 1.02),
        );
        let mut chart = Chart::new(axes.0, axes.1, point(280.0, 200.0));
        chart.band(&readings, Colour::category(0));
        chart.curve(&readings, Colour::category(0));
        chart
    };
    let panels = vec![
        panel(&balance.by_growth, "K", |at| at.growth).titled(&format!("β = {}", balance.beta)),
        panel(&balance.by_beta, "β", |at| at.beta).titled(&format!("K = {}", balance.growth)),
    ];
    let caption = format!(
        "How often the induction matrix becomes β-balanced before its norm grows by the factor K, with bands of {BANDS}. Simulated with {} trials and the seed {}.",
        grouped(balance.trials),
        analysis.seed
    );
    Ok(Picture::new(panels, 2, caption))
}

pub(crate) fn limits(analysis: &Analysis) -> Result<Picture, DrawError> {
    let convergence = analysis.convergence.as_ref().ok_or_else(|| missing(None))?;
    let orbits = grouped(convergence.orbits);
    let limits = convergence.limits.as_ref().ok_or_else(|| {
        let proved =
            convergence.proved.iter().map(|proved| format!("; it is proved that {proved}"));
        let proved: String = proved.collect();
        DrawError::Meaningless(format!(
            "{orbits} simulated orbits show no limits other than 0{proved}"
        ))
    })?;
    let width = 1.0 / limits.histogram.len() as f64;
    let bin = |(k, &count): (usize, &u64)| {
        let (from, share) = (k as f64 * width, Estimate::share(count, limits.orbits));
        reading(
            from + width / 2.0,
            share,
            format!("{} between {from:.2} and {:.2}", share.percent(), from + width),
        )
    };
    let sums = limits.histogram.iter().enumerate().map(bin).collect_vec();
    let letter = |(k, &mean): (usize, &Estimate)| {
        let tip = format!(
            "{} tends to {mean} on average\nit stays behind in {}",
            indexed("x", k),
            limits.stays[k].percent()
        );
        reading((k + 1) as f64, mean, tip)
    };
    let means = limits.mean.iter().enumerate().map(letter).collect_vec();
    let bars = |across: Axis, label: &str, readings: &[Reading], width: f64, breadth: f64| {
        let (_, top) = span(readings.iter().map(|at| at.y + at.spread));
        let mut chart =
            Chart::new(across, Axis::linear(label, 0.0, 1.05 * top), point(breadth, 200.0));
        chart.bars(readings, width, Colour::category(0));
        chart.finish()
    };
    let panels = vec![
        bars(
            Axis::linear("sum of the limit's coordinates", 0.0, 1.0),
            "share of the orbits",
            &sums,
            width,
            320.0,
        ),
        bars(
            Axis::whole("coordinate", 0.4, means.len() as f64 + 0.6),
            "mean limit",
            &means,
            0.7,
            200.0,
        ),
    ];
    let caption = format!(
        "The limits of the {} of {orbits} orbits that have one other than 0, from uniformly random points with sum 1. Whiskers are {BANDS}. Simulated with the seed {}.",
        grouped(limits.orbits),
        analysis.seed
    );
    Ok(Picture::new(panels, 2, caption))
}
