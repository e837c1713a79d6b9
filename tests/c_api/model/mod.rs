//! Runs valid and invalid calls of the C maps beside a model, and checks every answer.
//!
//! Meanwhile allocations fail, and every callback tries to change the map that called it.
#![allow(
    unsafe_code,
    unsafe_op_in_unsafe_fn,
    reason = "nearly every line calls C"
)]

mod by_value;
pub mod calls;
pub mod host;
mod misuse;
mod ordered;
mod owning;
mod script;

use std::collections::{BTreeMap, BTreeSet};
use std::ptr::{null, null_mut};

use arbitrary::Unstructured;
use ziron::alloc::ForeignAllocator;
use ziron::ffi::maps::{self, Cursor, Entry, Key, MapOptions, MapStats};
use ziron::ffi::status::Status;

use calls::{Family, Handle, NO_ENTRY, NO_OPTIONS};
use host::Host;
use script::{Name, Setup, Step};

/// The bytes that make a key what it is: for a string, its text.
type Bytes = Vec<u8>;

/// Room for any key or value, at any alignment.
#[derive(Clone, Copy)]
#[repr(C, align(128))]
struct Buffer([u8; 256]);

impl Buffer {
    const UNTOUCHED: Self = Self([0xee; 256]);

    fn of(bytes: &[u8]) -> Self {
        let mut buffer = Self::UNTOUCHED;
        buffer.0[..bytes.len()].copy_from_slice(bytes);
        buffer
    }
}

struct Model<'a> {
    setup: Setup,
    family: Family,
    map: Handle,
    host: &'a Host,
    entries: BTreeMap<Bytes, Bytes>,
    /// The keys, which for an ordered map are in its order.
    order: Vec<Bytes>,
    /// Keeps every string alive, for maps that borrow them.
    strings: BTreeSet<Bytes>,
    iteration: Iteration,
    /// How many keys and values the map should have destroyed, if it has destructors.
    destroyed: [usize; 2],
}

/// A cursor that lives through changes.
#[derive(Default)]
struct Iteration {
    cursor: Cursor,
    started: bool,
    seen: BTreeSet<Bytes>,
    /// The keys that have been there throughout and have yet to come.
    due: BTreeSet<Bytes>,
    must_end: bool,
}

pub fn run(bytes: &[u8]) {
    let mut input = Unstructured::new(bytes);
    let setup: Setup = input.arbitrary().unwrap();
    let host = Host::default();
    // SAFETY: the model passes only pointers that are null or valid.
    unsafe {
        let mut model = Model::new(setup, &host);
        while !input.is_empty() {
            let (step, luck): (Step, u8) = input.arbitrary().unwrap();
            host.allowance
                .set((luck >= 224).then_some(usize::from(luck % 4)));
            model.step(step);
            host.allowance.set(None);
            model.check_destroyed();
            if model.order.len() < 40 || luck % 16 == 0 {
                model.check_all();
            }
        }
        model.check_all();
        assert_eq!(model.family.destroy(model.map), Status::Ok);
        model.expect_destroyed(model.order.len(), model.order.len());
        model.check_destroyed();
    }
    assert_eq!(host.live_bytes.get(), 0);
}

impl<'a> Model<'a> {
    unsafe fn new(setup: Setup, host: &'a Host) -> Self {
        let is_custom = setup.kind() == Key::Custom;
        host.key_size.set(setup.key().0);
        host.hash_mask.set(setup.hash_mask());
        let options = MapOptions {
            key_kind: setup.kind() as u32,
            key_size: setup.key().0,
            key_alignment: setup.key().1,
            value_size: setup.value().0,
            value_alignment: setup.value().1,
            capacity: usize::from(setup.capacity.saturating_sub(200)),
            seed: u64::from(setup.seed) + 1,
            allocator: &ForeignAllocator::from_ref(host),
            hash: is_custom.then_some(Host::hash),
            equal: is_custom.then_some(Host::equal),
            context: std::ptr::from_ref(host).cast_mut().cast(),
            ..NO_OPTIONS
        };
        let mut map = null_mut();
        assert_eq!(setup.family.create(&options, &mut map), Status::Ok);
        host.caller.set(Some((setup.family, map)));
        let model = Self {
            setup,
            family: setup.family,
            map,
            host,
            entries: BTreeMap::new(),
            order: Vec::new(),
            strings: BTreeSet::new(),
            iteration: Iteration::default(),
            destroyed: [0; 2],
        };
        model.set_destructors(setup.has_destructors);
        model
    }

