//! Servers that we didn't write, on loopback.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

const FOLDER: &str = env!("CARGO_MANIFEST_DIR");

/// A server's process, which ends with this value.
pub struct Peer {
    process: Child,
    pub url: String,
}

impl Peer {
    /// PHP's own web server, with a script of `php/` and the WSDL of a fixture.
    pub fn php(script: &str, wsdl: &str) -> Self {
        let mut command = Command::new("php");
        command.args(["-q", "-S", "127.0.0.1:0", &format!("{FOLDER}/php/{script}")]);
        let mut process = command
            .env("WSDL", fixture(wsdl))
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut greeting = String::new();
        BufReader::new(process.stderr.as_mut().unwrap())
            .read_line(&mut greeting)
            .unwrap();
        Self {
            process,
            url: greeting.split(['(', ')']).nth(1).unwrap().into(),
        }
    }

    /// A server that prints its address once it listens, and stops when its input ends.
    pub fn start(command: &mut Command) -> Self {
        let mut process = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut url = String::new();
        BufReader::new(process.stdout.as_mut().unwrap())
            .read_line(&mut url)
            .unwrap();
        assert!(
            url.starts_with("http") || url.starts_with("net.tcp://"),
            "{url}"
        );
        Self {
            process,
            url: url.trim().into(),
        }
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        drop(self.process.stdin.take());
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

/// A port that is free for now, for a server that can't pick its own.
pub fn free_port() -> u16 {
    std::net::TcpListener::bind("127.0.0.1:0")
        .unwrap()
        .local_addr()
        .unwrap()
        .port()
}

/// A command that runs a source file of `java/`, with these of Debian's libraries.
pub fn java(source: &str, jars: &[&str]) -> Command {
    let jars: Vec<String> = jars
        .iter()
        .map(|jar| format!("/usr/share/java/{jar}.jar"))
        .collect();
    let mut command = Command::new("java");
    command.args(["-cp", &jars.join(":"), &format!("{FOLDER}/java/{source}")]);
    command
}

pub fn fixture(path: &str) -> String {
    format!("{FOLDER}/../contracts/fixtures/{path}")
}
