//! What the programs of the benchmark share.

pub mod peer;
pub mod timing;

pub type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;
