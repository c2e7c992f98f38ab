//! HTTP/1 on a connection of our own, for what ureq and reqwest can't do: ask a proxy without a tunnel,
//! stay on one connection through a login, and keep the letter case of header names.

use std::io::{self, BufRead, Read};

use super::tls::invalid;
use crate::soap::HttpReply;

const MAX_HEAD: u64 = 64 * 1024;

/// A request up to its body. Each of `defaults` that has a value is added, unless it is `given`.
pub(super) fn head(
    first_line: &str,
    defaults: &[(&str, Option<String>)],
    given: &[(String, String)],
) -> io::Result<String> {
    let is_given = |name: &str| given.iter().any(|(own, _)| own.eq_ignore_ascii_case(name));
    let defaults = defaults
        .iter()
        .filter(|(name, _)| !is_given(name))
        .filter_map(|(name, value)| Some((*name, value.as_ref()?)));
    let mut head = format!("{first_line}\r\n");
    for (name, value) in defaults.chain(given.iter().map(|(name, value)| (name.as_str(), value))) {
        http::HeaderName::try_from(name).map_err(invalid)?;
        http::HeaderValue::try_from(value).map_err(invalid)?;
        head += &format!("{name}: {value}\r\n");
    }
    Ok(head + "\r\n")
}

/// A reply, whose body stops one byte past `limit`, and whether the connection can take another request.
pub(super) fn read_reply(input: &mut impl BufRead, limit: usize) -> io::Result<(HttpReply, bool)> {
    let (mut reply, is_kept) = loop {
        let (reply, is_kept) = read_head(input)?;
        if reply.status >= 200 {
            break (reply, is_kept);
        }
    };
    let most = (limit as u64).saturating_add(1);
    let length = reply
        .headers
        .get("Content-Length")
        .map(|length| length.trim().parse().map_err(|_| malformed()));
    let is_chunked = reply
        .headers
        .get("Transfer-Encoding")
        .is_some_and(|own| own.trim().eq_ignore_ascii_case("chunked"));
    match length {
        _ if matches!(reply.status, 204 | 304) => {}
        _ if is_chunked => read_chunks(input, most, &mut reply.body)?,
        Some(length) => read_exactly(input, most.min(length?), &mut reply.body)?,
        None => {
            input.take(most).read_to_end(&mut reply.body)?;
            return Ok((reply, false));
        }
    }
    let is_whole = reply.body.len() <= limit;
    Ok((reply, is_kept && is_whole))
}

fn malformed() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, "the answer is not HTTP/1")
}

/// Lines up to an empty one.
fn read_lines(input: &mut impl BufRead) -> io::Result<Vec<u8>> {
    let mut lines: Vec<u8> = Vec::new();
    let mut limited = input.take(MAX_HEAD);
    while limited.read_until(b'\n', &mut lines)? > "\r\n".len() {}
    if lines.is_empty() {
        Err(io::ErrorKind::UnexpectedEof.into())
    } else {
        Ok(lines)
    }
}

fn read_head(input: &mut impl BufRead) -> io::Result<(HttpReply, bool)> {
    let head = read_lines(input)?;
    let mut headers = [httparse::EMPTY_HEADER; 128];
    let mut parsed = httparse::Response::new(&mut headers);
    let is_complete = parsed.parse(&head).is_ok_and(|status| status.is_complete());
    let status = parsed.code.filter(|_| is_complete).ok_or_else(malformed)?;
    let reply = HttpReply::without_body(
        status,
        parsed
            .headers
            .iter()
            .map(|header| (header.name, header.value)),
    );
    let says = |word: &str| {
        reply
            .headers
            .get_all("Connection")
            .any(|own| own.to_ascii_lowercase().contains(word))
    };
    let is_kept = !says("close") && (parsed.version == Some(1) || says("keep-alive"));
    Ok((reply, is_kept))
}

fn read_chunks(input: &mut impl BufRead, most: u64, body: &mut Vec<u8>) -> io::Result<()> {
    loop {
        let mut line: Vec<u8> = Vec::new();
        input.take(MAX_HEAD).read_until(b'\n', &mut line)?;
        let Ok(httparse::Status::Complete((_, size))) = httparse::parse_chunk_size(&line) else {
            return Err(malformed());
        };
        read_exactly(input, size.min(most - body.len() as u64), body)?;
        if body.len() as u64 == most {
            return Ok(());
        }
        // The end of the chunk's line, or the trailers after the last.
        read_lines(input)?;
        if size == 0 {
            return Ok(());
        }
    }
}

fn read_exactly(input: &mut impl Read, count: u64, body: &mut Vec<u8>) -> io::Result<()> {
    if (input.take(count).read_to_end(body)? as u64) < count {
        return Err(io::ErrorKind::UnexpectedEof.into());
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reply_ends_where_it_says_and_no_later_than_the_limit() {
        let read = |text: &str, limit| {
            let mut input = text.as_bytes();
            let (reply, is_kept) = read_reply(&mut input, limit).ok()?;
            Some((String::from_utf8(reply.body).unwrap(), is_kept, input.len()))
        };
        let chunked = "HTTP/1.1 100 Go\r\n\r\nHTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nab\r\n1;x\r\nc\r\n0\r\nA: b\r\n\r\n!";
        assert_eq!(read(chunked, 3), Some(("abc".into(), true, 1)));
        assert_eq!(
            read(chunked, 0).map(|(body, is_kept, _)| (body, is_kept)),
            Some(("a".into(), false))
        );
        assert_eq!(read(&chunked[..80], 3), None);
        assert_eq!(
            read("HTTP/1.1 200 OK\r\nContent-Length: 1\r\n\r\nab", 3),
            Some(("a".into(), true, 1))
        );
        assert_eq!(
            read("HTTP/1.1 200 OK\r\nContent-Length: 3\r\n\r\nab", 3),
            None
        );
        assert_eq!(
            read("HTTP/1.0 200 OK\r\n\r\nab", 3),
            Some(("ab".into(), false, 0))
        );
    }
}
