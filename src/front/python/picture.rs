//! Pictures.

use pyo3::prelude::*;

use super::call::{interruptibly, no_result, wrong_call};
use super::settings::{Settings, fill};
use crate::show::picture::{self, DrawError, Options};
use crate::{Algorithm, Control, model::orbit};

#[pyclass(frozen, module = "mcfc._native")]
pub(super) struct Picture(picture::Picture);

impl Picture {
    pub(super) fn draw(
        algorithm: &Algorithm,
        kind: &str,
        mut settings: Settings,
        control: Control,
    ) -> PyResult<Self> {
        let mut options = Options { control, ..Options::default() };
        fill!(options, settings; witness, labelled, max_nodes, depth, quotients, steps, seed);
        let node = settings.take::<String>("node")?.map(|name| orbit::find_node(algorithm, &name));
        options.node = node.transpose().map_err(wrong_call)?;
        let letters = settings.take::<Vec<std::num::NonZeroU8>>("coordinates")?;
        options.coordinates = letters.map(|all| all.iter().map(|one| one.get() - 1).collect());
        settings.finish()?;
        let kind = kind.parse().map_err(wrong_call)?;
        picture::draw(algorithm, kind, &options).map(Self).map_err(draw_error)
    }
}

#[pymethods]
impl Picture {
    fn caption(&self) -> &str {
        self.0.caption()
    }

    fn svg(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.svg())
    }

    fn png(&self, py: Python<'_>, scale: f64) -> PyResult<Vec<u8>> {
        let picture = self.0.clone();
        interruptibly(py, move |_| picture.png(scale).map_err(draw_error))
    }

    fn tikz(&self) -> PyResult<String> {
        self.0.tikz().map_err(no_result)
    }
}

fn draw_error(error: DrawError) -> PyErr {
    match error {
        DrawError::Request(_) => wrong_call(error),
        _ => no_result(error),
    }
}
