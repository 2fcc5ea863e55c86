//! The input with all that can be said of it without reasoning.

use crate::Settings;
use crate::certainty::LeftOut;
use crate::lazy::Lazy;
use crate::lexical_forms::LexicalForms;
use crate::rules::{Instances, infer_strata};
use foldhash::HashSet;
use rdfsfa_datatypes::Datatypes;
use rdfsfa_findings::Finding;
use rdfsfa_graph::{Graph, TermId, Terms, TripleId};
use rdfsfa_owl::{Ontology, Reading};
use rdfsfa_strata::{Policy, Strata};
use std::sync::Arc;

pub(crate) struct Input {
    pub(crate) graph: Graph,
    pub(crate) ontology: Ontology,
    pub(crate) strata: Strata,
    /// On strata, on rules and on the restrictions of OWL 2 DL; those on reading are the ontology's.
    pub(crate) findings: Arc<[Finding]>,
    /// The statements, by position, that rules may use and the DL calculus may not.
    pub(crate) outside_dl: Arc<HashSet<usize>>,
    pub(crate) has_ill_typed_assertion: bool,
    pub(crate) counting: rdfsfa_dl::Counting,
    pub(crate) lexical_forms: Lazy<LexicalForms>,
    /// The triples from here on are those that rules gave.
    pub(crate) first_derived: Option<TripleId>,
    /// What instances of SWRL rules say.
    pub(crate) instances: Instances,
    /// All that has a meaning and that reasoning does without.
    pub(crate) left_out: Arc<[LeftOut]>,
    pub(crate) is_quiet: bool,
}

impl Input {
    pub(crate) fn new(mut graph: Graph, settings: &Settings) -> Self {
        let _stage = crate::planner::stage!(settings, "axioms and strata");
        let ontology = Ontology::read(&graph, &settings.datatypes);
        let unstratified = unstratified(&graph, settings);
        let policy = Policy { mode: settings.strata_mode(), unstratified, is_strict: settings.is_strict() };
        let (strata, mut findings) = infer_strata(&graph, &ontology, &policy);
        let (mut left_out, mut outside_dl) = (LeftOut::unread(&graph, &ontology), HashSet::default());
        for (finding, statements) in crate::validate::outside_dl(&graph, &ontology, settings.hidden_source.as_deref()) {
            left_out.extend(LeftOut::outside_dl(&graph, &finding, &statements));
            outside_dl.extend(statements);
            findings.push(finding);
        }
        graph.terms.freeze();
        let (findings, lexical_forms) = (findings.into(), Lazy::default());
        let mut input = Self {
            graph,
            ontology,
            strata,
            findings,
            outside_dl: Arc::new(outside_dl),
            has_ill_typed_assertion: false,
            counting: settings.counting,
            lexical_forms,
            first_derived: None,
            instances: Instances::default(),
            left_out: left_out.into(),
            is_quiet: settings.is_quiet,
        };
        let is_contradictory = input.ill_typed().any(|(_, is_logical)| is_logical);
        input.has_ill_typed_assertion = is_contradictory;
        input
    }

    pub(crate) fn terms(&self) -> &Terms {
        &self.graph.terms
    }

    pub(crate) fn datatypes(&self) -> &Datatypes {
        self.ontology.literals.datatypes()
    }

    /// The triples with an ill-typed literal, each with whether that makes it a contradiction.
    pub(crate) fn ill_typed(&self) -> impl Iterator<Item = (TripleId, bool)> {
        let triples = self.graph.iter().take_while(|_| !self.ontology.ill_typed.is_empty());
        triples
            .filter(|(_, triple)| self.ontology.ill_typed.contains_key(&triple.object))
            .map(|(id, _)| (id, matches!(self.ontology.reading(id), Reading::Fact | Reading::Logical)))
    }
}

/// The exempt names that the graph has.
pub(crate) fn unstratified(graph: &Graph, settings: &Settings) -> Vec<TermId> {
    // A prefixed name is an IRI too, so that is what one arrives as.
    let expanded = |name: &str| {
        let (prefix, local) = name.split_once(':')?;
        graph.terms.find_iri(&format!("{}{local}", graph.prefixes.namespace(prefix)?))
    };
    settings.unstratified.iter().filter_map(|name| graph.terms.find(name).or_else(|| expanded(name.as_str()))).collect()
}
