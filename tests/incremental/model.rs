//! Runs operations from bytes on a map and on a model, with cursors open throughout.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

use arbitrary::{Arbitrary, Unstructured};
use ziron::incremental_map::{Cursor, Entry};
use ziron::{HashContext, IncrementalMap};

use crate::support::{self, Heap, Token, scramble, tick, with_panic_at};

/// Keys from here up equal nothing, not even themselves.
const FIRST_NAN: u32 = 1 << 16;

#[derive(Arbitrary, Clone, Copy, Debug)]
enum Quality {
    Good,
    Identity,
    /// Each hash is shared by four keys.
    Tied,
    /// One key in four has the same hash, which outgrows a table of large entries.
    Crowded,
    Constant,
}

#[derive(Clone)]
struct Context(Quality, Cell<u64>);

impl HashContext<Token> for Context {
    fn hash(&self, key: &Token) -> u64 {
        tick();
        let key = key.get();
        match self.0 {
            Quality::Constant => 7,
            // Half of the keys that equal nothing also hash differently each time.
            _ if key >= FIRST_NAN && key.is_multiple_of(2) => {
                self.1.replace(scramble(self.1.get()))
            }
            Quality::Identity => key.into(),
            Quality::Tied => (key / 4).into(),
            Quality::Crowded if key.is_multiple_of(4) && key < 2400 => 7,
            Quality::Good | Quality::Crowded => scramble(key.into()),
        }
    }

    fn eq(&self, a: &Token, b: &Token) -> bool {
        tick();
        a.get() == b.get() && a.get() < FIRST_NAN
    }
}

/// `id` names an entry from its insert to its removal.
#[derive(Clone)]
struct Value<const PADDING: usize> {
    id: u32,
    number: Token,
    padding: [u8; PADDING],
}

#[derive(Arbitrary, Debug)]
enum Operation {
    Insert(Keys),
    InsertMore(Keys),
    InsertNans(u8),
    Remove(Keys),
    Get(u16),
    Toggle(u16),
    Retain { one_in: u8, inverted: bool },
    Drain { taken: u8, rarely: u8 },
    Reserve(u16),
    Shrink(Option<u16>),
    Clone,
    Open(u8),
    Step { cursor: u8, steps: u8 },
    StepFar { cursor: u8, steps: u16 },
    StepAndRemove { cursor: u8, steps: u8 },
    RefuseNext(u8),
    PanicNext(u8),
}

#[derive(Arbitrary, Clone, Copy, Debug)]
struct Keys {
    first: u16,
    count: u16,
    scale: u8,
}

impl Keys {
    fn each(self, quality: Quality) -> std::ops::Range<u32> {
        // One hash makes the work quadratic. These few keys still outgrow a table of large entries.
        let span = if matches!(quality, Quality::Constant) {
            256
        } else {
            4096
        };
        let first = u32::from(self.first % span);
        let most = [span / 2, span / 2, span / 16, 8][usize::from(self.scale % 4)];
        first..first + 1 + u32::from(self.count % most)
    }
}

struct Sweep {
    cursor: Cursor,
    /// The entries that have been present since it began, and have not come yet.
    owed: BTreeSet<u32>,
    seen: BTreeSet<u32>,
    has_ended: bool,
}

#[derive(Default)]
struct Model {
    /// The key and the number of each entry, by id.
    entries: BTreeMap<u32, (u32, u32)>,
    ids: BTreeMap<u32, u32>,
    last_id: u32,
    sweeps: Vec<Sweep>,
}

impl Model {
    fn add(&mut self, key: u32, id: u32) {
        self.entries.insert(id, (key, id));
        if key < FIRST_NAN {
            assert_eq!(self.ids.insert(key, id), None, "a key was added twice");
        }
    }

    fn remove(&mut self, id: u32) -> (u32, u32) {
        let (key, number) = self.entries.remove(&id).expect("no such entry");
        self.ids.remove(&key);
        for sweep in &mut self.sweeps {
            sweep.owed.remove(&id);
            sweep.has_ended |= self.entries.is_empty();
        }
        (key, number)
    }
}

struct Run<const PADDING: usize> {
    map: IncrementalMap<'static, Token, Value<PADDING>, Context, Heap>,
    heap: Heap,
    model: Model,
    /// Where the next operation that calls keys or values is to panic.
    fuse: Option<usize>,
}

fn facts<const PADDING: usize>(key: &Token, value: &Value<PADDING>) -> (u32, (u32, u32)) {
    assert_eq!(value.padding, [value.id as u8; PADDING]);
    (value.id, (key.get(), value.number.get()))
}

