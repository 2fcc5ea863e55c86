//! What each tag of each kind of frame says.

use super::clause::{Clause, Fault};
use super::output::{OBO, Output};
use super::{Frame, Kind};
use crate::error::Failure;
use rdfsfa_graph::vocab::{owl, rdf, rdfs, xsd};
use rdfsfa_graph::{Graph, SourceRole, TermId};

const CHARACTERISTICS: [(&str, TermId); 6] = [
    ("is_transitive", owl::TRANSITIVE_PROPERTY),
    ("is_symmetric", owl::SYMMETRIC_PROPERTY),
    ("is_asymmetric", owl::ASYMMETRIC_PROPERTY),
    ("is_reflexive", owl::REFLEXIVE_PROPERTY),
    ("is_functional", owl::FUNCTIONAL_PROPERTY),
    ("is_inverse_functional", owl::INVERSE_FUNCTIONAL_PROPERTY),
];

/// The tags that state axioms, beside the characteristics and the `treat-xrefs-as` macros.
const LOGICAL: [&str; 17] = [
    "is_a",
    "relationship",
    "equivalent_to",
    "disjoint_from",
    "intersection_of",
    "union_of",
    "instance_of",
    "inverse_of",
    "domain",
    "range",
    "transitive_over",
    "holds_over_chain",
    "equivalent_to_chain",
    "disjoint_over",
    "is_anti_symmetric",
    "expand_expression_to",
    "expand_assertion_to",
];

fn states_axiom(clause: &Clause<'_>) -> bool {
    let mut tags = LOGICAL.into_iter().chain(CHARACTERISTICS.map(|(tag, _)| tag));
    (tags.any(|tag| tag == clause.tag) || clause.tag.starts_with("treat-xrefs-as-")) && clause.text != "false"
}

impl Output<'_, '_> {
    pub(super) fn frame(&mut self, frame: &Frame<'_>) -> Result<(), Failure> {
        self.line = frame.line;
        let subject = match self.subject(frame) {
            Ok(subject) => subject,
            Err(fault) => {
                self.document.skipped(frame.line, &fault);
                return Ok(());
            }
        };
        let mut operands =
            [("intersection_of", owl::INTERSECTION_OF), ("union_of", owl::UNION_OF)].map(|how| (how, Vec::new()));
        for clause in &frame.clauses {
            self.document.step()?;
            self.line = clause.line;
            let outcome = match operands.iter_mut().find(|((tag, _), _)| frame.kind == Kind::Term && *tag == clause.tag)
            {
                Some((_, members)) => self.class(clause).map(|class| members.push(class)),
                None => self.clause(frame.kind, subject, clause),
            };
            outcome.unwrap_or_else(|fault| self.document.skipped(clause.line, &fault));
        }
        // A definition that has lost a part would say something else.
        for ((tag, how), members) in operands.iter().filter(|((tag, _), members)| members.len() == frame.count(tag)) {
            if let Some(first) = frame.all(tag).next() {
                self.line = first.line;
                let class = if let [only] = members[..] { only } else { self.combination(*how, members) };
                self.push(subject, owl::EQUIVALENT_CLASS, class);
            }
        }
        Ok(())
    }

    fn subject(&mut self, frame: &Frame<'_>) -> Result<TermId, Fault> {
        let id = frame.word("id").ok_or("the frame has no id, and is left out");
        let class = match frame.kind {
            Kind::Unknown => {
                return Err("the frames are [Term], [Typedef] and [Instance]; this one is left out".to_owned());
            }
            Kind::Header => {
                let name = if self.ontology.contains(':') {
                    self.ontology.to_owned()
                } else {
                    format!("{OBO}{}.owl", self.ontology)
                };
                let name = self.iri(&name)?;
                if frame.word("ontology").or(frame.word("format-version")).is_some() {
                    self.declare(name, owl::ONTOLOGY);
                }
                return Ok(name);
            }
            Kind::Term => owl::CLASS,
            Kind::Typedef if self.is_metadata(id?) => owl::ANNOTATION_PROPERTY,
            Kind::Typedef => owl::OBJECT_PROPERTY,
            Kind::Instance => owl::NAMED_INDIVIDUAL,
        };
        let name = self.name(id?)?;
        self.declare(name, class);
        if let Some(namespace) = self.default_namespace.filter(|_| frame.word("namespace").is_none()) {
            self.remark(name, "hasOBONamespace", namespace)?;
        }
        Ok(name)
    }

