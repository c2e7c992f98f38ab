//! Reads a client's records, within the limits of size and time.

use std::io;

use tokio::io::{AsyncRead, AsyncReadExt};

use crate::soap::HttpReply;
use crate::soap::framing::encoding::Decoder;
use crate::soap::framing::records::{self, Mode};
use crate::soap::server::body::too_large;
use crate::soap::server::host::Settings;
use crate::soap::server::running::within;

/// Why a session stops.
pub(super) enum Stop {
    /// The client has hung up.
    Gone,
    /// One end has had enough, and the other is told so.
    Ended,
    /// With the name of the framing's fault, and the reason for the service's owner.
    Refused(&'static str, String),
}

impl Stop {
    pub(super) fn malformed(what: &str) -> Self {
        Self::Refused(
            "InvalidRecordSequence",
            format!("The request is not net.tcp: {what}."),
        )
    }

    pub(super) fn unexpected(record: u8) -> Self {
        Self::malformed(&format!("the record 0x{record:02X} is out of place"))
    }
}

impl From<io::Error> for Stop {
    fn from(_: io::Error) -> Self {
        Self::Gone
    }
}

async fn size(stream: &mut (impl AsyncRead + Unpin)) -> Result<usize, Stop> {
    let mut bytes: [u8; 5] = [0; 5];
    for byte in &mut bytes {
        *byte = stream.read_u8().await?;
        if *byte < 0x80 {
            break;
        }
    }
    records::read_size(&mut &bytes[..]).map_err(|_| Stop::malformed("a size has more than 31 bits"))
}

/// Memory is taken only for bytes that have come.
async fn append(
    stream: &mut (impl AsyncRead + Unpin),
    count: usize,
    bytes: &mut Vec<u8>,
) -> Result<(), Stop> {
    match stream.take(count as u64).read_to_end(bytes).await? < count {
        true => Err(Stop::Gone),
        false => Ok(()),
    }
}

/// The text of a record whose type has been read. One past `limit` gets the fault `too_long`.
pub(super) async fn text(
    stream: &mut (impl AsyncRead + Unpin),
    limit: usize,
    too_long: &'static str,
) -> Result<String, Stop> {
    let size: usize = size(stream).await?;
    if size > limit {
        return Err(Stop::Refused(
            too_long,
            format!("A text in the preamble has more than {limit} bytes."),
        ));
    }
    let mut bytes: Vec<u8> = Vec::new();
    append(stream, size, &mut bytes).await?;
    String::from_utf8(bytes).map_err(|_| Stop::malformed("a text is not UTF-8"))
}

/// The message in an envelope's record, whose type has been read.
pub(super) async fn message(
    stream: &mut (impl AsyncRead + Unpin),
    mode: Mode,
    decoder: &mut Decoder,
    settings: &Settings,
) -> Result<HttpReply, Stop> {
    let limit: usize = settings.max_request_size;
    let past_limit = || Stop::Refused("MaxMessageSizeExceededFault", too_large(limit).text);
    let collecting = async {
        let mut payload: Vec<u8> = Vec::new();
        loop {
            let size: usize = size(stream).await?;
            if size > limit - payload.len() {
                return Err(past_limit());
            }
            append(stream, size, &mut payload).await?;
            if size == 0 || mode == Mode::Duplex {
                return Ok(payload);
            }
        }
    };
    let payload: Vec<u8> = within(settings.receive_timeout, collecting)
        .await
        .ok_or_else(|| {
            Stop::Refused(
                "InvalidRecordSequence",
                crate::soap::server::body::too_slow(settings).text,
            )
        })??;
    match decoder.message(payload, limit) {
        Ok(message) if message.body.len() > limit => Err(past_limit()),
        Ok(message) => Ok(message),
        Err(error) => Err(Stop::Refused(
            "InvalidRecordSequence",
            format!("The request can't be read: {error}."),
        )),
    }
}
