//! From a data range as it is written to a [`ValueSet`].

use crate::value_set::Node;
use crate::vocabulary::RDFS_LITERAL;
use crate::{DataRange, Datatypes, Facet, RangeError, ValueSet};
use std::sync::Arc;

const MAX_DEPTH: usize = 256;
/// Definitions may share parts, so a small input can unfold into a vast range.
const MAX_PARTS: usize = 1_000_000;

impl Datatypes {
    /// Checks a range and prepares it for questions. Keep the result: it remembers the work done on it.
    pub fn compile(&self, range: &DataRange) -> Result<ValueSet, RangeError> {
        Compiler { datatypes: self, parts: 0 }.node(range, 0).map(ValueSet::new)
    }
}

struct Compiler<'a> {
    datatypes: &'a Datatypes,
    parts: usize,
}

impl Compiler<'_> {
    fn node(&mut self, range: &DataRange, depth: usize) -> Result<Node, RangeError> {
        if depth > MAX_DEPTH {
            return Err(RangeError::Limit(format!("the data range is nested more than {MAX_DEPTH} deep")));
        }
        self.spend(1)?;
        Ok(match range {
            DataRange::Any => Node::And(Vec::new()),
            DataRange::Datatype(iri) => match self.datatypes.space(iri) {
                Some(space) => Node::Known(space.datatype(iri), Some(iri.clone())),
                None if &**iri == RDFS_LITERAL => Node::And(Vec::new()),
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
                let (opaque, known): (Vec<_>, Vec<_>) = values.iter().cloned().partition(|value| value.is_opaque());
                Node::OneOf { known: Arc::new(known.into_iter().collect()), opaque }
            }
            DataRange::IntersectionOf(ranges) => Node::And(self.nodes(ranges, depth + 1)?),
            DataRange::UnionOf(ranges) => Node::Or(self.nodes(ranges, depth + 1)?),
            DataRange::ComplementOf(inner) => Node::Not(Box::new(self.node(inner, depth + 1)?)),
            DataRange::Defined(_, definition) => self.node(definition, depth + 1)?,
        })
    }

    fn nodes(&mut self, ranges: &[DataRange], depth: usize) -> Result<Vec<Node>, RangeError> {
        ranges.iter().map(|range| self.node(range, depth)).collect()
    }

    fn facet(&self, datatype: &Arc<str>, facet: &Facet) -> Result<Node, RangeError> {
        let Some(space) = self.datatypes.space(datatype) else {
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
