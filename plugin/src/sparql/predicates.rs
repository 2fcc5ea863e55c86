//! The `dl:` predicates: triple patterns that list the answers to a question of DL entailment.

use super::session::Session;
use crate::QueryError;
use rdfsfa_graph::TermId;
use rdfsfa_graph::vocab::{DL_NAMESPACE, owl};
use rdfsfa_owl::{Axiom, Class, Individual, Use};
use rdfsfa_reasoner::Kin;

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
}

impl Session {
    /// An end that is open ranges over names.
    pub(super) fn pairs(
        &self,
        predicate: Predicate,
        subject: Option<TermId>,
        object: Option<TermId>,
    ) -> Result<Vec<(TermId, TermId)>, QueryError> {
        let dl = self.dl()?;
        let with_object =
            |subjects: Vec<TermId>, object| subjects.into_iter().map(move |subject| (subject, object)).collect();
        let class = |end: Option<TermId>| end.map(|term| self.class(term)).transpose().map(Option::flatten);
        let strata = self.knowledge().strata();
        let Some(subject) = subject else {
            match (predicate, object) {
                (Predicate::InstanceOf, Some(term)) => {
                    return Ok(with_object(class(object)?.map_or(Ok(Vec::new()), |class| dl.instances(&class))?, term));
                }
                (Predicate::Classes(kin), Some(term)) => {
                    return Ok(with_object(
                        class(object)?.map_or(Ok(Vec::new()), |class| dl.related_classes(&class, kin))?,
                        term,
                    ));
                }
                (Predicate::Properties(kin), Some(term)) => {
                    return Ok(with_object(dl.related_properties(term, kin)?, term));
                }
                _ => {}
            }
            let subjects: Vec<_> = match (predicate, class(object)?) {
                (Predicate::DirectType, Some(class)) => dl.instances(&class)?,
                (Predicate::InstanceOf | Predicate::DirectType, _) => dl.individuals().collect(),
                (Predicate::Classes(_), _) => strata.names(Use::Class).chain([owl::THING, owl::NOTHING]).collect(),
                (Predicate::Properties(_), _) => strata.names(Use::Property).collect(),
            };
            let mut pairs = Vec::new();
            for subject in subjects {
                self.reasoner.budget.check()?;
                pairs.extend(self.pairs(predicate, Some(subject), object)?);
            }
            return Ok(pairs);
        };
        let decided = |axiom: Axiom| Ok(dl.entails(&axiom)?.then_some(subject).zip(object).into_iter().collect());
        let own_class = || if matches!(predicate, Predicate::Classes(_)) { self.class(subject) } else { Ok(None) };
        let objects = match (
            predicate,
            own_class()?,
            class(object.filter(|_| !matches!(predicate, Predicate::Properties(_))))?,
        ) {
            (Predicate::InstanceOf | Predicate::DirectType, ..) if !dl.is_individual(subject) => Vec::new(),
            (Predicate::InstanceOf, _, Some(class)) => {
                let individual = Individual::of(&self.terms(), subject);
                return decided(Axiom::ClassAssertion(class, individual));
            }
            (Predicate::InstanceOf, ..) => dl.types(subject)?,
            (Predicate::DirectType, ..) => dl.direct_types(subject)?,
            (Predicate::Classes(Kin::Below), Some(sub), Some(sup))
            | (Predicate::Classes(Kin::Above), Some(sup), Some(sub)) => {
                return decided(Axiom::SubClassOf(sub, sup));
            }
            (Predicate::Classes(Kin::Equivalent), Some(first), Some(second)) => {
                return decided(Axiom::EquivalentClasses(first, second));
            }
            (Predicate::Classes(kin), Some(Class::Named(name)), Some(expression)) if expression.name().is_none() => {
                return Ok(dl
                    .related_classes(&expression, kin)?
                    .contains(&name)
                    .then_some(subject)
                    .zip(object)
                    .into_iter()
                    .collect());
            }
            (Predicate::Classes(kin), Some(class), _) => dl.related_classes(&class, kin.reversed())?,
            (Predicate::Classes(_), None, _) => Vec::new(),
            (Predicate::Properties(kin), ..) => dl.related_properties(subject, kin.reversed())?,
        };
        let Some(object) = object else { return Ok(objects.into_iter().map(|object| (subject, object)).collect()) };
        let names = match (predicate, class(Some(object).filter(|_| !matches!(predicate, Predicate::Properties(_))))?) {
            (_, Some(class)) => {
                class.name().map_or_else(|| dl.related_classes(&class, Kin::Equivalent), |name| Ok(vec![name]))?
            }
            _ => vec![object],
        };
        Ok(Vec::from_iter(names.iter().any(|name| objects.contains(name)).then_some((subject, object))))
    }
}
