//! Where seeds come from.

use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::Hash;
use crate::alloc::os_entropy;

#[inline]
pub(super) fn scramble(word: u64) -> u64 {
    Hash::mix(Hash::mix(word ^ 0x243f_6a88_85a3_08d3).0 ^ word).0
}

/// Random bits that cost one system call in the life of the process. Where the system has none,
/// they are as random as its addresses.
#[inline]
pub(crate) fn process_secret() -> u64 {
    static SECRET: AtomicUsize = AtomicUsize::new(0);
    let mut secret = SECRET.load(Relaxed);
    if secret == 0 {
        let addresses = (&raw const SECRET).addr() ^ (&raw const secret).addr().rotate_left(16);
        secret = os_entropy().unwrap_or_else(|| scramble(addresses as u64)) as usize | 1;
        // Of threads that race here, the first sets it for all.
        if let Err(earlier) = SECRET.compare_exchange(0, secret, Relaxed, Relaxed) {
            secret = earlier;
        }
    }
    secret as u64
}

/// A new secret seed. Threads that race may draw the same one, which costs less than taking turns.
#[cfg(feature = "capi")]
#[inline]
pub(crate) fn random_seed() -> u64 {
    static DRAWN: AtomicUsize = AtomicUsize::new(0);
    let number = DRAWN.load(Relaxed).wrapping_add(1);
    DRAWN.store(number, Relaxed);
    let secret = process_secret();
    scramble(scramble(number as u64 ^ secret) ^ secret)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_secret_comes_from_the_system_and_is_kept() {
        assert!(crate::alloc::os_entropy().is_some() && super::process_secret() > 1);
        assert_eq!(super::process_secret(), super::process_secret());
    }
}
