//! Sorting where a comparison is costly, or may have no answer.

/// Puts `item` among the ascending `sorted`, after those that it is not below. It compares from the
/// end, and so asks few questions when the list is nearly sorted, as it mostly is.
pub(crate) fn insert<T, E>(
    sorted: &mut Vec<T>,
    item: T,
    mut is_below: impl FnMut(&T, &T) -> Result<bool, E>,
) -> Result<(), E> {
    let mut place = sorted.len();
    while place > 0 && is_below(&item, &sorted[place - 1])? {
        place -= 1;
    }
    sorted.insert(place, item);
    Ok(())
}
