//! Bodies in gzip or deflate.

use std::io::{self, Read};

use flate2::bufread::{DeflateDecoder, MultiGzDecoder, ZlibDecoder};

use super::HttpHeaders;

/// Undoes a message's `Content-Encoding`, if it is compressed at most `max_times`. It stops one byte past
/// `limit`, for the caller to refuse.
pub(in crate::soap) fn inflate(
    mut bytes: Vec<u8>,
    headers: &HttpHeaders,
    limit: usize,
    max_times: usize,
) -> io::Result<Vec<u8>> {
    let codings = headers
        .get_all("Content-Encoding")
        .flat_map(|header| header.split(','));
    let codings: Vec<String> = codings
        .map(|coding| coding.trim().to_ascii_lowercase())
        // Servers put such things as "UTF-8" here.
        .filter(|coding| matches!(coding.as_str(), "gzip" | "x-gzip" | "deflate"))
        .collect();
    if codings.len() > max_times {
        return Err(io::Error::new(
            io::ErrorKind::InvalidData,
            "the body is compressed over and over",
        ));
    }
    for coding in codings.iter().rev() {
        if bytes.is_empty() || bytes.len() > limit {
            break;
        }
        let body = bytes.as_slice();
        let decoder: Box<dyn Read + '_> = match coding.as_str() {
            "deflate" if has_zlib_header(body) => Box::new(ZlibDecoder::new(body)),
            // IIS leaves out the header that HTTP's "deflate" should have.
            "deflate" => Box::new(DeflateDecoder::new(body)),
            _ => Box::new(MultiGzDecoder::new(body)),
        };
        let mut inflated = Vec::new();
        decoder
            .take((limit as u64).saturating_add(1))
            .read_to_end(&mut inflated)
            .map_err(|error| {
                io::Error::new(
                    io::ErrorKind::InvalidData,
                    format!("the body is not the {coding} that it says: {error}"),
                )
            })?;
        bytes = inflated;
    }
    Ok(bytes)
}

fn has_zlib_header(body: &[u8]) -> bool {
    matches!(body, &[method, flags, ..] if method & 0x0F == 8 && u16::from_be_bytes([method, flags]).is_multiple_of(31))
}
