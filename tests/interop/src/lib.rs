//! Runs C# beside the tests, and trades files with it through a scratch folder.

pub mod certificates;
pub mod depot;
pub mod hosting;
pub mod peer;
pub mod server;
pub mod wcf;

use std::path::{Path, PathBuf};
use std::process::Command;

pub struct Exchange(tempfile::TempDir);

impl Exchange {
    pub fn start() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn put(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    /// A command that compiles and runs `sources` in the folder. A source is in the folder, or else
    /// relative to `tests/`; the first may be `--mono`, in the place of .NET 8, and others options of the compiler.
    pub fn command(&self, sources: &[&str], arguments: &[&str]) -> Command {
        let tests = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
        let source = |name: &&str| {
            if name.starts_with('-') || self.path(name).exists() {
                PathBuf::from(name)
            } else {
                tests.join(name)
            }
        };
        let mut command = Command::new(tests.join("dotnet/run-cs"));
        // A zone with an offset, so that local times show one.
        command
            .current_dir(self.0.path())
            .env("TZ", "Asia/Kolkata")
            // A DataSet that infers its schema asks for the culture en-US.
            .env(
                "DOTNET_SYSTEM_GLOBALIZATION_PREDEFINED_CULTURES_ONLY",
                "false",
            )
            .args((sources.first() != Some(&"--mono")).then_some("--net8"))
            .args(sources.iter().map(source))
            .arg("--")
            .args(arguments);
        command
    }

    /// Runs [`Self::command`], which must succeed.
    #[track_caller]
    pub fn run(&self, sources: &[&str], arguments: &[&str]) {
        succeed(&mut self.command(sources, arguments));
    }
}

/// Runs a command that must succeed, and gives what it has printed.
#[track_caller]
pub fn succeed(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let printed = String::from_utf8_lossy(&output.stdout).into_owned();
    assert!(
        output.status.success(),
        "{printed}{}",
        String::from_utf8_lossy(&output.stderr)
    );
    printed
}
