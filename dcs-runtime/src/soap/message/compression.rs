//! Bodies in gzip or deflate, by HTTP's `Content-Encoding` or by the type of WCF's binary encoding.

use std::io::{self, Read, Write};

use flate2::bufread::{DeflateDecoder, MultiGzDecoder, ZlibDecoder};
use flate2::write::{DeflateEncoder, GzEncoder};

use super::binding::Compression;

impl Compression {
    pub(in crate::soap) fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Deflate => "deflate",
        }
    }

    /// What WCF calls the `plain` type once it is compressed.
    #[cfg(any(feature = "net-tcp", feature = "reqwest", feature = "ureq"))]
    pub(in crate::soap) fn content_type(self, plain: &str) -> String {
        format!("{plain}+{}", self.name())
    }

    /// The compression that `content_type` adds to the `plain` one, if it is such a type.
    #[cfg(any(feature = "reqwest", feature = "server", feature = "ureq"))]
    pub(in crate::soap) fn of_content_type(content_type: &str, plain: &str) -> Option<Self> {
        let (start, name) = content_type.split(';').next()?.trim().rsplit_once('+')?;
        let mut all = [Self::Gzip, Self::Deflate].into_iter();
        all.find(|own| name.eq_ignore_ascii_case(own.name()) && start.eq_ignore_ascii_case(plain))
    }

    pub(in crate::soap) fn compress(self, pieces: &[&[u8]]) -> io::Result<Vec<u8>> {
        let write =
            |encoder: &mut dyn Write| pieces.iter().try_for_each(|own| encoder.write_all(own));
        let level = flate2::Compression::default();
        match self {
            Self::Gzip => {
                let mut encoder = GzEncoder::new(Vec::new(), level);
                write(&mut encoder).and_then(|()| encoder.finish())
            }
            Self::Deflate => {
                let mut encoder = DeflateEncoder::new(Vec::new(), level);
                write(&mut encoder).and_then(|()| encoder.finish())
            }
        }
    }

    /// It stops one byte past `limit`, for the caller to refuse.
    pub(in crate::soap) fn inflate(self, body: &[u8], limit: usize) -> io::Result<Vec<u8>> {
        let decoder: Box<dyn Read + '_> = match self {
            Self::Deflate if has_zlib_header(body) => Box::new(ZlibDecoder::new(body)),
            // IIS and WCF leave out the header that HTTP's "deflate" should have.
            Self::Deflate => Box::new(DeflateDecoder::new(body)),
            Self::Gzip => Box::new(MultiGzDecoder::new(body)),
        };
        let mut inflated: Vec<u8> = Vec::new();
        decoder
            .take((limit as u64).saturating_add(1))
            .read_to_end(&mut inflated)
            .map_err(|error| {
                io::Error::new(
                    io::ErrorKind::InvalidData,
                    format!("the body is not the {} that it says: {error}", self.name()),
                )
            })?;
        Ok(inflated)
    }
}

/// Undoes a message's `Content-Encoding` and then the compression of its type, if it is compressed at
/// most `max_times`. It stops one byte past `limit`, for the caller to refuse.
#[cfg(any(feature = "reqwest", feature = "server", feature = "ureq"))]
pub(in crate::soap) fn inflate(
    mut bytes: Vec<u8>,
    headers: &super::HttpHeaders,
    limit: usize,
    max_times: usize,
) -> io::Result<Vec<u8>> {
    let codings = headers
        .get_all("Content-Encoding")
        .flat_map(|header| header.split(','))
        .filter_map(|coding| match coding.trim().to_ascii_lowercase().as_str() {
            "gzip" | "x-gzip" => Some(Compression::Gzip),
            "deflate" => Some(Compression::Deflate),
            // Servers put such things as "UTF-8" here.
            _ => None,
        });
    let codings: Vec<Compression> = of_type(headers).into_iter().chain(codings).collect();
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
        bytes = coding.inflate(&bytes, limit)?;
    }
    Ok(bytes)
}

/// The compression that a message's `Content-Type` names.
#[cfg(any(feature = "reqwest", feature = "server", feature = "ureq"))]
pub(in crate::soap) fn of_type(headers: &super::HttpHeaders) -> Option<Compression> {
    Compression::of_content_type(headers.get("Content-Type")?, super::BINARY_TYPE)
}

fn has_zlib_header(body: &[u8]) -> bool {
    matches!(body, &[method, flags, ..] if method & 0x0F == 8 && u16::from_be_bytes([method, flags]).is_multiple_of(31))
}
