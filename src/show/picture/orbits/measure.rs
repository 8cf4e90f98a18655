//! The invariant measure: how often orbits visit each part of the simplex.

use itertools::Itertools;

use super::grid::Grid;
use super::sampling::{self, Provenance};
use crate::Algorithm;
use crate::prove::analyze::{Estimate, Visit};
use crate::show::picture::canvas::chart::{Axis, Chart, Reading};
use crate::show::picture::canvas::colour::Colour;
use crate::show::picture::canvas::legend;
use crate::show::picture::canvas::plane::point;
use crate::show::picture::canvas::scene::Scene;
use crate::show::picture::figure::Picture;
use crate::show::picture::panels::Panels;
use crate::show::picture::projection::Projection;
use crate::show::picture::request::{DrawError, Options};
use crate::show::picture::simplex::{self, Ray, Triangle};

const STEPS: u64 = 100_000_000;

pub(crate) fn draw(algorithm: &Algorithm, options: &Options) -> Result<Picture, DrawError> {
    let panels = Panels::new(algorithm, options, simplex::MOST_PANELS)?;
    let projection = Projection::new(algorithm, options)?;
    let request = MeasureRequest { algorithm, options, panels: &panels, projection: &projection };
    let picture =
        if projection.letters.len() == 2 { request.curves() } else { request.heat_maps() }?;
    let (projected, caveat) = match projection.is_whole() {
        true => (String::new(), ""),
        false => (
            format!(", projected on {}", projection.name("x")),
            ", and its projection need not settle",
        ),
    };
    Ok(picture.noting(panels.omission()).introduced(&format!(
        "The invariant measure{}{projected}: the density of the points of long orbits, relative to the uniform one. An infinite measure shows only up to a factor{caveat}.",
        panels.scope(),
    )))
}

struct MeasureRequest<'a> {
    algorithm: &'a Algorithm,
    options: &'a Options,
    panels: &'a Panels<'a>,
    projection: &'a Projection<'a>,
}

/// For each independent group of orbits, the visits to each bin of each panel.
struct Visits {
    groups: Vec<Vec<u64>>,
    total: u64,
    /// The points at the nodes of the panels that are in no bin.
    unbinned: u64,
    provenance: Provenance,
}

