//! What cameras and their like need: HTTP digest, which lighttpd judges, and header names as they are spelled.

use std::net::TcpStream;
use std::process::{Child, Command};

use dcs_interop::Exchange;
use dcs_interop::hosting::serve;
use dcs_interop::peer::free_port;
use dcs_interop::server;
use dcs_interop::wcf::listening::{RUNTIME, eventually};
use dcs_runtime::soap::{Binding, Endpoint, ErrorKind, Guard, Reqwest, Ureq};
use dcs_tests::serving::Stable;
use dcs_tests::stable::{Count, StableClient, StableServer};

/// lighttpd, which asks for a digest and passes each request on to a service.
struct Front {
    process: Child,
    url: String,
    _folder: Exchange,
}

impl Front {
    fn start(algorithm: &str, service: &str) -> Self {
        let (folder, port) = (Exchange::start(), free_port());
        let behind = service.split(['/', ':']).nth(4).unwrap();
        let root = folder.path("").display().to_string();
        folder.put("users", "al:sés\"ame\n");
        folder.put(
            "lighttpd.conf",
            format!(
                r#"server.document-root = "{root}"
                server.bind = "127.0.0.1"
                server.port = {port}
                server.errorlog = "{root}/errors"
                server.modules = ("mod_auth", "mod_authn_file", "mod_proxy")
                auth.backend = "plain"
                auth.backend.plain.userfile = "{root}/users"
                auth.require = ("" => ("method" => "digest", "algorithm" => "{algorithm}", "realm" => "camera", "require" => "valid-user"))
                proxy.server = ("" => (("host" => "127.0.0.1", "port" => {behind})))
                "#
            ),
        );
        let process = Command::new("/usr/sbin/lighttpd")
            .args(["-D", "-f"])
            .arg(folder.path("lighttpd.conf"))
            .spawn()
            .unwrap();
        eventually(|| TcpStream::connect(("127.0.0.1", port)).is_ok());
        Self {
            process,
            url: format!("http://127.0.0.1:{port}/Own.svc?a=b c"),
            _folder: folder,
        }
    }
}

impl Drop for Front {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

fn count(kind: &str) -> Count {
    Count {
        kind: kind.into(),
        ..Default::default()
    }
}

#[test]
fn a_real_server_takes_our_digest() {
    // As an ONVIF camera, it also wants a digest of the password in the message.
    const ONVIF: Binding = Binding::soap12().password_digest();
    let host = Stable::default()
        .into_host()
        .endpoint("", ONVIF)
        .endpoint("", Binding::soap11().without(Guard::UsernameToken));
    let service =
        serve(host.check_login(|login| std::future::ready(login.has_password("sés\"ame"))));
    for algorithm in ["MD5", "SHA-256", "SHA-512-256|MD5"] {
        let front = Front::start(algorithm, &service);
        let endpoint = |binding: Binding, password: &str| {
            Endpoint::new(&front.url)
                .binding(binding)
                .credentials("al", password)
        };
        for binding in [Binding::soap11().http_digest(), ONVIF] {
            let client = StableClient::new(Ureq::new(), endpoint(binding, "sés\"ame"));
            assert_eq!(
                [0; 3].map(|_| client.count(&count("horse")).send().unwrap().count_result),
                [3; 3]
            );
            let client = StableClient::new(Reqwest::new().unwrap(), endpoint(binding, "sés\"ame"));
            assert_eq!(
                RUNTIME
                    .block_on(client.count(&count("horse")).into_future())
                    .unwrap()
                    .count_result,
                3
            );
        }
        for endpoint in [
            endpoint(ONVIF, "wrong"),
            endpoint(ONVIF.without(Guard::HttpDigest), "sés\"ame"),
        ] {
            let error = StableClient::new(Ureq::new(), endpoint)
                .count(&count("horse"))
                .send()
                .unwrap_err();
            assert!(
                error.kind() == ErrorKind::Unauthorized && error.to_string().contains("Digest"),
                "{error}"
            );
        }
    }
}

#[test]
fn header_names_keep_their_case_on_request() {
    let device = server::serve(|_| server::reply("500 No", ""));
    for keeps in [true, false] {
        let client = StableClient::new(
            Ureq::new().keep_header_case(keeps),
            Endpoint::new(&device.url).http_header("X-aB", "1"),
        );
        assert_eq!(
            client.count(&count("")).send().unwrap_err().status(),
            Some(500)
        );
        let head = device.requests.lock().unwrap().pop().unwrap();
        for name in [
            "SOAPAction: ",
            "Content-Type: ",
            "Content-Length: ",
            "Host: ",
            "X-aB: ",
        ] {
            assert_eq!(head.contains(name), keeps, "{head}");
        }
    }
}
