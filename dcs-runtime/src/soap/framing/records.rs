//! The records of a session: how each is written, and how a client reads them.

use std::io::{self, Read, Write};

use super::encoding::Encoding;
use super::faults;
use crate::soap::Binding;
use crate::soap::seam::failure::{Refusal, refused};

pub(in crate::soap) const VERSION: u8 = 0x00;
pub(in crate::soap) const MODE: u8 = 0x01;
pub(in crate::soap) const VIA: u8 = 0x02;
pub(in crate::soap) const KNOWN_ENCODING: u8 = 0x03;
pub(in crate::soap) const OTHER_ENCODING: u8 = 0x04;
pub(in crate::soap) const UNSIZED_ENVELOPE: u8 = 0x05;
pub(in crate::soap) const SIZED_ENVELOPE: u8 = 0x06;
pub(in crate::soap) const END: u8 = 0x07;
pub(in crate::soap) const FAULT: u8 = 0x08;
pub(in crate::soap) const UPGRADE_REQUEST: u8 = 0x09;
pub(in crate::soap) const UPGRADE_RESPONSE: u8 = 0x0A;
pub(in crate::soap) const PREAMBLE_ACK: u8 = 0x0B;
pub(in crate::soap) const PREAMBLE_END: u8 = 0x0C;

pub(in crate::soap) const TLS_UPGRADE: &str = "application/ssl-tls";

/// WCF's own limit is 256.
const LONGEST_FAULT: usize = 1024;

/// How a session is used, by the number that the preamble gives it.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::soap) enum Mode {
    /// One request and its reply, each in chunks.
    Streamed = 0x01,
    /// Any number of envelopes, each with its size.
    Duplex = 0x02,
}

impl Mode {
    pub(in crate::soap) fn of(binding: Binding) -> Self {
        if binding.is_streamed {
            Self::Streamed
        } else {
            Self::Duplex
        }
    }
}

/// Says what the session is for.
pub(in crate::soap) fn start_preamble(
    stream: &mut impl Write,
    address: &str,
    mode: Mode,
    encoding: Encoding,
) -> io::Result<()> {
    let mut records = vec![VERSION, 1, 0, MODE, mode as u8];
    records.extend(with_text(VIA, address)?);
    match encoding.content_type_if_compressed() {
        Some(content_type) => records.extend(with_text(OTHER_ENCODING, &content_type)?),
        None => records.extend([KNOWN_ENCODING, encoding.form as u8]),
    }
    send(stream, &records)
}

/// A record that holds a text.
pub(in crate::soap) fn with_text(kind: u8, text: &str) -> io::Result<Vec<u8>> {
    let mut record = vec![kind];
    put_size(&mut record, text.len())?;
    record.extend(text.bytes());
    Ok(record)
}

/// Asks for a protocol of security, whose handshake then follows.
pub(in crate::soap) fn upgrade(stream: &mut (impl Read + Write), protocol: &str) -> io::Result<()> {
    send(stream, &with_text(UPGRADE_REQUEST, protocol)?)?;
    expect(stream, UPGRADE_RESPONSE)
}

pub(in crate::soap) fn end_preamble(stream: &mut (impl Read + Write)) -> io::Result<()> {
    send(stream, &[PREAMBLE_END])?;
    expect(stream, PREAMBLE_ACK)
}

/// Writes one envelope. In a streamed session, it is the only one, and the end follows it.
pub(in crate::soap) fn write_envelope(
    stream: &mut impl Write,
    envelope: &[u8],
    mode: Mode,
    encoding: Encoding,
) -> io::Result<()> {
    /// So much goes with the record's start, which would otherwise take a packet of its own.
    const FIRST: usize = 16 * 1024;
    let (strings, envelope) = encoding.payload(envelope)?;
    if mode == Mode::Streamed {
        return write_chunks(stream, &envelope);
    }
    let (first, rest) = envelope.split_at(envelope.len().min(FIRST));
    let mut start = vec![SIZED_ENVELOPE];
    put_size(&mut start, strings.len() + envelope.len())?;
    stream.write_all(&[&start, strings, first].concat())?;
    send(stream, rest)
}

fn write_chunks(stream: &mut impl Write, envelope: &[u8]) -> io::Result<()> {
    const CHUNK: usize = 32 * 1024;
    let mut records = vec![UNSIZED_ENVELOPE];
    for chunk in envelope.chunks(CHUNK) {
        if records.len() > CHUNK {
            stream.write_all(&records)?;
            records.clear();
        }
        put_size(&mut records, chunk.len())?;
        records.extend_from_slice(chunk);
    }
    records.extend([0, END]);
    send(stream, &records)
}

