//! Counts the runs of a map's destructors, and knows how many there should be.

use std::ptr::from_ref;

use ziron::ffi::maps::{Destructor, Key, StringKey};
use ziron::ffi::status::Status;

use super::host::Host;
use super::{Bytes, Model};

impl Model<'_> {
    pub(super) unsafe fn set_destructors(&self, are_on: bool) {
        let context = from_ref(self.host).cast_mut().cast();
        let set = |key, value| self.family.set_destructors(self.map, key, value, context);
        let mut key: Destructor = are_on.then_some(Host::destroy_key);
        if are_on && self.setup.copies_strings() {
            assert_eq!(set(key.take(), None), Status::InvalidArgument);
        }
        assert_eq!(set(key, are_on.then_some(Host::destroy_value)), Status::Ok);
    }

    pub(super) fn expect_destroyed(&mut self, keys: usize, values: usize) {
        if self.setup.has_destructors {
            self.destroyed[0] += if self.setup.copies_strings() { 0 } else { keys };
            self.destroyed[1] += values;
        }
    }

    /// A put of a present key destroys that key and the old value, unless the map holds just those.
    pub(super) unsafe fn expect_replacement(
        &mut self,
        key: &Bytes,
        value: &Bytes,
        source: *const u8,
    ) {
        if !self.setup.has_destructors || !self.entries.contains_key(key) {
            return;
        }
        let stored = self.get(key);
        let is_same_value =
            source == stored.value.cast() || !value.is_empty() && self.entries[key] == *value;
        let is_other_key = match self.setup.kind() {
            Key::Custom => key.is_empty(),
            Key::BorrowedString => {
                let given = self.argument(key).0.as_ptr().cast::<StringKey>().read();
                given.bytes != stored.key.cast::<StringKey>().read().bytes
            }
            _ => false,
        };
        self.expect_destroyed(is_other_key.into(), (!is_same_value).into());
    }

    pub(super) fn check_destroyed(&self) {
        let host = self.host;
        assert_eq!(
            [host.destroyed_keys.get(), host.destroyed_values.get()],
            self.destroyed
        );
    }
}
