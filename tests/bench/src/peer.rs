//! Runs the benchmark's contenders that are programs of their own: .NET, and libxml2.

use std::ffi::OsStr;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use crate::Outcome;

/// A running contender. It ends with its input.
pub struct Peer(Child);

impl Peer {
    /// `Program.cs`, which knows the benchmark's own documents.
    pub fn orders(action: &str, path: &Path) -> Outcome<Self> {
        let sources = ["dotnet/Program.cs", "dotnet/Orders.cs", "dotnet/Others.cs"].map(OsStr::new);
        Self::start(
            &sources,
            &[action.as_ref(), path.as_ref()],
            Stdio::inherit(),
        )
    }

    /// `XmlSerializer` on `document`, if Mono's `xsd` makes classes from `schemas` that read it.
    pub fn xml_serializer(schemas: &[PathBuf], document: &Path) -> Outcome<Option<Self>> {
        let folder = Path::new(env!("OUT_DIR")).join("classes");
        _ = std::fs::remove_dir_all(&folder);
        std::fs::create_dir_all(&folder)?;
        // It names its output after all its inputs, unless the last starts with a dot.
        std::fs::write(
            folder.join("a.xsd"),
            "<schema xmlns='http://www.w3.org/2001/XMLSchema'/>",
        )?;
        Command::new("xsd")
            .current_dir(&folder)
            .args(schemas)
            .args(["./a.xsd", "/classes"])
            .output()?;
        let files = std::fs::read_dir(&folder)?
            .flatten()
            .map(|file| file.path());
        let Some(classes) = files
            .into_iter()
            .find(|file| file.extension() == Some("cs".as_ref()))
        else {
            return Ok(None);
        };
        let mut dotnet = Self::start(
            &["dotnet/Case.cs".as_ref(), classes.as_ref()],
            &[document.as_ref()],
            Stdio::null(),
        )?;
        if dotnet.spell("read").is_ok() && dotnet.spell("write").is_ok() {
            return Ok(Some(dotnet));
        }
        dotnet.0.wait()?;
        Ok(None)
    }

    /// libxml2, which parses and validates `document`, if it can load one of the schemas that takes it.
    pub fn libxml2(schemas: &[PathBuf], document: &Path) -> Outcome<Option<Self>> {
        let mut command = Command::new("python3");
        command
            .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/libxml2.py"))
            .arg(document)
            .args(schemas);
        let mut peer = Self(
            command
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .spawn()?,
        );
        if peer.spell("read").is_ok() {
            return Ok(Some(peer));
        }
        peer.0.wait()?;
        Ok(None)
    }

    fn start(sources: &[&OsStr], arguments: &[&OsStr], errors: Stdio) -> Outcome<Self> {
        let here = Path::new(env!("CARGO_MANIFEST_DIR"));
        let mut command = Command::new(here.join("../dotnet/run-cs"));
        command
            .current_dir(here)
            .args(sources)
            .args(["dotnet/Timing.cs", "--"])
            .args(arguments);
        Ok(Self(
            command
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .stderr(errors)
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
            .ok_or("the peer has no pipes")?;
        writeln!(input, "{action}")?;
        let mut line = String::new();
        BufReader::new(output).read_line(&mut line)?;
        Ok(line.trim().parse()?)
    }

    pub fn finish(mut self) -> Outcome {
        if self.0.wait()?.success() {
            Ok(())
        } else {
            Err("the peer failed".into())
        }
    }
}
