//! `HashMap`, `HashSet`, `IndexMap` and `IndexSet` against the types whose API they have.
//!
//! Each list of steps is compiled twice, with only its import changed, so a signature cannot drift.

mod hashbrown_calls;
mod ordered;
mod unordered;

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Bound;
use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;

use crate::support::{Token, live_tokens, reset, scramble};

/// Equal keys have different marks, which shows which of them a collection keeps.
#[derive(Clone)]
struct Key {
    id: u32,
    mark: Token,
}

impl std::fmt::Debug for Key {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}/{}", self.id, self.mark.get())
    }
}

impl Hash for Key {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

impl PartialEq for Key {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Eq for Key {}

impl Ord for Key {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.id.cmp(&other.id)
    }
}

impl PartialOrd for Key {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Borrow<u32> for Key {
    fn borrow(&self) -> &u32 {
        &self.id
    }
}

/// A hasher and its own builder. Its style makes it good, the identity, or nearly constant.
#[derive(Clone, Default)]
struct Styled {
    style: u64,
    id: u64,
}

impl BuildHasher for Styled {
    type Hasher = Self;

    fn build_hasher(&self) -> Self {
        self.clone()
    }
}

impl Hasher for Styled {
    fn write(&mut self, bytes: &[u8]) {
        self.id = u32::from_ne_bytes(bytes.try_into().unwrap()).into();
    }

    fn finish(&self) -> u64 {
        match self.style % 8 {
            1 => self.id,
            2 => self.id % 5,
            _ => scramble(self.id + (self.style << 32)),
        }
    }
}

/// The arguments of a step. Both sides roll the same.
#[derive(Clone)]
struct Dice {
    random: Rng,
    ids: u32,
    len: usize,
}

impl Dice {
    fn id(&mut self) -> u32 {
        self.random.u32(..self.ids)
    }

    fn key(&mut self) -> Key {
        let (id, mark) = (self.id(), Token::new(self.value()));
        Key { id, mark }
    }

    fn value(&mut self) -> u32 {
        self.random.u32(..1000)
    }

    fn keys(&mut self) -> Vec<Key> {
        (0..self.id() / 2).map(|_| self.key()).collect()
    }

    fn entries(&mut self) -> Vec<(Key, u32)> {
        let keys = self.keys().into_iter();
        keys.map(|key| (key, self.value())).collect()
    }

    /// A position, often at or past the end.
    fn at(&mut self) -> usize {
        match self.random.u8(..24) {
            0 => usize::MAX,
            near @ 1..=4 => (self.len + 2).saturating_sub(near.into()),
            _ => self.random.usize(..=self.len),
        }
    }

    fn few(&mut self) -> usize {
        self.random.usize(..5)
    }

    /// An amount to reserve, now and then one that cannot be had.
    fn room(&mut self) -> usize {
        if self.few() == 0 {
            usize::MAX
        } else {
            self.id() as usize
        }
    }

    /// A range, short as often as not, and sometimes reversed or out of bounds.
    fn range(&mut self) -> (Bound<usize>, Bound<usize>) {
        let start = self.at();
        let end = if self.random.bool() {
            start.saturating_add(self.few())
        } else {
            self.at()
        };
        let mut bound = |at| match self.few() {
            0 => Bound::Unbounded,
            1 | 2 => Bound::Excluded(at),
            _ => Bound::Included(at),
        };
        (bound(start), bound(end))
    }

    /// A test that some ids fail.
    fn test(&mut self) -> impl Fn(&Key) -> bool + use<> {
        let (shift, period) = (self.id(), self.random.u32(2..9));
        move |key| (key.id + shift) % period != 0
    }
}

/// A step's source text, and a call that makes it on two collections and prints the result.
type Step<T> = (&'static str, fn(&mut T, &mut T, &mut Dice) -> String);

macro_rules! steps {
    (|$this:ident, $other:ident, $dice:ident| $($step:expr;)*) => {
        #[allow(unused_variables, deprecated, clippy::unit_arg)]
        pub const STEPS: &[Step<Subject>] = &[
            $((stringify!($step), |$this, $other, $dice| format!("{:?}", $step)),)*
        ];
    };
}
use steps;

/// One of the two types that are compared.
struct Side<T: 'static> {
    new: fn(Styled) -> T,
    steps: &'static [Step<T>],
    /// The id, mark and value of each entry, sorted if the collection has no order.
    contents: fn(&T) -> Vec<[u32; 3]>,
}

impl<T> Side<T> {
    /// The step's result, unless it panicked.
    fn take(&self, step: usize, [this, other]: &mut [T; 2], dice: &mut Dice) -> Option<String> {
        catch_unwind(AssertUnwindSafe(|| self.steps[step].1(this, other, dice))).ok()
    }
}

fn compare<T, U>(ours: Side<T>, theirs: Side<U>, check_invariants: fn(&T), least_panics: usize) {
    let count = ours.steps.len();
    let (mut answers, mut panics, mut largest) = (vec![0; count], 0, 0);
    for seed in 0..48 {
        reset();
        let ids = [6, 20, 12, 70, 400, 30][seed as usize / 8];
        let mut dice = Dice {
            random: Rng::with_seed(seed),
            ids,
            len: 0,
        };
        // Each seed has its own mix. The first step of a list fills, and is the commonest.
        let mut mix = Vec::from_iter((0..count).filter(|_| dice.random.bool()));
        mix.extend(vec![0; count / 8]);
        let hashers = || [seed, seed + 3].map(|style| Styled { style, id: 0 });
        let (mut mine, mut peer) = (hashers().map(ours.new), hashers().map(theirs.new));
        for turn in 0..500 {
            let step = mix[dice.random.usize(..mix.len())];
            let place = format!("seed {seed}, turn {turn}: {}", ours.steps[step].0);
            let answer = ours.take(step, &mut mine, &mut dice.clone());
            assert_eq!(answer, theirs.take(step, &mut peer, &mut dice), "{place}");
            let contents = mine.each_ref().map(ours.contents);
            assert_eq!(contents, peer.each_ref().map(theirs.contents), "{place}");
            assert_eq!(
                live_tokens(),
                2 * (contents[0].len() + contents[1].len()),
                "{place}"
            );
            if ids < 100 || turn % 8 == 0 {
                check_invariants(&mine[0]);
            }
            dice.len = contents[0].len();
            largest = largest.max(dice.len);
            *answer.map_or(&mut panics, |_| &mut answers[step]) += 1;
        }
    }
    for ((text, _), answers) in ours.steps.iter().zip(answers) {
        assert!(answers >= 20, "only {answers} answers from {text}");
    }
    assert!(
        panics >= least_panics && largest > 300,
        "{panics} panics, {largest} entries"
    );
}
