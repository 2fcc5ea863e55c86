//! Finds a derivation of a fact again: a match of a rule whose premises are all from earlier rounds.

use crate::join::{Bindings, Join};
use crate::program::Predicate;
use crate::{Contradiction, Database, Fact, Head, Id, Program, RuleId, Tests};
use foldhash::{HashMap, HashSet};
use std::collections::{BTreeSet, VecDeque};
use std::ops::ControlFlow;

/// The input facts and the rules that one derivation uses.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Proof {
    pub inputs: BTreeSet<Fact>,
    pub rules: BTreeSet<RuleId>,
}

pub struct Prover<'a> {
    database: &'a Database,
    program: &'a Program,
    tests: &'a dyn Tests,
    /// The rules by the predicate of their head; those that equate are under `None`.
    writers: HashMap<Option<Predicate>, Vec<RuleId>>,
    rounds: Rounds,
    /// For each id, the merges that it is in, by position.
    merges: HashMap<Id, Vec<usize>>,
}

/// The round of each fact, indexed for a predicate when first asked.
#[derive(Default)]
struct Rounds(HashMap<Predicate, HashMap<(Id, Id), u32>>);

impl Rounds {
    fn of(&mut self, database: &Database, fact: Fact) -> Option<u32> {
        let (predicate, ids) = match fact {
            Fact::Unary(predicate, id) => (Predicate::Unary(predicate), (id, id)),
            Fact::Binary(predicate, a, b) => (Predicate::Binary(predicate), (a, b)),
            Fact::Equal(..) => return None,
        };
        let index = self.0.entry(predicate).or_insert_with(|| match predicate {
            Predicate::Unary(predicate) => {
                let history = database.unary(predicate).into_iter().flat_map(|members| &members.history);
                history.flat_map(|(round, new)| new.iter().map(|id| ((id, id), *round))).collect()
            }
            Predicate::Binary(predicate) => {
                let history = database.binary(predicate).into_iter().flat_map(|pairs| &pairs.history);
                history
                    .flat_map(|(round, new)| new.pairs.iter().map(|pair| ((pair.first(), pair.second()), *round)))
                    .collect()
            }
        });
        index.get(&ids).copied()
    }
}

impl<'a> Prover<'a> {
    pub fn new(database: &'a Database, program: &'a Program, tests: &'a dyn Tests) -> Self {
        let mut writers = HashMap::<_, Vec<_>>::default();
        for (id, rule) in program.rules() {
            let predicate = match rule.head {
                Head::Unary(predicate, _) => Some(Predicate::Unary(predicate)),
                Head::Binary(predicate, ..) => Some(Predicate::Binary(predicate)),
                Head::Equal(..) => None,
                Head::Contradiction => continue,
            };
            writers.entry(predicate).or_default().push(id);
        }
        let mut merges = HashMap::<_, Vec<_>>::default();
        for (position, merge) in database.equality.merges.iter().enumerate() {
            [merge.ids.0, merge.ids.1].into_iter().for_each(|id| merges.entry(id).or_default().push(position));
        }
        Self { database, program, tests, writers, rounds: Rounds::default(), merges }
    }

    pub fn contradiction(&mut self, contradiction: &Contradiction) -> Proof {
        let bindings = Bindings(contradiction.ids.iter().copied().collect());
        let mut proof =
            self.facts(self.program.rule(contradiction.rule).body.iter().filter_map(|&atom| bindings.fact(atom)));
        proof.rules.insert(contradiction.rule);
        proof
    }

    /// A derivation of facts that the database contains.
    pub fn facts(&mut self, facts: impl IntoIterator<Item = Fact>) -> Proof {
        let (mut proof, mut seen, mut seen_merges) = (Proof::default(), HashSet::default(), HashSet::default());
        let mut pending: Vec<_> = facts.into_iter().collect();
        while let Some(fact) = pending.pop() {
            if !seen.insert(fact) {
                continue;
            }
            if let Fact::Equal(a, b) = fact {
                for position in self.merges_between(a, b).into_iter().filter(|&position| seen_merges.insert(position)) {
                    let merge = self.database.equality.merges[position];
                    self.step(Fact::Equal(merge.ids.0, merge.ids.1), merge.round, &mut proof, &mut pending);
                }
                continue;
            }
            match (self.database.copies.get(&fact), self.rounds.of(self.database, fact)) {
                (Some(&original), _) => pending.extend(by_equality(original, fact)),
                (None, Some(round)) => self.step(fact, round, &mut proof, &mut pending),
                (None, None) => pending.extend(by_equality(self.database.represented(fact), fact)),
            }
        }
        proof
    }

    /// Records why a fact was added in its round, and leaves the premises pending.
    fn step(&mut self, fact: Fact, round: u32, proof: &mut Proof, pending: &mut Vec<Fact>) {
        if self.database.input_rounds.binary_search(&round).is_ok() {
            proof.inputs.insert(fact);
            return;
        }
        let (predicate, a, b) = match fact {
            Fact::Unary(predicate, id) => (Some(Predicate::Unary(predicate)), id, id),
            Fact::Binary(predicate, a, b) => (Some(Predicate::Binary(predicate)), a, b),
            Fact::Equal(a, b) => (None, a, b),
        };
        for &id in self.writers.get(&predicate).into_iter().flatten() {
            let rule = self.program.rule(id);
            let mut bindings = Bindings::new(rule);
            let fits = match rule.head {
                Head::Unary(_, x) => bindings.unify(x, a),
                Head::Binary(_, x, y) | Head::Equal(x, y) => bindings.unify(x, a) && bindings.unify(y, b),
                Head::Contradiction => false,
            };
            let mut join = Join {
                database: self.database,
                tests: self.tests,
                admits: |premise| self.rounds.of(self.database, premise).is_some_and(|earlier| earlier < round),
                found: |bindings: &Bindings| {
                    pending.extend(rule.body.iter().filter_map(|&atom| bindings.fact(atom)));
                    ControlFlow::Break(())
                },
            };
            if fits && join.run(&mut rule.body.clone(), &mut bindings).is_break() {
                proof.rules.insert(id);
                return;
            }
        }
    }

    /// The merges on the one path between two equal ids.
    fn merges_between(&self, from: Id, to: Id) -> Vec<usize> {
        let other_end = |position: usize, id| match self.database.equality.merges[position].ids {
            (a, b) if a == id => b,
            (a, _) => a,
        };
        let (mut reached_by, mut queue) = (HashMap::default(), VecDeque::from([from]));
        while let Some(id) = queue.pop_front().filter(|&id| id != to) {
            for &position in self.merges.get(&id).into_iter().flatten() {
                let next = other_end(position, id);
                if next != from && !reached_by.contains_key(&next) {
                    reached_by.insert(next, position);
                    queue.push_back(next);
                }
            }
        }
        let (mut path, mut at) = (Vec::new(), to);
        while let Some(&position) = reached_by.get(&at) {
            path.push(position);
            at = other_end(position, at);
        }
        path
    }
}

/// The premises from which `copy` follows by putting equal ids into `original`.
fn by_equality(original: Fact, copy: Fact) -> Vec<Fact> {
    match (original, copy) {
        (Fact::Unary(_, a), Fact::Unary(_, b)) => vec![original, Fact::Equal(a, b)],
        (Fact::Binary(_, a, b), Fact::Binary(_, c, d)) => vec![original, Fact::Equal(a, c), Fact::Equal(b, d)],
        _ => Vec::new(),
    }
}
