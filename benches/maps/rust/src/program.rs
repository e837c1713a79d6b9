//! The program that times the subjects of one suite. benches/README.md describes its arguments.

use std::process::ExitCode;
use std::str::FromStr;

use bumpalo::Bump;
use harness::{Cell, Race, Tally};

use crate::turn::{self, Op, State};
use crate::workload::{Kind, Narrow, Source, Text, Wide};
use crate::{Suite, Value};

const LONG_PREFIX: &str = "https://example.org/catalogue/items/by-identifier/";

type Small = [u64; 1];
type Big = [u64; 8];

struct Job<'a> {
    suite: &'a str,
    case: &'a str,
    sizes: Vec<usize>,
    op_names: Vec<&'a str>,
    /// Empty when only memory is measured.
    ops: Vec<Op>,
    subjects: Vec<&'a str>,
    rounds: usize,
    keys_per_round: usize,
}

/// Runs the job that the command line describes.
pub fn main<S: Suite>(suite: &str) -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match run::<S>(suite, &arguments) {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("{message}");
            ExitCode::FAILURE
        }
    }
}

fn parse<T: FromStr>(text: &str) -> Result<T, String> {
    text.parse().map_err(|_| format!("bad argument '{text}'"))
}

fn parse_count(text: &str) -> Result<usize, String> {
    parse(text).map(std::num::NonZeroUsize::get)
}

fn run<S: Suite>(suite: &str, arguments: &[String]) -> Result<(), String> {
    let [case, sizes, ops, subjects, rounds, keys, rest @ ..] = arguments else {
        return Err("usage: CASE SIZES OPS SUBJECTS ROUNDS KEYS [WORD_FILE]".into());
    };
    let job = Job {
        suite,
        case,
        sizes: sizes
            .split(',')
            .map(parse_count)
            .collect::<Result<_, _>>()?,
        op_names: ops.split(',').collect(),
        ops: match ops.as_str() {
            "memory" => Vec::new(),
            _ => ops.split(',').map(parse).collect::<Result<_, _>>()?,
        },
        subjects: subjects.split(',').collect(),
        rounds: parse_count(rounds)?,
        keys_per_round: parse_count(keys)?,
    };
    if let Some(name) = job
        .subjects
        .iter()
        .find(|name| ![S::PEER, "ziron"].contains(name))
    {
        return Err(format!("no subject '{name}'"));
    }
    let sequential = case.ends_with("-seq");
    match case.as_str() {
        "u32" | "u32-seq" => job.measure::<S, _, Small>(Narrow { sequential }),
        "u64" | "u64-seq" => job.measure::<S, _, Small>(Wide { sequential }),
        "u64-big" => job.measure::<S, _, Big>(Wide { sequential }),
        "short" => job.measure::<S, _, Small>(Text::Prefixed("")),
        "long" => job.measure::<S, _, Small>(Text::Prefixed(LONG_PREFIX)),
        "words" => {
            let path = rest.first().ok_or("words need a WORD_FILE")?;
            let text = std::fs::read_to_string(path).map_err(|error| format!("{path}: {error}"))?;
            job.measure::<S, _, Small>(Text::Words(text.lines().map(String::from).collect()));
        }
        _ => return Err(format!("no case '{case}'")),
    }
    Ok(())
}

impl Job<'_> {
    fn print(&self, size: usize, op: &str, subject: &str, tally: &Tally) {
        let cell = Cell {
            suite: self.suite,
            case: self.case,
            size,
            subject,
        };
        cell.print(op, &tally.metrics());
    }

    fn measure<S: Suite, K: Kind, V: Value>(&self, kind: K) {
        let mut source = Source::new(kind);
        if self.ops.is_empty() {
            return self.weigh::<S, K, V>(&mut source);
        }
        for &size in &self.sizes {
            self.time::<S, K, V>(&mut source, size);
        }
    }

    fn weigh<S: Suite, K: Kind, V: Value>(&self, source: &mut Source<K>) {
        let arena = Bump::new();
        let largest = self.sizes.iter().copied().fold(1, usize::max);
        let keys = source.batch(&arena, largest, false)[0].stored;
        let mut tallies = vec![Tally::default(); self.sizes.len()];
        for &subject in &self.subjects {
            if subject == S::PEER {
                turn::weigh::<S::Peer<_, V>, _, V>(keys, &self.sizes, &mut tallies);
            } else {
                turn::weigh::<S::Ziron<_, V>, _, V>(keys, &self.sizes, &mut tallies);
            }
            for (&size, tally) in self.sizes.iter().zip(&tallies) {
                self.print(size, "memory", subject, tally);
            }
        }
    }

    fn time<S: Suite, K: Kind, V: Value>(&self, source: &mut Source<K>, size: usize) {
        let aged = self.ops.iter().any(|op| op.states().0 == State::Aged);
        let mut arena = Bump::new();
        let mut race = Race::new(self.subjects.len(), self.ops.len());
        for _ in 0..self.rounds {
            let mut keys = 0;
            while keys < self.keys_per_round {
                arena.reset();
                let lanes = source.batch(&arena, size, aged);
                keys += lanes.len() * size;
                race.take_turns(|subject, tallies| {
                    if self.subjects[subject] == S::PEER {
                        turn::take::<S::Peer<_, V>, _, V>(&lanes, &self.ops, tallies);
                    } else {
                        turn::take::<S::Ziron<_, V>, _, V>(&lanes, &self.ops, tallies);
                    }
                });
            }
            race.end_round();
        }
        for (index, subject) in self.subjects.iter().enumerate() {
            for (op, best) in self.op_names.iter().zip(race.best(index)) {
                self.print(size, op, subject, best);
            }
        }
    }
}
