//! The paths and datatype expressions of OWL-E.

use super::arguments::{Arguments, Sort};
use super::{Item, Kind, Mapper};
use crate::construct::{ClassExpression, DataRange};
use crate::error::Parsed;
use rdfsfa_graph::TermId;
use rdfsfa_graph::vocab::OWLX_NAMESPACE;

#[derive(Clone, Copy)]
pub(crate) enum Constructor {
    /// Of one expression.
    Not,
    /// Of a range for each position.
    Domain,
    /// Of strings: the names of the arguments, and then the comparison.
    Linear,
}

impl Mapper<'_> {
    fn owlx_node(&mut self, pairs: &[(&str, TermId)]) -> TermId {
        let node = self.graph.terms.fresh_blank();
        for &(name, object) in pairs {
            let predicate = self.graph.terms.intern_iri(&[OWLX_NAMESPACE, name].concat());
            self.emit(node, predicate, object);
        }
        node
    }

    /// There is at least one step.
    pub(crate) fn path(&mut self, steps: &[Item]) -> Parsed<Item> {
        let at = steps[0].at;
        let arguments = &mut Arguments { construct: ClassExpression::DataSomeValuesFrom.into(), rest: steps, at };
        let list = self.list(arguments, None, |mapper, arguments| {
            mapper.take(arguments, if arguments.rest.len() > 1 { Sort::ObjectProperty } else { Sort::DATA_PROPERTY })
        })?;
        Ok(Item::new(Kind::Path, self.owlx_node(&[("path", list)]), at))
    }

    /// There is at least one operand.
    pub(crate) fn owlx_expression(&mut self, constructor: Constructor, operands: &[Item], at: usize) -> Parsed<Item> {
        let arguments = &mut Arguments { construct: DataRange::DataIntersectionOf.into(), rest: operands, at };
        let pairs = match constructor {
            Constructor::Not => vec![("not", self.take(arguments, Sort::DataRange)?)],
            Constructor::Domain => vec![("domain", self.take_list(arguments, Sort::DataRange)?)],
            Constructor::Linear => {
                let names = self.take_any(&mut arguments.split_off(operands.len() - 1), Sort::LITERAL)?;
                vec![("arguments", names), ("linear", self.take(arguments, Sort::LITERAL)?)]
            }
        };
        let depth = 1 + operands.iter().map(|operand| operand.depth).max().unwrap_or(0);
        Ok(Item { kind: Kind::DataRange, node: self.owlx_node(&pairs), depth, at })
    }
}
