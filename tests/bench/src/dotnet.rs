//! Runs the C# side of the benchmark.

use std::path::Path;
use std::process::{Command, Stdio};

use crate::Outcome;

pub fn run(source: &str, arguments: &[&str]) -> Outcome<String> {
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut command = Command::new(here.join("../dotnet/run-cs"));
    let output = command.arg(here.join(source)).arg("--").args(arguments).stderr(Stdio::inherit()).output()?;
    if !output.status.success() {
        return Err(format!("{source} failed").into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

/// The figure on the line of `output` that starts with `label`.
pub fn figure(output: &str, label: &str) -> Outcome<f64> {
    let line = output.lines().find_map(|line| line.strip_prefix(label)?.strip_prefix(' '));
    Ok(line.ok_or_else(|| format!("no `{label}` in {output:?}"))?.trim().parse()?)
}
