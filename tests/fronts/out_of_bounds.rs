//! A position that is out of bounds is named in the panic, with the length and the caller's line.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, set_hook, take_hook};
use std::sync::Once;

use ziron::index_map::{Entry, VacantEntry};
use ziron::{IndexMap, IndexSet};

thread_local! {
    static LAST_PANIC: Cell<(String, String, u32)> = const { Cell::new((String::new(), String::new(), 0)) };
}

/// The message, file and line of the panic that `call` must raise.
fn panic_of(call: impl FnOnce()) -> (String, String, u32) {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let previous = take_hook();
        set_hook(Box::new(move |panic| {
            let message = panic.payload().downcast_ref::<String>().cloned();
            let place = panic.location().unwrap();
            LAST_PANIC.set((
                message.unwrap_or_default(),
                place.file().into(),
                place.line(),
            ));
            previous(panic);
        }));
    });
    assert!(catch_unwind(AssertUnwindSafe(call)).is_err());
    LAST_PANIC.take()
}

/// Makes each call, with the position 77, on a collection of 13 entries.
macro_rules! check {
    ($subject:ident: $($call:expr;)+) => {$(
        let (message, file, _) = panic_of(|| _ = $call);
        let call = stringify!($call);
        assert!(message.contains("77") && message.contains("13"), "{call}: {message}");
        assert_eq!(file, file!(), "{call}");
        assert_eq!($subject.len(), 13, "{call}");
        $subject.check_invariants();
    )+};
}

fn vacant(map: &mut IndexMap<u8, u8>) -> VacantEntry<'_, u8, u8> {
    match map.entry(99) {
        Entry::Vacant(place) => place,
        Entry::Occupied(_) => unreachable!(),
    }
}

#[test]
fn in_a_map() {
    let mut map: IndexMap<u8, u8> = (0..13).map(|key| (key, key)).collect();
    check! { map:
        map[77].count_ones();
        std::mem::take(&mut map[77]);
        map.keys()[77].count_ones();
        map.swap_indices(77, 0);
        map.swap_indices(0, 77);
        map.move_index(77, 0);
        map.move_index(0, 77);
        map.shift_insert(77, 0, 0);
        map.shift_insert(77, 99, 0);
        map.insert_before(77, 99, 0);
        map.replace_index(77, 99);
        map.split_off(77);
        map.drain(77..);
        map.extract_if(..77, |_, _| true);
        map.splice(..77, []);
        map.select_nth_unstable_keys(77);
        map.select_nth_unstable_by_key(77, |_, value| *value);
        map.first_entry().unwrap().move_index(77);
        map.first_entry().unwrap().swap_indices(77);
        vacant(&mut map).shift_insert(77, 0);
        vacant(&mut map).replace_index(77);
    }
    assert_eq!(panic_of(|| map.swap_indices(0, 13)).2, line!());
}

#[test]
fn in_a_set() {
    let mut set: IndexSet<u8> = (0..13).collect();
    check! { set:
        set[77].count_ones();
        set[..77].len();
        set.swap_indices(0, 77);
        set.move_index(0, 77);
        set.shift_insert(77, 99);
        set.insert_before(77, 99);
        set.replace_index(77, 99);
        set.split_off(77);
        set.drain(..77);
        set.extract_if(..77, |_| true);
        set.splice(77.., []);
        set.select_nth_unstable(77);
    }
}
