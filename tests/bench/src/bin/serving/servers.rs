//! The contenders, each in a process of its own.

use std::io::{BufRead, BufReader, Read};
use std::net::TcpListener;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use axum::Router;
use axum::body::Bytes;
use dcs_bench::Outcome;
use dcs_runtime::soap::Binding;
use dcs_runtime::soap::server::{self, Failure, Request};

dcs_runtime::include_generated!("garage.rs");

pub const PATH: &str = "/Garage.svc";

struct Garage;

impl GarageServer for Garage {
    async fn find(&self, request: Request<Find>) -> server::Outcome<FindResponse> {
        if request.plate != "K-123" {
            return Err(Failure::fault("No car has that plate."));
        }
        let car = Vehicle {
            year: 2020,
            color: "red".into(),
            ..Default::default()
        };
        Ok(FindResponse {
            find_result: car,
            ..Default::default()
        }
        .into())
    }
}

/// Serves until the input ends, on `"one"` thread or on Tokio's default of one for each core.
pub fn serve(kind: &str, threads: &str) -> Outcome {
    let router = match kind {
        "addressing" => {
            let host = Garage
                .into_host()
                .endpoint(PATH, Binding::soap12().addressing());
            Router::new().route_service(PATH, host.open()?)
        }
        "dcs" => Router::new().route_service(PATH, Garage.into_host().open()?),
        _ => Router::new().route(PATH, axum::routing::post(async |body: Bytes| body)),
    };
    std::thread::spawn(|| {
        _ = std::io::stdin().read(&mut [0]);
        std::process::exit(0);
    });
    let runtime = match threads {
        "one" => tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .build()?,
        _ => tokio::runtime::Runtime::new()?,
    };
    runtime.block_on(async {
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
        println!("{}", listener.local_addr()?);
        if kind == "net.tcp" {
            let host = Garage
                .into_host()
                .endpoint("", crate::soak_net_tcp::BINDING);
            return Ok(host
                .open()?
                .serve_net_tcp(listener, std::future::pending())
                .await?);
        }
        Ok(axum::serve(listener, router).await?)
    })
}

/// A running contender. It ends with this value.
pub struct Server {
    process: Child,
    /// Its host and port.
    pub address: String,
}

impl Server {
    pub fn own(kind: &str, threads: &str) -> Outcome<Self> {
        Self::start(Command::new(std::env::current_exe()?).args(["serve", kind, threads]))
    }

    pub fn mono() -> Outcome<Self> {
        let free = TcpListener::bind("127.0.0.1:0")?.local_addr()?.to_string();
        let here = env!("CARGO_MANIFEST_DIR");
        let mut command = Command::new(format!("{here}/../dotnet/run-cs"));
        Self::start(command.args(["--mono", &format!("{here}/dotnet/Garage.cs"), "--", &free]))
    }

    /// The CPU time that its threads have taken, as Linux counts it.
    pub fn cpu_time(&self) -> Outcome<Duration> {
        let mut nanoseconds: u64 = 0;
        for thread in std::fs::read_dir(format!("/proc/{}/task", self.process.id()))? {
            let counts: String = std::fs::read_to_string(thread?.path().join("schedstat"))?;
            nanoseconds += counts
                .split(' ')
                .next()
                .unwrap_or_default()
                .parse::<u64>()?;
        }
        Ok(Duration::from_nanos(nanoseconds))
    }

    fn start(command: &mut Command) -> Outcome<Self> {
        let mut process = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let mut address = String::new();
        BufReader::new(process.stdout.as_mut().ok_or("no output")?).read_line(&mut address)?;
        Ok(Self {
            process,
            address: address.trim().into(),
        })
    }

    pub fn resident_kilobytes(&self) -> Outcome<u64> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.process.id()))?;
        let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"));
        Ok(line
            .ok_or("no VmRSS")?
            .trim_end_matches("kB")
            .trim()
            .parse()?)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        drop(self.process.stdin.take());
        _ = self.process.wait();
    }
}
