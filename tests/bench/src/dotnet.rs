//! Runs the C# side of the benchmark.

use std::path::Path;
use std::process::{Command, Stdio};

use crate::Outcome;

pub fn run(action: &str, path: &Path) -> Outcome<String> {
    let mut command = Command::new("../dotnet/run-cs");
    command.current_dir(env!("CARGO_MANIFEST_DIR")).args(["dotnet/Program.cs", "dotnet/Orders.cs", "dotnet/Others.cs"]);
    let output = command.args(["--", action]).arg(path).stderr(Stdio::inherit()).output()?;
    if !output.status.success() {
        return Err(format!(".NET could not {action} {}", path.display()).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

/// The figure on the line of `output` that starts with `label`.
pub fn figure(output: &str, label: &str) -> Option<f64> {
    output.lines().find_map(|line| line.strip_prefix(label)?.trim().parse().ok())
}
