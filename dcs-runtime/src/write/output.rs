//! The output buffer. It keeps zeroed room past its end, so that a short name is copied as one
//! fixed-size word and not by a call to `memcpy`.

use std::ops::Range;

#[derive(Debug, Default)]
pub(crate) struct Output {
    buffer: Vec<u8>,
    length: usize,
}

impl Output {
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
        match self.room_for(N).first_chunk_mut() {
            Some(room) => room,
            None => unreachable!("`room_for` gives as many bytes as it is asked for"),
        }
    }

    #[inline(always)]
    pub(crate) fn room_for(&mut self, count: usize) -> &mut [u8] {
        if self.length + count > self.buffer.len() {
            self.grow(count);
        }
        &mut self.buffer[self.length..self.length + count]
    }

    /// Zeroes a little at a time, so that the bytes are still in the cache when they are written.
    #[cold]
    #[inline(never)]
    fn grow(&mut self, count: usize) {
        let step = self.length.clamp(2048, 16 * 1024);
        self.buffer.resize(self.length + count.max(step), 0);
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
