//! A plain search for a finite model, with explicit elements and edges. It shares nothing with the saturation.

use crate::generate::value;
use rdfsfa_clauses::{Clause, Concept};
use rdfsfa_datatypes::DataRange;
use rdfsfa_graph::TermId;
use rdfsfa_graph::vocab::owl;
use rdfsfa_owl::{Individual, Role};
use std::collections::BTreeMap;

const MAX_ELEMENTS: usize = 14;
const MAX_BRANCHES: usize = 150;
/// Values 0 to 2 can be written. The others stand for all the rest.
const VALUES: u32 = 7;

/// A set of elements or of values.
type Bits = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Model,
    NoModel,
    Unknown,
}

/// Whether the clauses have a model with a member of `inside` that is not in `outside`.
pub(crate) fn search(clauses: &[Clause], inside: Concept, outside: Concept) -> Verdict {
    let mut world = World::default();
    let root = world.spawn();
    world.add(inside, root);
    for number in 0..3 {
        let element = world.spawn();
        world.individuals.insert(Individual::Named(TermId(1200 + number)), element);
    }
    let (mut stack, mut verdict) = (vec![world], Verdict::NoModel);
    for _ in 0..MAX_BRANCHES {
        let Some(mut world) = stack.pop() else { return verdict };
        loop {
            world.close(clauses);
            if world.is_clashed || world.members(Concept::NOTHING) != 0 || world.members(outside) & 1 != 0 {
                break;
            }
            if let Some(branches) = clauses.iter().find_map(|clause| world.branches(clause)) {
                stack.extend(branches);
                break;
            }
            match world.grow(clauses) {
                Some(Verdict::Model) => return Verdict::Model,
                Some(_) => {
                    verdict = Verdict::Unknown;
                    break;
                }
                None => {}
            }
        }
    }
    Verdict::Unknown
}

#[derive(Clone, Default, PartialEq)]
struct World {
    size: usize,
    alive: Bits,
    concepts: BTreeMap<Concept, Bits>,
    edges: BTreeMap<Role, [Bits; MAX_ELEMENTS]>,
    values: BTreeMap<TermId, [Bits; MAX_ELEMENTS]>,
    different: [Bits; MAX_ELEMENTS],
    individuals: BTreeMap<Individual, usize>,
    is_clashed: bool,
}

fn each(bits: Bits) -> impl Iterator<Item = usize> + Clone {
    (0..MAX_ELEMENTS).filter(move |bit| bits >> bit & 1 == 1)
}

fn extent(range: &DataRange) -> Bits {
    match range {
        DataRange::OneOf(values) => (0..VALUES).filter(|&n| values.contains(&value(n))).map(|n| 1 << n).sum(),
        DataRange::ComplementOf(inner) => extent(&DataRange::Any) & !extent(inner),
        _ => (1 << VALUES) - 1,
    }
}

impl World {
    fn spawn(&mut self) -> usize {
        self.alive |= 1 << self.size;
        self.size += 1;
        self.size - 1
    }

    fn members(&self, concept: Concept) -> Bits {
        if concept == Concept::THING { self.alive } else { self.concepts.get(&concept).unwrap_or(&0) & self.alive }
    }

    fn add(&mut self, concept: Concept, x: usize) {
        *self.concepts.entry(concept).or_default() |= 1 << x;
    }

    fn next(&self, role: Role, x: usize) -> Bits {
        let is_top = role.property == owl::TOP_OBJECT_PROPERTY;
        self.alive & if is_top { !0 } else { self.edges.get(&role).map_or(0, |rows| rows[x]) }
    }

    fn link(&mut self, role: Role, x: usize, y: usize) {
        self.edges.entry(role).or_default()[x] |= 1 << y;
        self.edges.entry(role.inverse()).or_default()[y] |= 1 << x;
    }

    fn held(&self, property: TermId, x: usize) -> Bits {
        self.values.get(&property).map_or(0, |rows| rows[x])
    }

    fn hold(&mut self, property: TermId, x: usize, values: Bits) {
        self.values.entry(property).or_default()[x] |= values;
    }

    fn separate(&mut self, x: usize, y: usize) {
        self.different[x] |= 1 << y;
        self.different[y] |= 1 << x;
    }

    /// The older element stays.
    fn merged(&self, x: usize, y: usize) -> Self {
        let (kept, gone, mut world) = (x.min(y), x.max(y), self.clone());
        let shift = |bits: &mut Bits| *bits |= (*bits >> gone & 1) << kept;
        world.concepts.values_mut().for_each(shift);
        for rows in world.edges.values_mut().chain([&mut world.different]) {
            rows[kept] |= rows[gone];
            rows.iter_mut().for_each(shift);
        }
        world.values.values_mut().for_each(|rows| rows[kept] |= rows[gone]);
        world.individuals.values_mut().filter(|element| **element == gone).for_each(|element| *element = kept);
        world.alive &= !(1 << gone);
        world
    }

    fn close(&mut self, clauses: &[Clause]) {
        loop {
            let before = self.clone();
            for clause in clauses {
                each(self.alive).for_each(|x| self.apply(clause, x));
            }
            self.is_clashed |= each(self.alive).any(|x| self.different[x] >> x & 1 == 1);
            if *self == before {
                return;
            }
        }
    }

    fn is(&self, concept: Concept, x: usize) -> bool {
        self.members(concept) >> x & 1 == 1
    }

