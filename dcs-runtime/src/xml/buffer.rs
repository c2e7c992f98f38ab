//! The output buffer. It keeps zeroed room past its end, so that a short name is copied as one
//! fixed-size word and not by a call to `memcpy`.

use std::ops::Range;

/// Bytes that have been written.
#[derive(Debug, Default)]
pub(crate) struct Buffer {
    buffer: Vec<u8>,
    length: usize,
}

impl Buffer {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.length
    }

    #[inline]
    pub(crate) fn bytes(&self) -> &[u8] {
        &self.buffer[..self.length]
    }

    /// Room for `N` bytes past the end; [`Self::advance`] keeps what was put there.
    #[inline(always)]
    pub(crate) fn room<const N: usize>(&mut self) -> &mut [u8; N] {
        if self
            .buffer
            .get(self.length..)
            .and_then(<[u8]>::first_chunk::<N>)
            .is_none()
        {
            self.grow(N);
        }
        match self
            .buffer
            .get_mut(self.length..)
            .and_then(<[u8]>::first_chunk_mut)
        {
            Some(room) => room,
            None => unreachable!("`grow` makes as much room as it is asked for"),
        }
    }

    #[inline(always)]
    pub(crate) fn room_for(&mut self, count: usize) -> &mut [u8] {
        let room = self.length..self.length.wrapping_add(count);
        // Asked twice for the borrow checker's sake; the compiler makes one test of them.
        if self.buffer.get(room.clone()).is_none() {
            return self.grow(count);
        }
        &mut self.buffer[room]
    }

    /// Zeroes a little at a time, so that the bytes are still in the cache when they are written.
    #[cold]
    #[inline(never)]
    fn grow(&mut self, count: usize) -> &mut [u8] {
        let step = self.length.clamp(2048, 16 * 1024);
        self.buffer.resize(self.length + count.max(step), 0);
        &mut self.buffer[self.length..][..count]
    }

    #[inline(always)]
    pub(crate) fn advance(&mut self, count: usize) {
        self.length += count;
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, bytes: &[u8]) {
        self.room_for(bytes.len()).copy_from_slice(bytes);
        self.length += bytes.len();
    }

    /// [`Self::push`] for what is mostly a few bytes, which it copies as two words that overlap.
    #[inline(always)]
    pub(crate) fn push_short(&mut self, bytes: &[u8]) {
        #[inline(always)]
        fn both_ends<const N: usize>(room: &mut [u8; 32], bytes: &[u8]) {
            let last = bytes.len() - N;
            room[..N].copy_from_slice(&bytes[..N]);
            room[last..last + N].copy_from_slice(&bytes[last..]);
        }
        let room = self.room();
        match bytes.len() {
            0 => {}
            1 => room[0] = bytes[0],
            2..4 => both_ends::<2>(room, bytes),
            4..8 => both_ends::<4>(room, bytes),
            8..16 => both_ends::<8>(room, bytes),
            16..=32 => both_ends::<16>(room, bytes),
            _ => return self.push(bytes),
        }
        self.length += bytes.len();
    }

    #[inline]
    pub(crate) fn truncate(&mut self, length: usize) {
        self.length = self.length.min(length);
    }

    pub(crate) fn increment(&mut self, at: usize) {
        self.buffer[at] += 1;
    }

    pub(crate) fn replace(&mut self, range: Range<usize>, bytes: &[u8]) {
        self.length = self.length - range.len() + bytes.len();
        self.buffer.splice(range, bytes.iter().copied());
    }

    pub(crate) fn into_vec(mut self) -> Vec<u8> {
        self.buffer.truncate(self.length);
        self.buffer
    }
}
