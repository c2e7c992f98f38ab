//! Calls a SOAP service: `cargo run -p contoso-cars --features client --example client [URL]`.
//!
//! With no address, it calls the example's own server, which it starts on this machine.

mod garage;

use dcs_runtime::soap::Ureq;
use garage::contoso::garage::{Find, GarageClient};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let url = std::env::args().nth(1).map_or_else(start_server, Ok)?;
    let client = GarageClient::new(Ureq::new(), url);
    let find = Find::new("K-123");
    let car = client.find(&find).send()?.body.find_result;
    println!("K-123 is a {} car of {}.", car.color, car.year);
    Ok(())
}

/// Gives its address.
fn start_server() -> std::io::Result<String> {
    let runtime = tokio::runtime::Runtime::new()?;
    let listener = runtime.block_on(tokio::net::TcpListener::bind("127.0.0.1:0"))?;
    let url = format!("http://{}{}", listener.local_addr()?, garage::PATH);
    std::thread::spawn(move || runtime.block_on(garage::serve(listener)));
    Ok(url)
}
