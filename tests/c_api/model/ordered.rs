//! The steps that only the ordered map has.

use std::cell::Cell;
use std::ffi::{c_int, c_void};

use ziron::ffi::maps::*;
use ziron::ffi::status::Status;

use super::calls::NO_ENTRY;
use super::script::OrderedStep;
use super::{Bytes, Model};

type Compare<'a> = &'a dyn Fn(Entry, Entry) -> c_int;
type Keep<'a> = &'a dyn Fn(Entry) -> bool;

unsafe extern "C" fn compare(context: *mut c_void, a: *const Entry, b: *const Entry) -> c_int {
    (*context.cast::<Compare>())(*a, *b)
}

unsafe extern "C" fn keep(context: *mut c_void, entry: *const Entry) -> bool {
    (*context.cast::<Keep>())(*entry)
}

/// Many keys share a rank, so a sort shows whether it is stable.
fn rank(key: &Bytes) -> u8 {
    key.first().map_or(0, |byte| byte % 16)
}

impl Model<'_> {
    pub(super) unsafe fn check_arrays(&self) {
        let (mut first, mut count) = (NO_ENTRY, usize::MAX);
        assert_eq!(
            ziron_ordered_arrays(self.map.cast(), &mut first, &mut count),
            Status::Ok
        );
        assert_eq!(
            (count, first.key.is_null()),
            (self.order.len(), self.order.is_empty())
        );
        for (index, key) in self.order.iter().enumerate() {
            let entry = Entry {
                key: first.key.byte_add(index * self.setup.key().0),
                value: first.value.byte_add(index * self.setup.value().0),
            };
            self.check_answer(key, entry);
        }
    }

    unsafe fn sort(&self, by: Compare) -> bool {
        let mut meddling: Compare = &|a, b| {
            self.host.try_to_reenter();
            by(a, b)
        };
        self.allocating(|| {
            ziron_ordered_sort(self.map.cast(), Some(compare), (&raw mut meddling).cast())
        })
    }

    pub(super) unsafe fn ordered_step(&mut self, step: OrderedStep) {
        let (map, len) = (self.map.cast(), self.order.len());
        match step {
            OrderedStep::SwapRemove(name) => {
                let key = self.key(name);
                let argument = self.argument(&key);
                self.removing(self.index_of(&key), Status::NotFound, true, |key, value| {
                    ziron_ordered_swap_remove(
                        map,
                        argument.0.as_ptr().cast(),
                        key.cast(),
                        value.cast(),
                    )
                });
            }
            OrderedStep::RemoveAt { index, swap } => {
                let index = usize::from(index) % (len + 2);
                let call = if swap {
                    ziron_ordered_swap_remove_at
                } else {
                    ziron_ordered_remove_at
                };
                self.removing(
                    (index < len).then_some(index),
                    Status::OutOfRange,
                    swap,
                    |key, value| call(map, index, key.cast(), value.cast()),
                );
            }
            OrderedStep::Pop => {
                self.removing(len.checked_sub(1), Status::NotFound, true, |key, value| {
                    ziron_ordered_pop(map, key.cast(), value.cast())
                })
            }
            OrderedStep::At(index) => {
                let (index, mut entry) = (usize::from(index) % (len + 2), NO_ENTRY);
                match ziron_ordered_at(map, index, &mut entry) {
                    Status::Ok => self.check_answer(&self.order[index], entry),
                    status => assert_eq!((status, index >= len), (Status::OutOfRange, true)),
                }
            }
            OrderedStep::IndexOf(name) => {
                let (key, mut index) = (self.key(name), usize::MAX);
                let argument = self.argument(&key);
                let status = ziron_ordered_index_of(map, argument.0.as_ptr().cast(), &mut index);
                let expected = self.index_of(&key).map(|index| (Status::Ok, index));
                assert_eq!(
                    (status, index),
                    expected.unwrap_or((Status::NotFound, usize::MAX))
                );
            }
            OrderedStep::Sort => {
                let rank_of = |entry: Entry| c_int::from(rank(&self.read_key(entry.key.cast())));
                if self.sort(&|a, b| rank_of(a) - rank_of(b)) {
                    self.order.sort_by_key(rank);
                }
            }
            OrderedStep::SortAtRandom(bits) => {
                let bits = Cell::new(bits);
                self.sort(&|_, _| bits.replace(bits.get().rotate_left(1)) as c_int);
                self.order = self.keys_in_iteration();
            }
            OrderedStep::Retain(refused) => {
                let visited = Cell::new(0);
                let mut test: Keep = &|entry| {
                    self.host.try_to_reenter();
                    let key = self.check_entry(entry);
                    assert_eq!(key, self.order[visited.replace(visited.get() + 1)]);
                    rank(&key) != refused % 16
                };
                assert_eq!(
                    ziron_ordered_retain(map, Some(keep), (&raw mut test).cast()),
                    Status::Ok
                );
                assert_eq!(visited.get(), len);
                let (kept, gone): (_, Vec<_>) = self
                    .order
                    .drain(..)
                    .partition(|key| rank(key) != refused % 16);
                self.order = kept;
                self.expect_destroyed(gone.len(), gone.len());
                gone.iter().for_each(|key| _ = self.forget(key));
            }
        }
    }
}
