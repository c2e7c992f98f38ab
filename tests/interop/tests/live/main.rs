//! Exchanges with real .NET. `tests/interop/run` starts them.

mod canonical_xml;
mod command;
mod contracts;
mod encoding;
mod export;
mod http;
mod libxml2;
mod logins;
mod mtom;
mod net_tcp;
mod net_tcp_faults;
mod numbers;
mod regenerated;
mod serving;
mod signed;
mod signed_forgeries;
mod signed_service;
mod transports;
mod versions;
mod wcf;
mod windows;
mod wire;
mod xml_serializer;

const CHECK: &str = "interop/dotnet/Check.cs";
