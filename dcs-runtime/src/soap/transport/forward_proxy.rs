//! Plain HTTP through a proxy.
//!
//! ureq can only tunnel with `CONNECT`, which most proxies allow for port 443 alone. So this asks the
//! proxy itself, in HTTP/1.0, with one request a connection.

use std::io::{self, BufReader, Write};

use base64::Engine;
use http::{Method, Uri};
use percent_encoding::percent_decode_str;
use ureq::Proxy;

use super::http1;
use super::socket::Socket;
use super::tls::invalid;
use crate::soap::seam::failure::{after_sending, unsent};
use crate::soap::{HttpReply, HttpRequest};
use crate::types::spelling::BASE64;

pub(super) fn exchange(
    proxy: &Proxy,
    method: &Method,
    request: &HttpRequest,
) -> io::Result<HttpReply> {
    let head = head(proxy, method, request).map_err(unsent)?;
    let mut socket =
        Socket::open(proxy.host(), proxy.port(), request.deadline()).map_err(unsent)?;
    socket.write_all(head.as_bytes()).map_err(unsent)?;
    socket
        .write_all(&request.body)
        .map_err(|error| after_sending(error, request.body.len()))?;

    let reply = http1::read_reply(&mut BufReader::new(socket), request.max_reply_size);
    reply.map(|(reply, _)| reply)
}

fn head(proxy: &Proxy, method: &Method, request: &HttpRequest) -> io::Result<String> {
    let uri: Uri = request.url.parse().map_err(invalid)?;
    let authority = uri.authority().map_or("", |authority| authority.as_str());
    let (login, host) = authority
        .rsplit_once('@')
        .map_or((None, authority), |(login, host)| (Some(login), host));
    let basic = |login: &str| {
        format!(
            "Basic {}",
            BASE64.encode(percent_decode_str(login).collect::<Vec<u8>>())
        )
    };
    let proxy_login = proxy
        .username()
        .map(|user| format!("{user}:{}", proxy.password().unwrap_or_default()));
    let defaults = [
        ("Host", Some(host.to_owned())),
        ("Content-Length", Some(request.body.len().to_string())),
        ("Authorization", login.map(basic)),
        ("Proxy-Authorization", proxy_login.as_deref().map(basic)),
    ];
    let query = uri
        .query()
        .map(|query| format!("?{query}"))
        .unwrap_or_default();
    http1::head(
        &format!("{method} http://{host}{}{query} HTTP/1.0", uri.path()),
        &defaults,
        &request.headers,
    )
}
