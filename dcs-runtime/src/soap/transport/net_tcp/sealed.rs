//! [MS-NNS], which is .NET's `NegotiateStream`: a Windows login, whose keys then seal all that follows.
//!
//! [MS-NNS]: https://learn.microsoft.com/openspecs/windows_protocols/ms-nns/

use std::collections::VecDeque;
use std::io::{self, Read, Write};

use super::channel::Stream;
use crate::soap::framing::records::{self, malformed, read_bytes};
use crate::soap::seam::failure::{Refusal, refused};
use crate::soap::security::Credentials;
use crate::soap::transport::connection::Connection;
use crate::soap::transport::windows::ntlm::{Ntlm, Purpose};
use crate::soap::transport::windows::seal::Seal;

const DONE: u8 = 0x14;
const ERROR: u8 = 0x15;
const IN_PROGRESS: u8 = 0x16;
/// The most that one frame of ours holds before it is sealed.
const MAX_PLAIN: usize = 63 * 1024;
const MAX_FRAME: usize = 64 * 1024;

/// A connection on which each frame is signed and encrypted.
pub(super) struct Sealed {
    connection: Connection,
    seal: Seal,
    /// What is left of the last frame that was read.
    unread: VecDeque<u8>,
    /// What has come of the next, with its size in front. A read may stop anywhere, and go on later.
    frame: Vec<u8>,
}

impl Sealed {
    pub(super) fn open(mut connection: Connection, login: &Credentials) -> io::Result<Self> {
        records::upgrade(&mut connection, "application/negotiate")?;
        let ntlm = Ntlm::new(login, Purpose::Sealing)?;
        let (_, challenge) = shake_hands(&mut connection, IN_PROGRESS, &ntlm.greeting())?;
        let answered = ntlm.answer(&challenge)?;
        let (state, _) = shake_hands(&mut connection, DONE, &answered.token)?;
        if state != DONE {
            return Err(malformed("the login does not end"));
        }
        Ok(Self {
            connection,
            seal: Seal::new(&answered)?,
            unread: VecDeque::new(),
            frame: Vec::new(),
        })
    }

    /// Reads until the frame has `length` bytes.
    fn fill(&mut self, length: usize) -> io::Result<()> {
        let missing: usize = length.saturating_sub(self.frame.len());
        if (&mut self.connection)
            .take(missing as u64)
            .read_to_end(&mut self.frame)?
            < missing
        {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        Ok(())
    }
}

/// Sends a token, and gives the state and the token of the answer.
fn shake_hands(connection: &mut Connection, state: u8, token: &[u8]) -> io::Result<(u8, Vec<u8>)> {
    let size = u16::try_from(token.len()).map_err(|_| malformed("the challenge is too long"))?;
    records::send(
        connection,
        &[&[state, 1, 0], &size.to_be_bytes()[..], token].concat(),
    )?;
    let mut head = [0; 5];
    connection.read_exact(&mut head)?;
    let [state, _, _, high, low] = head;
    if !matches!(state, DONE | ERROR | IN_PROGRESS) {
        return Err(malformed("the login has a frame of no known type"));
    }
    let token = read_bytes(connection, u16::from_be_bytes([high, low]).into())?;
    if state == ERROR {
        let code = token
            .last_chunk()
            .map_or(0, |code| u32::from_be_bytes(*code));
        let summary = "the server refused the Windows login; check the user name, its domain and the password";
        return Err(refused(
            Some(Refusal::Login),
            summary,
            format!("its code is 0x{code:08X}"),
        ));
    }
    Ok((state, token))
}

impl Read for Sealed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.unread.is_empty() && !buffer.is_empty() {
            self.fill(4)?;
            let size: usize = self
                .frame
                .first_chunk()
                .map_or(0, |size| u32::from_le_bytes(*size) as usize);
            if size > MAX_FRAME {
                return Err(malformed("a sealed frame is too large"));
            }
            self.fill(4 + size)?;
            self.unread = self.seal.open(&self.frame[4..])?.into();
            self.frame.clear();
        }
        self.unread.read(buffer)
    }
}

impl Write for Sealed {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let plain = &bytes[..bytes.len().min(MAX_PLAIN)];
        let frame = self.seal.close(plain)?;
        self.connection
            .write_all(&[&(frame.len() as u32).to_le_bytes(), &frame[..]].concat())?;
        Ok(plain.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.connection.flush()
    }
}

impl Stream for Sealed {
    fn connection(&mut self) -> &mut Connection {
        &mut self.connection
    }

    fn is_quiet(&mut self) -> bool {
        self.unread.is_empty() && self.connection.is_quiet()
    }
}
