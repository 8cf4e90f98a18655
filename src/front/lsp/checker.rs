//! The thread that checks one document, and says what it knows as soon as it does.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, mpsc};
use std::{io, iter, thread};

use crate::language::diagnostic::{Code, Diagnostic, Log};
use crate::language::{spec, syntax};
use crate::prove::decide;
use crate::show::review::{self, Review};
use crate::{Control, Property, Source, Spec};

/// What is known of one version of a text.
#[derive(Default)]
pub(super) struct CheckResults {
    /// The spec, once it has loaded.
    pub(super) spec: Option<Arc<Spec>>,
    /// The diagnostics from loading. Once there is a review, it holds them instead.
    loading: Vec<Diagnostic>,
    /// For the default parameters, and then for each other value to check.
    pub(super) reviews: Vec<Review>,
    pub(super) stage: Stage,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Stage {
    #[default]
    Working,
    Done,
    Panicked,
}

impl CheckResults {
    pub(super) fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.loading.iter().chain(self.reviews.iter().flat_map(|review| &review.diagnostics))
    }
}

/// Sends texts to the thread, which ends when this is dropped.
pub(super) struct Checker(mpsc::Sender<(Source, Control)>);

impl Checker {
    /// `tell` gets the results after each stage, with the control of the version that they are for.
    pub(super) fn spawn(tell: impl Fn(Control, CheckResults) + Send + 'static) -> io::Result<Self> {
        let (sender, versions) = mpsc::channel::<(Source, Control)>();
        thread::Builder::new().name("checker".into()).spawn(move || {
            for (source, control) in versions {
                let tell = |results| tell(control.clone(), results);
                if catch_unwind(AssertUnwindSafe(|| check(&source, &control, tell))).is_err() {
                    tell(CheckResults { stage: Stage::Panicked, ..CheckResults::default() });
                }
            }
        })?;
        Ok(Self(sender))
    }

    pub(super) fn start(&self, source: &Source, control: &Control) {
        self.0.send((source.clone(), control.clone())).expect("the thread outlives any panic");
    }
}

/// The work of `mcfc check`, the quick parts first. `None` if it was cancelled.
fn check(source: &Source, control: &Control, tell: impl Fn(CheckResults)) -> Option<()> {
    let tell = |results| (!control.is_cancelled()).then(|| tell(results));
    let mut log = Log::default();
    let document = (!control.is_cancelled()).then(|| syntax::parse(source, &mut log))?;
    tell(CheckResults { loading: log.clone().finish(source), ..CheckResults::default() })?;

    let loading = spec::Options::default().until(control);
    let spec = match Spec::of(&document, source, &loading, log) {
        Ok(spec) => Arc::new(spec),
        Err(error) => {
            let loading = error.diagnostics;
            return tell(CheckResults { loading, stage: Stage::Done, ..CheckResults::default() });
        }
    };
    drop(document);
    let loaded = || CheckResults { spec: Some(spec.clone()), ..CheckResults::default() };
    tell(CheckResults { loading: spec.warnings().to_vec(), ..loaded() })?;

    // The verdict need not wait for an exponent, or for other values of the parameters.
    let mut options =
        decide::Options { control: control.clone(), simulate: false, ..Default::default() };
    let only = Property::ALL.iter().copied().filter(|&name| name != Property::StrongConvergence);
    let quick =
        review::review(&spec, &decide::Options { only: Some(only.collect()), ..options.clone() });
    // What a simulation suggests is shown only for an expectation that is left undecided.
    options.simulate = quick.diagnostics.iter().any(|found| found.code == Code::Undecided);
    tell(CheckResults { reviews: vec![quick], ..loaded() })?;

    let first = review::review(&spec, &options);
    let reviews = iter::once(first).chain(review::sweep(&spec, &loading, &options)).collect();
    tell(CheckResults { reviews, stage: Stage::Done, ..loaded() })
}
