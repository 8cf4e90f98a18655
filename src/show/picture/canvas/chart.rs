//! Axes, and the curves, bands and bars between them.

use super::colour::Colour;
use super::plane::{Point, Rect, point};
use super::scene::{Scene, Shape};
use super::text::{Anchor, Text};
use crate::base::notation::{grouped, power_of_ten};

const TICK: f64 = 4.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Scale {
    Linear,
    /// Linear, with ticks at whole numbers only.
    Whole,
    Logarithmic,
}

#[derive(Clone, Debug)]
pub(crate) struct Axis {
    label: String,
    low: f64,
    high: f64,
    scale: Scale,
}

impl Axis {
    pub fn linear(label: impl Into<String>, low: f64, high: f64) -> Self {
        // If the ends are equal, the axis is widened around them.
        let room = if high - low > 1e-9 * high.abs() { 0.0 } else { 0.05 * high.abs().max(1e-3) };
        Self { label: label.into(), low: low - room, high: high + room, scale: Scale::Linear }
    }

    pub fn whole(label: impl Into<String>, low: f64, high: f64) -> Self {
        Self { scale: Scale::Whole, ..Self::linear(label, low, high) }
    }

    /// Both ends must be positive.
    pub fn logarithmic(label: impl Into<String>, low: f64, high: f64) -> Self {
        Self { scale: Scale::Logarithmic, ..Self::linear(label, low, high) }
    }

    /// Where `value` lies, from 0 at the low end to 1 at the high one.
    pub fn share(&self, value: f64) -> f64 {
        match self.scale {
            Scale::Logarithmic => (value.max(0.0) / self.low).ln() / (self.high / self.low).ln(),
            _ => (value - self.low) / (self.high - self.low),
        }
    }

    fn ticks(&self) -> Vec<(f64, String)> {
        let ticks = match self.scale {
            Scale::Logarithmic if self.high > 10.0 * self.low => self.ticks_by_decades(),
            _ => self.even_ticks(),
        };
        let inside =
            |(value, _): &(f64, String)| (-1e-9..=1.0 + 1e-9).contains(&self.share(*value));
        ticks.into_iter().filter(inside).collect()
    }

    fn even_ticks(&self) -> Vec<(f64, String)> {
        let least = (self.high - self.low) / 6.0;
        let least = if self.scale == Scale::Whole { least.max(1.0) } else { least };
        let decade = 10f64.powf(least.log10().floor());
        let steps = [1.0, 2.0, 5.0].map(|factor| factor * decade);
        let step = steps.into_iter().find(|&step| step >= least).unwrap_or(10.0 * decade);
        let decimals = (-step.log10() - 1e-9).ceil().max(0.0) as usize;
        let first = (self.low / step).floor();
        let values = (0..9).map(|k| (first + f64::from(k)) * step + 0.0);
        values.map(|value| (value, decimal(value, decimals))).collect()
    }

    fn ticks_by_decades(&self) -> Vec<(f64, String)> {
        let [first, last] = [self.low, self.high].map(|end| end.log10().floor() as i32);
        let plain = first >= -3 && last <= 3;
        // Powers of ten take more room than plain numbers.
        let few = self.high < if plain { 300.0 } else { 20.0 } * self.low;
        let factors: &[f64] = if few { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let mut ticks = Vec::new();
        for exponent in (first..=last + 1).step_by((last - first) as usize / 8 + 1) {
            ticks.extend(factors.iter().map(|&factor| {
                let value = factor * 10f64.powi(exponent);
                let label = match (plain, factor == 1.0) {
                    (true, _) => decimal(value, (-exponent).max(0) as usize),
                    (false, true) => power_of_ten(exponent),
                    (false, false) => format!("{factor}·{}", power_of_ten(exponent)),
                };
                (value, label)
            }));
        }
        ticks
    }

    /// The ticks and the label along the lower edge of `frame`.
    pub fn below(&self, frame: Rect) -> Scene {
        let mut scene = Scene::default();
        for (value, label) in self.ticks() {
            let at = point(frame.min.x + self.share(value) * frame.size().x, frame.max.y);
            scene.add(Shape::line([at, at + point(0.0, TICK)]).stroked(Colour::INK, 0.8));
            scene.add(Text::new(at + point(0.0, 14.0), label).small());
        }
        scene.add(Text::new(point(frame.centre().x, frame.max.y + 33.0), &self.label));
        scene
    }

    /// The ticks and the label along the left edge of `frame`.
    pub fn beside(&self, frame: Rect) -> Scene {
        let mut scene = Scene::default();
        for (value, label) in self.ticks() {
            let at = point(frame.min.x, frame.max.y - self.share(value) * frame.size().y);
            scene.add(Shape::line([at, at - point(TICK, 0.0)]).stroked(Colour::INK, 0.8));
            scene.add(Text::new(at - point(7.0, 0.0), label).small().anchored(Anchor::End));
        }
        let at = point(scene.bounds().min.x - 14.0, frame.centre().y);
        scene.add(Text::new(at, &self.label).upright());
        scene
    }
}

/// With a true minus sign.
pub(crate) fn decimal(value: f64, decimals: usize) -> String {
    if value >= 10_000.0 && decimals == 0 {
        return grouped(value.round() as u64);
    }
    format!("{value:.decimals$}").replace('-', "−")
}

/// A value with the half-width of its band, and its tooltip.
pub(crate) struct Reading {
    pub x: f64,
    pub y: f64,
    pub spread: f64,
    pub tip: String,
}

pub(crate) struct Chart {
    across: Axis,
    up: Axis,
    frame: Rect,
    scene: Scene,
}

impl Chart {
    pub fn new(across: Axis, up: Axis, size: Point) -> Self {
        let frame = Rect::new(point(0.0, 0.0), size);
        let mut chart = Self { across, up, frame, scene: Scene::default() };
        for (value, _) in chart.up.ticks() {
            chart.scene.add(chart.level(value).stroked(Colour::FAINT, 0.8));
        }
        chart
    }

