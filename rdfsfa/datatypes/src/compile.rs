//! From a data range as it is written to a [`ValueSet`].

use crate::predicates::{Supported, Test, owlx, without_negation};
use crate::value_set::Node;
use crate::vocabulary::{BOTTOM, RDFS_LITERAL, XSD};
use crate::{Arity, DataRange, Datatypes, Facet, RangeError, Value, ValueSet};
use std::sync::Arc;

const MAX_DEPTH: usize = 256;
/// Definitions may share parts, so a small input can unfold into a vast range.
const MAX_PARTS: usize = 1_000_000;

impl Datatypes {
    /// Checks a range and prepares it for questions. Keep the result: it remembers the work done on it.
    pub fn compile(&self, range: &DataRange) -> Result<ValueSet, RangeError> {
        Compiler::new(self).set(range, 0)
    }
}

pub(crate) struct Compiler<'a> {
    pub(crate) datatypes: &'a Datatypes,
    parts: usize,
    landmarks: Vec<Arc<str>>,
}

impl<'a> Compiler<'a> {
    pub(crate) fn new(datatypes: &'a Datatypes) -> Self {
        Self { datatypes, parts: 0, landmarks: Vec::new() }
    }

    pub(crate) fn set(&mut self, range: &DataRange, depth: usize) -> Result<ValueSet, RangeError> {
        Ok(ValueSet::new(self.node(range, depth)?, std::mem::take(&mut self.landmarks)))
    }

    /// Counts one more part of an expression against the limits.
    pub(crate) fn enter(&mut self, depth: usize) -> Result<(), RangeError> {
        if depth > MAX_DEPTH {
            return Err(RangeError::Limit(format!("the data range is nested more than {MAX_DEPTH} deep")));
        }
        self.spend(1)
    }

    fn predicate(&mut self, predicate: Supported, depth: usize) -> Result<Node, RangeError> {
        let Supported { name, arity, domain, test, truth } = predicate;
        arity.check(1, || name)?;
        if let Test::Bound(_, Value::String(text)) = &test {
            self.landmarks.push(text.clone());
        }
        let passing = match test.as_range(&domain[0])? {
            Some(range) => self.node(&range, depth + 1)?,
            None => Node::Tested(self.node(&domain[0], depth + 1)?.into(), test.into()),
        };
        let wanted = if truth { passing } else { Node::Not(passing.into()) };
        Ok(Node::And(vec![self.node(&domain[0], depth + 1)?, wanted]))
    }

    fn node(&mut self, range: &DataRange, depth: usize) -> Result<Node, RangeError> {
        self.enter(depth)?;
        if let Some(predicate) = self.datatypes.predicate(range, 1)? {
            return self.predicate(predicate, depth);
        }
        Ok(match range {
            DataRange::Any => Node::And(Vec::new()),
            DataRange::Datatype(iri) => match self.datatypes.space(iri) {
                Some(space) => Node::Known(space.datatype(iri), Some(iri.clone())),
                None if &**iri == RDFS_LITERAL => Node::And(Vec::new()),
                None if &**iri == BOTTOM => Node::Or(Vec::new()),
                None => Node::Unknown(range.clone()),
            },
            DataRange::Restriction(base, facets) => {
                self.spend(facets.len())?;
                let mut parts = vec![self.node(base, depth + 1)?];
                for facet in facets.iter() {
                    parts.push(self.facet(restricted_datatype(base)?, facet)?);
                }
                Node::And(parts)
            }
            DataRange::OneOf(values) => {
                self.spend(values.len())?;
                Node::one_of(values.iter().cloned())
            }
            DataRange::IntersectionOf(ranges) => Node::And(each(ranges, |range| self.node(range, depth + 1))?),
            DataRange::UnionOf(ranges) => Node::Or(each(ranges, |range| self.node(range, depth + 1))?),
            DataRange::ComplementOf(inner) => Node::Not(Box::new(self.node(inner, depth + 1)?)),
            DataRange::NegationOf(_) | DataRange::Linear(_) => self.node(&without_negation(range)?, depth + 1)?,
            DataRange::Domain(ranges) => {
                Arity::Exactly(ranges.len()).check(1, || "this owlx:domain".into())?;
                self.node(&ranges[0], depth + 1)?
            }
            DataRange::Defined(_, definition) => self.node(definition, depth + 1)?,
        })
    }

    fn facet(&self, datatype: &Arc<str>, facet: &Facet) -> Result<Node, RangeError> {
        let Some(space) = self.datatypes.space(datatype) else {
            if let Some(kind) = owlx::kind(datatype) {
                return self.facet(&format!("{XSD}{kind}").into(), facet);
            }
            if self.datatypes.knows(datatype) {
                return Err(RangeError::NotRestrictable);
            }
            let base = Arc::new(DataRange::Datatype(datatype.clone()));
            return Ok(Node::Unknown(DataRange::Restriction(base, Arc::new([facet.clone()]))));
        };
        if facet.value.is_oversized() {
            return Err(RangeError::Limit("the value of a facet is past the limit of size for literals".into()));
        }
        Ok(Node::Known(space.facet(datatype, facet)?, None))
    }

    fn spend(&mut self, parts: usize) -> Result<(), RangeError> {
        self.parts += parts;
        if self.parts > MAX_PARTS {
            return Err(RangeError::Limit(format!("the data range unfolds into more than {MAX_PARTS} parts")));
        }
        Ok(())
    }
}

/// Compiles each part. Collecting an iterator would add a dozen frames to every level of nesting in a debug build.
pub(crate) fn each<T>(
    ranges: &[DataRange],
    mut compile: impl FnMut(&DataRange) -> Result<T, RangeError>,
) -> Result<Vec<T>, RangeError> {
    let mut parts = Vec::with_capacity(ranges.len());
    for range in ranges {
        parts.push(compile(range)?);
    }
    Ok(parts)
}

/// The datatype that gives meaning to facets on `range`.
fn restricted_datatype(mut range: &DataRange) -> Result<&Arc<str>, RangeError> {
    loop {
        match range {
            DataRange::Datatype(iri) if &**iri != RDFS_LITERAL => return Ok(iri),
            DataRange::Restriction(inner, _) | DataRange::Defined(_, inner) => range = inner,
            _ => return Err(RangeError::NotRestrictable),
        }
    }
}
