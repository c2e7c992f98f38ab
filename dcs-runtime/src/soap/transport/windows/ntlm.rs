//! The client's steps of NTLMv2, as [MS-NLMP] has them.
//!
//! [MS-NLMP]: https://learn.microsoft.com/openspecs/windows_protocols/ms-nlmp/

use std::io;
use std::time::{SystemTime, UNIX_EPOCH};

use hmac::{Hmac, KeyInit, Mac};
use md4::Md4;
use md5::{Digest, Md5};
use rc4::{Rc4, StreamCipher};

use super::tokens::{self, Answer, Challenge, flag, pair};
use crate::soap::security::Credentials;
use crate::soap::transport::tls::invalid;

/// A key or a digest. All of NTLM's have this size.
pub(super) type Key = [u8; 16];

/// What a login is for.
pub(in crate::soap::transport) enum Purpose {
    /// Only to say who calls. Over TLS it holds for this channel binding alone, so that it can't be relayed.
    Login(Option<Vec<u8>>),
    /// Also to sign and encrypt what follows.
    #[cfg(feature = "net-tcp")]
    Sealing,
}

/// One login, before the server's challenge.
pub(in crate::soap::transport) struct Ntlm {
    user: String,
    domain: String,
    /// What stands for the password.
    password_key: Key,
    flags: u32,
    channel: Option<Vec<u8>>,
}

/// A login whose last token is ready.
pub(in crate::soap::transport) struct Answered {
    pub(in crate::soap::transport) token: Vec<u8>,
    #[cfg_attr(not(feature = "net-tcp"), expect(dead_code))]
    pub(super) session_key: Key,
}

impl Ntlm {
    pub(in crate::soap::transport) fn new(
        login: &Credentials,
        purpose: Purpose,
    ) -> io::Result<Self> {
        let (domain, user) = domain_and_user(&login.username).ok_or_else(|| {
            invalid(r"the user name is none of `user`, `DOMAIN\user` and `user@domain`")
        })?;
        let (flags, channel) = match purpose {
            Purpose::Login(channel) => (flag::LOGIN, channel),
            #[cfg(feature = "net-tcp")]
            Purpose::Sealing => (flag::LOGIN | flag::SEALING, None),
        };
        let name: String = user.chars().map(upper_case).chain(domain.chars()).collect();
        let password_hash = Md4::digest(tokens::utf16(&login.password));
        Ok(Self {
            user: user.into(),
            domain: domain.into(),
            password_key: hmac(&password_hash, &[&tokens::utf16(&name)])?,
            flags,
            channel,
        })
    }

    /// The first token.
    pub(in crate::soap::transport) fn greeting(&self) -> Vec<u8> {
        tokens::greeting(self.flags)
    }

    /// Answers the server's `token`.
    pub(in crate::soap::transport) fn answer(&self, token: &[u8]) -> io::Result<Answered> {
        let challenge = Challenge::read(token)
            .ok_or_else(|| malformed("the server's challenge is not NTLM"))?;
        let seals = self.flags & flag::SEALING != 0;
        // Whoever stands between could otherwise have the session's keys made weaker.
        let needed = flag::SEALING | flag::STRONG_KEYS;
        if seals && challenge.flags & needed != needed {
            return Err(malformed(
                "the server's challenge doesn't offer to sign and encrypt with keys of 128 bits",
            ));
        }

        let too_long = || malformed("the server's challenge or the user name is too long");
        let details = self.details(&challenge, random()?).ok_or_else(too_long)?;
        let proof = hmac(&self.password_key, &[challenge.nonce, &details])?;
        let base_key = hmac(&self.password_key, &[&proof])?;
        let mut session_key = base_key;
        let mut sent_key: Vec<u8> = Vec::new();
        if seals {
            session_key = random()?;
            sent_key = session_key.into();
            cipher(&base_key)?.apply_keystream(&mut sent_key);
        }

        let answer = Answer {
            flags: self.flags & challenge.flags | flag::UNICODE | flag::VERSION,
            response: &[&proof[..], &details].concat(),
            domain: &self.domain,
            user: &self.user,
            sent_key: &sent_key,
        };
        let unchecked = answer.write(Key::default()).ok_or_else(too_long)?;
        let check = hmac(&session_key, &[&self.greeting(), token, &unchecked])?;
        Ok(Answered {
            token: answer.write(check).ok_or_else(too_long)?,
            session_key,
        })
    }

    /// What the proof covers: a time, our `nonce`, the server's own description, and the channel.
    fn details(&self, challenge: &Challenge<'_>, nonce: [u8; 8]) -> Option<Vec<u8>> {
        let now = windows_time().to_le_bytes();
        let stated = challenge
            .pairs
            .iter()
            .find(|(id, value)| *id == pair::TIME && value.len() == now.len());
        let time: &[u8] = stated.map_or(&now, |(_, value)| value);
        // Only the client may state these, or a relay could choose the channel.
        let is_ours = |id: u16| [pair::FLAGS, pair::TARGET_NAME, pair::CHANNEL].contains(&id);
        let mut pairs: Vec<(u16, &[u8])> = challenge.pairs.clone();
        pairs.retain(|(id, _)| !is_ours(*id));
        pairs.push((pair::FLAGS, &pair::HAS_CHECK));
        let channel = self.channel.as_deref().map(channel_digest);
        pairs.extend(channel.iter().map(|digest| (pair::CHANNEL, &digest[..])));
        let version: [u8; 8] = [1, 1, 0, 0, 0, 0, 0, 0];
        Some(
            [
                &version[..],
                time,
                &nonce,
                &[0; 4],
                &tokens::write_pairs(&pairs)?,
                &[0; 4],
            ]
            .concat(),
        )
    }
}

