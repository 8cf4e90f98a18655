//! The points of many orbits, one by one, for pictures.

use super::burst::calibrate;
use super::options::{AnalyzeError, Options};
use super::pilot::NoExponents;
use super::sample::Purpose;
use crate::Algorithm;
use crate::measure::kernel::{Block, Duals, Kernel, LANES, Origin};
use crate::model::graph::NodeId;

const PARTS: u64 = 8;

/// The bursts before the first point is shown: twice the bits of a double, or more.
const BURN_IN: u64 = 16;

/// A point of an orbit.
pub(crate) struct Visit<'a> {
    /// Tells apart the orbits that one part follows side by side.
    pub(crate) lane: usize,
    /// From 0, at the first point shown of an orbit.
    pub(crate) step: u64,
    pub(crate) node: NodeId,
    /// In the coordinates of the node, with sum 1.
    pub(crate) x: &'a [f64],
    /// The column sums of the induction matrix, with sum 1: the point of the natural extension.
    pub(crate) dual: &'a [f64],
}

/// Shows about `options.steps` points, one for each plain step, to a few parts made by `new`.
///
/// The seed decides what each part sees. If it is cancelled, they have seen less.
pub(crate) fn visit_orbits<A: Send>(
    algorithm: &Algorithm,
    options: &Options,
    new: impl Fn() -> A + Sync,
    visit: impl Fn(&mut A, Visit) + Sync,
) -> Result<Vec<A>, AnalyzeError> {
    let kernel = Kernel::as_written(algorithm).map_err(AnalyzeError::Unsupported)?;
    let burst = calibrate(&kernel, &options.control) as u64;
    let follow = |index| {
        let mut part = new();
        let kept = show(&kernel, burst, options, index, |point| visit(&mut part, point));
        kept.then_some(part)
    };
    let parts: Vec<A> =
        crate::base::threads::map((0..PARTS).collect(), follow).into_iter().flatten().collect();
    if parts.is_empty() {
        return Err(AnalyzeError::Unsupported(NoExponents::Lost.to_string()));
    }
    Ok(parts)
}

/// Shows the points of one block, and says whether it has kept any orbit.
fn show(
    kernel: &Kernel,
    burst: u64,
    options: &Options,
    index: u64,
    mut visit: impl FnMut(Visit),
) -> bool {
    let random = Purpose::Visits.random(options.seed, index);
    let mut block = Block::new(kernel, Origin::Recurrent, Duals::ColumnSums, random);
    let dimension = kernel.dimension();
    let (mut points, mut duals) = (vec![0.0; LANES * dimension], vec![0.0; LANES * dimension]);
    let first = BURN_IN * burst;
    while block.iterations() < first + options.steps.div_ceil(PARTS * LANES as u64) {
        if let Some(step) = block.iterations().checked_sub(first) {
            block.project([&mut points, &mut duals]);
            let lanes = points.chunks_exact(dimension).zip(duals.chunks_exact(dimension));
            for (lane, (x, dual)) in lanes.enumerate() {
                // A sum that is 0 or NaN spoils every entry.
                if !block.is_lost(lane) && (x[0] + dual[0]).is_finite() {
                    visit(Visit { lane, step, node: block.node(lane), x, dual });
                }
            }
        }
        block.advance(1);
        if block.iterations().is_multiple_of(burst) {
            block.rescale();
            for lane in 0..LANES {
                block.scale_dual(lane, 1.0 / block.dual(lane).map(f64::abs).sum::<f64>());
            }
            if options.control.is_cancelled() {
                return true;
            }
            if (0..LANES).all(|lane| block.is_lost(lane)) {
                return false;
            }
        }
    }
    true
}
