//! How the time for identity constraints grows.

use std::time::Instant;

use dcs_bench::Outcome;
use dcs_runtime::ReadOptions;

dcs_runtime::include_generated!("keyed.rs");

/// Each row has a key, and refers to the next.
fn seconds(count: usize) -> Outcome<f64> {
    let rows: String = (0..count)
        .map(|id| format!(r#"<Row id="{id}" next="{}"/>"#, (id + 1) % count))
        .collect();
    let xml = format!("<Rows>{rows}</Rows>");
    let mut best = f64::MAX;
    for _ in 0..5 {
        let clock = Instant::now();
        dcs_runtime::from_str_with::<Rows>(&xml, &ReadOptions::new().validate(true))?;
        best = best.min(clock.elapsed().as_secs_f64());
    }
    Ok(best)
}

pub fn scaling() -> Outcome {
    let mut before = seconds(10_000)?;
    for count in [100_000, 1_000_000] {
        let now = seconds(count)?;
        println!(
            "{count} keys, ten times as many: {:.1}x the time ({now:.3} s)",
            now / before
        );
        before = now;
    }
    Ok(())
}