impl<const PADDING: usize> Run<PADDING> {
    fn new_value(&mut self) -> Value<PADDING> {
        self.model.last_id += 1;
        let id = self.model.last_id;
        Value {
            id,
            number: Token::new(id),
            padding: [id as u8; PADDING],
        }
    }

    fn insert(&mut self, key: u32) {
        let (mut value, refusals) = (self.new_value(), self.heap.refusals());
        let (number, present) = (value.id, self.model.ids.get(&key).copied());
        value.id = present.unwrap_or(number);
        value.padding.fill(value.id as u8);
        let map = &mut self.map;
        match with_panic_at(self.fuse.take(), || map.try_insert(Token::new(key), value)) {
            None => {}
            Some(Err((returned, value))) => {
                assert_eq!((returned.get(), value.id, present), (key, number, None));
                assert!(self.heap.refusals() > refusals);
            }
            Some(Ok(None)) => self.model.add(key, number),
            Some(Ok(Some(old))) => {
                let was = self.model.entries.insert(present.unwrap(), (key, number));
                assert_eq!(was, Some((key, old.number.get())));
            }
        }
    }

    fn remove(&mut self, key: u32) {
        let removed = self.map.remove_entry(&Token::new(key));
        let id = self.model.ids.get(&key).copied();
        let expected = id.map(|id| (id, self.model.remove(id)));
        assert_eq!(removed.map(|(key, value)| facts(&key, &value)), expected);
    }

    fn toggle(&mut self, key: u32) {
        let value = self.new_value();
        match self.map.entry(Token::new(key)) {
            Entry::Occupied(entry) => {
                let (id, found) = facts(entry.key(), entry.get());
                assert_eq!((found.0, entry.remove().id), (key, id));
                assert_eq!(self.model.remove(id), found);
            }
            Entry::Vacant(entry) => {
                if let Ok(value) = entry.try_insert(value) {
                    self.model.add(key, value.id);
                }
            }
        }
    }

    /// Removes entries in a way that may panic part of the way through.
    fn remove_where(&mut self, is_doomed: impl Fn(u32) -> bool, drained: Option<usize>) {
        let map = &mut self.map;
        let outcome = with_panic_at(self.fuse.take(), || match drained {
            Some(0) => map.clear(),
            Some(count) => map.drain().take(count).for_each(drop),
            None => map.retain(|_, value| !is_doomed(value.id)),
        });
        let left: BTreeSet<u32> = self.map.values().map(|value| value.id).collect();
        for id in self.model.entries.keys().copied().collect::<Vec<_>>() {
            if !left.contains(&id) {
                assert!(is_doomed(id));
                self.model.remove(id);
            } else if outcome.is_some() || drained.is_some() {
                assert!(!is_doomed(id));
            }
        }
    }

    fn step(&mut self, sweep: u8, steps: usize, removes: bool) {
        let Some(sweep) = usize::from(sweep).checked_rem(self.model.sweeps.len()) else {
            return;
        };
        for _ in 0..steps {
            let Model {
                entries, sweeps, ..
            } = &mut self.model;
            let sweep = &mut sweeps[sweep];
            let Some(mut entry) = sweep.cursor.next_entry(&mut self.map) else {
                assert_eq!(sweep.owed.first(), None, "an entry was skipped");
                sweep.has_ended = true;
                return;
            };
            let (id, (key, number)) = facts(entry.key(), entry.get());
            assert!(!sweep.has_ended, "an entry came after the end or a clear");
            assert!(sweep.seen.insert(id), "an entry came twice");
            assert_eq!(entries.insert(id, (key, !number)), Some((key, number)));
            entry.get_mut().number.set(!number);
            sweep.owed.remove(&id);
            if removes {
                entry.remove();
                self.model.remove(id);
            }
        }
    }

    /// Runs a call that either succeeds or leaves the memory and the order as they were.
    fn rearrange(&mut self, call: impl FnOnce(&mut Self) -> bool) {
        let state = |run: &Self| {
            let order: Vec<*const _> = run.map.values().map(std::ptr::from_ref).collect();
            (order, run.heap.live_bytes(), run.map.capacity())
        };
        let (before, refusals) = (state(self), self.heap.refusals());
        let succeeded = call(self);
        assert_eq!(succeeded, self.heap.refusals() == refusals);
        assert!(succeeded || state(self) == before);
    }

