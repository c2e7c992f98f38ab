//! From the address of a real WCF service to calls of it.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use dcs_interop::Exchange;
use dcs_interop::peer::free_port;

use crate::command::dcs;

#[test]
fn fetch_generate_and_call() {
    let folder = Exchange::start();
    let url = format!("http://127.0.0.1:{}/Garage", free_port());
    // The host stops when its input ends, so it can't outlive this test.
    let mut command = folder.command(
        &["--mono", "-r:System.Web.Services", "interop/dotnet/Host.cs"],
        &[&url],
    );
    let mut host = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut output = BufReader::new(host.stdout.take().unwrap()).lines();
    assert_eq!(output.next().unwrap().unwrap(), "ready");

    for arguments in [
        &["fetch", &url, "--out", "schemas"][..],
        &[
            "generate",
            "schemas/service.wsdl",
            "--clients",
            "--out",
            "garage.rs",
        ],
    ] {
        let (code, output) = dcs(&folder, arguments);
        assert_eq!(code, 0, "{output}");
    }
    let client = Command::new(env!("CARGO"))
        .args([
            "run",
            "--quiet",
            "--example",
            "wcf_client",
            "--features",
            "generated",
            "--",
            &url,
        ])
        .env("DCS_GENERATED", folder.path("garage.rs"))
        .status();
    drop(host.stdin.take());
    assert!(host.wait().unwrap().success() && client.unwrap().success());
}
