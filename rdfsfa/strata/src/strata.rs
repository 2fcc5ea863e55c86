//! The outcome: each name's stratum, and each axiom's layer.

use crate::names::Names;
use crate::solve::solve;
use crate::ties::Ties;
use crate::{diagnosis, remarks};
use foldhash::HashSet;
use rdfsfa_findings::{Code, Finding, Severity};
use rdfsfa_graph::{Graph, TermId};
use rdfsfa_owl::{Axiom, Fact, Ontology, Use};

/// What happens when no assignment of strata fits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum StrataMode {
    /// A clash is an error.
    #[default]
    Enforce,
    /// A clash is a warning, and the names caught in it are read as OWL 2 puns.
    Warn,
    /// Strata are not looked at: OWL 2 Direct Semantics with punning.
    Off,
}

#[derive(Clone, Debug)]
pub struct Strata {
    names: Names,
    /// The layer that each node is reasoned about in; empty if that is 1 for all. Exemptions do not count here: what
    /// crosses strata on purpose still has its consequences, with the names caught in it read as puns.
    layers: Vec<u32>,
    /// The layers that are reported, where exemptions make them differ.
    reported: Option<Vec<u32>>,
    exempt: HashSet<TermId>,
}

impl Strata {
    pub fn infer(
        graph: &Graph,
        ontology: &Ontology,
        mode: StrataMode,
        unstratified: &[TermId],
    ) -> (Self, Vec<Finding>) {
        let names = Names::collect(graph, ontology);
        let exempt: HashSet<_> = unstratified.iter().copied().collect();
        let (mut layers, mut reported, mut findings) = (Vec::new(), None, Vec::new());
        if mode != StrataMode::Off {
            findings = remarks::classes_that_are_properties(graph, &names);
            let mut ties = Ties { graph, ontology, names: &names, exempt: HashSet::default() };
            if !ties.across_layers().is_empty() || !ties.floors().is_empty() {
                let mut solution = solve(&ties);
                layers.clone_from(&solution.layers);
                if !exempt.is_empty() {
                    ties.exempt.clone_from(&exempt);
                    solution = solve(&ties);
                    reported = Some(solution.layers.clone());
                }
                // With a clash, the layers are a guess, and so would be any warning about them.
                if solution.conflicts.is_empty() {
                    findings.extend(remarks::lifted_objects(graph, ontology, &names, &solution, &exempt));
                }
                findings.extend(diagnosis::clashes(ties, &solution));
            }
        }
        if mode == StrataMode::Warn {
            let clashes = findings.iter_mut().filter(|finding| finding.code == Code::StratumClash);
            clashes.for_each(|finding| finding.severity = Severity::Warning);
        }
        (Self { names, layers, reported, exempt }, findings)
    }

    /// Whether everything is in layer 1.
    pub fn is_flat(&self) -> bool {
        self.layers.is_empty()
    }

    /// The layer that this use of the name is reasoned about in.
    #[inline]
    pub fn layer(&self, name: TermId, used_as: Use) -> Option<u32> {
        Some(self.layers.get(self.names.node(name, used_as)?.index()).copied().unwrap_or(1))
    }

    /// The layer in which the name is an individual, or would be if that layer spoke of it.
    pub fn layer_as_individual(&self, name: TermId) -> Option<u32> {
        let as_predicate = || self.layer(name, Use::Class).or_else(|| self.layer(name, Use::Property));
        self.layer(name, Use::Individual).or_else(|| as_predicate()?.checked_add(1))
    }

    #[inline]
    pub fn layer_of_fact(&self, fact: &Fact) -> u32 {
        self.layers.get(fact.subject.index()).copied().unwrap_or(1)
    }

    /// The layer of the first of the input's names in the axiom.
    pub fn layer_of_axiom(&self, axiom: &Axiom) -> Option<u32> {
        let mut layer = None;
        axiom.for_each_name(|name, used_as| layer = layer.or_else(|| self.layer(name, used_as)));
        layer
    }

    /// The stratum of this use of the name. Only a name caught in a clash has uses in different strata.
    pub fn stratum_as(&self, name: TermId, used_as: Use) -> Option<u32> {
        let node = self.names.node(name, used_as).filter(|_| !self.exempt.contains(&name))?;
        let layer = self.reported.as_ref().unwrap_or(&self.layers).get(node.index()).copied().unwrap_or(1);
        Some(layer - u32::from(used_as == Use::Individual))
    }

    /// The name's stratum. Built-in names, annotation properties, datatypes and exempt names have none.
    pub fn stratum(&self, name: TermId) -> Option<u32> {
        [Use::Class, Use::Property, Use::Individual].into_iter().find_map(|used_as| self.stratum_as(name, used_as))
    }

    /// The names with this use, in the order met.
    pub fn names(&self, used_as: Use) -> impl Iterator<Item = TermId> + '_ {
        let individuals = (used_as == Use::Individual).then(|| self.names.individuals()).into_iter().flatten();
        individuals.chain(
            self.names.predicates().filter(move |(_, known)| known.used_as == used_as).map(|(_, known)| known.name),
        )
    }

    /// The classes and properties that the layer above theirs speaks of, each with its own layer.
    pub fn spoken_of(&self) -> impl Iterator<Item = (TermId, Use, u32)> + '_ {
        self.names.puns().filter_map(|(individual, predicate)| {
            let (layer, (name, used_as)) = (*self.layers.get(predicate.index())?, self.names.name(predicate));
            (self.layers[individual.index()].checked_sub(1) == Some(layer)).then_some((name, used_as, layer))
        })
    }
}