    fn apply(&mut self, clause: &Clause, x: usize) {
        let only = |literal: &rdfsfa_owl::Literal| extent(&DataRange::OneOf([literal.value.clone()].into()));
        match *clause {
            Clause::Implies { ref body, ref head } if head.len() < 2 && body.iter().all(|&a| self.is(a, x)) => {
                self.add(head.first().copied().unwrap_or(Concept::NOTHING), x);
            }
            Clause::Disjoint(ref all) => self.is_clashed |= all.iter().filter(|&&a| self.is(a, x)).count() > 1,
            Clause::All { of, role, filler } if self.is(of, x) => {
                each(self.next(role, x)).for_each(|y| self.add(filler, y))
            }
            Clause::HasSelf { of, role } if self.is(of, x) => self.link(role, x, x),
            Clause::IfSelf { role, then } if self.next(role, x) >> x & 1 == 1 => self.add(then, x),
            Clause::HasValue { of, role, value } if self.is(of, x) => self.link(role, x, self.individuals[&value]),
            Clause::SubRole { ref chain, of } => {
                let step = |from, &role| each(from).fold(0, |to, y| to | self.next(role, y));
                each(chain.iter().fold(1 << x, step)).for_each(|y| self.link(of, x, y));
            }
            Clause::DisjointRoles(r, s) => self.is_clashed |= self.next(r, x) & self.next(s, x) != 0,
            Clause::DataAll { of, property, ref range } if self.is(of, x) => {
                self.is_clashed |= self.held(property, x) & !extent(range) != 0;
            }
            Clause::IfData { property, ref range, then } if self.held(property, x) & extent(range) != 0 => {
                self.add(then, x)
            }
            Clause::DataAtMost { of, count, property, ref range } if self.is(of, x) => {
                self.is_clashed |= u64::from((self.held(property, x) & extent(range)).count_ones()) > count;
            }
            Clause::DataHasValue { of, property, ref value } if self.is(of, x) => self.hold(property, x, only(value)),
            Clause::SubData(u, v) => self.hold(v, x, self.held(u, x)),
            Clause::DisjointData(u, v) => self.is_clashed |= self.held(u, x) & self.held(v, x) != 0,
            Clause::Member(concept, a) => self.add(concept, self.individuals[&a]),
            Clause::Link(p, a, b) => self.link(Role::named(p), self.individuals[&a], self.individuals[&b]),
            Clause::Value(u, a, ref literal) => self.hold(u, self.individuals[&a], only(literal)),
            Clause::Different(ref pair) => self.separate(self.individuals[&pair[0]], self.individuals[&pair[1]]),
            _ => {}
        }
    }

    /// The ways to mend a clause that fails, other than by new elements.
    fn branches(&self, clause: &Clause) -> Option<Vec<Self>> {
        let with = |change: &dyn Fn(&mut Self)| {
            let mut world = self.clone();
            change(&mut world);
            world
        };
        let equate = |x, y| (x != y).then(|| vec![self.merged(x, y)]);
        each(self.alive).find_map(|x| match *clause {
            Clause::Implies { ref body, ref head } if head.len() > 1 && body.iter().all(|&a| self.is(a, x)) => {
                let is_open = !head.iter().any(|&b| self.is(b, x));
                is_open.then(|| head.iter().map(|&b| with(&|world| world.add(b, x))).collect())
            }
            Clause::AtMost { of, count, role, filler } if self.is(of, x) => {
                let some: Vec<_> = each(self.next(role, x) & self.members(filler)).take(count as usize + 1).collect();
                let pairs = some.iter().flat_map(|&y| some.iter().filter(move |&&z| z < y).map(move |&z| (y, z)));
                (some.len() as u64 > count).then(|| pairs.map(|(y, z)| self.merged(y, z)).collect())
            }
            Clause::Nominal { of, individual } if self.is(of, x) => equate(x, self.individuals[&individual]),
            Clause::Same(a, b) => equate(self.individuals[&a], self.individuals[&b]),
            Clause::Key { of, ref roles, .. } => {
                let named = self.individuals.values().fold(0, |bits, element| bits | 1 << element);
                let mut keyed = each(named & self.members(of));
                let shares = |y| self.next(roles[0], x) & self.next(roles[0], y) & named != 0;
                keyed.clone().find(|&y| y == x).and_then(|_| keyed.find_map(|y| shares(y).then(|| equate(x, y))?))
            }
            Clause::DataAtLeast { of, count, property, ref range } if self.is(of, x) => {
                let (held, range) = (self.held(property, x), extent(range));
                let more = each(range & !held).map(|value| with(&|world| world.hold(property, x, 1 << value)));
                (u64::from((held & range).count_ones()) < count).then(|| more.collect())
            }
            _ => None,
        })
    }

    /// Gives the oldest element that lacks successors new ones. A verdict if there is none, or no room.
    fn grow(&mut self, clauses: &[Clause]) -> Option<Verdict> {
        for (x, clause) in each(self.alive).flat_map(|x| clauses.iter().map(move |clause| (x, clause))) {
            let Clause::AtLeast { of, count, role, filler } = *clause else { continue };
            if !self.is(of, x) || self.has_distinct(self.next(role, x) & self.members(filler), count) {
                continue;
            }
            if self.size + count as usize > MAX_ELEMENTS {
                return Some(Verdict::Unknown);
            }
            let first = self.size;
            for _ in 0..count {
                let y = self.spawn();
                self.link(role, x, y);
                self.add(filler, y);
                (first..y).for_each(|z| self.separate(y, z));
            }
            return None;
        }
        Some(Verdict::Model)
    }

    fn has_distinct(&self, among: Bits, count: u64) -> bool {
        count == 0 || each(among).any(|x| self.has_distinct(among & self.different[x], count - 1))
    }
}
