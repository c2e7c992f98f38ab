//! A user's function, as a setting.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

type Function<T> = dyn Fn(&T) + Send + Sync;

/// Leaves the settings that hold it `Clone`, `Debug` and unwind-safe. They only ever call it.
pub(crate) struct Callback<T>(AssertUnwindSafe<Arc<Function<T>>>);

impl<T> Callback<T> {
    pub(crate) fn new(function: impl Fn(&T) + Send + Sync + 'static) -> Self {
        Self(AssertUnwindSafe(Arc::new(function)))
    }

    pub(crate) fn call(&self, argument: &T) {
        (*self.0)(argument);
    }
}

impl<T> Clone for Callback<T> {
    fn clone(&self) -> Self {
        Self(AssertUnwindSafe(Arc::clone(&self.0)))
    }
}

impl<T> fmt::Debug for Callback<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Callback")
    }
}
