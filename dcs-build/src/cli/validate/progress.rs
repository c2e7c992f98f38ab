//! A line on the terminal that says how far a long file has been read.

use std::io::{self, IsTerminal, Read, Write};
use std::time::{Duration, Instant};

/// How long a file takes before the line appears, and then between two of its states.
const PAUSE: Duration = Duration::from_millis(250);
const ERASE_LINE: &str = "\r\x1B[K";

/// Counts the bytes that are read through it. The line is erased when this is dropped.
pub(super) struct Progress<'n, R> {
    input: R,
    name: &'n str,
    read: u64,
    size: Option<u64>,
    /// `None` if standard error is no terminal.
    due: Option<Instant>,
}

impl<'n, R> Progress<'n, R> {
    pub(super) fn new(input: R, name: &'n str, size: Option<u64>) -> Self {
        let due: Option<Instant> = io::stderr().is_terminal().then(|| Instant::now() + PAUSE);
        Self {
            input,
            name,
            read: 0,
            size,
            due,
        }
    }
}

/// Makes room on the terminal for other output. The line comes back by itself.
pub(super) fn erase() {
    if io::stderr().is_terminal() {
        _ = io::stderr().write_all(ERASE_LINE.as_bytes());
    }
}

impl<R: Read> Read for Progress<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count: usize = self.input.read(buffer)?;
        self.read += count as u64;
        if let Some(due) = self.due.as_mut().filter(|due| Instant::now() >= **due) {
            *due = Instant::now() + PAUSE;
            let share: Option<u64> = self
                .size
                .and_then(|size| (self.read * 100).checked_div(size));
            let share: String = share
                .map(|percent| format!(", {percent}%"))
                .unwrap_or_default();
            _ = write!(
                io::stderr(),
                "{ERASE_LINE}{}: {} MB{share}",
                self.name,
                self.read / 1_000_000
            );
        }
        Ok(count)
    }
}

impl<R> Drop for Progress<'_, R> {
    fn drop(&mut self) {
        erase();
    }
}
