//! The allocators, where a test does not need the process to itself.
#![allow(unsafe_code)]

#[cfg(feature = "allocator-api2")]
mod api2;
mod block;
mod model;
mod regions;
mod threads;

use model::Subject;
use proptest::collection::vec;
use proptest::prelude::any;
use proptest::test_runner::{Config, RngSeed, TestRunner};

fn agrees_with_the_model(subject: Subject, cases: u32) {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(3),
        failure_persistence: None,
        ..Config::default()
    };
    let blocks_made = std::cell::Cell::new(0);
    let outcome = TestRunner::new(config).run(&vec(any::<u8>(), 0..2000), |bytes| {
        blocks_made.set(blocks_made.get() + model::run_on(subject, &bytes));
        Ok(())
    });
    outcome.unwrap();
    assert!(
        blocks_made.get() > 1000,
        "the model made only {blocks_made:?} blocks"
    );
}

#[cfg(feature = "capi")]
#[test]
fn malloc_agrees_with_the_model() {
    agrees_with_the_model(Subject::Malloc, 40);
}

macro_rules! model_tests {
    ($($name:ident: $subject:ident, $cases:literal;)*) => {$(
        #[test]
        fn $name() {
            agrees_with_the_model(Subject::$subject, $cases);
        }
    )*};
}

model_tests! {
    smp_agrees_with_the_model: Smp, 100;
    page_agrees_with_the_model: Page, 12;
    system_agrees_with_the_model: System, 20;
    global_agrees_with_the_model: Global, 20;
    arena_agrees_with_the_model: Arena, 40;
    bump_agrees_with_the_model: Bump, 40;
    pool_agrees_with_the_model: Pool, 60;
    counting_agrees_with_the_model: Counting, 40;
    foreign_agrees_with_the_model: Foreign, 20;
}
