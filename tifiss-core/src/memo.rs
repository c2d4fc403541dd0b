//! Tables that are made once for the whole process.

use std::sync::{Mutex, PoisonError};

/// A value for each of a few keys.
pub(crate) struct Memo<K, V: 'static>(Mutex<Vec<(K, &'static V)>>);

impl<K: PartialEq, V: Sync> Memo<K, V> {
    pub const fn new() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    /// `make` must not wait for other threads.
    pub fn get(&self, key: K, make: impl FnOnce() -> V) -> &'static V {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(entry) = known.iter().find(|entry| entry.0 == key) {
            return entry.1;
        }
        let value = Box::leak(Box::new(make()));
        known.push((key, value));
        value
    }
}
