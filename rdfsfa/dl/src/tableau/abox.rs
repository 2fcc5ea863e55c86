//! Putting the assertions of the input, and the assumptions of a question, into the graph.

use super::assumption::{Assumption, Subject};
use super::extension::ExtensionManager;
use super::ids::{FactId, NodeId};
use super::interrupt::{Interrupt, Step};
use super::node::Kind;
use super::{merging, reuse};
use crate::rules::{GroundId, GroundTerm};

pub(super) fn load(extension: &mut ExtensionManager) -> Step {
    let given = [FactId::GIVEN; 2];
    let assertions = std::mem::take(&mut extension.rules.assertions);

    // No model is empty.
    if !extension.rules.terms.iter().any(|ground| matches!(ground, GroundTerm::Individual(_))) {
        extension.graph.create(Kind::Root, None, FactId::GIVEN);
    }
    for term in 0..extension.rules.terms.len() as u32 {
        extension.tick()?;
        extension.locate(GroundId(term))?;
    }
    for (from, role, to) in assertions.links {
        extension.tick()?;
        let (from, to) = (extension.locate(from)?.0, extension.locate(to)?.0);
        extension.graph.link_new(from, role, to, given);
    }
    for (term, concept) in assertions.members {
        extension.tick()?;
        let node = extension.locate(term)?.0;
        extension.graph.add(node, concept, given)?;
    }
    for terms in assertions.different {
        let nodes = terms.into_iter().filter_map(|term| extension.graph.find(term)).collect();
        extension.graph.separate(nodes, FactId::GIVEN)?;
    }
    assertions.same.into_iter().try_for_each(|(first, second)| {
        extension.tick()?;
        assume(extension, Assumption::Same(Subject::Known(first), Subject::Known(second)))
    })
}

pub(super) fn assume(extension: &mut ExtensionManager, assumption: Assumption) -> Step {
    match assumption {
        Assumption::Has(subject, concept) => {
            let (node, reason) = locate_subject(extension, subject)?;
            extension.graph.add(node, concept, [reason, FactId::GIVEN])
        }
        Assumption::Lacks(subject, concept) => {
            let (node, reason) = locate_subject(extension, subject)?;
            extension.graph.deny(node, concept, [reason, FactId::GIVEN])
        }
        Assumption::Link(first, _, second) | Assumption::Same(first, second) | Assumption::Different(first, second) => {
            let ((first, one), (second, other)) =
                (locate_subject(extension, first)?, locate_subject(extension, second)?);
            let reason = extension.graph.facts.both(one, other);
            match assumption {
                Assumption::Link(_, role, _) => {
                    reuse::check_link(extension, first, role, second, reason)?;
                    extension.graph.link(first, role, second, [reason, FactId::GIVEN])
                }
                Assumption::Same(..) => merging::merge(extension, first, second, reason)?,
                _ => extension.graph.separate(vec![first, second], reason)?,
            }
            Ok(())
        }
    }
}

fn locate_subject(extension: &mut ExtensionManager, subject: Subject) -> Result<(NodeId, FactId), Interrupt> {
    let kind = match subject {
        Subject::Known(term) => return extension.locate(term),
        Subject::Element(_) => Kind::Root,
        Subject::Value(_) => Kind::Variable,
    };
    let node = extension.graph.first_node(subject).unwrap_or_else(|| {
        let node = extension.graph.create(kind, None, FactId::GIVEN);
        extension.graph.subjects.push((subject, node));
        node
    });
    Ok(extension.graph.resolve(node))
}
