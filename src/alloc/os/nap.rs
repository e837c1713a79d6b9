//! A short sleep through libc, for the Unix systems that give us no futex.

/// `usleep` is a cancellation point, and a thread that ended there would keep any lock that it held.
pub(crate) fn nap() {
    let was_cancellable = set_cancellable(false);
    // SAFETY: sleeping has no precondition.
    unsafe { libc::usleep(20) };
    set_cancellable(was_cancellable);
}

/// Says whether the thread could be cancelled before.
#[cfg(not(target_os = "android"))]
fn set_cancellable(is_cancellable: bool) -> bool {
    unsafe extern "C" {
        fn pthread_setcancelstate(state: libc::c_int, before: *mut libc::c_int) -> libc::c_int;
    }
    let [enable, disable] = if cfg!(target_vendor = "apple") {
        [1, 0]
    } else {
        [0, 1]
    };
    let mut before = disable;
    // SAFETY: the state is one of the two that there are, and `before` can be written.
    unsafe { pthread_setcancelstate(if is_cancellable { enable } else { disable }, &mut before) };
    before == enable
}

/// Android cannot cancel a thread.
#[cfg(target_os = "android")]
fn set_cancellable(_: bool) -> bool {
    false
}

#[cfg(all(test, not(target_os = "android")))]
mod tests {
    use super::*;

    /// A thread that was cancelled after all would end the whole process, by unwinding through Rust.
    #[test]
    fn a_nap_is_no_cancellation_point() {
        let survives = || {
            // SAFETY: the request stays pending, since the thread reaches no cancellation point.
            assert_eq!(unsafe { libc::pthread_cancel(libc::pthread_self()) }, 0);
            nap();
            set_cancellable(false)
        };
        assert!(std::thread::spawn(survives).join().unwrap());
    }
}