    fn apply(&mut self, operation: Operation) {
        let quality = self.map.context().0;
        match operation {
            Operation::Insert(keys) | Operation::InsertMore(keys) => {
                keys.each(quality).for_each(|key| self.insert(key));
            }
            Operation::InsertNans(count) => {
                (0..count).for_each(|nth| self.insert(FIRST_NAN + u32::from(nth % 6)));
            }
            Operation::Remove(keys) => keys.each(quality).for_each(|key| self.remove(key)),
            Operation::Get(key) => {
                let key = u32::from(key % 4096);
                let found = self.map.get(&Token::new(key)).map(|value| value.id);
                assert_eq!(found, self.model.ids.get(&key).copied());
            }
            Operation::Toggle(key) => self.toggle(u32::from(key % 4096)),
            Operation::Retain { one_in, inverted } => {
                let one_in = u32::from(one_in % 16) + 2;
                self.remove_where(|id| (id % one_in == 0) != inverted, None);
            }
            Operation::Drain { taken, rarely } if rarely % 4 == 0 => {
                self.remove_where(|_| true, Some(usize::from(taken % 4)));
            }
            Operation::Drain { .. } => {}
            Operation::Reserve(more) => self.rearrange(|run| {
                let more = usize::from(more % 8192);
                let outcome = run.map.try_reserve(more);
                assert!(outcome.is_err() || run.map.capacity() >= run.map.len() + more);
                outcome.is_ok()
            }),
            Operation::Shrink(least) => self.rearrange(|run| {
                let least = usize::from(least.unwrap_or(0) % 4096);
                let kept = least.min(run.map.capacity()).max(run.map.len());
                let outcome = run.map.try_shrink_to(least);
                assert!(run.map.capacity() >= kept);
                outcome.is_ok()
            }),
            // A copy has the order of its original, so the cursors go on in it.
            Operation::Clone => {
                let copy = with_panic_at(self.fuse.take(), || self.map.try_clone());
                if let Some(Ok(copy)) = copy {
                    self.map = copy;
                }
            }
            Operation::Open(replaced) => {
                if self.model.sweeps.len() == 4 {
                    self.model.sweeps.swap_remove(usize::from(replaced % 4));
                }
                self.model.sweeps.push(Sweep {
                    cursor: self.map.cursor(),
                    owed: self.model.entries.keys().copied().collect(),
                    seen: BTreeSet::new(),
                    has_ended: false,
                });
            }
            Operation::Step { cursor, steps } => self.step(cursor, (steps % 8).into(), false),
            Operation::StepFar { cursor, steps } => self.step(cursor, (steps % 1024).into(), false),
            Operation::StepAndRemove { cursor, steps } => self.step(cursor, steps.into(), true),
            Operation::RefuseNext(nth) => self.heap.refuse(Some((nth % 8).into())),
            Operation::PanicNext(nth) => self.fuse = Some((nth >> (nth % 8)).into()),
        }
    }

    fn check(&self) {
        self.map.check_invariants();
        let entries = self.map.iter().map(|(key, value)| facts(key, value));
        let mut entries: Vec<_> = entries.collect();
        entries.sort_unstable();
        let expected = self.model.entries.iter().map(|(id, facts)| (*id, *facts));
        assert!(entries.into_iter().eq(expected), "the entries differ");
        assert_eq!(support::live_tokens(), 2 * self.map.len());
        assert_eq!(self.heap.live_bytes(), self.map.allocation_size());
    }
}

fn run_with<const PADDING: usize>(mut input: Unstructured) -> arbitrary::Result<()> {
    let heap = Heap::new(false);
    let context = Context(input.arbitrary()?, Cell::new(0));
    let mut run = Run::<PADDING> {
        map: IncrementalMap::with_seed_in(input.arbitrary()?, heap.clone(), context),
        heap: heap.clone(),
        model: Model::default(),
        fuse: None,
    };
    while !input.is_empty() {
        run.apply(input.arbitrary()?);
        run.check();
    }
    for sweep in 0..4 {
        run.step(sweep, usize::MAX, false);
    }
    with_panic_at(run.fuse, || drop(run));
    assert_eq!((support::live_tokens(), heap.live_bytes()), (0, 0));
    Ok(())
}

/// Panics if the map and the model ever disagree.
pub fn run(bytes: &[u8]) {
    support::reset();
    let input = Unstructured::new(bytes.get(1..).unwrap_or_default());
    // Small entries, ones that get the smallest tables, and boxed ones.
    let outcome = match bytes.first().map(|choice| choice % 4) {
        Some(0) => run_with::<0>(input),
        Some(1) => run_with::<200>(input),
        _ => run_with::<80>(input),
    };
    outcome.expect("operations can be made from any bytes");
}
