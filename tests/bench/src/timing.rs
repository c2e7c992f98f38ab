//! Times a task as `Program.cs` times .NET.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// Megabytes a second, over one spell of 200 ms. Dropping the result is timed too.
pub fn spell<T>(bytes: usize, mut task: impl FnMut() -> T) -> f64 {
    let (clock, mut runs) = (Instant::now(), 0);
    while clock.elapsed() < Duration::from_millis(200) {
        black_box(task());
        runs += 1;
    }
    (bytes * runs) as f64 / 1e6 / clock.elapsed().as_secs_f64()
}
