//! The nominal introduction (NI) rule of Motik, Shearer and Horrocks, "Hypertableau Reasoning for Description Logics"
//! (2009).
//!
//! A blockable node may stand for any number of elements. So a root cannot count one that is not its own successor, and
//! has to make it a root first.

use super::neighbours::Counted;
use crate::tableau::branching::{Branch, Branching, Decision};
use crate::tableau::extension::ExtensionManager;
use crate::tableau::node::Kind;
use crate::tableau::{merging, values};

/// NI-rule: a root x with ≤n R.B counts a blockable y that is not its successor → y ≈ z for a root z that x counts
/// already, or else for a new root. A new one differs from all the others, so the ≤-rule bounds their number by n.
pub(super) fn introduce_nominal(
    extension: &mut ExtensionManager,
    (blockable, because): Counted,
    counted: &[Counted],
) -> Branching {
    debug_assert_eq!(extension.graph[blockable].kind, Kind::Tree);
    let mut roots = counted.iter().filter(|entry| extension.graph[entry.0].kind != Kind::Tree);
    if let Some(&(root, other)) = roots.find(|entry| values::difference(extension, entry.0, blockable).is_none()) {
        let context = extension.graph.facts.all([because[0], other[0]]);
        return Ok(Some(Branch { decision: Decision::Same(root, blockable), context }));
    }
    let root = extension.graph.create(Kind::Root, None, because[0]);
    merging::merge(extension, root, blockable, extension.graph[root].born).map(|()| None)
}
