//! Overlapping the cache misses of many lookups.

/// Yields the items of `source`, each some steps after it was drawn, so that a prefetch started in
/// drawing it has had time to finish. Without `overlap` it yields them at once.
#[inline]
pub(crate) fn pipelined<T: Copy>(
    source: impl Iterator<Item = T>,
    overlap: bool,
) -> impl Iterator<Item = T> {
    const AHEAD: usize = 16;
    let mut source = source.fuse();
    let mut waiting: [Option<T>; AHEAD] = [None; AHEAD];
    if overlap {
        waiting.fill_with(|| source.next());
    }
    let mut turn = 0;
    core::iter::from_fn(move || {
        if !overlap {
            return source.next();
        }
        let item = core::mem::replace(&mut waiting[turn % AHEAD], source.next());
        turn = turn.wrapping_add(1);
        item
    })
}
