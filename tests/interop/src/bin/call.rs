//! Calls the address given through both transports, for tests that must set the environment.

use dcs_interop::depot::BOTH;
use dcs_runtime::soap::Endpoint;

fn main() {
    let endpoint = Endpoint::new(std::env::args().nth(1).unwrap()).http_basic("al", "sesame");
    for via in BOTH {
        match via.get(endpoint.clone().allow_cleartext_credentials(true), "") {
            Ok(_) => println!("answered"),
            Err(error) => println!("{:?}, may have run: {}", error.kind(), error.may_have_run()),
        }
    }
}
