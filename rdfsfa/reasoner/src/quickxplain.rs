//! QuickXplain (Junker, "Preferred Explanations and Relaxations for Over-Constrained Problems", AAAI 2004): a minimal part
//! of some items that has a property.

use crate::Decided;

/// `suffices` holds of all the items, not of none, and of more whenever it holds of fewer. Earlier items are preferred,
/// and the order is kept.
pub(crate) fn minimal<T: Copy>(items: &[T], suffices: &mut impl FnMut(&[T]) -> Decided<bool>) -> Decided<Vec<T>> {
    needed(&mut Vec::new(), false, items, suffices)
}

/// Those of the candidates that are needed beside `kept`.
fn needed<T: Copy>(
    kept: &mut Vec<T>,
    has_grown: bool,
    candidates: &[T],
    suffices: &mut impl FnMut(&[T]) -> Decided<bool>,
) -> Decided<Vec<T>> {
    if has_grown && suffices(kept)? {
        return Ok(Vec::new());
    }
    if candidates.len() <= 1 {
        return Ok(candidates.to_vec());
    }
    let ((first, second), before) = (candidates.split_at(candidates.len() / 2), kept.len());
    kept.extend(first);
    let mut found = needed(kept, true, second, suffices)?;
    kept.truncate(before);
    kept.extend(&found);
    let from_first = needed(kept, !found.is_empty(), first, suffices)?;
    kept.truncate(before);
    found.splice(..0, from_first);
    Ok(found)
}
