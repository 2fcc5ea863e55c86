//! What each tag of each kind of frame says (OBO 1.4, section 5).

use super::clause::Clause;
use super::error::OboError;
use super::frame::{Frame, Kind};
use super::output::{OBO, Output};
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

/// The qualifiers that are part of the axiom of `clause`. Others annotate it.
fn logical_qualifiers(kind: Kind, clause: &Clause<'_>) -> &'static [&'static str] {
    const ALL: [&str; 7] =
        ["gci_relation", "gci_filler", "cardinality", "minCardinality", "maxCardinality", "all_only", "all_some"];
    match (kind, clause.tag) {
        (Kind::Term, "relationship") => &ALL,
        (Kind::Term, "is_a" | "equivalent_to" | "disjoint_from") => &ALL[..2],
        (Kind::Term, "intersection_of") if clause.parts.len() > 1 => &ALL[2..],
        _ => &[],
    }
}

impl Output<'_, '_> {
    pub(super) fn frame(&mut self, frame: &Frame<'_>) -> Result<(), Failure> {
        self.line = frame.line;
        let subject = match self.subject(frame) {
            Ok(subject) => subject,
            Err(fault) => {
                self.document.skipped(frame.line, fault);
                return Ok(());
            }
        };
        let mut operands = [("intersection_of", owl::INTERSECTION_OF), ("union_of", owl::UNION_OF)]
            .map(|how| (how, Vec::new(), Vec::new()));
        for clause in &frame.clauses {
            self.document.step()?;
            (self.line, self.last) = (clause.line, None);
            self.pending.clear();
            if clause.is_cut_in_a_word {
                let message = format_args!("this {} ends at its first !, which starts a comment", clause.tag);
                self.dropped.add(
                    clause.line,
                    clause.tag,
                    "write \\! in the text, or a space before a comment",
                    message,
                );
            }
            let operand = operands.iter_mut().find(|((tag, _), ..)| frame.kind == Kind::Term && *tag == clause.tag);
            let outcome =
                self.hold_annotations(clause, logical_qualifiers(frame.kind, clause)).and_then(|()| match operand {
                    Some((_, members, annotations)) => self.class(clause).map(|class| {
                        members.push(class);
                        annotations.append(&mut self.pending);
                    }),
                    None => self.clause(frame.kind, subject, clause).map(|()| self.annotate_axiom(clause.tag)),
                });
            outcome.unwrap_or_else(|fault| self.document.skipped(clause.line, fault));
        }
        for ((tag, how), members, annotations) in operands {
            // A definition that has lost a part would say something else.
            if let Some(first) = frame.all(tag).next().filter(|_| members.len() == frame.count(tag)) {
                (self.line, self.pending) = (first.line, annotations);
                let class = if let [only] = members[..] { only } else { self.combination(how, &members) };
                self.push(subject, owl::EQUIVALENT_CLASS, class);
                self.annotate_axiom(tag);
            }
        }
        Ok(())
    }

    fn subject(&mut self, frame: &Frame<'_>) -> Result<TermId, OboError> {
        let id = || frame.word("id").ok_or(OboError::NoId);
        let class = match frame.kind {
            Kind::Unknown => {
                return Err(OboError::UnknownFrame);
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
            Kind::Typedef if self.is_metadata(id()?) => owl::ANNOTATION_PROPERTY,
            Kind::Typedef => owl::OBJECT_PROPERTY,
            Kind::Instance => owl::NAMED_INDIVIDUAL,
        };
        let name = self.name(id()?)?;
        self.declare(name, class);
        if let Some(namespace) = self.default_namespace.filter(|_| frame.word("namespace").is_none()) {
            let (property, value) = (self.tag("namespace")?, self.string(namespace));
            self.annotate(name, property, value);
        }
        Ok(name)
    }

    fn is_metadata(&self, relation: &str) -> bool {
        self.metadata.binary_search(&relation).is_ok()
    }

    fn names<const N: usize>(&mut self, clause: &Clause<'_>) -> Result<[TermId; N], OboError> {
        let mut names = [owl::THING; N];
        for (position, name) in names.iter_mut().enumerate() {
            *name = self.name(clause.word(position)?)?;
        }
        self.report_words_from(N, clause);
        Ok(names)
    }

    pub(super) fn report_words_from(&mut self, position: usize, clause: &Clause<'_>) {
        let Some(extra) = clause.parts.get(position) else { return };
        let message = format!("{} is not read from `{}` on", clause.tag, extra.text);
        if states_axiom(clause) {
            self.document.unused(clause.line, &message);
        } else {
            let fix = "put text in quotes, or a ! before a comment";
            self.dropped.add(clause.line, clause.tag, fix, format_args!("{message}"));
        }
    }

    fn clause(&mut self, kind: Kind, subject: TermId, clause: &Clause<'_>) -> Result<(), OboError> {
        let predicate = match (kind, clause.tag) {
            (Kind::Term | Kind::Instance | Kind::Typedef, "relationship") if self.is_metadata(clause.word(0)?) => {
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
            (Kind::Typedef, "intersection_of" | "union_of") => {
                let [other] = self.names(clause)?;
                let (below, above) = if clause.tag == "union_of" { (other, subject) } else { (subject, other) };
                let message = format!("{} is read as a subproperty, since OWL cannot say the converse", clause.tag);
                self.document.unused(clause.line, &message);
                self.push(below, rdfs::SUB_PROPERTY_OF, above);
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
                    None => {
                        if states_axiom(clause) {
                            let message =
                                format!("OWL has no axiom for {} here, so it is read as an annotation", clause.tag);
                            self.document.unused(clause.line, &message);
                        }
                        self.annotation(subject, clause)
                    }
                };
            }
        };
        self.names(clause).map(|[object]| self.push(subject, predicate, object))
    }

    fn class_axiom(&mut self, mut subject: TermId, predicate: TermId, clause: &Clause<'_>) -> Result<(), OboError> {
        clause.word(usize::from(clause.tag == "relationship"))?;
        let (relation, filler) = (clause.qualifier("gci_relation"), clause.qualifier("gci_filler"));
        if relation.or(filler).is_some() {
            let (relation, filler) = relation.zip(filler).ok_or(OboError::HalfGci)?;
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
    fn class(&mut self, clause: &Clause<'_>) -> Result<TermId, OboError> {
        if clause.parts.len() < 2 {
            return self.name(clause.word(0)?);
        }
        if !matches!(clause.tag, "relationship" | "intersection_of") {
            return Err(OboError::SeveralIdentifiers { tag: clause.tag.into() });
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
        if parts.is_empty() && self.class_level.binary_search(&clause.word(0)?).is_ok() {
            parts.push(self.restriction(relation, &[(owl::HAS_VALUE, filler)]));
        } else if some || parts.is_empty() {
            parts.push(self.restriction(relation, &[(owl::SOME_VALUES_FROM, filler)]));
        }
        Ok(if let [only] = parts[..] { only } else { self.combination(owl::INTERSECTION_OF, &parts) })
    }

    /// Axioms that OBO cannot say, in the functional syntax.
    fn embedded(&mut self, text: &str) -> Result<(), OboError> {
        let mut own = Graph::default();
        own.begin_source("", SourceRole::Checked);
        rdfsfa_syntax::read_functional(text, Some(self.document.base), &mut own).map_err(OboError::Functional)?;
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