    fn has_strings(&self) -> bool {
        self.setup.copies_strings() || self.setup.kind() == Key::BorrowedString
    }

    fn key(&self, name: Name) -> Bytes {
        let number = match name {
            Name::Present(nth) if !self.order.is_empty() => {
                return self.order[usize::from(nth) % self.order.len()].clone();
            }
            Name::Common(number) => u16::from(number % 32),
            Name::Any(number) | Name::Present(number) => number,
        };
        let size = if self.has_strings() {
            usize::from(number % if number % 4 == 3 { 141 } else { 41 })
        } else {
            self.setup.key().0
        };
        number
            .to_le_bytes()
            .into_iter()
            .cycle()
            .take(size)
            .collect()
    }

    fn value(&self, byte: u8) -> Bytes {
        (0..self.setup.value().0)
            .map(|offset| byte ^ offset as u8)
            .collect()
    }

    /// A key as the map takes it.
    unsafe fn argument(&mut self, key: &Bytes) -> Buffer {
        if !self.has_strings() {
            return Buffer::of(key);
        }
        self.strings.insert(key.clone());
        let kept = self.strings.get(key).unwrap();
        let bytes = if kept.is_empty() {
            null()
        } else {
            kept.as_ptr().cast()
        };
        let mut buffer = Buffer::UNTOUCHED;
        buffer
            .0
            .as_mut_ptr()
            .cast::<maps::StringKey>()
            .write(maps::StringKey {
                bytes,
                size: kept.len(),
            });
        buffer
    }

    unsafe fn read_key(&self, key: *const u8) -> Bytes {
        assert!(!key.is_null() && key.addr().is_multiple_of(self.setup.key().1));
        if !self.has_strings() {
            return std::slice::from_raw_parts(key, self.setup.key().0).to_vec();
        }
        let string = key.cast::<maps::StringKey>().read();
        if self.setup.copies_strings() {
            assert_eq!(*string.bytes.add(string.size), 0);
            let is_packed = self.setup.kind() == Key::PackedString && string.size < 128;
            assert!(
                if is_packed {
                    self.host.holds(string.bytes.cast(), string.size + 1)
                } else {
                    self.host.owns(string.bytes.cast())
                },
                "the string was not copied"
            );
        }
        (0..string.size)
            .map(|offset| *string.bytes.cast::<u8>().add(offset))
            .collect()
    }

    /// Checks an entry's value against the model, and returns its key.
    unsafe fn check_entry(&self, entry: Entry) -> Bytes {
        let (key, (size, alignment)) = (self.read_key(entry.key.cast()), self.setup.value());
        assert!(!entry.value.is_null() && entry.value.addr().is_multiple_of(alignment));
        assert_eq!(
            std::slice::from_raw_parts(entry.value.cast::<u8>(), size),
            self.entries[&key]
        );
        key
    }

    unsafe fn check_answer(&self, key: &Bytes, entry: Entry) {
        if self.entries.contains_key(key) {
            assert_eq!(&self.check_entry(entry), key);
        } else {
            assert!(entry.key.is_null() && entry.value.is_null());
        }
    }

    unsafe fn stats(&self) -> MapStats {
        let mut stats = MapStats::default();
        assert_eq!(self.family.stats(self.map, &mut stats), Status::Ok);
        stats
    }

