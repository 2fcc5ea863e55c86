//! The index of rules A ⊓ B ⊑ C.

use crate::Set;
use crate::edges::sorted;
use crate::rules::Table;
use rdfsfa_clauses::Concept;

/// A concept in more conjunctions than this is common.
const FEW: usize = 16;

pub(crate) struct Conjunctions {
    /// For A, each (B, C), sorted. Each rule is filed under both members.
    pairs: Table<(Concept, Concept)>,
    /// By concept, a [`bit`] for each common concept that it is paired with.
    partners: Vec<u32>,
}

fn bit(concept: Concept) -> u32 {
    1 << (concept.0 % 32)
}

impl Conjunctions {
    pub(crate) fn new(concepts: usize, rules: &[[Concept; 3]]) -> Self {
        let entries = rules.iter().flat_map(|&[a, b, c]| [(a, (b, c)), (b, (a, c))]);
        let pairs = Table::new(concepts, sorted(entries.collect()).iter().copied());
        let mut partners = vec![0; concepts];
        for common in (0..concepts as u32).map(Concept).filter(|&concept| pairs.row(concept).len() > FEW) {
            pairs.row(common).iter().for_each(|pair| partners[pair.0.index()] |= bit(common));
        }
        Self { pairs, partners }
    }

    /// Adds each C for which the label has a B, and returns the steps taken. For a common A it walks the label.
    pub(crate) fn apply(&self, concept: Concept, label: &Set<Concept>, results: &mut Vec<Concept>) -> usize {
        let pairs = self.pairs.row(concept);
        if pairs.len() <= FEW.max(label.len()) {
            results.extend(pairs.iter().filter(|pair| label.contains(&pair.0)).map(|pair| pair.1));
            return pairs.len();
        }
        for &other in label {
            if self.partners.get(other.index()).is_some_and(|partners| partners & bit(concept) != 0) {
                let row = self.pairs.row(other);
                let rest = &row[row.partition_point(|pair| pair.0 < concept)..];
                results.extend(rest.iter().take_while(|pair| pair.0 == concept).map(|pair| pair.1));
            }
        }
        label.len()
    }
}
