//! The four flat maps against a list.

use arbitrary::{Arbitrary, Unstructured};
use ziron::HashTable;
use ziron::raw::{HashedTable, RawTable};

use super::any_map::{AnyMap, Map, Pair};
use super::driver::{
    self, Answer, Arguments, Licence, List, Refused, Subject, Tally, position, put,
};
use super::support::{Hashing, Heap, Token, tick};

/// Runs the bytes on the map that the first of them picks.
pub fn run(bytes: &[u8], tally: &mut Tally) {
    let Some((map, bytes)) = bytes.split_first() else {
        return;
    };
    match map % 4 {
        0 => driver::run::<Flat<RawTable<Pair, Heap>>>(bytes, tally),
        1 => driver::run::<Flat<HashedTable<Pair, u16, Heap>>>(bytes, tally),
        2 => driver::run::<Flat<HashTable<Pair, Heap>>>(bytes, tally),
        _ => driver::run::<Flat<Map>>(bytes, tally),
    }
}

#[derive(Clone, Copy, Debug)]
enum Operation {
    Insert,
    InsertRun,
    Remove,
    RemoveRun,
    Retain,
    Overwrite,
    Reserve,
    Shrink,
    Clone,
    Empty,
    Forget,
}

/// Emptying is made rare, so that tables get the time to fill and to churn.
impl<'a> Arbitrary<'a> for Operation {
    fn arbitrary(input: &mut Unstructured<'a>) -> arbitrary::Result<Self> {
        Ok(match input.arbitrary::<u8>()? % 32 {
            0..7 => Self::Insert,
            7..14 => Self::InsertRun,
            14..19 => Self::Remove,
            19..22 => Self::RemoveRun,
            22..24 => Self::Retain,
            24 => Self::Overwrite,
            25 => Self::Reserve,
            26..29 => Self::Shrink,
            29 => Self::Clone,
            30 => Self::Empty,
            _ => Self::Forget,
        })
    }
}

struct Flat<F> {
    map: F,
    heap: Heap,
    by: Hashing,
}

impl<F: AnyMap> Flat<F> {
    fn insert(&mut self, with: Arguments) -> Result<Option<u32>, Refused> {
        let pair = (Token::new(with.key), Token::new(with.value));
        self.map.put(self.by, pair, with.route)
    }

    fn remove(&mut self, with: Arguments) -> Option<u32> {
        self.map.take(self.by, &Token::new(with.key), with.route)
    }
}

impl<F: AnyMap> Subject for Flat<F> {
    type Operation = Operation;
    const IS_ORDERED: bool = false;

    fn new(heap: Heap, by: Hashing) -> Self {
        let map = F::new(heap.clone(), by);
        Self { map, heap, by }
    }

    fn apply(&mut self, operation: Operation, with: Arguments) -> Result<Answer, Refused> {
        let (mut answer, map) = (Answer::new(), &mut self.map);
        let (len, capacity, _) = map.sizes();
        match operation {
            Operation::Insert => answer.extend(self.insert(with)?),
            Operation::InsertRun => {
                for with in with.run() {
                    answer.extend(self.insert(with)?);
                }
            }
            Operation::Remove => answer.extend(self.remove(with)),
            Operation::RemoveRun => answer.extend(with.run().filter_map(|with| self.remove(with))),
            Operation::Retain => map.keep(
                |key| {
                    tick();
                    with.keeps(key.get())
                },
                with.route,
            ),
            Operation::Overwrite => map.each_value(|value| _ = value.set(with.value)),
            Operation::Reserve => {
                map.grow(self.by, with.count).map_err(|_| Refused)?;
                assert!(map.sizes().1 >= len + with.count);
            }
            Operation::Shrink => {
                map.shrink(self.by, with.count / 4).map_err(|_| Refused)?;
                let least = len.max(with.count / 4).min(capacity);
                assert!((least..=3 * least).contains(&map.sizes().1));
            }
            Operation::Clone => *map = map.copy().map_err(|_| Refused)?,
            Operation::Empty if with.route.is_multiple_of(3) => map.wipe(),
            Operation::Empty if with.route % 3 == 1 => {
                let mut drain = map.move_out();
                drain.by_ref().take(with.count).for_each(drop);
                assert_eq!(drain.len(), len.saturating_sub(with.count));
            }
            Operation::Empty => {
                let old = std::mem::replace(map, F::new(self.heap.clone(), self.by));
                assert_eq!(
                    old.into_iter().take(with.count).count(),
                    len.min(with.count)
                );
            }
            Operation::Forget => {
                let mut drain = map.move_out();
                drop(drain.next());
                std::mem::forget(drain);
            }
        }
        Ok(answer)
    }

    fn predict(list: &mut List, operation: Operation, with: Arguments) -> Answer {
        let mut remove = |with: Arguments| Some(list.remove(position(list, with.key)?).1);
        match operation {
            Operation::Remove => return Answer::from_iter(remove(with)),
            Operation::RemoveRun => return with.run().filter_map(remove).collect(),
            Operation::Insert => return Answer::from_iter(put(list, with)),
            Operation::InsertRun => {
                return with.run().filter_map(|with| put(list, with)).collect();
            }
            Operation::Retain => list.retain(|entry| with.keeps(entry.0)),
            Operation::Overwrite => list.iter_mut().for_each(|entry| entry.1 = with.value),
            Operation::Reserve | Operation::Shrink | Operation::Clone => {}
            Operation::Empty | Operation::Forget => list.clear(),
        }
        Answer::new()
    }

    fn licence(operation: Operation) -> Licence {
        match operation {
            Operation::Reserve | Operation::Shrink | Operation::Clone | Operation::Empty => {
                Licence::Resize
            }
            Operation::Forget => Licence::Leak,
            _ => Licence::None,
        }
    }

    fn inspect(&self) -> List {
        let entries = self.map.entries();
        assert_eq!(entries.len(), self.map.sizes().0);
        entries
    }

    fn look_up(&self, key: u32) -> Option<u32> {
        let [first, second] = [0, 1].map(|route| self.map.get(self.by, &Token::new(key), route));
        assert_eq!(first, second);
        first
    }

    fn footprint(&self) -> (usize, usize) {
        let (_, capacity, bytes) = self.map.sizes();
        (capacity, bytes)
    }
}
