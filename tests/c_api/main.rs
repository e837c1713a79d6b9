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

/// Runs the model on the map that `start` describes, with random steps from each seed.
fn run_from(start: &[u8], seeds: u64) {
    for seed in 0..seeds {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut bytes = start.to_vec();
        bytes.extend((0..1500).map(|_| random.u8(..)));
        model::run(&bytes);
    }
}

#[test]
fn an_ordered_map_destroys_replaced_values_of_no_size() {
    // The ordered family, custom keys, no bytes of key or value, and destructors.
    run_from(&[42, 130, 133, 132, 7, 1, 1, 133, 133, 133, 133], 5);
}

#[test]
fn a_roomy_flat_map_of_entries_of_no_size_matches_the_model() {
    // The flat family, custom keys, no bytes of key or value, and room for 169.
    run_from(&[0, 0, 0, 0, 7, 1, 1, 169, 169, 169, 169], 20);
}
