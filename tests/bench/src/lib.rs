//! What the programs of the benchmark share.

pub mod dotnet;
pub mod timing;

pub type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;
