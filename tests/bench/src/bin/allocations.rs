//! Counts what reading allocates. It is a program of its own, so that the timed one keeps the default allocator.

use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<std::alloc::System> = &INSTRUMENTED_SYSTEM;

dcs_runtime::include_generated!();

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for name in ["small.xml", "large.xml"] {
        let xml = std::fs::read(format!("{}/documents/{name}", env!("OUT_DIR")))?;
        let region = Region::new(ALLOCATOR);
        let _batch: Batch = dcs_runtime::from_slice(&xml)?;
        let change = region.change();
        let (owned, others) = (
            change.allocations - change.deallocations,
            change.deallocations,
        );
        println!(
            "{name}: {owned} allocations that the value owns, {others} others, {} reallocations",
            change.reallocations
        );
    }
    Ok(())
}