    unsafe fn keys_in_iteration(&self) -> Vec<Bytes> {
        let (mut cursor, mut entry, mut keys) = (Cursor::default(), NO_ENTRY, Vec::new());
        while self.family.next(self.map, &mut cursor, &mut entry) == Status::Ok {
            keys.push(self.check_entry(entry));
        }
        keys
    }

    unsafe fn check_all(&self) {
        assert_eq!(self.family.check_invariants(self.map), Status::Ok);
        let (stats, mut count) = (self.stats(), usize::MAX);
        assert_eq!(self.family.count(self.map, &mut count), Status::Ok);
        assert_eq!((count, stats.count), (self.order.len(), self.order.len()));
        assert!(stats.capacity >= count);
        assert_eq!(stats.bytes, self.host.live_bytes.get());
        let mut keys = self.keys_in_iteration();
        if self.family == Family::Ordered {
            assert_eq!(keys, self.order);
            self.check_arrays();
        }
        keys.sort();
        assert!(keys.iter().eq(self.entries.keys()));
    }

    /// Whether a call succeeded. It must fail just if it was refused memory, and then change nothing.
    unsafe fn allocating(&self, call: impl FnOnce() -> Status) -> bool {
        let (refusals, bytes) = (self.host.refusals.get(), self.host.live_bytes.get());
        let status = call();
        if self.host.refusals.get() == refusals {
            assert_eq!(status, Status::Ok);
        } else {
            assert_eq!(status, Status::OutOfMemory);
            assert_eq!(self.host.live_bytes.get(), bytes);
            self.check_all();
        }
        status == Status::Ok
    }

    fn record(&mut self, key: Bytes, value: Bytes) {
        if self.entries.insert(key.clone(), value).is_none() {
            self.order.push(key);
        }
    }

    fn forget(&mut self, key: &Bytes) -> Bytes {
        self.iteration.due.remove(key);
        self.iteration.seen.remove(key);
        self.iteration.must_end |= self.entries.len() == 1;
        self.entries.remove(key).unwrap()
    }

    unsafe fn get(&mut self, key: &Bytes) -> Entry {
        let (argument, mut entry) = (self.argument(key), NO_ENTRY);
        let expected = if self.entries.contains_key(key) {
            Status::Ok
        } else {
            Status::NotFound
        };
        assert_eq!(
            self.family.get(self.map, argument.0.as_ptr(), &mut entry),
            expected
        );
        assert_eq!(
            self.family.get(self.map, argument.0.as_ptr(), null_mut()),
            expected
        );
        self.check_answer(key, entry);
        entry
    }

    unsafe fn put(&mut self, key: Bytes, value: Bytes, source: *const u8) {
        let (family, map, argument) = (self.family, self.map, self.argument(&key));
        self.putting(key, value, source, || {
            family.put(map, argument.0.as_ptr(), source)
        });
    }

    /// Runs a call that should put `value`, from `source`.
    unsafe fn putting(
        &mut self,
        key: Bytes,
        value: Bytes,
        source: *const u8,
        call: impl FnOnce() -> Status,
    ) {
        self.expect_replacement(&key, &value, source);
        let has_room = self.family != Family::Incremental
            && !self.setup.copies_strings()
            && self.order.len() < self.stats().capacity;
        let allocations = self.host.allocations.get() + self.host.refusals.get();
        let is_done = self.allocating(call);
        if has_room || self.entries.contains_key(&key) {
            assert_eq!(
                self.host.allocations.get() + self.host.refusals.get(),
                allocations
            );
        }
        if is_done {
            self.record(key, value);
        }
    }

