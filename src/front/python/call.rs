//! Calls into the library: without the GIL, open to Ctrl-C, and with Python's exceptions.

use std::cell::RefCell;
use std::fmt::Display;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use pyo3::prelude::*;
use serde::Serialize;

use crate::{Control, LoadError};

pyo3::import_exception!(mcfc._errors, ArgumentError);
pyo3::import_exception!(mcfc._errors, NoResult);
pyo3::import_exception!(mcfc._errors, SpecError);

/// A result as JSON and as text.
pub(super) type Document = (String, String);

pub(super) fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("a result is plain data")
}

pub(super) fn document(value: &(impl Serialize + Display)) -> Document {
    (json(value), value.to_string())
}

pub(super) fn wrong_call(error: impl Display) -> PyErr {
    ArgumentError::new_err(error.to_string())
}

pub(super) fn no_result(error: impl Display) -> PyErr {
    NoResult::new_err(error.to_string())
}

pub(super) fn spec_error(error: LoadError) -> PyErr {
    SpecError::new_err((error.to_string().trim_end().to_owned(), json(&error.diagnostics())))
}

thread_local! {
    /// What [`guarded`] has set for this thread.
    static GUARD: RefCell<Option<Py<PyAny>>> = const { RefCell::new(None) };
}

/// Calls `work`. A long call in it calls `guard` now and then, and stops if that raises.
///
/// Signals reach only the main thread of one process, so the task of an executor needs this.
#[pyfunction]
pub(super) fn guarded<'py>(
    guard: Py<PyAny>,
    work: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyAny>> {
    let outer = GUARD.replace(Some(guard));
    let result = work.call0();
    GUARD.set(outer);
    result
}

/// Raises what a signal handler or the guard raises.
fn may_go_on(py: Python<'_>) -> PyResult<()> {
    py.check_signals()?;
    let guard = GUARD.with_borrow(|guard| guard.as_ref().map(|guard| guard.clone_ref(py)));
    guard.map_or(Ok(()), |guard| guard.call0(py).map(drop))
}

/// Does `work` on a thread of its own, since only the caller's can handle Python's signals.
pub(super) fn interruptibly<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(Control) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    const TICK: Duration = Duration::from_millis(50);
    /// Time to let go of a checkpoint. Work that cannot be cancelled ends in the background.
    const GRACE: Duration = Duration::from_secs(1);
    /// As much as the command has on its main thread.
    const STACK_BYTES: usize = 8 << 20;
    let control = Control::default();
    let (sender, receiver) = mpsc::channel();
    let shared = control.clone();
    let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
        let _ = sender.send(work(shared));
    })?;
    py.detach(move || {
        loop {
            match receiver.recv_timeout(TICK) {
                Ok(result) => return result,
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    std::panic::resume_unwind(worker.join().expect_err("it sent nothing"))
                }
            }
            // A daemon thread may still be waiting here when the interpreter shuts down.
            if let Some(Err(interrupt)) = Python::try_attach(may_go_on) {
                control.cancel();
                let _ = receiver.recv_timeout(GRACE);
                return Err(interrupt);
            }
        }
    })
}