/// What the next record holds, which must be an envelope of at most `limit` bytes.
pub(in crate::soap) fn read_envelope(
    stream: &mut impl Read,
    mode: Mode,
    limit: usize,
) -> io::Result<Vec<u8>> {
    expect(
        stream,
        if mode == Mode::Streamed {
            UNSIZED_ENVELOPE
        } else {
            SIZED_ENVELOPE
        },
    )?;
    let mut envelope: Vec<u8> = Vec::new();
    loop {
        let size = read_size(stream)?;
        if size > limit - envelope.len() {
            let known = envelope.len().saturating_add(size);
            return Err(refused(
                Some(Refusal::ReplySize),
                "the reply is too large for `Endpoint::max_reply_size`",
                format!("it has at least {known} bytes, and the limit is {limit}"),
            ));
        }
        append_bytes(stream, size, &mut envelope)?;
        if size == 0 || mode == Mode::Duplex {
            return Ok(envelope);
        }
    }
}

pub(in crate::soap) fn send(stream: &mut impl Write, bytes: &[u8]) -> io::Result<()> {
    stream.write_all(bytes)?;
    stream.flush()
}

/// Reads the type of a record, which must be `wanted`.
fn expect(stream: &mut impl Read, wanted: u8) -> io::Result<()> {
    match read_byte(stream)? {
        record if record == wanted => Ok(()),
        FAULT => {
            let size = read_size(stream)?.min(LONGEST_FAULT);
            Err(faults::error(&String::from_utf8_lossy(&read_bytes(
                stream, size,
            )?)))
        }
        END => Err(io::Error::new(
            io::ErrorKind::ConnectionAborted,
            "the server has ended the session",
        )),
        other => Err(malformed(&format!(
            "the record 0x{other:02X} has come in place of 0x{wanted:02X}"
        ))),
    }
}

pub(in crate::soap) fn malformed(what: &str) -> io::Error {
    io::Error::new(
        io::ErrorKind::InvalidData,
        format!("what has come is not net.tcp: {what}"),
    )
}

fn hung_up() -> io::Error {
    io::Error::new(io::ErrorKind::UnexpectedEof, "the server has hung up")
}

fn read_byte(stream: &mut impl Read) -> io::Result<u8> {
    let mut byte = [0];
    match stream.read_exact(&mut byte) {
        Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => Err(hung_up()),
        outcome => outcome.map(|()| byte[0]),
    }
}

pub(in crate::soap) fn read_bytes(stream: &mut impl Read, count: usize) -> io::Result<Vec<u8>> {
    let mut bytes: Vec<u8> = Vec::new();
    append_bytes(stream, count, &mut bytes).map(|()| bytes)
}

/// Memory is taken only for bytes that have come.
fn append_bytes(stream: &mut impl Read, count: usize, bytes: &mut Vec<u8>) -> io::Result<()> {
    if stream.take(count as u64).read_to_end(bytes)? < count {
        return Err(hung_up());
    }
    Ok(())
}

/// A number of 31 bits, seven in each byte and the lowest first.
pub(in crate::soap) fn read_size(stream: &mut impl Read) -> io::Result<usize> {
    let mut size: u64 = 0;
    for shift in [0, 7, 14, 21, 28] {
        let byte = read_byte(stream)?;
        size |= u64::from(byte & 0x7F) << shift;
        if byte < 0x80 && size <= i32::MAX as u64 {
            return Ok(size as usize);
        }
    }
    Err(malformed("a size has more than 31 bits"))
}

fn put_size(record: &mut Vec<u8>, mut size: usize) -> io::Result<()> {
    if size > i32::MAX as usize {
        return Err(io::Error::new(
            io::ErrorKind::InvalidInput,
            "net.tcp takes at most 2 GiB at once",
        ));
    }
    while size >= 0x80 {
        record.push(size as u8 | 0x80);
        size >>= 7;
    }
    record.push(size as u8);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limit_holds_for_all_chunks_together() {
        let envelope: Vec<u8> = (0..100_000).map(|byte| byte as u8).collect();
        let mut records = Vec::new();
        write_chunks(&mut records, &envelope).unwrap();
        let read = |mut records: &[u8], limit| read_envelope(&mut records, Mode::Streamed, limit);
        assert_eq!(read(&records, 100_000).unwrap(), envelope);
        assert!(
            read(&records, 99_999)
                .unwrap_err()
                .to_string()
                .contains("too large")
        );
        let without_last_chunk = &records[..records.len() - 2];
        assert_eq!(
            read(without_last_chunk, 100_000).unwrap_err().kind(),
            io::ErrorKind::UnexpectedEof
        );
    }
}
