//! What the tags of aligned groups tell.

use super::overflow::FAR;
use super::{Hash, tag};

#[test]
fn tags_tell_class_and_distance() {
    for hash in (0..256).map(|top| Hash(top << 56)) {
        for (distance, told) in [(0, 0), (1, 1), (2, 2), (3, 3), (4, FAR), (900, FAR)] {
            let byte = hash.progress().further(distance).tag().byte();
            assert_ne!(byte, tag::EMPTY);
            assert_eq!(tag::distance(byte), told);
            assert_eq!(tag::is_at_home(byte), distance == 0);
            assert_eq!(byte & tag::CLASS_BITS, hash.progress().class());
        }
    }
}

/// These steps are more than a word of 32 bits can count.
#[cfg(target_pointer_width = "32")]
#[test]
fn the_longest_probe_keeps_its_class() {
    let progress = Hash(0x82 << 56).progress();
    let end = (0..1 << 23).fold(progress, |progress, _| progress.further(4));
    assert_eq!(end.tag().byte(), progress.further(4).tag().byte());
}
