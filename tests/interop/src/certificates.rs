//! Certificates that are made for one test.

use std::process::Command;

use dcs_runtime::soap::{Signing, Tls};

use crate::{Exchange, succeed};

pub fn openssl(folder: &Exchange, arguments: &str) {
    succeed(
        Command::new("openssl")
            .current_dir(folder.path(""))
            .args(arguments.split_whitespace()),
    );
}

/// A root, and what it has signed: the server's certificate and a client's. `other` is a root of its own.
pub fn certificates() -> Exchange {
    let folder = Exchange::start();
    let leaf = "-CA root.pem -CAkey root.key -addext basicConstraints=CA:FALSE -addext subjectAltName=IP:127.0.0.1";
    for (name, more) in [
        ("root", ""),
        ("other", ""),
        ("server", leaf),
        ("server384", &format!("{leaf} -sha384")),
        ("client", leaf),
    ] {
        let arguments = format!(
            "req -x509 -newkey rsa:2048 -nodes -subj /CN={name} -keyout {name}.key -out {name}.pem {more}"
        );
        openssl(&folder, &arguments);
    }
    folder
}

pub fn trusting(folder: &Exchange) -> Tls {
    Tls::new().root_certificates(folder.bytes("root.pem"))
}

pub fn showing(folder: &Exchange, name: &str) -> Tls {
    trusting(folder).client_certificate(
        folder.bytes(&format!("{name}.pem")),
        folder.bytes(&format!("{name}.key")),
    )
}

/// Signs as `name`, and trusts the server.
pub fn signing_as(folder: &Exchange, name: &str) -> Signing {
    let own = Signing::new(
        folder.bytes(&format!("{name}.pem")),
        folder.bytes(&format!("{name}.key")),
    );
    own.unwrap()
        .trust(folder.bytes("root.pem"))
        .unwrap()
        .trust(folder.bytes("server.pem"))
        .unwrap()
}
