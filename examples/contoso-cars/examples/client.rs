//! Calls a SOAP service: `cargo run -p contoso-cars --features client --example client [URL]`.
//!
//! With no address, it calls a stand-in that it starts on this machine.

use std::io::{self, BufRead, BufReader, Write};
use std::net::TcpListener;

use dcs_runtime::soap::Ureq;

// build.rs compiled schemas/garage.wsdl, with `clients(true)`.
dcs_runtime::include_generated!("garage.rs");

use contoso::garage::{Find, GarageClient};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let url = std::env::args().nth(1).map_or_else(start_stand_in, Ok)?;
    let client = GarageClient::new(Ureq::new(), url);
    let reply = client
        .find(&Find {
            plate: "K-123".into(),
            ..Default::default()
        })
        .send()?;
    println!(
        "K-123 is a {} car of {}.",
        reply.find_result.color, reply.find_result.year
    );
    Ok(())
}

/// Answers one call, and gives its address.
fn start_stand_in() -> io::Result<String> {
    const REPLY: &str = r#"<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>
        <FindResponse xmlns="http://schemas.contoso.com/garage">
          <FindResult xmlns:a="http://schemas.contoso.com/carSchema"><a:year>2020</a:year><a:color>red</a:color></FindResult>
        </FindResponse></s:Body></s:Envelope>"#;
    let listener = TcpListener::bind("127.0.0.1:0")?;
    let url = format!("http://{}/", listener.local_addr()?);
    std::thread::spawn(move || -> io::Result<()> {
        let (mut stream, mut request) = (BufReader::new(listener.accept()?.0), Vec::new());
        while !request.ends_with(b"</s:Envelope>") && stream.read_until(b'>', &mut request)? > 0 {}
        write!(
            stream.get_mut(),
            "HTTP/1.1 200 OK\r\nContent-Length: {}\r\n\r\n{REPLY}",
            REPLY.len()
        )
    });
    Ok(url)
}
