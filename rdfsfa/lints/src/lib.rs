//! Checks of how the data uses its vocabularies. OWL sees no fault in any of this, so all findings are warnings.
//!
//! They look at triples and at the told hierarchy, and take no reasoning. The vocabulary is the schemas and imports.

mod annotations;
mod built_in;
mod deprecated;
mod includes;
mod repeats;
mod shapes;
mod skos;
mod types;
mod unknown;
mod vocabulary;

pub use built_in::nearest_datatype;

use rdfsfa_budget::{Budget, Undecided};
use rdfsfa_findings::Finding;
use rdfsfa_graph::vocab::owl;
use rdfsfa_graph::{Graph, TermId, Terms, Triple, TripleId};
use rdfsfa_owl::built_in::{is_domain_includes, is_range_includes};
use rdfsfa_owl::{Ontology, ToldHierarchy};
use roaring::RoaringBitmap;

/// What every check looks at.
struct Input<'a> {
    graph: &'a Graph,
    ontology: &'a Ontology,
    told: ToldHierarchy,
    /// The names that are used as predicates.
    predicates: RoaringBitmap,
    budget: &'a Budget,
}

/// Adds the findings of all checks, or of those that finish.
pub fn check(graph: &Graph, ontology: &Ontology, budget: &Budget, found: &mut Vec<Finding>) -> Result<(), Undecided> {
    let axioms = ontology.statements.iter().map(|statement| &statement.axiom);
    let mut predicates = RoaringBitmap::new();
    let of_stretch = |ids| graph.stretch(ids).map(|(_, triple)| triple.predicate.0).collect::<foldhash::HashSet<_>>();
    graph.scan(of_stretch, |some| predicates.extend(some));
    let told = ToldHierarchy::new(axioms, &ontology.annotation_inclusions);
    let input = Input { graph, ontology, told, predicates, budget };
    for check in
        [built_in::check, unknown::check, deprecated::check, annotations::check, includes::check, shapes::check]
    {
        budget.check()?;
        found.extend(check(&input));
    }
    skos::check(&input, found)
}

/// Whether a triple that is no axiom says what other triples are checked against.
pub fn guides_checks(terms: &Terms, Triple { predicate, .. }: Triple) -> bool {
    let iri = terms.text(predicate);
    predicate == owl::DEPRECATED || (iri.ends_with("Includes") && (is_domain_includes(iri) || is_range_includes(iri)))
}

impl Input<'_> {
    /// The predicates whose IRIs pass the test.
    fn predicates(&self, is_wanted: impl Fn(&str) -> bool) -> RoaringBitmap {
        self.predicates.iter().filter(|&id| is_wanted(self.graph.terms.text(TermId(id)))).collect()
    }

    /// The statements with any of these predicates.
    fn triples_with(&self, predicates: &RoaringBitmap) -> Vec<(TripleId, Triple)> {
        if predicates.is_disjoint(&self.predicates) {
            return Vec::new();
        }
        self.graph.gather(|id, triple| predicates.contains(triple.predicate.0).then_some((id, triple)))
    }

    /// The statements of the data that have any of these names, in any place.
    fn uses_of(&self, names: &RoaringBitmap) -> Vec<(TripleId, Triple)> {
        if names.is_empty() {
            return Vec::new();
        }
        self.graph.gather(|id, triple| {
            let is_use = triple.parts().iter().any(|part| names.contains(part.0)) && !self.graph.is_background(id);
            is_use.then_some((id, triple))
        })
    }

    /// For the end of a message on a name that is used so often.
    fn how_often(&self, count: usize) -> String {
        if count > 1 && !self.graph.is_excerpt { format!(" ({count} triples)") } else { String::new() }
    }
}