    /// Values beyond the axes land on the frame.
    fn place(&self, x: f64, y: f64) -> Point {
        let [right, up] = [self.across.share(x), self.up.share(y)].map(|at| at.clamp(0.0, 1.0));
        point(right * self.frame.size().x, (1.0 - up) * self.frame.size().y)
    }

    fn level(&self, y: f64) -> Shape {
        Shape::line([self.across.low, self.across.high].map(|x| self.place(x, y)))
    }

    /// A dashed line across the chart, if `y` is in it.
    pub fn rule(&mut self, y: f64) {
        if (0.0..=1.0).contains(&self.up.share(y)) {
            self.scene.add(self.level(y).stroked(Colour::MUTED, 0.8).dashed(true));
        }
    }

    pub fn band(&mut self, readings: &[Reading], colour: Colour) {
        let edge = |sign: f64| readings.iter().map(move |at| (at.x, at.y + sign * at.spread));
        let outline = edge(1.0).chain(edge(-1.0).rev()).map(|(x, y)| self.place(x, y));
        self.scene.add(Shape::polygon(outline).filled(colour.tint(0.22)));
    }

    pub fn curve(&mut self, readings: &[Reading], colour: Colour) {
        let points: Vec<Point> = readings.iter().map(|at| self.place(at.x, at.y)).collect();
        self.scene.add(Shape::line(points.clone()).stroked(colour, 1.5));
        for (reading, at) in readings.iter().zip(points) {
            self.scene.explain(&reading.tip, Shape::dot(at, 2.4).filled(colour));
        }
    }

    /// A bar of the given width for each reading, with its spread as a whisker.
    pub fn bars(&mut self, readings: &[Reading], width: f64, colour: Colour) {
        for Reading { x, y, spread, tip } in readings.iter().filter(|reading| reading.y > 0.0) {
            let corners =
                [self.place(x - width / 2.0, self.up.low), self.place(x + width / 2.0, *y)];
            let mut bar = Scene::from(
                Shape::rect(Rect::around(corners)).filled(colour.tint(0.55)).stroked(colour, 0.5),
            );
            if *spread > 0.0 {
                let ends = [y - spread, y + spread].map(|y| self.place(*x, y.max(self.up.low)));
                bar.add(Shape::line(ends).stroked(Colour::INK, 0.8));
            }
            self.scene.explain(tip, bar);
        }
    }

    /// The scene, with a title above the middle of the frame.
    pub fn titled(mut self, title: &str) -> Scene {
        self.scene.add(Text::new(point(self.frame.centre().x, -16.0), title));
        self.finish()
    }

    pub fn finish(mut self) -> Scene {
        self.scene.add(Shape::rect(self.frame).stroked(Colour::INK, 0.8));
        self.scene.add(self.across.below(self.frame));
        self.scene.add(self.up.beside(self.frame));
        self.scene
    }
}

#[cfg(test)]
mod tests {
    use super::Axis;

    #[test]
    fn ticks_are_round_and_inside() {
        let labels = |axis: Axis| axis.ticks().into_iter().map(|tick| tick.1).collect::<Vec<_>>();
        assert_eq!(
            labels(Axis::linear("", -0.11, 0.13)),
            ["−0.10", "−0.05", "0.00", "0.05", "0.10"]
        );
        assert_eq!(labels(Axis::whole("", -0.5, 2.5)), ["0", "1", "2"]);
        assert_eq!(labels(Axis::logarithmic("", 0.3, 6.0)), ["0.5", "1", "2", "5"]);
        assert_eq!(labels(Axis::logarithmic("", 2e3, 1e6)), ["10⁴", "10⁵", "10⁶"]);
    }
}
