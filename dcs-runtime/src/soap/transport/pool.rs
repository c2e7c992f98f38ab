//! Connections that wait for their next call.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const MAX_IDLE: usize = 16;

/// Each connection `C` with what it was opened for, and since when it has waited. The newest is last.
pub(super) struct Pool<K, C> {
    idle: Mutex<Vec<(K, C, Instant)>>,
    longest_wait: Duration,
}

impl<K: PartialEq, C> Pool<K, C> {
    pub(super) fn new(longest_wait: Duration) -> Self {
        Self {
            idle: Mutex::default(),
            longest_wait,
        }
    }

    /// The newest connection for `key` that `is_good`. Calls in a row so stay in one session.
    pub(super) fn take(&self, key: &K, is_good: impl Fn(&mut C) -> bool) -> Option<C> {
        loop {
            let (_, mut connection, since) = {
                let mut idle = self.idle();
                let newest = idle.iter().rposition(|(own, ..)| own == key)?;
                idle.remove(newest)
            };
            if since.elapsed() < self.longest_wait && is_good(&mut connection) {
                return Some(connection);
            }
        }
    }

    pub(super) fn put(&self, key: K, connection: C) {
        let mut idle = self.idle();
        idle.push((key, connection, Instant::now()));
        let oldest = (idle.len() > MAX_IDLE).then(|| idle.remove(0));
        // Closing may take a while.
        drop(idle);
        drop(oldest);
    }

    fn idle(&self) -> MutexGuard<'_, Vec<(K, C, Instant)>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
