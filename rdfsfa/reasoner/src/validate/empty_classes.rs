//! Findings on classes that can have no members.

use super::reasons::{Item, Search};
use crate::Decided;
use crate::layer::{Context, Layer};
use foldhash::{HashMap, HashSet};
use rdfsfa_findings::{Code, Finding};
use rdfsfa_graph::TermId;
use rdfsfa_owl::{Axiom, Class};

/// What finding the reasons for one layer's empty classes may cost, in axioms put to the calculus.
const MOST_AXIOMS: usize = 300_000;

pub(super) fn find(cx: Context<'_>, layer: &Layer) -> Decided<Vec<Finding>> {
    let theory = &*layer.theory;
    if !theory.can_contradict() || theory.classes.is_empty() {
        return Ok(Vec::new());
    }
    let empty = layer.about_classes(cx, |reasoner| reasoner.unsatisfiable_classes(&theory.classes, cx.budget))?;
    if empty.is_empty() {
        return Ok(Vec::new());
    }
    let is_empty: HashSet<_> = empty.iter().copied().collect();
    // Each empty class's own axioms, and whether one of them puts it under another empty class or under nothing.
    let (mut own, mut parents) = (HashMap::<TermId, Vec<_>>::default(), HashMap::<TermId, TermId>::default());
    let mut on_purpose = HashSet::default();
    for premise in theory.premises.iter() {
        let axiom = &premise.statement(cx.input).axiom;
        if let Axiom::SubClassOf(Class::Named(class), other) | Axiom::EquivalentClasses(Class::Named(class), other) =
            axiom
            && is_empty.contains(class)
        {
            own.entry(*class).or_default().push(Item::Premise(premise));
            match other {
                Class::Nothing => _ = on_purpose.insert(*class),
                Class::Named(parent) if is_empty.contains(parent) && root(&parents, *parent) != *class => {
                    _ = parents.entry(*class).or_insert(*parent)
                }
                _ => {}
            }
        }
    }
    let mut heirs = HashMap::<TermId, usize>::default();
    parents.keys().for_each(|&class| *heirs.entry(root(&parents, class)).or_default() += 1);
    let (mut search, mut findings) = (Search { cx, axioms_left: MOST_AXIOMS }, Vec::new());
    let (mut items, needs_facts) = (search.all_items(theory), layer.facts_bear_on_classes(cx.input));
    items.retain(|item| needs_facts || matches!(item, Item::Premise(_)));
    for class in empty
        .into_iter()
        .filter(|class| !parents.contains_key(class) && (!on_purpose.contains(class) || heirs.contains_key(class)))
    {
        let reasons = search.narrow(&items, &Axiom::SubClassOf(Class::Named(class), Class::Nothing))?;
        let mut triples = search.triples(reasons.as_ref().or(own.get(&class)).map_or(&[], |items| items))?;
        triples.sort_by_key(|&triple| cx.input.graph.triple(triple).subject != class);
        let name = cx.input.graph.show(class);
        let with_heirs = heirs
            .get(&class)
            .map_or_else(String::new, |count| format!(", and neither can the {count} stated to be below it"));
        let fix = "these axioms rule out every member; remove or weaken one of them";
        findings.push(Finding::new(
            Code::UnsatisfiableClass,
            format!("the class {name} can have no members{with_heirs}"),
            fix,
            triples,
        ));
    }
    Ok(findings)
}

fn root(parents: &HashMap<TermId, TermId>, class: TermId) -> TermId {
    std::iter::successors(Some(class), |class| parents.get(class).copied()).last().unwrap_or(class)
}