/// A name with `@` goes whole and without a domain, as Windows sends it.
fn domain_and_user(name: &str) -> Option<(&str, &str)> {
    let qualified = name.strip_prefix(r".\").filter(|rest| rest.contains('\\'));
    let name = qualified.unwrap_or(name);
    let (domain, user) = name.split_once('\\').unwrap_or(("", name));
    (!user.contains('\\') && !domain.contains('@')).then_some((domain, user))
}

/// Windows maps one character to one, so `ß` stays.
fn upper_case(letter: char) -> char {
    let mut upper = letter.to_uppercase();
    upper
        .next()
        .filter(|_| upper.next().is_none())
        .unwrap_or(letter)
}

/// Of GSS-API's `gss_channel_bindings_struct`, with no addresses.
fn channel_digest(channel: &[u8]) -> Key {
    let size = (channel.len() as u32).to_le_bytes();
    Md5::digest([&[0; 16], &size[..], channel].concat()).into()
}

/// In steps of 100 ns since 1601.
fn windows_time() -> u64 {
    const START_OF_1970: u64 = 116_444_736_000_000_000;
    let since = SystemTime::now()
        .duration_since(UNIX_EPOCH)
        .unwrap_or_default();
    START_OF_1970.saturating_add((since.as_nanos() / 100) as u64)
}

fn random<const N: usize>() -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes).map_err(|error| io::Error::other(error.to_string()))?;
    Ok(bytes)
}

/// HMAC-MD5, after `parts`.
pub(super) fn keyed(key: &[u8], parts: &[&[u8]]) -> io::Result<Hmac<Md5>> {
    let mut keyed = Hmac::<Md5>::new_from_slice(key).map_err(io::Error::other)?;
    parts.iter().for_each(|part| keyed.update(part));
    Ok(keyed)
}

pub(super) fn hmac(key: &[u8], parts: &[&[u8]]) -> io::Result<Key> {
    Ok(keyed(key, parts)?.finalize().into_bytes().into())
}

pub(super) fn cipher(key: &Key) -> io::Result<Rc4> {
    Rc4::new_from_slice(key).map_err(io::Error::other)
}

pub(super) fn malformed(problem: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, problem)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ntlm(username: &str, purpose: Purpose) -> io::Result<Ntlm> {
        let login = Credentials {
            username: username.into(),
            password: "Password".into(),
        };
        Ntlm::new(&login, purpose)
    }

    fn challenge(flags: u32, pairs: &[(u16, &[u8])]) -> Vec<u8> {
        let pairs = tokens::write_pairs(pairs).unwrap();
        let size = (pairs.len() as u16).to_le_bytes();
        let start = b"NTLMSSP\0\x02\0\0\0\0\0\0\0\x30\0\0\0";
        [
            &start[..],
            &flags.to_le_bytes(),
            b"eightbyt\0\0\0\0\0\0\0\0",
            &size,
            &size,
            b"\x30\0\0\0",
            &pairs,
        ]
        .concat()
    }

    #[test]
    fn the_key_of_a_password_is_that_of_the_specification() {
        let key = ntlm(r"Domain\User", Purpose::Login(None))
            .unwrap()
            .password_key;
        assert_eq!(u128::from_be_bytes(key), 0x0c868a403bfd7a93a3001ef22ef02e3f);
    }

    #[test]
    fn a_user_name_has_one_of_three_forms() {
        assert_eq!(domain_and_user("al"), Some(("", "al")));
        assert_eq!(domain_and_user(r"SHOP\al"), Some(("SHOP", "al")));
        assert_eq!(
            domain_and_user("al@shop.example"),
            Some(("", "al@shop.example"))
        );
        assert_eq!(domain_and_user(r"A\B\al"), None);
    }

    #[test]
    fn a_challenge_that_is_cut_off_or_lies_about_its_lengths_is_an_error() {
        let ntlm = ntlm("al", Purpose::Login(None)).unwrap();
        let mut token = challenge(flag::LOGIN, &[(1, b"S\0")]);
        assert!(ntlm.answer(&token).is_ok());
        assert!((0..token.len()).all(|length| ntlm.answer(&token[..length]).is_err()));
        token[40..48].fill(0xFF);
        assert!(ntlm.answer(&token).is_err());
    }

    #[test]
    fn a_server_cannot_choose_the_channel() {
        let ntlm = ntlm("al", Purpose::Login(Some(b"ours".into()))).unwrap();
        let token = challenge(flag::LOGIN, &[(pair::CHANNEL, b"of another relay")]);
        let answer = ntlm.answer(&token).unwrap().token;
        let has = |part: &[u8]| answer.windows(part.len()).any(|own| own == part);
        assert!(has(&channel_digest(b"ours")) && !has(b"of another relay"));
    }

    #[cfg(feature = "net-tcp")]
    #[test]
    fn a_session_is_not_sealed_with_weaker_keys() {
        let ntlm = ntlm("al", Purpose::Sealing).unwrap();
        let all = flag::LOGIN | flag::SEALING;
        assert!(ntlm.answer(&challenge(all, &[])).is_ok());
        for missing in [flag::STRONG_KEYS, flag::SEALING] {
            assert!(ntlm.answer(&challenge(all & !missing, &[])).is_err());
        }
    }
}
