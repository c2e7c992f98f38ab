//! The secure conversations that a service holds: how many, for how long, and whose each is.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::authentication::Identity;
use super::host::Settings;
use super::session::State;
use crate::soap::chance::random_uuid;
use crate::soap::security::conversation::SharedKey;

/// Looking for conversations that have run out takes a pass over all.
const BETWEEN_SWEEPS: Duration = Duration::from_secs(1);

/// One conversation.
#[derive(Clone)]
pub(super) struct Conversation {
    pub(super) identifier: String,
    /// The number of the endpoint that has issued it. Another may ask for another login.
    endpoint: usize,
    pub(super) identity: Arc<Identity>,
    /// Each with when it was issued, the newest last. Calls that are on their way still have the one before.
    keys: Vec<(SharedKey, Instant)>,
    last_used: Instant,
    pub(super) state: Arc<State>,
}

/// All of them, by their identifiers.
pub(super) struct Conversations {
    max_count: usize,
    max_idle: Duration,
    lifetime: Duration,
    table: Mutex<Table>,
}

struct Table {
    all: HashMap<String, Conversation>,
    last_swept: Instant,
}

impl Conversation {
    pub(super) fn keys(&self) -> impl Iterator<Item = &SharedKey> {
        self.keys.iter().rev().map(|(key, _)| key)
    }
}

impl Conversations {
    pub(super) fn new(settings: &Settings) -> Self {
        Self {
            max_count: settings.max_sessions,
            max_idle: settings.session_timeout,
            lifetime: settings.conversation_lifetime,
            table: Mutex::new(Table {
                all: HashMap::new(),
                last_swept: Instant::now(),
            }),
        }
    }

    fn table(&self) -> MutexGuard<'_, Table> {
        self.table.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Drops the keys of `conversation` that are too old, and says whether it still holds.
    fn refresh(&self, conversation: &mut Conversation) -> bool {
        conversation
            .keys
            .retain(|(_, issued)| issued.elapsed() < self.lifetime);
        !conversation.keys.is_empty() && conversation.last_used.elapsed() < self.max_idle
    }

    /// Ends those that have run out.
    fn sweep(&self) {
        let mut table = self.table();
        if table.last_swept.elapsed() < BETWEEN_SWEEPS {
            return;
        }
        table.last_swept = Instant::now();
        let gone: Vec<(String, Conversation)> =
            table.all.extract_if(|_, own| !self.refresh(own)).collect();
        drop(table);
        gone.iter().for_each(|(_, own)| own.state.end());
    }

    /// Starts one, and gives its identifier.
    pub(super) fn start(&self, endpoint: usize, identity: Identity, key: SharedKey) -> String {
        self.sweep();
        let identifier: String = random_uuid().urn().to_string();
        let conversation = Conversation {
            identifier: identifier.clone(),
            endpoint,
            identity: Arc::new(identity),
            keys: vec![(key, Instant::now())],
            last_used: Instant::now(),
            state: Arc::default(),
        };
        let mut table = self.table();
        table.all.insert(identifier.clone(), conversation);
        let displaced: Option<Conversation> = (table.all.len() > self.max_count)
            .then(|| table.displace())
            .flatten();
        drop(table);
        displaced.iter().for_each(|own| own.state.end());
        identifier
    }

    pub(super) fn find(&self, identifier: &str, endpoint: usize) -> Option<Conversation> {
        self.sweep();
        let mut table = self.table();
        let found: &mut Conversation = table.all.get_mut(identifier)?;
        (found.endpoint == endpoint && self.refresh(found)).then(|| found.clone())
    }

    /// Notes that a request has proved to be in a conversation.
    pub(super) fn touch(&self, identifier: &str) {
        if let Some(own) = self.table().all.get_mut(identifier) {
            own.last_used = Instant::now();
        }
    }

    pub(super) fn renew(&self, identifier: &str, key: SharedKey) {
        if let Some(own) = self.table().all.get_mut(identifier) {
            own.keys.drain(..own.keys.len().saturating_sub(1));
            own.keys.push((key, Instant::now()));
        }
    }

    pub(super) fn end(&self, identifier: &str) {
        let gone: Option<Conversation> = self.table().all.remove(identifier);
        gone.iter().for_each(|own| own.state.end());
    }
}

impl Table {
    /// Takes out the longest unused of whoever holds the most, so that one user can't push out the others'.
    fn displace(&mut self) -> Option<Conversation> {
        let mut counts: HashMap<&Identity, usize> = HashMap::new();
        for own in self.all.values() {
            *counts.entry(&own.identity).or_default() += 1;
        }
        let rank =
            |own: &&Conversation| (std::cmp::Reverse(counts.get(&*own.identity)), own.last_used);
        let identifier: String = self.all.values().min_by_key(rank)?.identifier.clone();
        self.all.remove(&identifier)
    }
}

impl Drop for Table {
    /// A session's values may hold the session.
    fn drop(&mut self) {
        self.all.values().for_each(|own| own.state.end());
    }
}
