//! Takes in a request's body, within the limits of size and time, and compresses an answer as its request was.

use std::pin::pin;

use bytes::{Buf, BufMut};
use http::{HeaderValue, StatusCode, header};
use http_body::Body;
use http_body_util::BodyExt;
use tokio::runtime::Handle;

use super::Response;
use super::host::Settings;
use super::refusal::HttpRefusal;
use super::running::within;
use crate::soap::HttpHeaders;
use crate::soap::message::binding::Compression;
use crate::soap::message::compression::inflate;

/// So much of a refused body is always let in, since callers who overstep a small limit do so by far.
pub(super) const DISCARDED: usize = 64 << 20;

/// The body, inflated.
pub(super) async fn receive(
    body: impl Body<Data: Send> + Send + 'static,
    headers: &HttpHeaders,
    settings: &Settings,
) -> Result<Vec<u8>, HttpRefusal> {
    let limit = settings.max_request_size;
    let announced = headers
        .get("Content-Length")
        .and_then(|length| length.parse().ok());
    if body.size_hint().lower().max(announced.unwrap_or(0)) > limit as u64 {
        discard(body, headers, settings);
        return Err(too_large(limit));
    }
    let mut body = Box::pin(body);
    let collected = within(settings.receive_timeout, collect(body.as_mut(), limit))
        .await
        .ok_or_else(|| too_slow(settings))?;
    let bytes: Vec<u8> = collected.inspect_err(|_| discard_rest(body, settings))?;
    let bytes = inflate(bytes, headers, limit, 1).map_err(|_| {
        HttpRefusal::new(
            StatusCode::BAD_REQUEST,
            "The request is not compressed as it says, or is compressed twice.",
        )
    })?;
    if bytes.len() > limit {
        Err(too_large(limit))
    } else {
        Ok(bytes)
    }
}

/// Lets the body of a request that has been refused come in, and keeps none of it. Most clients read
/// an answer only once they have sent all, and would otherwise see a broken connection.
pub(super) fn discard(
    body: impl Body<Data: Send> + Send + 'static,
    headers: &HttpHeaders,
    settings: &Settings,
) {
    // Such a client sends its body only if that is asked for.
    let is_waiting = headers
        .get("Expect")
        .is_some_and(|own| own.eq_ignore_ascii_case("100-continue"));
    if !is_waiting {
        discard_rest(body, settings);
    }
}

fn discard_rest(body: impl Body<Data: Send> + Send + 'static, settings: &Settings) {
    let Some(runtime) = Handle::try_current().ok().filter(|_| !body.is_end_stream()) else {
        return;
    };
    let mut left: usize = settings.max_request_size.saturating_add(DISCARDED);
    runtime.spawn(within(settings.receive_timeout, async move {
        let mut body = pin!(body);
        while let Some(frame) = body.frame().await.and_then(Result::ok) {
            match left.checked_sub(frame.data_ref().map_or(0, Buf::remaining)) {
                Some(rest) => left = rest,
                None => break,
            }
        }
    }));
}

/// Memory is taken only for bytes that have come, whatever length was announced.
async fn collect(body: impl Body, limit: usize) -> Result<Vec<u8>, HttpRefusal> {
    let mut body = pin!(body);
    let mut bytes: Vec<u8> = Vec::new();
    while let Some(frame) = body.frame().await {
        let frame = frame
            .map_err(|_| HttpRefusal::new(StatusCode::BAD_REQUEST, "The request was cut short."))?;
        if let Ok(data) = frame.into_data() {
            if data.remaining() > limit - bytes.len() {
                return Err(too_large(limit));
            }
            bytes.put(data);
        }
    }
    Ok(bytes)
}

pub(super) fn too_slow(settings: &Settings) -> HttpRefusal {
    let text = format!(
        "The request did not arrive within {:?} (`Host::receive_timeout`).",
        settings.receive_timeout
    );
    HttpRefusal::new(StatusCode::REQUEST_TIMEOUT, text)
}

pub(super) fn too_large(limit: usize) -> HttpRefusal {
    let text =
        format!("The request is past the limit of {limit} bytes (`Host::max_request_size`).");
    HttpRefusal::new(StatusCode::PAYLOAD_TOO_LARGE, text)
}

pub(super) async fn bytes_of(response: Response) -> (http::response::Parts, bytes::Bytes) {
    let (head, body) = response.into_parts();
    let Ok(body) = body.collect().await;
    (head, body.to_bytes())
}

/// As WCF answers a compressed request: with the plain type, and a `Content-Encoding`.
pub(super) async fn compressed(response: Response, compression: Compression) -> Response {
    let (mut head, body) = bytes_of(response).await;
    let Some(Ok(compressed)) = (!body.is_empty()).then(|| compression.compress(&[&body])) else {
        return Response::from_parts(head, body.into());
    };
    head.headers.insert(
        header::CONTENT_ENCODING,
        HeaderValue::from_static(compression.name()),
    );
    Response::from_parts(head, compressed.into())
}
