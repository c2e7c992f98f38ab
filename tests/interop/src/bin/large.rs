//! One end of a call that moves 100 MB in MTOM: `serve`, or `URL up|down blocking|async`.
//! It prints by how much its peak memory has grown, as a multiple of that.

use dcs_runtime::soap::server::{Outcome, Request};
use dcs_runtime::soap::{Reqwest, Ureq};
use dcs_tests::vault::{Deed, VaultClient, VaultServer};

const SIZE: usize = 100_000_000;

fn peak() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))
        .unwrap();
    line.trim_end_matches("kB").trim().parse::<f64>().unwrap() * 1024.0 / SIZE as f64
}

/// Half of the bytes are in a value that has an attribute.
fn deed(name: &str, is_large: bool) -> Deed {
    let half = || vec![7; if is_large { SIZE / 2 } else { 0 }];
    let scan = dcs_tests::vault::Scan {
        value: half(),
        format: Some("tiff".into()),
        ..Default::default()
    };
    Deed {
        name: name.into(),
        page: vec![half()],
        scan: Some(scan),
        ..Default::default()
    }
}

fn size(deed: &Deed) -> usize {
    deed.page[0].len() + deed.scan.as_ref().unwrap().value.len()
}

/// It holds its peak at the start, and names each reply after its growth since.
struct Vault(f64);

impl VaultServer for Vault {
    async fn store(&self, request: Request<Deed>) -> Outcome<Deed> {
        assert_eq!(size(&request), if request.name == "up" { SIZE } else { 0 });
        Ok(deed(&(peak() - self.0).to_string(), request.name == "down").into())
    }
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let start = peak();
    let [url, way, transport] = &arguments[..] else {
        println!(
            "{}",
            dcs_interop::hosting::serve(Vault(start).into_host().max_request_size(2 * SIZE))
        );
        std::io::read_to_string(std::io::stdin()).unwrap();
        return;
    };
    let request = deed(way, way == "up");
    let reply = if transport == "async" {
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .build()
            .unwrap();
        runtime.block_on(
            VaultClient::new(Reqwest::new().unwrap(), url)
                .store(&request)
                .into_future(),
        )
    } else {
        VaultClient::new(Ureq::new(), url).store(&request).send()
    };
    assert_eq!(size(&request) + size(&reply.unwrap()), SIZE);
    let server = VaultClient::new(Ureq::new(), url)
        .store(&deed("peak", false))
        .send()
        .unwrap();
    println!("{} {}", peak() - start, server.name);
}
