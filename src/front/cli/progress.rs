//! A progress bar on standard error, when that is a terminal.

use std::io::{self, IsTerminal};
use std::sync::Mutex;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use crate::Control;

const TICK: Duration = Duration::from_millis(100);

/// Does `work`, and shows how far `control` says it has come. While it says nothing, a spinner.
pub(super) fn watch<T>(control: &Control, label: &'static str, work: impl FnOnce() -> T) -> T {
    /// Work that is watched inside other work leaves the line to that.
    static LINE: Mutex<()> = Mutex::new(());
    let Some(_line) = LINE.try_lock().ok().filter(|_| io::stderr().is_terminal()) else {
        return work();
    };
    let (running, finished) = mpsc::channel::<()>();
    thread::scope(|scope| {
        scope.spawn(move || {
            let style = |template| ProgressStyle::with_template(template).expect("a template");
            let spinner = style("{spinner} {prefix}, {elapsed} so far");
            let filling = style("{spinner} {prefix} {wide_bar} {percent}%, {elapsed} so far{msg}");
            let bar = ProgressBar::new(1).with_style(spinner.clone()).with_prefix(label);
            let (start, mut estimate) = (Instant::now(), TimeEstimate::default());
            while finished.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                let (done, total) = control.progress();
                let left = estimate.left(start.elapsed(), done, total);
                // Work may go on when all that was announced is done.
                bar.set_style(if (1..total).contains(&done) { &filling } else { &spinner }.clone());
                bar.update(|state| {
                    state.set_len(total);
                    state.set_pos(done);
                });
                let left = left.map(|left| format!(", about {:#} left", HumanDuration(left)));
                bar.set_message(left.unwrap_or_default());
            }
            bar.finish_and_clear();
        });
        let _running = running;
        work()
    })
}

/// Does `work`, which cannot tell how far it has come, and shows a spinner meanwhile.
pub(super) fn wait<T>(label: &'static str, work: impl FnOnce() -> T) -> T {
    watch(&Control::default(), label, work)
}

/// The first and the latest advance seen: when, and the work done by then.
///
/// The pace counts from the first, which may be all that a checkpoint held.
#[derive(Default)]
struct TimeEstimate(Option<[(Duration, u64); 2]>);

impl TimeEstimate {
    /// The time left, if the pace is known and the work has not fallen behind it.
    fn left(&mut self, now: Duration, done: u64, total: u64) -> Option<Duration> {
        if done == 0 {
            return None;
        }
        let [first, latest] = self.0.get_or_insert([(now, done); 2]);
        if done > latest.1 {
            *latest = (now, done);
        }
        let pace = (latest.0 - first.0).as_secs_f64() / (latest.1 - first.1) as f64;
        let needed = Duration::try_from_secs_f64(pace * total.saturating_sub(done) as f64).ok()?;
        needed.checked_sub(now - latest.0).filter(|left| left.as_secs() > 0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_left_is_told_only_from_a_pace_that_was_seen() {
        let mut estimate = TimeEstimate::default();
        let mut left = |now, done, total| {
            estimate.left(Duration::from_secs(now), done, total).map(|left| left.as_secs())
        };
        assert_eq!([left(1, 0, 0), left(20, 0, 100)], [None; 2]);
        // A checkpoint gives 90 units at once. Then one takes 2 seconds.
        assert_eq!([left(21, 90, 100), left(22, 90, 100)], [None; 2]);
        assert_eq!([left(23, 91, 100), left(24, 91, 100)], [Some(18), Some(17)]);
        assert_eq!([left(41, 91, 100), left(60, 91, 100), left(61, 100, 100)], [None; 3]);
    }
}
