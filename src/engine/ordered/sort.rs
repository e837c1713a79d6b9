//! A stable sort of entry numbers. `core` has none, and its unstable one may panic when a comparison
//! contradicts itself.

/// A top-down merge sort that skips the merge of halves already in order, so that a list which is
/// nearly sorted takes about two comparisons an item. `spare` has room for half of the items.
///
/// Whatever `is_less` answers, the items end in some order, each just once.
pub(crate) fn merge_sort(
    items: &mut [u32],
    spare: &mut [u32],
    is_less: &mut impl FnMut(u32, u32) -> bool,
) {
    let middle = items.len() / 2;
    if middle == 0 {
        return;
    }
    merge_sort(&mut items[..middle], spare, is_less);
    merge_sort(&mut items[middle..], spare, is_less);
    if !is_less(items[middle], items[middle - 1]) {
        return;
    }
    let lower = &mut spare[..middle];
    lower.copy_from_slice(&items[..middle]);
    let (mut left, mut right) = (0, middle);
    while left < middle && right < items.len() {
        // Without a branch, which random keys would mispredict half of the time.
        let takes_right = is_less(items[right], lower[left]);
        items[left + right - middle] = [lower[left], items[right]][usize::from(takes_right)];
        right += usize::from(takes_right);
        left += usize::from(!takes_right);
    }
    items[left + right - middle..right].copy_from_slice(&lower[left..]);
}
