//! Exchanges with real .NET. `tests/interop/run` starts them.

mod callbacks;
mod canonical_xml;
mod command;
mod command_call;
mod command_fetch;
mod command_init;
mod command_sample;
mod command_validate;
mod contracts;
mod devices;
mod encoding;
mod export;
mod http;
mod libxml2;
mod logins;
mod microsoft;
mod mtom;
mod net_tcp;
mod net_tcp_faults;
mod net_tcp_service;
mod numbers;
mod recordings;
mod regenerated;
mod serving;
mod sessions;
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
