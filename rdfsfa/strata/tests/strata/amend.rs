//! Keeping strata up with one fact, against inferring them afresh.

use crate::Case;
use fastrand::Rng;
use rdfsfa_owl::{Fact, Use};
use rdfsfa_strata::Strata;

const USES: [Use; 3] = [Use::Individual, Use::Class, Use::Property];

/// The names of the fact that it alone has, each once.
fn own_names(fact: Fact, without: &Strata) -> std::collections::BTreeSet<(rdfsfa_graph::TermId, Use)> {
    fact.names().filter(|&(name, used_as)| without.layer(name, used_as).is_none()).collect()
}

#[test]
fn what_is_amended_is_what_would_be_inferred() {
    let (mut gained, mut lost, mut refused) = (0, 0, 0);
    for seed in 0..600 {
        let mut rng = Rng::with_seed(seed);
        let statement = |_| {
            let mut node = || format!("{}{}", [":x", ":x", ":x", ":x", ":C"][rng.usize(..5)], rng.u8(..5));
            let (subject, object) = (node(), node());
            match rng.bool() {
                true => format!("{subject} a :C{} .", rng.u8(..5)),
                false => format!("{subject} :p{} {object} .", rng.u8(..3)),
            }
        };
        let lines: Vec<_> = (0..6).map(statement).collect();
        // The shorter graph is the start of the longer, so their ids agree.
        let (without, with) = (Case::new(&lines[..5].join("\n")), Case::new(&lines.join("\n")));
        let fact = with.ontology.facts(&with.graph).last().unwrap();
        let layers = |strata: &Strata| {
            let names = with.ontology.facts(&with.graph).flat_map(Fact::names);
            names.map(|(name, _)| USES.map(|used_as| strata.layer(name, used_as))).collect::<Vec<_>>()
        };
        let (names, mut grown, mut shrunk) =
            (own_names(fact, &without.strata), without.strata.clone(), with.strata.clone());
        let is_independent =
            |strata: &Strata| strata.is_independent_of(&with.graph, &with.ontology, fact).then_some(());
        let gains =
            is_independent(&grown).and(names.iter().try_for_each(|&(name, used_as)| grown.add_name(name, used_as)));
        let loses = is_independent(&shrunk)
            .and(names.iter().try_for_each(|&(name, used_as)| shrunk.remove_name(name, used_as)));
        // Where strata clash already, the layers are a guess.
        if gains.is_some() && without.clashes().is_empty() {
            assert!(with.clashes().is_empty(), "seed {seed}: {lines:#?}");
            assert_eq!(layers(&grown), layers(&with.strata), "seed {seed}: {lines:#?}");
            gained += 1;
        }
        if loses.is_some() {
            assert_eq!(with.clashes().is_empty(), without.clashes().is_empty(), "seed {seed}: {lines:#?}");
            assert!(
                !with.clashes().is_empty() || layers(&shrunk) == layers(&without.strata),
                "seed {seed}: {lines:#?}"
            );
            lost += 1;
        }
        refused += usize::from(gains.is_none());
    }
    assert!(gained > 50 && lost > 50 && refused > 50, "{gained} gained, {lost} lost, {refused} refused");
}
