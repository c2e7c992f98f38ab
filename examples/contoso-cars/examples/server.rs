//! Serves a SOAP service: `cargo run -p contoso-cars --features server --example server -- 127.0.0.1:PORT`.

mod garage;

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    let address = std::env::args().nth(1).unwrap_or("127.0.0.1:0".into());
    let listener = tokio::net::TcpListener::bind(address).await?;
    println!("http://{}{}", listener.local_addr()?, garage::PATH);
    garage::serve(listener).await
}
