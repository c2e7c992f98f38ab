//! What a client needs to know of a service's URL.

use std::net::IpAddr;

use http::Uri;
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

/// The parts of `url`, to judge it by. The transport gets the URL itself, and may know how to
/// encode what a `Uri` can't hold, so each such character is replaced here.
pub(in crate::soap) fn parse(url: &str) -> Option<Uri> {
    let needs_encoding = |character: char| !character.is_ascii() || " \"<>`".contains(character);
    url.replace(needs_encoding, "_").parse().ok()
}

/// `url`, with what a request line can't hold percent-encoded. The host is left to the transport.
pub(in crate::soap) fn encoded(url: &str) -> String {
    const UNSAFE: &AsciiSet = &CONTROLS.add(b' ').add(b'"').add(b'<').add(b'>').add(b'`');
    let host = url.find("://").map_or(0, |scheme| scheme + "://".len());
    let path = url[host..]
        .find(['/', '?'])
        .map_or(url.len(), |path| host + path);
    format!(
        "{}{}",
        &url[..path],
        utf8_percent_encode(&url[path..], UNSAFE)
    )
}

pub(in crate::soap) fn has_credentials(uri: &Uri) -> bool {
    uri.authority()
        .is_some_and(|authority| authority.as_str().contains('@'))
}

pub(in crate::soap) fn is_loopback(uri: &Uri) -> bool {
    let host = uri.host().unwrap_or_default();
    let address = host.trim_matches(['[', ']']).parse();
    host.eq_ignore_ascii_case("localhost")
        || address.is_ok_and(|address: IpAddr| address.is_loopback())
}

/// A URL without the parts that may be secret.
pub(in crate::soap) fn public_part(url: &str) -> String {
    let Some(uri) = parse(url) else {
        return "(not a URL)".into();
    };
    let scheme = uri
        .scheme_str()
        .map(|scheme| format!("{scheme}://"))
        .unwrap_or_default();
    let port = uri
        .port()
        .map(|port| format!(":{port}"))
        .unwrap_or_default();
    format!(
        "{scheme}{}{port}{}",
        uri.host().unwrap_or_default(),
        uri.path()
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neither_credentials_nor_the_query_are_public() {
        assert_eq!(
            public_part("https://al:secret@shop.example:8/a?user=a@b&key=secret"),
            "https://shop.example:8/a"
        );
        assert_eq!(public_part("https://al:secret@\\"), "(not a URL)");
    }

    #[test]
    fn only_the_host_makes_an_address_local() {
        let is_local = |url| parse(url).is_some_and(|uri| is_loopback(&uri));
        assert!(
            is_local("http://localhost/é é")
                && is_local("http://127.0.0.2:80")
                && is_local("http://[::1]/")
        );
        assert!(
            !is_local("http://localhost.example/") && !is_local("http://shop.example\\@127.0.0.1/")
        );
    }
}
