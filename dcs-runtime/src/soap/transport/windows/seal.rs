//! Signs and encrypts frames with the keys of a Windows login.

use std::io;

use hmac::Mac;
use md5::{Digest, Md5};
use rc4::{Rc4, StreamCipher};

use super::ntlm::{Answered, Key, cipher, hmac, keyed, malformed};

const VERSION: [u8; 4] = [1, 0, 0, 0];
const CHECK_SIZE: usize = 8;

/// The keys of one session.
pub(in crate::soap::transport) struct Seal {
    sent: Direction,
    received: Direction,
}

/// The state of the frames that go one way.
struct Direction {
    signing_key: Key,
    cipher: Rc4,
    frames: u32,
}

impl Direction {
    fn new(session_key: &Key, way: &str) -> io::Result<Self> {
        let key = |purpose: &str| -> Key {
            let label = format!("session key to {way} {purpose} key magic constant\0");
            Md5::digest([session_key, label.as_bytes()].concat()).into()
        };
        Ok(Self {
            signing_key: key("signing"),
            cipher: cipher(&key("sealing"))?,
            frames: 0,
        })
    }

    fn next_number(&mut self) -> [u8; 4] {
        let number = self.frames.to_le_bytes();
        self.frames = self.frames.wrapping_add(1);
        number
    }
}

impl Seal {
    pub(in crate::soap::transport) fn new(login: &Answered) -> io::Result<Self> {
        Ok(Self {
            sent: Direction::new(&login.session_key, "client-to-server")?,
            received: Direction::new(&login.session_key, "server-to-client")?,
        })
    }

    /// A signature, and `plain` encrypted.
    pub(in crate::soap::transport) fn close(&mut self, plain: &[u8]) -> io::Result<Vec<u8>> {
        let number = self.sent.next_number();
        let check = hmac(&self.sent.signing_key, &[&number, plain])?;
        let mut hidden = [plain, &check[..CHECK_SIZE]].concat();
        self.sent.cipher.apply_keystream(&mut hidden);
        let (data, check) = hidden.split_at(plain.len());
        Ok([&VERSION, check, &number, data].concat())
    }

    /// What the server's next `frame` holds.
    pub(in crate::soap::transport) fn open(&mut self, frame: &[u8]) -> io::Result<Vec<u8>> {
        let altered = || malformed("a frame from the server has been altered");
        let number = self.received.next_number();
        let rest = frame.strip_prefix(&VERSION).ok_or_else(altered)?;
        let (check, rest) = rest.split_at_checked(CHECK_SIZE).ok_or_else(altered)?;
        let data = rest.strip_prefix(&number).ok_or_else(altered)?;
        let mut plain = [data, check].concat();
        self.received.cipher.apply_keystream(&mut plain);
        let check = plain.split_off(data.len());
        keyed(&self.received.signing_key, &[&number, &plain])?
            .verify_truncated_left(&check)
            .map_err(|_| altered())?;
        Ok(plain)
    }
}
