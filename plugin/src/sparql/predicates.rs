//! The `dl:` predicates: triple patterns that list the answers to a question of DL entailment.

use super::scope::Scope;
use crate::{QueryError, Undecided};
use foldhash::HashSet;
use rdfsfa_graph::vocab::{DL_NAMESPACE, owl, rdf, rdfs};
use rdfsfa_graph::{TermId, Triple};
use rdfsfa_owl::{Axiom, Class, Individual, Use};
use rdfsfa_reasoner::{Dl, Kin};

/// Other reasoners have the three direct predicates under these.
const OTHER_NAMESPACES: [&str; 2] = ["http://www.openrdf.org/schema/sesame#", "http://pellet.owldl.com/ns/sdle#"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Predicate {
    InstanceOf,
    DirectType,
    /// The subject stands so to the object.
    Classes(Kin),
    Properties(Kin),
}

impl Predicate {
    pub(super) fn named(iri: &str) -> Option<Self> {
        let own = iri.strip_prefix(DL_NAMESPACE);
        Some(match own.or_else(|| OTHER_NAMESPACES.into_iter().find_map(|namespace| iri.strip_prefix(namespace)))? {
            "directType" => Self::DirectType,
            "directSubClassOf" => Self::Classes(Kin::DirectlyBelow),
            "directSubPropertyOf" => Self::Properties(Kin::DirectlyBelow),
            _ if own.is_none() => return None,
            "instanceOf" => Self::InstanceOf,
            "subClassOf" => Self::Classes(Kin::Below),
            "superClassOf" => Self::Classes(Kin::Above),
            "equivalentClass" => Self::Classes(Kin::Equivalent),
            _ => return None,
        })
    }

    /// The triple of RDFS or OWL that holds where this does.
    pub(super) fn implied(self, subject: TermId, object: TermId) -> Triple {
        match self {
            Self::InstanceOf | Self::DirectType => Triple::new(subject, rdf::TYPE, object),
            Self::Classes(Kin::Above) => Triple::new(object, rdfs::SUB_CLASS_OF, subject),
            Self::Classes(Kin::Equivalent) => Triple::new(subject, owl::EQUIVALENT_CLASS, object),
            Self::Classes(_) => Triple::new(subject, rdfs::SUB_CLASS_OF, object),
            Self::Properties(_) => Triple::new(subject, rdfs::SUB_PROPERTY_OF, object),
        }
    }
}

type Pairs = Vec<(TermId, TermId)>;

impl Scope {
    /// An end that is open ranges over names.
    pub(super) fn pairs(
        &self,
        predicate: Predicate,
        subject: Option<TermId>,
        object: Option<TermId>,
    ) -> Result<Pairs, QueryError> {
        let dl = self.dl()?;
        Ok(match (subject, object) {
            (Some(subject), Some(object)) => {
                Vec::from_iter(self.holds(dl, predicate, subject, object)?.then_some((subject, object)))
            }
            (Some(subject), None) => {
                self.objects(dl, predicate, subject)?.into_iter().map(|object| (subject, object)).collect()
            }
            (None, Some(object)) => {
                self.subjects(dl, predicate, object)?.into_iter().map(|subject| (subject, object)).collect()
            }
            (None, None) => {
                let strata = self.knowledge().strata();
                let subjects: Vec<_> = match predicate {
                    Predicate::InstanceOf | Predicate::DirectType => dl.individuals().collect(),
                    Predicate::Classes(_) => strata.names(Use::Class).chain([owl::THING, owl::NOTHING]).collect(),
                    Predicate::Properties(_) => strata.names(Use::Property).collect(),
                };
                let mut pairs = Vec::new();
                for subject in subjects {
                    self.reasoner.budget.check()?;
                    pairs.extend(self.pairs(predicate, Some(subject), None)?);
                }
                pairs
            }
        })
    }

    fn objects(&self, dl: Dl<'_>, predicate: Predicate, subject: TermId) -> Result<Vec<TermId>, QueryError> {
        Ok(match predicate {
            Predicate::InstanceOf | Predicate::DirectType if !dl.is_individual(subject) => Vec::new(),
            Predicate::InstanceOf => dl.types(subject)?,
            Predicate::DirectType => dl.direct_types(subject)?,
            Predicate::Classes(kin) => self.subjects(dl, Predicate::Classes(kin.reversed()), subject)?,
            Predicate::Properties(kin) => dl.related_properties(subject, kin.reversed())?,
        })
    }

    fn subjects(&self, dl: Dl<'_>, predicate: Predicate, object: TermId) -> Result<Vec<TermId>, QueryError> {
        if let Predicate::Properties(kin) = predicate {
            return Ok(dl.related_properties(object, kin)?);
        }
        let Some(class) = self.class(object)? else { return Ok(Vec::new()) };
        if let Predicate::Classes(kin) = predicate {
            return Ok(dl.related_classes(&class, kin)?);
        }
        let mut instances = dl.instances(&class)?;
        if predicate == Predicate::DirectType {
            let mut lower = HashSet::default();
            for below in dl.related_classes(&class, Kin::DirectlyBelow)? {
                lower.extend(dl.instances(&Class::of(below))?);
            }
            instances.retain(|instance| !lower.contains(instance));
        }
        Ok(instances)
    }

    fn holds(&self, dl: Dl<'_>, predicate: Predicate, subject: TermId, object: TermId) -> Result<bool, QueryError> {
        if let Predicate::Properties(_) = predicate {
            return Ok(self.objects(dl, predicate, subject)?.contains(&object));
        }
        let Some(right) = self.class(object)? else { return Ok(false) };
        let Predicate::Classes(kin) = predicate else {
            let individual = Individual::of(&self.terms(), subject);
            let is_in = |class| dl.entails(&Axiom::ClassAssertion(class, individual));
            if !dl.is_individual(subject) || !is_in(right.clone())? {
                return Ok(false);
            }
            let lower = if predicate == Predicate::DirectType {
                dl.related_classes(&right, Kin::DirectlyBelow)?
            } else {
                Vec::new()
            };
            return Ok(!lower
                .into_iter()
                .try_fold(false, |found, below| Ok::<_, Undecided>(found || is_in(Class::of(below))?))?);
        };
        let Some(left) = self.class(subject)? else { return Ok(false) };
        let (sub, sup) = if matches!(kin, Kin::Above | Kin::DirectlyAbove) { (right, left) } else { (left, right) };
        Ok(match (kin, sub.name(), sup.name()) {
            (Kin::Below | Kin::Above, ..) => dl.entails(&Axiom::SubClassOf(sub, sup))?,
            (Kin::Equivalent, ..) => dl.entails(&Axiom::EquivalentClasses(sub, sup))?,
            (_, Some(name), None) => dl.related_classes(&sup, Kin::DirectlyBelow)?.contains(&name),
            _ => {
                let names = dl.related_classes(&sup, Kin::Equivalent)?;
                dl.related_classes(&sub, Kin::DirectlyAbove)?.iter().any(|parent| names.contains(parent))
            }
        })
    }
}
