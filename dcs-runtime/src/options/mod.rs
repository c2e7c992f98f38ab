//! Settings for one read or write.

mod read;
mod write;

pub use read::ReadOptions;
pub use write::WriteOptions;

const DEFAULT_MAX_DEPTH: usize = 256;
