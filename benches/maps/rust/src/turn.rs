//! One subject's turn at one batch of work.

use std::str::FromStr;

use harness::{Tally, meter};

use crate::kernels::{Kernels, ORDERED_REMOVALS};
use crate::workload::Lane;
use crate::{Key, Map, Value};

#[derive(Clone, Copy)]
pub enum Op {
    Insert,
    Hit,
    CalledHit,
    Miss,
    Batch,
    Iterate,
    Clone,
    Remove,
    Churn,
    OrderedRemove,
    Drain,
    Reserve,
    Count,
    AgedHit,
    AgedMiss,
    AgedChurn,
}

impl FromStr for Op {
    type Err = ();

    fn from_str(name: &str) -> Result<Self, ()> {
        Ok(match name {
            "insert" => Self::Insert,
            "hit" => Self::Hit,
            "called-hit" => Self::CalledHit,
            "miss" => Self::Miss,
            "batch" => Self::Batch,
            "iterate" => Self::Iterate,
            "clone" => Self::Clone,
            "remove" => Self::Remove,
            "churn" => Self::Churn,
            "ordered-remove" => Self::OrderedRemove,
            "drain" => Self::Drain,
            "reserve" => Self::Reserve,
            "count" => Self::Count,
            "aged-hit" => Self::AgedHit,
            "aged-miss" => Self::AgedMiss,
            "aged-churn" => Self::AgedChurn,
            _ => return Err(()),
        })
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum State {
    Empty,
    Full,
    Aged,
    Spent,
}

impl Op {
    /// The map that the operation starts from, and the one it leaves.
    pub fn states(self) -> (State, State) {
        match self {
            Self::Insert => (State::Empty, State::Full),
            Self::Reserve | Self::Count => (State::Empty, State::Spent),
            Self::Remove | Self::Churn | Self::OrderedRemove | Self::Drain => {
                (State::Full, State::Spent)
            }
            Self::AgedHit | Self::AgedMiss => (State::Aged, State::Aged),
            Self::AgedChurn => (State::Aged, State::Spent),
            _ => (State::Full, State::Full),
        }
    }

    fn steps<K>(self, lane: &Lane<K>) -> usize {
        match self {
            Self::Insert | Self::Reserve | Self::Iterate | Self::Clone => lane.stored.len(),
            Self::Hit | Self::CalledHit | Self::Batch | Self::Count | Self::AgedHit => {
                lane.hits.len()
            }
            Self::Miss | Self::Remove | Self::Churn | Self::AgedMiss | Self::AgedChurn => {
                lane.absent.len()
            }
            Self::OrderedRemove | Self::Drain => ORDERED_REMOVALS,
        }
    }

    fn kernel<M: Map<K, V>, K: Key, V: Value>(self) -> fn(&mut M, &Lane<K>) -> bool {
        match self {
            Self::Insert => Kernels::insert,
            Self::Hit | Self::AgedHit => Kernels::hit,
            Self::Miss | Self::AgedMiss => Kernels::miss,
            Self::CalledHit => Kernels::called_hit,
            Self::Batch => Kernels::batch,
            Self::Iterate => Kernels::iterate,
            Self::Clone => Kernels::clone,
            Self::Remove => Kernels::remove,
            Self::Churn | Self::AgedChurn => Kernels::churn,
            Self::OrderedRemove => Kernels::ordered_remove,
            Self::Drain => Kernels::drain,
            Self::Reserve => Kernels::reserve,
            Self::Count => Kernels::count,
        }
    }
}

/// The bytes in each tally are those of one map.
pub fn take<M: Map<K, V>, K: Key, V: Value>(lanes: &[Lane<K>], ops: &[Op], tallies: &mut [Tally]) {
    let mut maps: Vec<M> = lanes.iter().map(|_| M::empty()).collect();
    let each = |maps: &mut [M], kernel: fn(&mut M, &Lane<K>) -> bool| {
        let work = maps.iter_mut().zip(lanes);
        work.fold(true, |right, (map, lane)| kernel(map, lane) & right)
    };
    let baseline = meter::live();
    let mut state = State::Empty;
    for (op, tally) in ops.iter().zip(tallies) {
        let (needs, leaves) = op.states();
        if state != needs {
            maps.fill_with(M::empty);
            tally.wrong |= match needs {
                State::Full => !each(&mut maps, Kernels::insert),
                State::Aged => !each(&mut maps, Kernels::age),
                State::Empty | State::Spent => false,
            };
        }
        meter::reset_peak();
        let steps = lanes.len() * op.steps(&lanes[0]);
        tally.time(steps, || each(&mut maps, op.kernel()));
        tally.bytes = (meter::live() - baseline) / lanes.len();
        tally.peak = tally.bytes + meter::peak() - meter::live();
        state = if tally.wrong { State::Spent } else { leaves };
    }
}

/// Grows one map, and records its bytes at each of the rising `sizes`.
pub fn weigh<M: Map<K, V>, K: Key, V: Value>(keys: &[K], sizes: &[usize], tallies: &mut [Tally]) {
    let baseline = meter::live();
    meter::reset_peak();
    let mut map = M::empty();
    for (&size, tally) in sizes.iter().zip(tallies) {
        let missing = &keys[map.entries()..size];
        Kernels::fill(&mut map, missing);
        tally.wrong = map.entries() != size;
        tally.bytes = meter::live() - baseline;
        tally.peak = meter::peak() - baseline;
    }
}
