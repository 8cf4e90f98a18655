//! The clock that the benchmarks share.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// The seconds of the best of as many runs as fit in a second, and the last result.
pub fn best<T>(mut work: impl FnMut() -> T) -> (f64, T) {
    let (begun, mut least) = (Instant::now(), Duration::MAX);
    loop {
        let start = Instant::now();
        let result = black_box(work());
        least = least.min(start.elapsed());
        if begun.elapsed() > Duration::from_secs(1) {
            return (least.as_secs_f64(), result);
        }
    }
}
