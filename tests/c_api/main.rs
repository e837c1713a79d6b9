//! The maps of the C library, called as C calls them.
#![cfg(feature = "capi")]
#![allow(unsafe_code)]

mod hazards;
mod memory;
mod model;
mod subject;
mod threads;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400,
        rng_seed: RngSeed::Fixed(6),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_answer_matches_the_model(bytes in prop::collection::vec(any::<u8>(), 8..2500)) {
        model::run(&bytes);
    }
}
