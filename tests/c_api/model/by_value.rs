//! The calls that take a key by value, and the removal of what they find.

use std::ffi::c_void;
use std::ptr::{null, null_mut};

use ziron::ffi::maps::{Entry, Key, StringKey, ziron_ordered_swap_remove_found};
use ziron::ffi::status::Status;

use super::calls::{Family, Handle};
use super::script::ValueCall;
use super::{Buffer, Bytes, Model};

/// A key by value, with the map to give it to.
#[derive(Clone, Copy)]
struct Caller(Family, Handle, Form);

#[derive(Clone, Copy)]
enum Form {
    U32(u32),
    U64(u64),
    String(StringKey),
}

macro_rules! forms {
    ($($name:ident($($argument:ident: $type:ty),*) -> $answer:ty: $u32:ident, $u64:ident, $string:ident;)*) => {
        impl Caller {$(
            unsafe fn $name(self, $($argument: $type),*) -> $answer {
                let Self(family, map, form) = self;
                match form {
                    Form::U32(key) => family.$u32(map, key, $($argument),*),
                    Form::U64(key) => family.$u64(map, key, $($argument),*),
                    Form::String(key) => family.$string(map, key.bytes, key.size, $($argument),*),
                }
            }
        )*}
    };
}

forms! {
    get() -> *mut c_void: get_u32, get_u64, get_string;
    put(value: *const u8) -> Status: put_u32, put_u64, put_string;
    get_or_put(inserted: *mut bool) -> *mut c_void: get_or_put_u32, get_or_put_u64, get_or_put_string;
    remove(old_value: *mut u8) -> Status: remove_u32, remove_u64, remove_string;
}

impl Caller {
    unsafe fn is_refused(self, status: Status) {
        let (mut value, mut inserted) = (Buffer::UNTOUCHED, true);
        assert!(self.get().is_null() && self.get_or_put(&mut inserted).is_null() && inserted);
        let statuses = [
            self.put(value.0.as_ptr()),
            self.remove(value.0.as_mut_ptr()),
        ];
        assert_eq!((statuses, value.0), ([status; 2], Buffer::UNTOUCHED.0));
    }
}

impl Model<'_> {
    /// What a lookup by value gives for an entry.
    fn address(&self, entry: Entry) -> *mut c_void {
        match self.setup.value().0 {
            0 => entry.key.cast_mut(),
            _ => entry.value,
        }
    }

    pub(super) unsafe fn by_value(&mut self, call: ValueCall, key: Bytes, byte: u8) {
        let argument = self.argument(&key);
        let form = match self.setup.kind() {
            Key::U32 => Form::U32(argument.0.as_ptr().cast::<u32>().read()),
            Key::U64 => Form::U64(argument.0.as_ptr().cast::<u64>().read()),
            _ if self.has_strings() => Form::String(argument.0.as_ptr().cast::<StringKey>().read()),
            _ => return,
        };
        let caller = Caller(self.family, self.map, form);
        match call {
            ValueCall::Get => {
                let entry = self.get(&key);
                assert_eq!(caller.get(), self.address(entry));
            }
            ValueCall::Put => {
                let value = self.value(byte);
                let source = value.as_ptr();
                self.putting(key, value.clone(), source, || caller.put(source));
            }
            ValueCall::GetOrPut => {
                let is_new = !self.entries.contains_key(&key);
                let (mut found, mut inserted) = (null_mut(), !is_new);
                let is_done = self.allocating(|| {
                    found = caller.get_or_put(&mut inserted);
                    [Status::Ok, Status::OutOfMemory][usize::from(found.is_null())]
                });
                assert_eq!(inserted, is_new && is_done);
                if inserted {
                    self.record(key.clone(), vec![0; self.setup.value().0]);
                }
                let entry = self.get(&key);
                assert_eq!(found, self.address(entry));
            }
            ValueCall::Remove => {
                let mut old_value = Buffer::UNTOUCHED;
                let status = caller.remove(old_value.0.as_mut_ptr());
                let Some(index) = self.index_of(&key) else {
                    return assert_eq!(
                        (status, old_value.0),
                        (Status::NotFound, Buffer::UNTOUCHED.0)
                    );
                };
                self.order.remove(index);
                self.expect_destroyed(1, 0);
                assert_eq!(
                    (status, old_value.0),
                    (Status::Ok, Buffer::of(&self.forget(&key)).0)
                );
            }
        }
    }

    pub(super) unsafe fn by_wrong_value(&self, form: u8) {
        let string = |bytes, size| Form::String(StringKey { bytes, size });
        let (form, suits) = match form % 3 {
            0 => (Form::U32(1), self.setup.kind() == Key::U32),
            1 => (Form::U64(1), self.setup.kind() == Key::U64),
            _ => (string(c"a".as_ptr(), 1), self.has_strings()),
        };
        let caller = |form| Caller(self.family, self.map, form);
        Caller(self.family, null_mut(), form).is_refused(Status::NullHandle);
        if !suits {
            caller(form).is_refused(Status::InvalidArgument);
        } else if self.has_strings() {
            caller(string(null(), 9)).is_refused(Status::NullArgument);
            caller(string(null(), 99)).is_refused(Status::NullArgument);
            caller(string(c"a".as_ptr(), usize::MAX)).is_refused(Status::Overflow);
        }
    }

    pub(super) unsafe fn remove_found(&mut self, key: &Bytes, swap: bool) {
        let (family, map, entry) = (self.family, self.map, self.get(key));
        let (found, swap) = (self.address(entry), swap && family == Family::Ordered);
        let remove = |found| match swap {
            true => ziron_ordered_swap_remove_found(map.cast(), found),
            false => family.remove_found(map, found),
        };
        let Some(index) = self.index_of(key) else {
            return assert_eq!(remove(found), Status::NotFound);
        };
        if family != Family::Incremental && self.setup.key().0 + self.setup.value().0 != 0 {
            let elsewhere = Buffer::UNTOUCHED;
            assert_eq!(remove(elsewhere.0.as_ptr().cast()), Status::NotFound);
        }
        let (comparisons, hashes) = (self.host.comparisons.get(), self.host.hashes.get());
        assert_eq!(remove(found), Status::Ok);
        assert_eq!(self.host.comparisons.get(), comparisons);
        if family == Family::Flat {
            assert_eq!(
                (self.host.hashes.get(), remove(found)),
                (hashes, Status::NotFound)
            );
        }
        match swap {
            true => self.order.swap_remove(index),
            false => self.order.remove(index),
        };
        self.forget(key);
        self.expect_destroyed(1, 1);
    }
}