impl MeasureRequest<'_> {
    fn count(
        &self,
        bins: usize,
        bin: impl Fn(Ray) -> Option<usize> + Sync,
    ) -> Result<Visits, DrawError> {
        let (first, panels) = (self.panels.nodes[0], self.panels.nodes.len());
        let visit = |(counts, unbinned): &mut (Vec<u64>, u64), visit: Visit| {
            let panel = visit.node.wrapping_sub(first) as usize;
            if panel < panels {
                match bin(self.projection.of(visit.node, visit.x)) {
                    Some(bin) => counts[panel * bins + bin] += 1,
                    None => *unbinned += 1,
                }
            }
        };
        let new = || (vec![0; panels * bins], 0);
        let (tallies, provenance) =
            sampling::follow(self.algorithm, self.options, STEPS, new, visit)?;
        let unbinned = tallies.iter().map(|(_, unbinned)| unbinned).sum();
        let groups = tallies.into_iter().map(|(counts, _)| counts).collect_vec();
        let total = groups.iter().flatten().sum();
        sampling::enough(total / panels as u64)?;
        Ok(Visits { groups, total, unbinned, provenance })
    }

    /// The density in each bin of each panel, with mean 1. NaN far outside the domain.
    fn densities(
        &self,
        triangle: &Triangle,
        grid: &Grid,
    ) -> Result<(Vec<Vec<f64>>, Visits), DrawError> {
        let mut visits = self.count(grid.len(), |ray| grid.bin(triangle.place(ray)))?;
        let (coverage, panels) = (grid.coverage(), self.panels.nodes.len());
        let uniform = visits.total as f64 / (coverage.iter().sum::<f64>() * panels as f64);
        let panel = |panel: usize| -> Vec<f64> {
            let count = |bin: usize| {
                visits.groups.iter().map(|counts| counts[panel * grid.len() + bin]).sum::<u64>()
            };
            let pooled = |bins: &[usize]| {
                let area: f64 = bins.iter().map(|&bin| coverage[bin]).sum();
                (area > 0.3).then(|| bins.iter().copied().map(count).sum::<u64>() as f64 / area)
            };
            // A bin that the border cuts to a sliver has too few points for a density of its own.
            let density = |bin| {
                pooled(&[bin])
                    .or_else(|| pooled(&grid.around(bin).collect_vec()))
                    .unwrap_or(f64::NAN)
            };
            (0..grid.len()).map(|bin| density(bin) / uniform).collect()
        };
        let densities = (0..panels).map(panel).collect_vec();
        let unseen = densities.iter().flatten().positions(|density: &f64| density.is_nan());
        let unseen = unseen.flat_map(|bin| visits.groups.iter().map(move |counts| counts[bin]));
        let unseen: u64 = unseen.sum();
        (visits.total, visits.unbinned) = (visits.total - unseen, visits.unbinned + unseen);
        Ok((densities, visits))
    }

    fn heat_maps(&self) -> Result<Picture, DrawError> {
        /// Keeps the noise of a bin to a few percent.
        const POINTS_IN_A_BIN: f64 = 2500.0;
        let (side, columns) = simplex::panels(self.panels.nodes.len());
        let triangle =
            self.projection.triangle(&self.projection.domain(&self.panels.nodes, true), side);
        let nodes = self.algorithm.states().len();
        let bins = self.options.steps.unwrap_or(STEPS) as f64 / nodes as f64 / POINTS_IN_A_BIN;
        let grid =
            Grid::new(triangle.border(), (side / (2.0 * bins).sqrt()).clamp(1.0, side / 40.0));
        let (densities, visits) = self.densities(&triangle, &grid)?;

        // The few bins at a pole would otherwise take up most of the colours.
        let seen = densities.iter().flatten().copied().filter(|density| density.is_normal());
        let seen = seen.sorted_by(f64::total_cmp).collect_vec();
        let middle = &seen[seen.len() / 200..seen.len() - seen.len() / 200];
        let (&low, &high) = middle.first().zip(middle.last()).unwrap_or((&1.0, &1.0));
        let room = (1.5 * low / high).sqrt().max(1.0);
        let axis = Axis::logarithmic(
            format!("density of {}", self.projection.name("x")),
            low / room,
            high * room,
        );
        let colour = |&density: &f64| match density {
            0.0 => Colour::FAINT,
            _ if density.is_finite() => Colour::heat(axis.share(density)),
            _ => Colour::WHITE,
        };
        let scenes = densities.iter().zip(&self.panels.nodes).map(|(panel, &node)| {
            let mut scene = grid.paint(panel.iter().map(colour).collect());
            scene.add(triangle.frame(|ray| self.projection.spell(node, ray)));
            scene
        });
        let unvisited = densities.iter().flatten().any(|&density| density == 0.0);
        let grey = if unvisited { " No orbit came to the grey parts." } else { "" };
        let caption = format!(
            "The colours are on a logarithmic scale, cut off at the extreme 0.5% on either side.{grey} {}",
            visits.provenance.sentence
        );
        Ok(Picture::new(self.panels.titled(scenes), columns, caption)
            .with_legend(legend::heat_bar(&axis))
            .noting(visits.omissions()))
    }

    fn curves(&self) -> Result<Picture, DrawError> {
        const BINS: usize = 80;
        let [low, high] = simplex::ends(&self.projection.domain(&self.panels.nodes, true));
        let across = self.projection.interval("x", [low, high]);
        let bin = |ray| {
            let share = across.share(simplex::position(ray));
            let bin = ((share * BINS as f64) as usize).min(BINS - 1);
            (-1e-9..1.0 + 1e-9).contains(&share).then_some(bin)
        };
        let visits = self.count(BINS, bin)?;
        let all = BINS * self.panels.nodes.len();
        let reading = |bin: usize| {
            let share = visits.share(bin);
            let density =
                Estimate { value: share.value * all as f64, stderr: share.stderr * all as f64 };
            let x = low + (high - low) * ((bin % BINS) as f64 + 0.5) / BINS as f64;
            Reading {
                x,
                y: density.value,
                spread: 2.0 * density.stderr,
                tip: format!("{density} at {x:.3}"),
            }
        };
        let readings = (0..all).map(reading).collect_vec();
        let seen = readings.iter().map(|reading| reading.y).filter(|&density| density > 0.0);
        let (least, most) = seen.minmax().into_option().unwrap_or((1.0, 1.0));
        let (side, columns) = simplex::panels(self.panels.nodes.len());
        let scene = |readings: &[Reading]| -> Scene {
            let up = Axis::logarithmic("density", least / 1.3, most * 1.3);
            let mut chart = Chart::new(across.clone(), up, point(side, 0.65 * side));
            chart.band(readings, Colour::category(0));
            chart.curve(readings, Colour::category(0));
            chart.finish()
        };
        let caption = format!(
            "The band is two standard errors to either side. {}",
            visits.provenance.sentence
        );
        let empty = readings.iter().filter(|reading| reading.y == 0.0).count();
        let zeros = (empty > 0).then(|| {
            format!(
                "No orbit came to {empty} of the {all} bins, which are drawn on the lower edge."
            )
        });
        let scenes = self.panels.titled(readings.chunks(BINS).map(scene));
        Ok(Picture::new(scenes, columns, caption).noting(visits.omissions().chain(zeros)))
    }
}