    unsafe fn get_or_put(&mut self, key: Bytes, byte: u8) {
        let (argument, is_new) = (self.argument(&key), !self.entries.contains_key(&key));
        let (mut entry, mut inserted) = (NO_ENTRY, !is_new);
        let call = || {
            self.family
                .get_or_put(self.map, argument.0.as_ptr(), &mut entry, &mut inserted)
        };
        if !self.allocating(call) {
            assert!(is_new && !inserted && entry.key.is_null());
            return;
        }
        assert_eq!(inserted, is_new);
        if is_new {
            self.record(key.clone(), vec![0; self.setup.value().0]);
        }
        self.check_answer(&key, entry);
        let value = self.value(byte);
        entry
            .value
            .cast::<u8>()
            .copy_from(value.as_ptr(), value.len());
        self.record(key, value);
    }

    /// Runs a removal that should take the entry at `index` of `order`, or else give `refusal`.
    unsafe fn removing(
        &mut self,
        index: Option<usize>,
        refusal: Status,
        swaps: bool,
        call: impl Fn(*mut u8, *mut u8) -> Status,
    ) {
        let (mut old_key, mut old_value) = (Buffer::UNTOUCHED, Buffer::UNTOUCHED);
        let mut key_output = old_key.0.as_mut_ptr();
        if self.setup.copies_strings() {
            assert_eq!(call(key_output, null_mut()), Status::InvalidArgument);
            key_output = null_mut();
        }
        let status = call(key_output, old_value.0.as_mut_ptr());
        let Some(index) = index else {
            assert_eq!(status, refusal);
            assert_eq!([old_key.0, old_value.0], [Buffer::UNTOUCHED.0; 2]);
            return;
        };
        assert_eq!(status, Status::Ok);
        let key = if swaps {
            self.order.swap_remove(index)
        } else {
            self.order.remove(index)
        };
        self.expect_destroyed(usize::from(key_output.is_null()), 0);
        assert_eq!(old_value.0, Buffer::of(&self.forget(&key)).0);
        assert!(key_output.is_null() || self.read_key(key_output) == key);
    }

    fn index_of(&self, key: &Bytes) -> Option<usize> {
        self.order.iter().position(|other| other == key)
    }

    unsafe fn remove(&mut self, key: &Bytes) {
        let (family, map, argument) = (self.family, self.map, self.argument(key));
        self.removing(
            self.index_of(key),
            Status::NotFound,
            false,
            |old_key, old_value| family.remove(map, argument.0.as_ptr(), old_key, old_value),
        );
    }

    unsafe fn get_batch(&mut self, keys: &[Bytes]) {
        let size = self.setup.key().0;
        let mut array = vec![Buffer::UNTOUCHED; keys.len()];
        for (number, key) in keys.iter().enumerate() {
            let to = array.as_mut_ptr().cast::<u8>().add(number * size);
            to.copy_from(self.argument(key).0.as_ptr(), size);
        }
        let stale = Entry {
            key: std::ptr::dangling(),
            ..NO_ENTRY
        };
        let mut entries = vec![stale; keys.len()];
        let status = self.family.get_batch(
            self.map,
            array.as_ptr().cast(),
            keys.len(),
            entries.as_mut_ptr(),
        );
        assert_eq!(status, Status::Ok);
        for (key, entry) in keys.iter().zip(entries) {
            self.check_answer(key, entry);
        }
    }

    /// Goes on with the clone, which must not need its original.
    unsafe fn replace_with_clone(&mut self) {
        let mut copy = null_mut();
        if self.setup.has_destructors {
            assert_eq!(
                self.family.copy(self.map, null(), &mut copy),
                Status::InvalidArgument
            );
            self.set_destructors(false);
        }
        if self.allocating(|| self.family.copy(self.map, null(), &mut copy)) {
            assert_eq!(self.family.destroy(self.map), Status::Ok);
            self.map = copy;
            self.host.caller.set(Some((self.family, copy)));
            self.iteration = Iteration::default();
        } else {
            assert!(copy.is_null());
        }
        self.set_destructors(self.setup.has_destructors);
    }

