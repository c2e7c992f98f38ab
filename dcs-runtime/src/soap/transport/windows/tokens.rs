//! The bytes of NTLM's three tokens.

const START: &[u8; 8] = b"NTLMSSP\0";
/// Windows 10, with the fifteenth revision of NTLM. Servers only log it.
const VERSION: [u8; 8] = [10, 0, 0x63, 0x45, 0, 0, 0, 15];

/// What a token asks for or grants.
pub(super) mod flag {
    pub(in super::super) const UNICODE: u32 = 0x1;
    const OEM: u32 = 0x2;
    const REQUEST_TARGET: u32 = 0x4;
    const SIGN: u32 = 0x10;
    const SEAL: u32 = 0x20;
    const NTLM: u32 = 0x200;
    const ALWAYS_SIGN: u32 = 0x8000;
    const EXTENDED_SESSION_SECURITY: u32 = 0x8_0000;
    pub(in super::super) const VERSION: u32 = 0x200_0000;
    const KEYS_OF_128_BITS: u32 = 0x2000_0000;
    const KEY_EXCHANGE: u32 = 0x4000_0000;
    const KEYS_OF_56_BITS: u32 = 0x8000_0000;

    pub(in super::super) const STRONG_KEYS: u32 = EXTENDED_SESSION_SECURITY | KEYS_OF_128_BITS;
    pub(in super::super) const LOGIN: u32 = UNICODE
        | OEM
        | REQUEST_TARGET
        | NTLM
        | ALWAYS_SIGN
        | VERSION
        | STRONG_KEYS
        | KEYS_OF_56_BITS;
    pub(in super::super) const SEALING: u32 = SIGN | SEAL | KEY_EXCHANGE;
}

/// The ids of the values by which each side describes a login.
pub(super) mod pair {
    pub(super) const END: u16 = 0;
    pub(in super::super) const FLAGS: u16 = 6;
    pub(in super::super) const TIME: u16 = 7;
    pub(in super::super) const TARGET_NAME: u16 = 9;
    pub(in super::super) const CHANNEL: u16 = 10;
    /// The value of `FLAGS` which says that the answer has a check of all three tokens.
    pub(in super::super) const HAS_CHECK: [u8; 4] = [2, 0, 0, 0];
}

/// The client's first token, which names neither a domain nor a machine.
pub(super) fn greeting(flags: u32) -> Vec<u8> {
    let empty_field: [u8; 8] = [0, 0, 0, 0, 40, 0, 0, 0];
    [
        &START[..],
        &1u32.to_le_bytes(),
        &flags.to_le_bytes(),
        &empty_field,
        &empty_field,
        &VERSION,
    ]
    .concat()
}

/// The server's token.
pub(super) struct Challenge<'t> {
    pub(super) flags: u32,
    pub(super) nonce: &'t [u8],
    pub(super) pairs: Vec<(u16, &'t [u8])>,
}

impl<'t> Challenge<'t> {
    pub(super) fn read(token: &'t [u8]) -> Option<Self> {
        let bytes = |at: usize| token.get(at..)?.first_chunk::<4>().copied();
        if !token.starts_with(START) || u32::from_le_bytes(bytes(8)?) != 2 {
            return None;
        }
        let [low, high, ..] = bytes(40)?;
        let start = usize::try_from(u32::from_le_bytes(bytes(44)?)).ok()?;
        let mut rest = token
            .get(start..)?
            .get(..u16::from_le_bytes([low, high]).into())?;
        let mut pairs: Vec<(u16, &[u8])> = Vec::new();
        while !rest.is_empty() {
            let (id, after) = rest.split_first_chunk()?;
            let (size, after) = after.split_first_chunk()?;
            let (value, after) = after.split_at_checked(u16::from_le_bytes(*size).into())?;
            match u16::from_le_bytes(*id) {
                pair::END => break,
                id => pairs.push((id, value)),
            }
            rest = after;
        }
        Some(Self {
            flags: u32::from_le_bytes(bytes(20)?),
            nonce: token.get(24..32)?,
            pairs,
        })
    }
}

/// `None` if a value is too long.
pub(super) fn write_pairs(pairs: &[(u16, &[u8])]) -> Option<Vec<u8>> {
    let mut bytes: Vec<u8> = Vec::new();
    for (id, value) in pairs.iter().chain([&(pair::END, &[][..])]) {
        bytes.extend(id.to_le_bytes());
        bytes.extend(u16::try_from(value.len()).ok()?.to_le_bytes());
        bytes.extend(*value);
    }
    Some(bytes)
}

/// The client's last token.
pub(super) struct Answer<'a> {
    pub(super) flags: u32,
    /// The proof, and what it covers.
    pub(super) response: &'a [u8],
    pub(super) domain: &'a str,
    pub(super) user: &'a str,
    /// The session's key, encrypted, if it has one of its own.
    pub(super) sent_key: &'a [u8],
}

impl Answer<'_> {
    /// With the `check` of all three tokens. `None` if a field is too long.
    pub(super) fn write(&self, check: [u8; 16]) -> Option<Vec<u8>> {
        const HEAD_SIZE: usize = 88;
        // LAN Manager's response is left blank, and the machine has no name.
        let fields: [&[u8]; 6] = [
            &[0; 24],
            self.response,
            &utf16(self.domain),
            &utf16(self.user),
            &[],
            self.sent_key,
        ];
        let mut token = [&START[..], &3u32.to_le_bytes()].concat();
        let mut start = HEAD_SIZE;
        for field in fields {
            let size = u16::try_from(field.len()).ok()?.to_le_bytes();
            token.extend([size, size].as_flattened());
            token.extend(u32::try_from(start).ok()?.to_le_bytes());
            start += field.len();
        }
        Some(
            [
                &token[..],
                &self.flags.to_le_bytes(),
                &VERSION,
                &check,
                &fields.concat(),
            ]
            .concat(),
        )
    }
}

pub(super) fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}
