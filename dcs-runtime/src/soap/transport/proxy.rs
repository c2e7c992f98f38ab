//! The proxies that the environment names.

/// The proxy for addresses of this scheme, which is in lower case. `NO_PROXY` is the transport's business.
pub(super) fn for_scheme(scheme: &str) -> Option<String> {
    let own = format!("{scheme}_proxy");
    // Under CGI, a request's header `Proxy` sets that variable.
    let is_trusted =
        |name: &String| name != "HTTP_PROXY" || std::env::var_os("REQUEST_METHOD").is_none();
    let names = [
        own.to_uppercase(),
        own,
        "ALL_PROXY".into(),
        "all_proxy".into(),
    ];
    names
        .into_iter()
        .filter(is_trusted)
        .find_map(|name| std::env::var(name).ok().filter(|proxy| !proxy.is_empty()))
}
