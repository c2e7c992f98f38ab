//! Exchanges with real .NET. `tests/interop/run` starts them.

mod command;
mod contracts;
mod encoding;
mod export;
mod http;
mod logins;
mod numbers;
mod regenerated;
mod serving;
mod transports;
mod versions;
mod wcf;
mod wire;
mod xml_serializer;

const CHECK: &str = "interop/dotnet/Check.cs";
