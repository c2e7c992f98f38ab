//! Measures dcs beside .NET 10 and its Rust peers. `tests/bench/run` starts it.

mod growth;
mod keys;
mod speed;
mod with_serde;
mod with_xsd_parser;

mod contracts {
    dcs_runtime::include_generated!();
}

use std::path::Path;

use dcs_bench::Outcome;
use dcs_bench::peer::Peer;

const USAGE: &str = "usage: run [speed [DOCUMENT] | allocations | scaling | keys | stream | repeat DOCUMENT read|write COUNT]";

fn main() -> Outcome {
    let folder = Path::new(env!("OUT_DIR")).join("documents");
    if !folder.join("attributes.xml").exists() {
        Peer::orders("write", &folder)?.finish()?;
    }
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<&str>>()[..] {
        [] | ["speed"] => speed::DOCUMENTS
            .iter()
            .try_for_each(|name| speed::run(&folder.join(name), None)),
        ["speed", name] => speed::run(&folder.join(name), None),
        // For a profiler.
        ["repeat", name, action, count] => {
            speed::run(&folder.join(name), Some((action, count.parse()?)))
        }
        ["allocations"] => {
            let status =
                std::process::Command::new(std::env::current_exe()?.with_file_name("allocations"))
                    .status()?;
            status
                .success()
                .then_some(())
                .ok_or_else(|| "counting failed".into())
        }
        ["scaling"] => growth::scaling(),
        ["scaling", case, count] => growth::once(case, count.parse()?),
        ["keys"] => keys::scaling(),
        ["stream"] => growth::stream(&folder.join("small.xml")),
        _ => Err(USAGE.into()),
    }
}
