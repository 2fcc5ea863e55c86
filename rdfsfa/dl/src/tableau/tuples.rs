//! Tuples of data values as nodes, for the n-ary datatype restrictions of Pan and Horrocks, "Extending Datatype Support
//! in Web Ontology Reasoning" (2002).

use super::extension::ExtensionManager;
use super::ids::{FactId, NodeId};
use super::interrupt::{Interrupt, Step};
use super::node::{Edge, Kind};
use super::values::{self, Places};
use crate::Set;
use crate::rules::Effect;
use rdfsfa_budget::Undecided;
use smallvec::SmallVec;

/// The most combinations of one element's values.
const MAX_COMBINATIONS: usize = 100_000;

pub(super) fn create_tuple(
    extension: &mut ExtensionManager,
    values: &[NodeId],
    reason: FactId,
) -> Result<NodeId, Interrupt> {
    let tuple = extension.graph.create(Kind::Tuple, None, reason);
    let born = [extension.graph[tuple].born, FactId::GIVEN];
    for (position, &value) in values.iter().enumerate() {
        extension.graph.link_new(tuple, extension.rules.tuples.positions[position], value, born);
    }
    extension.rules.tuples.marker.into_iter().try_for_each(|marker| extension.graph.add(tuple, marker, born))?;
    Ok(tuple)
}

/// Tuple rule: U₁(x, v₁), …, Uₙ(x, vₙ) → x has the tuple (v₁, …, vₙ), where a restriction of x looks at all such
/// tuples.
pub(super) fn combine_values(extension: &mut ExtensionManager, node: NodeId) -> Step {
    let effects = extension.graph[node].concepts.keys().flat_map(|concept| &extension.rules.on(concept).effects);
    let mut tables: Vec<_> =
        effects.filter_map(|effect| if let Effect::Combines(role) = *effect { Some(role) } else { None }).collect();
    tables.sort_unstable();
    tables.dedup();
    tables.retain(|_| extension.graph[node].is_alive());
    for role in tables {
        let columns: Vec<_> =
            extension.rules.tuples.columns[&role].iter().map(|&column| extension.neighbours(node, column)).collect();
        let total = columns.iter().fold(1, |total: usize, column| total.saturating_mul(column.len()));
        if total > MAX_COMBINATIONS {
            return Err(Undecided::Limit(format!("an object has more than {MAX_COMBINATIONS} tuples of values")).into());
        }
        let present: Set<_> =
            extension.neighbours(node, role).into_iter().map(|edge| values::values_of(extension, edge.to)).collect();
        for mut number in 0..total {
            extension.tick()?;
            let pick = |column: &Vec<Edge>| {
                let edge = column[number % column.len()];
                number /= column.len();
                (edge.to, edge.fact)
            };
            let (values, reasons): (Places, SmallVec<[_; 4]>) = columns.iter().map(pick).unzip();
            if !present.contains(&values) {
                let reason = extension.graph.facts.all(reasons);
                let tuple = create_tuple(extension, &values, reason)?;
                extension.graph.link_new(node, role, tuple, [extension.graph[tuple].born, FactId::GIVEN]);
            }
        }
    }
    Ok(())
}
