//! The ordered map against a list.

use std::ops::Range;

use arbitrary::Arbitrary;
use ziron::array_hash_map::Entry;

use super::any_map::Ordered as Map;
use super::driver::{
    self, Answer, Arguments, Licence, List, Refused, Subject, Tally, position, put,
};
use super::support::{Hashing, Heap, Token, tick};

pub fn run(bytes: &[u8], tally: &mut Tally) {
    driver::run::<Map>(bytes, tally);
}

#[derive(Arbitrary, Clone, Copy, Debug)]
pub enum Operation {
    Insert,
    InsertRun,
    /// A second chance at the same, so that maps fill.
    Refill,
    SwapRemove,
    ShiftRemove,
    Pop,
    Truncate,
    Drain,
    ForgetDrain,
    Retain,
    Swap,
    Move,
    Reverse,
    Sort,
    ReplaceKey,
    RotateKeys,
    Overwrite,
    Reserve,
    Shrink,
    Clone,
    Consume,
}

/// Two positions in a list that is not empty.
fn places(len: usize, with: Arguments) -> Option<(usize, usize)> {
    Some(((with.key as usize).checked_rem(len)?, with.count % len))
}

/// A range, short as often as not.
fn span(len: usize, with: Arguments) -> Range<usize> {
    let start = with.key as usize % (len + 1);
    start..len.min(start + (with.count >> (with.route % 8)))
}

fn numbers((key, value): (Token, Token)) -> [u32; 2] {
    [key.get(), value.get()]
}

fn insert(map: &mut Map, with: Arguments) -> Result<Option<u32>, Refused> {
    let (key, value) = (Token::new(with.key), Token::new(with.value));
    let has_room = map.len() < map.capacity();
    let old = match with.route % 4 {
        0 if has_room => map.insert(key, value),
        1 if has_room => {
            let (at, old) = map.insert_full(key, value);
            assert_eq!(map[at].get(), with.value);
            old
        }
        2 => match map.try_entry(key).map_err(|_| Refused)? {
            Entry::Occupied(mut entry) => Some(entry.insert(value)),
            Entry::Vacant(place) => {
                assert_eq!(place.index(), place.insert_entry(value).index());
                None
            }
        },
        _ => map.try_insert(key, value).map_err(|_| Refused)?,
    };
    Ok(old.map(|old| old.get()))
}

fn remove(map: &mut Map, with: Arguments, shifts: bool) -> Option<u32> {
    let key = Token::new(with.key);
    let at = map.get_index_of(&key)?;
    Some(match (with.route % 3, shifts) {
        (0, false) => map.swap_remove(&key)?.get(),
        (0, true) => map.shift_remove(&key)?.get(),
        (1, false) => map.swap_remove_index(at)?.1.get(),
        (1, true) => map.shift_remove_index(at)?.1.get(),
        _ => match map.try_entry(key).ok()? {
            Entry::Occupied(entry) if shifts => entry.shift_remove().get(),
            Entry::Occupied(entry) => entry.swap_remove().get(),
            Entry::Vacant(_) => return None,
        },
    })
}

impl Subject for Map {
    type Operation = Operation;
    const IS_ORDERED: bool = true;

    fn new(heap: Heap, hashing: Hashing) -> Self {
        Self::new_in(heap, hashing)
    }

    fn apply(&mut self, operation: Operation, with: Arguments) -> Result<Answer, Refused> {
        let (mut answer, len, capacity) = (Answer::new(), self.len(), self.capacity());
        match (operation, places(len, with)) {
            (Operation::Insert, _) => answer.extend(insert(self, with)?),
            (Operation::InsertRun | Operation::Refill, _) => {
                for with in with.run() {
                    answer.extend(insert(self, with)?);
                }
            }
            (Operation::SwapRemove, _) => answer.extend(remove(self, with, false)),
            (Operation::ShiftRemove, _) => answer.extend(remove(self, with, true)),
            (Operation::Pop, _) => answer.extend(self.pop().into_iter().flat_map(numbers)),
            (Operation::Truncate, _) => self.truncate(with.count),
            (Operation::Drain, _) => {
                let mut drain = self.drain(span(len, with));
                answer.push(drain.len() as u32);
                answer.extend(drain.next_back().into_iter().flat_map(numbers));
                answer.extend(drain.take(2).flat_map(numbers));
            }
            (Operation::ForgetDrain, _) => std::mem::forget(self.drain(span(len, with))),
            (Operation::Retain, _) => self.retain(|key, _| {
                tick();
                with.keeps(key.get())
            }),
            (Operation::Swap, Some((a, b))) => self.swap_indices(a, b),
            (Operation::Move, Some((from, to))) => self.move_index(from, to),
            (Operation::Reverse, _) => self.reverse(),
            (Operation::Sort, _) => self.sort_by_key(|key, _| {
                tick();
                key.get() % (with.key + 1)
            }),
            (Operation::ReplaceKey, Some((_, at))) => {
                // A vector made inside an arm would leak when the key's drop panics.
                match self.replace_index(at, Token::new(with.key)) {
                    Ok(old) => answer.push(old.get()),
                    Err((other, key)) => answer.extend([other as u32, key.get()]),
                }
            }
            (Operation::RotateKeys, Some((_, by))) => {
                // A panic in a hash leaves keys hidden until the next edit, as documented.
                let edit = || self.edit_keys(|keys| keys.rotate_left(by));
                if let Err(cause) = std::panic::catch_unwind(std::panic::AssertUnwindSafe(edit)) {
                    self.check_invariants();
                    self.edit_keys(|_| {});
                    std::panic::resume_unwind(cause);
                }
            }
            (Operation::Overwrite, _) => self.for_each_mut(|_, value| _ = value.set(with.value)),
            (Operation::Reserve, _) => {
                self.try_reserve(with.count).map_err(|_| Refused)?;
                assert!(self.capacity() >= len + with.count);
            }
            (Operation::Shrink, _) => {
                self.try_shrink_to(with.count / 4).map_err(|_| Refused)?;
                assert_eq!(self.capacity(), len.max(with.count / 4).min(capacity));
            }
            (Operation::Clone, _) => *self = self.try_clone().map_err(|_| Refused)?,
            (Operation::Consume, _) => {
                let mut entries = self.try_clone().map_err(|_| Refused)?.into_iter();
                answer.extend(entries.next_back().into_iter().flat_map(numbers));
                answer.extend(entries.take(with.count).flat_map(numbers));
            }
            (
                Operation::Swap | Operation::Move | Operation::ReplaceKey | Operation::RotateKeys,
                None,
            ) => {}
        }
        Ok(answer)
    }

