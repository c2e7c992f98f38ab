//! Runs the C# side of the benchmark.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use crate::Outcome;

/// A running `Program.cs`. It ends with its input.
pub struct Dotnet(Child);

impl Dotnet {
    pub fn start(action: &str, path: &Path) -> Outcome<Self> {
        let here = Path::new(env!("CARGO_MANIFEST_DIR"));
        let mut command = Command::new(here.join("../dotnet/run-cs"));
        command.current_dir(here).args([
            "dotnet/Program.cs",
            "dotnet/Orders.cs",
            "dotnet/Others.cs",
            "--",
            action,
        ]);
        Ok(Self(
            command
                .arg(path)
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .spawn()?,
        ))
    }

    /// The MB/s of one spell of reading or writing.
    pub fn spell(&mut self, action: &str) -> Outcome<f64> {
        let (input, output) = self
            .0
            .stdin
            .as_mut()
            .zip(self.0.stdout.as_mut())
            .ok_or(".NET has no pipes")?;
        writeln!(input, "{action}")?;
        let mut line = String::new();
        BufReader::new(output).read_line(&mut line)?;
        Ok(line.trim().parse()?)
    }

    pub fn finish(mut self) -> Outcome {
        if self.0.wait()?.success() {
            Ok(())
        } else {
            Err(".NET failed".into())
        }
    }
}