impl Visits {
    fn omissions(&self) -> impl Iterator<Item = String> {
        let unbinned =
            sampling::omission(self.unbinned, self.total + self.unbinned, sampling::NO_PLACE);
        self.provenance.omission.clone().into_iter().chain(unbinned)
    }

    /// The share of all visits that went to `bin`, with its error from the scatter of the groups.
    fn share(&self, bin: usize) -> Estimate {
        let value =
            self.groups.iter().map(|counts| counts[bin]).sum::<u64>() as f64 / self.total as f64;
        let excess =
            |counts: &Vec<u64>| counts[bin] as f64 - value * counts.iter().sum::<u64>() as f64;
        let groups = self.groups.len() as f64;
        let variance = match self.groups.len() {
            1 => value * self.total as f64,
            _ => {
                self.groups.iter().map(|counts| excess(counts).powi(2)).sum::<f64>() * groups
                    / (groups - 1.0)
            }
        };
        Estimate { value, stderr: variance.sqrt() / self.total as f64 }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::Spec;
    use crate::show::picture::canvas::plane::{Point, signed_area};

    /// The largest relative error of the heat map against `density`, over bins away from its poles.
    /// `corners` are those of the domain from left to right, and at equal places from the top.
    fn worst_error(name: &str, corners: [Ray; 3], density: impl Fn(Ray) -> f64) -> f64 {
        let spec = Spec::load(name, &[]).unwrap();
        let (algorithm, options) =
            (spec.algorithm(), &Options { steps: Some(6_000_000), ..Options::default() });
        let panels = &Panels::new(algorithm, options, 1).unwrap();
        let projection = &Projection::new(algorithm, options).unwrap();
        let triangle = projection.triangle(&projection.domain(&[0], true), 400.0);
        let grid = Grid::new(triangle.border(), 25.0);
        let (densities, _) = MeasureRequest { algorithm, options, panels, projection }
            .densities(&triangle, &grid)
            .unwrap();

        let mut border = triangle.border();
        border.sort_by_key(|at| (at.x.round() as i64, at.y.round() as i64));
        let closed_form = |at: Point| {
            let weights = [0, 1, 2].map(|k| {
                signed_area(&[at, border[(k + 1) % 3], border[(k + 2) % 3]]) / signed_area(&border)
            });
            let x = [0, 1, 2].map(|axis| (0..3).map(|k| weights[k] * corners[k][axis]).sum());
            weights.iter().all(|&weight| weight > 0.0).then(|| density(x))
        };
        let error = |bin: usize| {
            let lattice = itertools::iproduct!(0..25, 0..25)
                .map(|(i, j)| point(f64::from(i) + 0.5, f64::from(j) + 0.5));
            let values = lattice
                .filter_map(|offset| closed_form(grid.square(bin).min + offset))
                .collect_vec();
            let mean = values.iter().sum::<f64>() / values.len() as f64;
            (values.len() > 250 && mean < 4.0).then(|| (densities[0][bin] / mean - 1.0).abs())
        };
        let errors = (0..grid.len()).filter_map(error).collect_vec();
        assert!(errors.len() > 50, "only {} bins were compared", errors.len());
        errors.into_iter().fold(0.0, f64::max)
    }

    // The densities are the known closed forms, divided by their means over the domain: π²/3 and
    // π², from integrals that give ζ(2). The noise of a bin is about 1%.

    #[test]
    fn the_histogram_of_cassaigne_is_its_closed_form() {
        let corners = [[1.0, 0.0, 0.0], [0.0, 0.0, 1.0], [0.0, 1.0, 0.0]];
        let error =
            worst_error("cassaigne", corners, |[a, b, c]| 3.0 / (PI * PI * (a + b) * (b + c)));
        assert!(error < 0.04, "{error}");
        let with_a_pole_moved =
            worst_error("cassaigne", corners, |[a, b, c]| 3.0 / (PI * PI * (a + b) * (a + c)));
        assert!(with_a_pole_moved > 0.5, "{with_a_pole_moved}");
    }

    #[test]
    fn the_histogram_of_brun_is_its_closed_form() {
        let corners = [[0.0, 0.0, 1.0], [1.0 / 3.0; 3], [0.0, 0.5, 0.5]];
        let error = worst_error("brun", corners, |[a, b, c]| 1.0 / (PI * PI * b * c * (a + c)));
        assert!(error < 0.04, "{error}");
    }
}
