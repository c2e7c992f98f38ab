//! Loads a service on loopback: beside Mono's WCF host and a bare axum handler, with WS-Addressing, or for a long while.

mod addressing;
mod rates;
mod servers;
mod soak;
mod soak_net_tcp;

use dcs_bench::Outcome;

const ACTION: &str = "http://schemas.contoso.com/garage/IGarage/Find";
const REQUEST: &str = r#"<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body><Find xmlns="http://schemas.contoso.com/garage"><plate>K-123</plate></Find></s:Body></s:Envelope>"#;

fn main() -> Outcome {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<&str>>()[..] {
        [] => rates::compare(),
        ["addressing"] => addressing::compare(),
        ["soak"] => soak::over_http(),
        ["soak", "net.tcp"] => soak_net_tcp::run(),
        ["serve", kind, threads] => servers::serve(kind, threads),
        _ => Err("usage: run serving [addressing | soak [net.tcp]]".into()),
    }
}
