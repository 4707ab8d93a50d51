use std::cell::RefCell;
use std::fmt::{Debug, Write};
use std::hash::{DefaultHasher, Hasher};
use std::sync::Arc;

/// A digest of everything that a stage's result depends on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Key(u64);

impl Key {
    /// Settings hold floats, which cannot be hashed, but their debug form is exact.
    pub fn of(parts: impl Debug) -> Self {
        struct Digest(DefaultHasher);
        impl Write for Digest {
            fn write_str(&mut self, text: &str) -> std::fmt::Result {
                self.0.write(text.as_bytes());
                Ok(())
            }
        }
        let mut digest = Digest(DefaultHasher::new());
        let _never_fails = write!(digest, "{parts:?}");
        Self(digest.0.finish())
    }
}

/// The `CAPACITY` most recently used results of one stage.
pub struct Cache<T, const CAPACITY: usize = 1>(RefCell<Vec<(Key, Arc<T>)>>);

impl<T, const CAPACITY: usize> Default for Cache<T, CAPACITY> {
    fn default() -> Self {
        Self(RefCell::default())
    }
}

impl<T, const CAPACITY: usize> Cache<T, CAPACITY> {
    pub fn get(&self, key: Key) -> Option<Arc<T>> {
        let mut entries = self.0.borrow_mut();
        let at = entries.iter().position(|(known, _)| *known == key)?;
        entries[..=at].rotate_right(1);
        Some(entries[0].1.clone())
    }

    /// Frees a place before the new result is computed, so that old and new are not in memory together.
    pub fn make_room(&self) {
        self.0.borrow_mut().truncate(CAPACITY - 1);
    }

    pub fn clear(&self) {
        self.0.borrow_mut().clear();
    }

    pub fn insert(&self, key: Key, value: Arc<T>) {
        self.make_room();
        self.0.borrow_mut().insert(0, (key, value));
    }
}