    /// Every map's cursor stays safe through changes. Only the incremental one promises more.
    unsafe fn advance_cursor(&mut self) {
        if !self.iteration.started {
            self.iteration = Iteration {
                started: true,
                due: self.entries.keys().cloned().collect(),
                ..Iteration::default()
            };
        }
        let (mut entry, is_exact) = (NO_ENTRY, self.family == Family::Incremental);
        let status = self
            .family
            .next(self.map, &mut self.iteration.cursor, &mut entry);
        if status == Status::Ok {
            let key = self.check_entry(entry);
            self.iteration.due.remove(&key);
            assert!(!is_exact || (self.iteration.seen.insert(key) && !self.iteration.must_end));
        } else {
            assert_eq!(status, Status::NotFound);
            assert!(!is_exact || self.iteration.due.is_empty());
            self.iteration.started = false;
        }
    }

    unsafe fn step(&mut self, step: Step) {
        let (family, map) = (self.family, self.map);
        match step {
            Step::Get(name) => _ = self.get(&self.key(name)),
            Step::GetBatch { first, count } => {
                let name = |nth: u16| {
                    [Name::Any, Name::Present][usize::from(nth % 2)](u16::from(first) + nth)
                };
                let keys: Vec<_> = (0..count.into()).map(|nth| self.key(name(nth))).collect();
                self.get_batch(&keys);
            }
            Step::Put(name, byte) => {
                let value = self.value(byte);
                let source = if value.is_empty() {
                    null()
                } else {
                    value.as_ptr()
                };
                self.put(self.key(name), value.clone(), source);
            }
            Step::PutFromMap(name, other) => {
                let other = self.key(Name::Present(other));
                if let Some(value) = self.entries.get(&other).cloned() {
                    let source = self.get(&other).value;
                    self.put(self.key(name), value, source.cast());
                }
            }
            Step::GetOrPut(name, byte) => self.get_or_put(self.key(name), byte),
            Step::PutMany { first, count } => {
                self.host.allowance.set(None);
                for nth in 0..count {
                    self.step(Step::Put(Name::Any(first.wrapping_add(nth.into())), nth));
                }
            }
            Step::Remove(name) => self.remove(&self.key(name)),
            Step::RemoveMany(count) => {
                for nth in 0..count / 4 {
                    self.remove(&self.key(Name::Present(u16::from(nth) * 7)));
                }
            }
            Step::Reserve(capacity) => {
                let capacity = usize::from(capacity % 4096);
                if self.allocating(|| family.reserve(map, capacity)) {
                    assert!(self.stats().capacity >= capacity);
                }
            }
            Step::ReserveTooMuch(less) => {
                let before = self.stats();
                let status = family.reserve(map, usize::MAX - usize::from(less));
                assert!(matches!(status, Status::Overflow | Status::OutOfMemory));
                assert_eq!(self.stats(), before);
            }
            Step::Shrink => _ = self.allocating(|| family.shrink(map)),
            Step::Clear(..64) => {
                assert_eq!(family.clear(map), Status::Ok);
                self.expect_destroyed(self.order.len(), self.order.len());
                for key in std::mem::take(&mut self.order) {
                    self.forget(&key);
                }
            }
            Step::Clear(_) => {}
            Step::Clone => self.replace_with_clone(),
            Step::Iterate(steps) => (0..steps).for_each(|_| self.advance_cursor()),
            Step::WildCursor(state) => {
                let mut entry = NO_ENTRY;
                match family.next(map, &mut Cursor { state }, &mut entry) {
                    Status::Ok => _ = self.check_entry(entry),
                    status => assert_eq!(status, Status::NotFound),
                }
            }
            Step::Misuse => self.misuse(),
            Step::Create(options) => misuse::create(family, options),
            Step::Ordered(step) if family == Family::Ordered => self.ordered_step(step),
            Step::Ordered(_) => {}
            Step::ByValue(call, name, byte) => self.by_value(call, self.key(name), byte),
            Step::ByWrongValue(form) => self.by_wrong_value(form),
            Step::RemoveFound { name, swap } => self.remove_found(&self.key(name), swap),
        }
    }
}
