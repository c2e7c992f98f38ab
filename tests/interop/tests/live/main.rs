//! Exchanges with real .NET. `tests/interop/run` starts them.

mod contracts;
mod export;
mod wire;
mod xml_serializer;

const CHECK: &str = "interop/dotnet/Check.cs";
