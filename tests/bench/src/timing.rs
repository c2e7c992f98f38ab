//! Times a task as `Program.cs` times .NET.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// Megabytes a second: the best of seven spells of 400 ms. Dropping the result is timed too.
pub fn speed<T>(bytes: usize, mut task: impl FnMut() -> T) -> f64 {
    let mut spell = || {
        let (clock, mut runs) = (Instant::now(), 0);
        while clock.elapsed() < Duration::from_millis(400) {
            black_box(task());
            runs += 1;
        }
        (bytes * runs) as f64 / 1e6 / clock.elapsed().as_secs_f64()
    };
    (0..7).map(|_| spell()).fold(0.0, f64::max)
}
