//! A finished picture.

use super::canvas::scene::Scene;
use super::canvas::{legend, png, svg, tikz};
use super::request::DrawError;

/// A picture that can be written in any of three formats.
#[derive(Clone, Debug, PartialEq)]
pub struct Picture {
    panels: Vec<Scene>,
    columns: usize,
    legend: Scene,
    caption: String,
}

/// One panel of a picture as SVG, for a page that arranges them itself.
pub(crate) struct Part {
    pub svg: String,
    pub width: f64,
}

impl Picture {
    pub(super) fn new(panels: Vec<Scene>, columns: usize, caption: String) -> Self {
        Self { panels, columns, legend: Scene::default(), caption }
    }

    pub(super) fn with_legend(self, legend: Scene) -> Self {
        Self { legend, ..self }
    }

    /// Says what is left out, on the picture as well as in its caption.
    pub(super) fn noting(mut self, omissions: impl IntoIterator<Item = String>) -> Self {
        for sentence in omissions {
            self.legend.add_below(legend::paragraph(&sentence), 8.0);
            self = self.concluded(&sentence);
        }
        self
    }

    pub(super) fn introduced(self, sentence: &str) -> Self {
        Self { caption: format!("{sentence} {}", self.caption), ..self }
    }

    pub(super) fn concluded(self, sentence: &str) -> Self {
        Self { caption: format!("{} {sentence}", self.caption), ..self }
    }

    /// What the picture shows, with its seed if it is simulated. It is not part of the drawing.
    pub fn caption(&self) -> &str {
        &self.caption
    }

    /// An `svg` element, which serves both as a file and inside HTML.
    pub fn svg(&self) -> String {
        svg::write(&self.scene(self.columns), &self.caption)
    }

    /// A PNG file with `scale` pixels for each of the SVG. 2 suits a screen, and 4 print.
    pub fn png(&self, scale: f64) -> Result<Vec<u8>, DrawError> {
        let refusal = |problem: &str| DrawError::Request(format!("a scale of {scale} {problem}"));
        if !(0.1..=16.0).contains(&scale) {
            return Err(refusal("is not between 0.1 and 16"));
        }
        png::write(&self.scene(self.columns), scale).ok_or_else(|| refusal("gives too many pixels"))
    }

    /// A `tikzpicture` environment that fits on a page, unless the picture is made of pixels.
    pub fn tikz(&self) -> Result<String, DrawError> {
        let refusal = "this picture is made of pixels and has no TikZ form; write it as PNG or SVG";
        // A page is narrower than a screen, so fewer columns may let the panels be larger.
        let scenes = (1..=self.columns).map(|columns| self.scene(columns));
        let scene = scenes.max_by(|a, b| tikz::unit(a).total_cmp(&tikz::unit(b)));
        tikz::write(&scene.unwrap_or_default(), std::slice::from_ref(&self.caption))
            .ok_or_else(|| DrawError::Request(refusal.into()))
    }

    /// The panels, and the legend if there is one.
    pub(crate) fn parts(&self) -> (Vec<Part>, Option<Part>) {
        let part = |scene: &Scene| Part {
            svg: svg::write(scene, &self.caption),
            width: scene.page().size().x,
        };
        let legend = (!self.legend.items.is_empty()).then(|| part(&self.legend));
        (self.panels.iter().map(part).collect(), legend)
    }

    fn scene(&self, columns: usize) -> Scene {
        let mut scene = Scene::grid(&self.panels, columns);
        scene.add_below(self.legend.clone(), 16.0);
        scene
    }
}
