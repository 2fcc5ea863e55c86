//! What a caller needs to keep conclusions of its own up with a database.

use crate::overdeletion::{Allowance, Overdeletion};
use crate::relation::Pair;
use crate::{Binary, Database, Evaluation, Fact, Id};
use rdfsfa_budget::Undecided;
use std::sync::Arc;

impl Evaluation<'_> {
    /// At least the unary and binary facts that may rest on the `doubted` ones, but for some that follow from those given
    /// facts that `is_certain` vouches for. It fails with a limit where they are very many.
    pub fn dependents(
        &self,
        database: &Database,
        doubted: &[Fact],
        is_certain: &dyn Fn(Fact) -> bool,
    ) -> Result<Vec<Fact>, Undecided> {
        let allowance = Allowance::of(database);
        let overdeleted = Overdeletion::new(self, database, &allowance, is_certain).run(doubted, &[])?;
        allowance.collect(overdeleted.facts.iter().flat_map(|&fact| database.variants(fact)))
    }
}

impl Database {
    /// The pairs that only one of two relations has, each in its database. It is quick where one database was lately a
    /// clone of the other.
    pub fn differing_pairs(sides: [(&Self, Binary); 2]) -> Vec<(Id, Id)> {
        let [first, second] = sides.map(|(database, _)| database);
        let [own, other] =
            sides.map(|(database, relation)| database.stored.binary(relation).cloned().unwrap_or_default());
        let mut candidates: Vec<_> = own.0.may_differ(&other.0).into_iter().map(Pair::ids).collect();
        if !Arc::ptr_eq(&first.equality, &second.equality) {
            let is_regrouped = |&id: &Id| first.representative(id) != second.representative(id);
            for id in (first.merged() | second.merged()).iter().filter(is_regrouped) {
                for (database, relation) in sides {
                    let id = database.representative(id);
                    candidates.extend(database.current_neighbours(relation, id, false).map(|other| (id, other)));
                    candidates.extend(database.current_neighbours(relation, id, true).map(|other| (other, id)));
                }
            }
        }
        candidates.sort_unstable();
        candidates.dedup();
        let variants =
            |(a, b)| sides.into_iter().flat_map(move |(own, relation)| own.variants(Fact::Binary(relation, a, b)));
        let mut pairs: Vec<_> = candidates.into_iter().flat_map(variants).map(Fact::ids).collect();
        pairs.sort_unstable();
        pairs.dedup();
        pairs.retain(|&(a, b)| {
            let [one, other] = sides.map(|(database, relation)| database.contains(Fact::Binary(relation, a, b)));
            one != other
        });
        pairs
    }
}