    fn is_metadata(&self, relation: &str) -> bool {
        self.metadata.binary_search(&relation).is_ok()
    }

    fn names<const N: usize>(&mut self, clause: &Clause<'_>) -> Result<[TermId; N], Fault> {
        let mut names = [owl::THING; N];
        for (position, name) in names.iter_mut().enumerate() {
            *name = self.name(clause.word(position)?)?;
        }
        if let Some(extra) = clause.parts.get(N) {
            self.document.unused(clause.line, &format!("{} is not read from `{}` on", clause.tag, extra.text));
        }
        Ok(names)
    }

    fn clause(&mut self, kind: Kind, subject: TermId, clause: &Clause<'_>) -> Result<(), Fault> {
        let predicate = match (kind, clause.tag) {
            (Kind::Term | Kind::Instance, "relationship") if self.is_metadata(clause.word(0)?) => {
                return self.names(clause).map(|[property, value]| self.annotate(subject, property, value));
            }
            (Kind::Term, "is_a" | "relationship") => return self.class_axiom(subject, rdfs::SUB_CLASS_OF, clause),
            (Kind::Term, "equivalent_to") => return self.class_axiom(subject, owl::EQUIVALENT_CLASS, clause),
            (Kind::Term, "disjoint_from") => return self.class_axiom(subject, owl::DISJOINT_WITH, clause),
            (Kind::Instance, "relationship") => {
                return self.names(clause).map(|[property, value]| self.push(subject, property, value));
            }
            (Kind::Typedef, "transitive_over" | "holds_over_chain" | "equivalent_to_chain") => {
                let chain = if clause.tag == "transitive_over" {
                    self.names(clause).map(|[next]| vec![subject, next])?
                } else {
                    clause.word(1)?;
                    clause.parts.iter().map(|part| self.name(&part.text)).collect::<Result<_, _>>()?
                };
                if clause.tag == "equivalent_to_chain" {
                    let message = "equivalent_to_chain is read as holds_over_chain, since OWL cannot say the converse";
                    self.document.unused(clause.line, message);
                }
                let list = self.list(&chain);
                self.push(subject, owl::PROPERTY_CHAIN_AXIOM, list);
                return Ok(());
            }
            (Kind::Header, "owl-axioms") => return self.embedded(&clause.text),
            (Kind::Header, "import") => {
                let name = clause.word(0)?;
                let name = if name.contains(':') { name.to_owned() } else { format!("{OBO}{name}.owl") };
                return self.iri(&name).map(|import| self.push(subject, owl::IMPORTS, import));
            }
            (Kind::Header, "ontology" | "idspace") | (Kind::Typedef, "is_metadata_tag") => return Ok(()),
            (Kind::Instance, "instance_of") => rdf::TYPE,
            (Kind::Typedef, "is_a") => rdfs::SUB_PROPERTY_OF,
            (Kind::Typedef, "equivalent_to") => owl::EQUIVALENT_PROPERTY,
            (Kind::Typedef, "disjoint_from") => owl::PROPERTY_DISJOINT_WITH,
            (Kind::Typedef, "inverse_of") => owl::INVERSE_OF,
            (Kind::Typedef, "domain") => rdfs::DOMAIN,
            (Kind::Typedef, "range") => rdfs::RANGE,
            _ => {
                return match CHARACTERISTICS.iter().find(|(tag, _)| kind == Kind::Typedef && *tag == clause.tag) {
                    Some(&(_, class)) => {
                        if clause.is_true()? {
                            self.push(subject, rdf::TYPE, class);
                        }
                        Ok(())
                    }
                    None => self.annotation(subject, clause),
                };
            }
        };
        self.names(clause).map(|[object]| self.push(subject, predicate, object))
    }

    fn class_axiom(&mut self, mut subject: TermId, predicate: TermId, clause: &Clause<'_>) -> Result<(), Fault> {
        clause.word(usize::from(clause.tag == "relationship"))?;
        if let Some((relation, filler)) = clause.qualifier("gci_relation").zip(clause.qualifier("gci_filler")) {
            let (relation, filler) = (self.name(relation)?, self.name(filler)?);
            let context = self.restriction(relation, &[(owl::SOME_VALUES_FROM, filler)]);
            subject = self.combination(owl::INTERSECTION_OF, &[subject, context]);
        }
        self.class(clause).map(|class| self.push(subject, predicate, class))
    }

    fn restriction(&mut self, property: TermId, parts: &[(TermId, TermId)]) -> TermId {
        self.node(&[&[(rdf::TYPE, owl::RESTRICTION), (owl::ON_PROPERTY, property)], parts].concat())
    }

