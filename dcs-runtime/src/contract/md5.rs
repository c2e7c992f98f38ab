//! MD5 (RFC 1321), which .NET's generic names use. The crates for it can't run in a constant.

/// The whole part of 2^32 times the size of the sine of 1, 2, and so on.
const SINES: [u32; 64] = [
    0xd76aa478, 0xe8c7b756, 0x242070db, 0xc1bdceee, 0xf57c0faf, 0x4787c62a, 0xa8304613, 0xfd469501,
    0x698098d8, 0x8b44f7af, 0xffff5bb1, 0x895cd7be, 0x6b901122, 0xfd987193, 0xa679438e, 0x49b40821,
    0xf61e2562, 0xc040b340, 0x265e5a51, 0xe9b6c7aa, 0xd62f105d, 0x02441453, 0xd8a1e681, 0xe7d3fbc8,
    0x21e1cde6, 0xc33707d6, 0xf4d50d87, 0x455a14ed, 0xa9e3e905, 0xfcefa3f8, 0x676f02d9, 0x8d2a4c8a,
    0xfffa3942, 0x8771f681, 0x6d9d6122, 0xfde5380c, 0xa4beea44, 0x4bdecfa9, 0xf6bb4b60, 0xbebfbc70,
    0x289b7ec6, 0xeaa127fa, 0xd4ef3085, 0x04881d05, 0xd9d4d039, 0xe6db99e5, 0x1fa27cf8, 0xc4ac5665,
    0xf4292244, 0x432aff97, 0xab9423a7, 0xfc93a039, 0x655b59c3, 0x8f0ccc92, 0xffeff47d, 0x85845dd1,
    0x6fa87e4f, 0xfe2ce6e0, 0xa3014314, 0x4e0811a1, 0xf7537e82, 0xbd3af235, 0x2ad7d2bb, 0xeb86d391,
];
const ROTATIONS: [[u32; 4]; 4] = [
    [7, 12, 17, 22],
    [5, 9, 14, 20],
    [4, 11, 16, 23],
    [6, 10, 15, 21],
];

pub(super) const fn md5(message: &[u8]) -> [u8; 16] {
    let padded = (message.len() + 9).next_multiple_of(64);
    let mut state: [u32; 4] = [0x6745_2301, 0xefcd_ab89, 0x98ba_dcfe, 0x1032_5476];
    let mut block = 0;
    while block < padded {
        let [mut a, mut b, mut c, mut d] = state;
        let mut step = 0;
        while step < 64 {
            let (mix, word) = match step / 16 {
                0 => (b & c | !b & d, step),
                1 => (d & b | !d & c, 5 * step + 1),
                2 => (b ^ c ^ d, 3 * step + 5),
                _ => (c ^ (b | !d), 7 * step),
            };
            let sum = mix
                .wrapping_add(a)
                .wrapping_add(SINES[step])
                .wrapping_add(word_at(message, padded, block + word % 16 * 4));
            (a, b, c, d) = (
                d,
                b.wrapping_add(sum.rotate_left(ROTATIONS[step / 16][step % 4])),
                b,
                c,
            );
            step += 1;
        }
        state = [
            state[0].wrapping_add(a),
            state[1].wrapping_add(b),
            state[2].wrapping_add(c),
            state[3].wrapping_add(d),
        ];
        block += 64;
    }
    (state[0] as u128
        | (state[1] as u128) << 32
        | (state[2] as u128) << 64
        | (state[3] as u128) << 96)
        .to_le_bytes()
}

/// A word of the message as it is after padding to `padded` bytes.
const fn word_at(message: &[u8], padded: usize, start: usize) -> u32 {
    let mut word = 0;
    let mut at = start + 4;
    while at > start {
        at -= 1;
        let byte = match at {
            _ if at < message.len() => message[at],
            _ if at == message.len() => 0x80,
            _ if at + 8 >= padded => (message.len() as u64 * 8).to_le_bytes()[at + 8 - padded],
            _ => 0,
        };
        word = word << 8 | byte as u32;
    }
    word
}

#[test]
fn agrees_with_the_rfc() {
    assert_eq!(
        u128::from_be_bytes(md5(b"")),
        0xd41d8cd98f00b204e9800998ecf8427e
    );
    assert_eq!(
        u128::from_be_bytes(md5("1234567890".repeat(8).as_bytes())),
        0x57edf4a22be3c955ac49da2e2107b67a
    );
}
