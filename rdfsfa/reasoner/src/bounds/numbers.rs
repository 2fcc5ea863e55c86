//! Numbers for the predicates and ids that rules make up. A clause that outlives an edit gets its numbers again, so its
//! rules, and what they derived, stay as they are.

use foldhash::HashMap;
use rdfsfa_clauses::Clause;
use rdfsfa_graph::TermId;

/// Ids from here on are no terms.
const FIRST_OWN_ID: u32 = 1 << 31;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Sort {
    Unary,
    Binary,
    Id,
}

/// What a number is for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Owner {
    /// By its position, if there is one.
    Clause(Option<usize>),
    Property(TermId),
    CanonicalForm,
}

#[derive(Clone)]
pub(super) struct Numbers {
    /// By sort. Predicates go in steps of two.
    next: [u32; 3],
    taken: Vec<(Owner, Sort, u32)>,
    /// The next to be taken is last.
    reserved: HashMap<(Owner, Sort), Vec<u32>>,
}

impl Default for Numbers {
    fn default() -> Self {
        Self { next: [3, 0, FIRST_OWN_ID], taken: Vec::new(), reserved: HashMap::default() }
    }
}

impl Numbers {
    pub(super) fn take(&mut self, owner: Owner, sort: Sort) -> u32 {
        let number = self.reserved.get_mut(&(owner, sort)).and_then(Vec::pop).unwrap_or_else(|| {
            let next = &mut self.next[sort as usize];
            std::mem::replace(next, *next + if sort == Sort::Id { 1 } else { 2 })
        });
        self.taken.push((owner, sort, number));
        number
    }

    /// For further rules, whose relations are the odd ones. These numbers never take those.
    pub(super) fn to_strengthen(&self) -> Self {
        let [unary, _, id] = self.next;
        Self { next: [unary, 1, id], ..Self::default() }
    }

    /// For the `new` clauses, where these are for the `old` ones.
    pub(super) fn successor(&self, old: &[Clause], new: &[Clause]) -> Self {
        let positions: HashMap<_, _> = new.iter().zip(0..).collect();
        let mut next = Self { next: self.next, ..Self::default() };
        for &(owner, sort, number) in self.taken.iter().rev() {
            let heir = match owner {
                Owner::Clause(position) => {
                    position.and_then(|at| positions.get(&old[at])).map(|&at| Owner::Clause(Some(at)))
                }
                Owner::Property(_) | Owner::CanonicalForm => Some(owner),
            };
            heir.into_iter().for_each(|heir| next.reserved.entry((heir, sort)).or_default().push(number));
        }
        next
    }
}