    /// A class, or a relation and a class.
    fn class(&mut self, clause: &Clause<'_>) -> Result<TermId, Fault> {
        if clause.parts.len() < 2 {
            return self.name(clause.word(0)?);
        }
        if !matches!(clause.tag, "relationship" | "intersection_of") {
            return Err(format!("{} takes one identifier; a comment starts with !", clause.tag));
        }
        let ([relation, filler], mut parts) = (self.names(clause)?, Vec::new());
        for (qualifier, predicate) in [
            ("cardinality", owl::QUALIFIED_CARDINALITY),
            ("minCardinality", owl::MIN_QUALIFIED_CARDINALITY),
            ("maxCardinality", owl::MAX_QUALIFIED_CARDINALITY),
        ] {
            if let Some(count) = clause.qualifier(qualifier) {
                let count = self.literal(count, xsd::NON_NEGATIVE_INTEGER);
                parts.push(self.restriction(relation, &[(predicate, count), (owl::ON_CLASS, filler)]));
            }
        }
        let [only, some] = ["all_only", "all_some"].map(|name| clause.qualifier(name) == Some("true"));
        parts.extend(only.then(|| self.restriction(relation, &[(owl::ALL_VALUES_FROM, filler)])));
        if some || parts.is_empty() {
            parts.push(self.restriction(relation, &[(owl::SOME_VALUES_FROM, filler)]));
        }
        Ok(if let [only] = parts[..] { only } else { self.combination(owl::INTERSECTION_OF, &parts) })
    }

    fn annotation(&mut self, subject: TermId, clause: &Clause<'_>) -> Result<(), Fault> {
        if states_axiom(clause) {
            let message = format!("OWL has no axiom for {} here, so it is read as an annotation", clause.tag);
            self.document.unused(clause.line, &message);
        }
        let (property, value) = match clause.tag {
            "name" => (rdfs::LABEL, self.literal(&clause.text, xsd::STRING)),
            "comment" | "remark" => (rdfs::COMMENT, self.literal(&clause.text, xsd::STRING)),
            "def" => (self.name("IAO:0000115")?, self.literal(clause.word(0)?, xsd::STRING)),
            "is_obsolete" => (owl::DEPRECATED, self.literal(&clause.is_true()?.to_string(), xsd::BOOLEAN)),
            "replaced_by" => (self.name("IAO:0100001")?, self.name(clause.word(0)?)?),
            "subset" => (self.name("oboInOwl:inSubset")?, self.name(clause.word(0)?)?),
            "property_value" => {
                let (property, value) = (self.name(clause.word(0)?)?, clause.word(1)?);
                match clause.word(2).ok().map(|datatype| self.name(datatype)).transpose()? {
                    None if !clause.parts[1].is_quoted => (property, self.name(value)?),
                    datatype => (property, self.literal(value, datatype.unwrap_or(xsd::STRING))),
                }
            }
            "synonym" => {
                let local = match clause.word(1) {
                    Ok("EXACT") => "hasExactSynonym",
                    Ok("NARROW") => "hasNarrowSynonym",
                    Ok("BROAD") => "hasBroadSynonym",
                    _ => "hasRelatedSynonym",
                };
                return self.remark(subject, local, clause.word(0)?);
            }
            "xref" => return self.remark(subject, "hasDbXref", clause.word(0)?),
            "alt_id" => return self.remark(subject, "hasAlternativeId", &clause.text),
            "namespace" => return self.remark(subject, "hasOBONamespace", &clause.text),
            "format-version" => return self.remark(subject, "hasOBOFormatVersion", &clause.text),
            tag => return self.remark(subject, tag, &clause.text),
        };
        self.annotate(subject, property, value);
        Ok(())
    }

    /// Axioms that OBO cannot say, in the functional syntax.
    fn embedded(&mut self, text: &str) -> Result<(), Fault> {
        let mut own = Graph::default();
        own.begin_source("", SourceRole::Checked);
        rdfsfa_syntax::read_functional(text, Some(self.document.base), &mut own).map_err(|error| error.message)?;
        for triple in own.triples().filter(|triple| triple.object != owl::ONTOLOGY) {
            let [subject, predicate, object] = triple.parts().map(|term| match own.terms.is_blank(term) {
                true => self.document.blank(&format!("line{}-{}", self.line, term.0)),
                false => self.document.term(own.terms.get(term)),
            });
            self.push(subject, predicate, object);
        }
        Ok(())
    }
}
