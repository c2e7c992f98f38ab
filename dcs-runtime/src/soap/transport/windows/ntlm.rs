//! The steps of NTLM, as the crate `sspi` takes them.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};

use sspi::{
    AuthIdentity, AuthIdentityBuffers, BufferType, ClientRequestFlags, DataRepresentation,
    SecurityBuffer, Sspi, SspiImpl, Username,
};
use tracing::level_filters::LevelFilter;
use tracing::subscriber::{NoSubscriber, with_default};

use crate::soap::security::Credentials;
use crate::soap::transport::tls::invalid;

#[cfg(feature = "net-tcp")]
const SIGNATURE_SIZE: usize = 16;

/// What a login is for.
pub(in crate::soap::transport) enum Purpose {
    /// Only to say who calls. Over TLS it holds for this channel binding alone, so that it can't be relayed.
    Login(Option<Vec<u8>>),
    /// Also to sign and encrypt what follows.
    #[cfg(feature = "net-tcp")]
    Sealing,
}

/// One login.
pub(in crate::soap::transport) struct Ntlm {
    context: sspi::Ntlm,
    identity: Option<AuthIdentityBuffers>,
    flags: ClientRequestFlags,
}

impl Ntlm {
    pub(in crate::soap::transport) fn new(
        login: &Credentials,
        purpose: Purpose,
    ) -> io::Result<Self> {
        let username = Username::parse(&login.username).map_err(|_| {
            invalid(r"the user name is none of `user`, `DOMAIN\user` and `user@domain`")
        })?;
        let identity = AuthIdentity {
            username,
            password: login.password.clone().into(),
        };
        let mut context = sspi::Ntlm::new();
        let flags = match purpose {
            Purpose::Login(channel) => {
                channel.inspect(|channel| context.set_channel_bindings(channel));
                ClientRequestFlags::empty()
            }
            #[cfg(feature = "net-tcp")]
            Purpose::Sealing => ClientRequestFlags::CONFIDENTIALITY | ClientRequestFlags::INTEGRITY,
        };
        Ok(Self {
            context,
            identity: Some(identity.into()),
            flags,
        })
    }

    /// The first token.
    pub(in crate::soap::transport) fn greet(&mut self) -> io::Result<Vec<u8>> {
        self.answer(&[])
    }

    /// The token that answers the server's.
    pub(in crate::soap::transport) fn answer(&mut self, challenge: &[u8]) -> io::Result<Vec<u8>> {
        let mut input = [SecurityBuffer::new(challenge.into(), BufferType::Token)];
        let mut output = [SecurityBuffer::new(Vec::new(), BufferType::Token)];
        guarded("the server's challenge is not NTLM", || {
            let mut step = self
                .context
                .initialize_security_context()
                .with_credentials_handle(&mut self.identity)
                .with_context_requirements(self.flags)
                .with_target_data_representation(DataRepresentation::Native)
                .with_input(&mut input)
                .with_output(&mut output);
            self.context
                .initialize_security_context_impl(&mut step)?
                .resolve_to_result()
        })?;
        let [token] = output;
        Ok(token.buffer)
    }

    /// A signature, and `plain` encrypted.
    #[cfg(feature = "net-tcp")]
    pub(in crate::soap::transport) fn seal(&mut self, plain: &[u8]) -> io::Result<Vec<u8>> {
        let mut frame = [&[0; SIGNATURE_SIZE], plain].concat();
        guarded("a frame can't be sealed", || {
            self.context
                .encrypt_message(sspi::EncryptionFlags::empty(), &mut parts(&mut frame))
        })?;
        Ok(frame)
    }

    #[cfg(feature = "net-tcp")]
    pub(in crate::soap::transport) fn unseal(&mut self, mut frame: Vec<u8>) -> io::Result<Vec<u8>> {
        guarded("a frame from the server has been altered", || {
            self.context.decrypt_message(&mut parts(&mut frame))
        })?;
        frame.drain(..SIGNATURE_SIZE.min(frame.len()));
        Ok(frame)
    }
}

#[cfg(feature = "net-tcp")]
fn parts(frame: &mut [u8]) -> [sspi::SecurityBufferRef<'_>; 2] {
    let (signature, data) = frame.split_at_mut(SIGNATURE_SIZE.min(frame.len()));
    [
        sspi::SecurityBufferRef::token_buf(signature),
        sspi::SecurityBufferRef::data_buf(data),
    ]
}

/// Calls `sspi`, which logs tokens and whole messages, and has assertions that a server's bytes might reach.
fn guarded<T>(problem: &str, call: impl FnOnce() -> sspi::Result<T>) -> io::Result<T> {
    let quietly = || {
        if LevelFilter::current() >= LevelFilter::DEBUG {
            with_default(NoSubscriber::new(), call)
        } else {
            call()
        }
    };
    let outcome = catch_unwind(AssertUnwindSafe(quietly));
    outcome
        .ok()
        .and_then(Result::ok)
        .ok_or_else(|| io::Error::new(io::ErrorKind::InvalidData, problem))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_challenge_that_lies_about_its_lengths_is_an_error() {
        let login = Credentials {
            username: r"SHOP\al".into(),
            password: "sesame".into(),
        };
        let challenge = b"NTLMSSP\0\x02\0\0\0\xFF\xFF\xFF\xFF\x30\0\0\0\x05\x82\x89\xA0eightbyt\0\0\0\0\0\0\0\0\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF";
        for length in 0..=challenge.len() {
            let mut ntlm = Ntlm::new(&login, Purpose::Login(None)).unwrap();
            assert!(ntlm.greet().unwrap().starts_with(b"NTLMSSP\0\x01"));
            assert_eq!(
                ntlm.answer(&challenge[..length]).unwrap_err().kind(),
                io::ErrorKind::InvalidData
            );
        }
    }
}
