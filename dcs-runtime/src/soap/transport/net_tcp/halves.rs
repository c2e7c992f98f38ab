//! One stream, read by one thread while others write it.
//!
//! TLS and a seal have one state for both directions, so that is behind a lock. Nobody waits for the network
//! while holding it: two ends that both write much would otherwise wait for each other.

use std::io::{self, Read, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::channel::Stream;
use crate::soap::transport::socket::{Buffers, Socket};

/// How many bytes are moved at a time.
const PIECE: usize = 32 * 1024;

/// The reading or the writing half.
pub(super) struct Half {
    stream: Arc<Mutex<Box<dyn Stream>>>,
    pub(super) socket: Socket,
}

pub(super) fn split(mut stream: Box<dyn Stream>) -> io::Result<[Half; 2]> {
    let socket: &mut Socket = stream.connection().socket();
    let twins: [Socket; 2] = [socket.twin()?, socket.twin()?];
    socket.buffers = Some(Buffers::default());
    let stream = Arc::new(Mutex::new(stream));
    Ok(twins.map(|socket| Half {
        stream: Arc::clone(&stream),
        socket,
    }))
}

impl Half {
    fn stream(&self) -> MutexGuard<'_, Box<dyn Stream>> {
        self.stream.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn buffers(stream: &mut Box<dyn Stream>) -> &mut Buffers {
    stream.connection().socket().buffers.get_or_insert_default()
}

impl Read for Half {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.stream().read(buffer) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {}
                outcome => return outcome,
            }
            let mut piece: [u8; PIECE] = [0; PIECE];
            let count: usize = self.socket.read(&mut piece)?;
            let mut stream = self.stream();
            let buffers: &mut Buffers = buffers(&mut stream);
            buffers.incoming.extend(&piece[..count]);
            buffers.has_ended = count == 0;
        }
    }
}

impl Write for Half {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let piece: &[u8] = &bytes[..bytes.len().min(PIECE)];
        let mut stream = self.stream();
        stream.write_all(piece)?;
        stream.flush()?;
        let outgoing: Vec<u8> = std::mem::take(&mut buffers(&mut stream).outgoing);
        drop(stream);
        self.socket.write_all(&outgoing).map(|()| piece.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
