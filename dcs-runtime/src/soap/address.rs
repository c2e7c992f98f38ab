//! What a client needs to know of a service's URL.

use std::net::IpAddr;

use http::Uri;

/// The parts of `url`, to judge it by. The transport gets the URL itself, and may know how to
/// encode what a `Uri` can't hold, so each such character is replaced here.
pub(super) fn parse(url: &str) -> Option<Uri> {
    let needs_encoding = |character: char| !character.is_ascii() || " \"<>`".contains(character);
    url.replace(needs_encoding, "_").parse().ok()
}

pub(super) fn has_credentials(uri: &Uri) -> bool {
    uri.authority()
        .is_some_and(|authority| authority.as_str().contains('@'))
}

pub(super) fn is_loopback(uri: &Uri) -> bool {
    let host = uri.host().unwrap_or_default();
    host == "localhost"
        || host
            .trim_matches(['[', ']'])
            .parse()
            .is_ok_and(|address: IpAddr| address.is_loopback())
}

/// A URL without the parts that may be secret.
pub(super) fn public_part(url: &str) -> String {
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
