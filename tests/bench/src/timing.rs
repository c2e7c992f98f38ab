//! Times tasks as `Timing.cs` times .NET, and compares them in pairs.

use std::fmt;
use std::hint::black_box;
use std::time::{Duration, Instant};

use quick_xml::events::Event;

use crate::Outcome;

/// The first few only warm .NET's compiler up.
const WARM_UP: usize = 8;
const ROUNDS: usize = 21;

/// Megabytes a second, over one spell of 100 ms. Dropping the result is timed too.
pub fn spell<T>(bytes: usize, mut task: impl FnMut() -> T) -> f64 {
    let clock = Instant::now();
    // Reading the clock would be a good part of a small task.
    let batch = (20_000 / bytes.max(1)).max(1);
    let mut runs = 0;
    while clock.elapsed() < Duration::from_millis(100) {
        (0..batch).for_each(|_| drop(black_box(task())));
        runs += batch;
    }
    (bytes * runs) as f64 / 1e6 / clock.elapsed().as_secs_f64()
}

/// How many times faster dcs is than another.
pub struct Comparison {
    /// One for each pair of spells, in order of size.
    ratios: Vec<f64>,
    speeds: Vec<f64>,
}

impl Comparison {
    /// The two take turns, so that a slow stretch of the machine hits both spells of a pair.
    pub fn of(
        mut ours: impl FnMut() -> f64,
        mut theirs: impl FnMut() -> Outcome<f64>,
    ) -> Outcome<Self> {
        for _ in 0..WARM_UP {
            theirs()?;
        }
        let mut ratios = Vec::new();
        let mut speeds = Vec::new();
        for _ in 0..ROUNDS {
            let speed = ours();
            ratios.push(speed / theirs()?);
            speeds.push(speed);
        }
        ratios.sort_by(f64::total_cmp);
        speeds.sort_by(f64::total_cmp);
        Ok(Self { ratios, speeds })
    }

    pub fn median(&self) -> f64 {
        self.ratios[ROUNDS / 2]
    }
}

/// The median, then the quartiles.
impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (low, high) = (self.ratios[ROUNDS / 4], self.ratios[ROUNDS * 3 / 4]);
        write!(
            f,
            "{:.2} ({low:.2}–{high:.2}), at {:.0} MB/s",
            self.median(),
            self.speeds[ROUNDS / 2]
        )
    }
}

/// Only splits a document into tags and attributes, with quick-xml, and counts them.
pub fn split(xml: &[u8]) -> usize {
    let mut reader = quick_xml::Reader::from_reader(xml);
    let mut count = 0;
    loop {
        count += match reader.read_event() {
            Ok(Event::Eof) | Err(_) => return count,
            Ok(Event::Start(tag) | Event::Empty(tag)) => {
                1 + tag.attributes().with_checks(false).map(black_box).count()
            }
            Ok(_) => 1,
        };
    }
}
