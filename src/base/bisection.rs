/// The first step after `before`, and at most `after`, that is late. It is presumed that `before` is not late, that
/// `after` is, and that all steps which follow a late one are late too.
pub fn first_late<E>(
    [mut before, mut after]: [u64; 2],
    mut is_late: impl FnMut(u64) -> Result<bool, E>,
) -> Result<u64, E> {
    while before + 1 < after {
        let middle = before.midpoint(after);
        *(if is_late(middle)? { &mut after } else { &mut before }) = middle;
    }
    Ok(after)
}
