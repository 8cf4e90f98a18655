//! Units done on several threads and handed over in order, in bounded memory.

use std::collections::BTreeMap;
use std::ops::Range;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, mpsc};
use std::thread;

use crate::Control;

/// How many units each thread may run ahead of the one that is due.
const LEAD: usize = 16;

/// Calls `take` with `work(unit)` for each unit in order, until `control` is cancelled. The flag
/// says whether the unit ran undisturbed. An error from `take` cancels `control`.
pub(crate) fn in_order<T: Send, E>(
    mut units: Range<u64>,
    threads: usize,
    control: &Control,
    work: impl Fn(u64) -> T + Sync,
    mut take: impl FnMut(T, bool) -> Result<(), E>,
) -> Result<(), E> {
    let attempt = |unit| (!control.is_cancelled()).then(|| (work(unit), !control.is_cancelled()));
    let (orders, queue) = mpsc::channel();
    let queue = Mutex::new(queue);
    let next_order = || queue.lock().ok()?.recv().ok();
    thread::scope(|scope| {
        let (results, inbox) = mpsc::channel();
        let spawn = |_: &usize| {
            let (results, attempt, next_order) = (results.clone(), &attempt, &next_order);
            let worker = move || {
                while let Some(unit) = next_order() {
                    let result = panic::catch_unwind(AssertUnwindSafe(|| attempt(unit)));
                    let _ = results.send((unit, result));
                }
            };
            thread::Builder::new().spawn_scoped(scope, worker).is_ok()
        };
        // The system may grant fewer threads than were asked for, or none.
        let wanted = threads.min(units.size_hint().0);
        let workers = if wanted > 1 { (0..wanted).take_while(spawn).count() } else { 0 };
        if workers == 0 {
            return units.map_while(attempt).try_for_each(|(value, whole)| take(value, whole));
        }
        // Owned here, so that the workers stop however this closure is left.
        let orders = orders;
        let (mut due, mut arrived) = (units.start, BTreeMap::new());
        loop {
            while units.start - due < (workers * LEAD) as u64
                && !control.is_cancelled()
                && let Some(unit) = units.next()
            {
                orders.send(unit).expect("the queue outlives the workers");
            }
            if due == units.start {
                return Ok(());
            }
            while !arrived.contains_key(&due) {
                arrived.extend([inbox.recv().expect("a sender is kept here")]);
            }
            let result = arrived.remove(&due).expect("it has arrived");
            let result = result.unwrap_or_else(|payload| {
                control.cancel();
                panic::resume_unwind(payload)
            });
            let Some((value, whole)) = result else { return Ok(()) };
            take(value, whole).inspect_err(|_| control.cancel())?;
            due += 1;
        }
    })
}