    fn predict(list: &mut List, operation: Operation, with: Arguments) -> Answer {
        let (mut answer, found) = (Answer::new(), position(list, with.key));
        let both = <[u32; 2]>::from;
        match (operation, places(list.len(), with)) {
            (Operation::Insert, _) => answer.extend(put(list, with)),
            (Operation::InsertRun | Operation::Refill, _) => {
                answer.extend(with.run().filter_map(|with| put(list, with)));
            }
            (Operation::SwapRemove, _) => answer.extend(found.map(|at| list.swap_remove(at).1)),
            (Operation::ShiftRemove, _) => answer.extend(found.map(|at| list.remove(at).1)),
            (Operation::Pop, _) => answer.extend(list.pop().into_iter().flat_map(both)),
            (Operation::Truncate, _) => list.truncate(with.count),
            (Operation::Drain, _) => {
                let mut drain = list.drain(span(list.len(), with));
                answer.push(drain.len() as u32);
                answer.extend(drain.next_back().into_iter().flat_map(both));
                answer.extend(drain.take(2).flat_map(both));
            }
            (Operation::ForgetDrain, _) => drop(list.drain(span(list.len(), with))),
            (Operation::Retain, _) => list.retain(|entry| with.keeps(entry.0)),
            (Operation::Swap, Some((a, b))) => list.swap(a, b),
            (Operation::Move, Some((from, to))) => {
                let entry = list.remove(from);
                list.insert(to, entry);
            }
            (Operation::Reverse, _) => list.reverse(),
            (Operation::Sort, _) => list.sort_by_key(|entry| entry.0 % (with.key + 1)),
            (Operation::ReplaceKey, Some((_, at))) => match found {
                Some(other) if other != at => answer = vec![other as u32, with.key],
                _ => answer.push(std::mem::replace(&mut list[at].0, with.key)),
            },
            (Operation::RotateKeys, Some((_, by))) => {
                let old = list.clone();
                for (at, entry) in list.iter_mut().enumerate() {
                    entry.0 = old[(at + by) % old.len()].0;
                }
            }
            (Operation::Overwrite, _) => list.iter_mut().for_each(|entry| entry.1 = with.value),
            (Operation::Consume, _) => {
                let mut entries = list.iter().copied();
                answer.extend(entries.next_back().into_iter().flat_map(both));
                answer.extend(entries.take(with.count).flat_map(both));
            }
            _ => {}
        }
        answer
    }

    fn licence(operation: Operation) -> Licence {
        match operation {
            Operation::Reserve | Operation::Shrink | Operation::Clone | Operation::Consume => {
                Licence::Resize
            }
            Operation::ForgetDrain => Licence::Leak,
            _ => Licence::None,
        }
    }

    fn inspect(&self) -> List {
        self.check_invariants();
        let entries = self.iter().map(|(key, value)| (key.get(), value.get()));
        entries.collect()
    }

    fn look_up(&self, key: u32) -> Option<u32> {
        let (at, stored, value) = self.get_full(&Token::new(key))?;
        assert_eq!((self.keys()[at].get(), stored.get()), (key, key));
        assert_eq!(self[stored].get(), value.get());
        Some(value.get())
    }

    fn footprint(&self) -> (usize, usize) {
        (self.capacity(), self.allocation_size())
    }
}
