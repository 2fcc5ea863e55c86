//! Restrictions on tuples as Datalog rules: a tuple of known values is one evaluation. x is the object, and y₁ … yₙ,
//! the variables after it, are the values of its paths.

use super::conditions::{Condition, Modality, Route};
use super::translation::{Translation, X, Y, becomes, member, unary};
use crate::input::Input;
use rdfsfa_clauses::{Clause, Concept};
use rdfsfa_datalog::{Atom, Head, Unary, Variable};
use rdfsfa_datatypes::DataRange;
use rdfsfa_owl::{Path, Role};

type Body = Vec<Option<Atom>>;

/// The concept whose members the clause allows one value of a property, and that property.
pub(super) fn single_value(clause: &Clause) -> Option<(Concept, Role)> {
    match *clause {
        Clause::AtMost { of, count: 1, role, filler: Concept::THING } => Some((of, role)),
        Clause::DataAtMost { of, count: 1, property, range: DataRange::Any } => Some((of, Role::named(property))),
        _ => None,
    }
}

impl Translation {
    pub(super) fn on_tuples(&mut self, input: &Input, clause: &Clause, modality: Modality, guard: Option<Atom>) {
        let mut add = |of, paths: &[Path], range, wanted: bool, head| {
            let mut body = self.along(paths.iter(), !wanted);
            let set = input.datatypes().compile_tuples(range, paths.len()).ok();
            body.extend([
                guard,
                member(of, X),
                self.test(Condition::InTuples(modality, set, wanted), Y, Variable(paths.len())),
            ]);
            self.add(body, head);
        };
        match *clause {
            // B(x) ← P₁(x, y₁), …, Pₙ(x, yₙ), y ∈ E
            Clause::IfTuple { ref paths, ref range, then } => add(Concept::THING, paths, range, true, becomes(then, X)),
            // ⊥ ← A(x), P₁(x, y₁), …, Pₙ(x, yₙ), y ∈ E
            Clause::TuplesAtMost { of, count: 0, ref paths, ref range } => {
                add(of, paths, range, true, Head::Contradiction)
            }
            // ⊥ ← A(x), P₁(x, y₁), …, Pₙ(x, yₙ), each step allows one value, y ∉ E
            Clause::TuplesAtLeast { of, ref paths, ref range, .. } => add(of, paths, range, false, Head::Contradiction),
            // Too strong: ⊥ ← A(x), Pᵢ(x, y₁), Pᵢ(x, y₂), y₁ ≠ y₂
            Clause::TuplesAtMost { of, ref paths, .. } if modality == Modality::Possibly => {
                for path in paths.iter() {
                    let mut body = self.along([path, path].into_iter(), false);
                    body.extend([
                        guard,
                        member(of, X),
                        self.test(Condition::SameValue(modality, false), Y, Variable(2)),
                    ]);
                    self.add(body, Head::Contradiction);
                }
            }
            _ => {}
        }
    }

    /// P₁(x, y₁), …, Pₙ(x, yₙ), and if `are_single`, that each step can have no other value.
    fn along<'a>(&mut self, paths: impl ExactSizeIterator<Item = &'a Path>, are_single: bool) -> Body {
        let (mut body, mut spare) = (Vec::new(), paths.len());
        for (value, path) in (1..).zip(paths) {
            let mut from = X;
            for (at, role) in path.steps().enumerate() {
                let is_last = at == path.roles.len();
                spare += usize::from(!is_last);
                let to = Variable(if is_last { value } else { spare });
                body.extend([self.edge(role, from, to), are_single.then(|| Atom::Unary(self.single(role), from))]);
                from = to;
            }
        }
        body
    }

    /// Holds what can have only one value of the role: single(x) ← A(x), for each A ⊑ ≤1 R.
    fn single(&mut self, role: Role) -> Unary {
        if let Some(&known) = self.singles.get(&role) {
            return known;
        }
        let (single, origin) = (self.fresh_unary(), self.origin);
        for (of, position) in self.limits.get(&role).cloned().unwrap_or_default() {
            self.origin = Some(position);
            self.add([Some(Atom::Unary(unary(of), X))], Head::Unary(single, X.into()));
        }
        self.origin = origin;
        self.singles.insert(role, single);
        single
    }

    pub(super) fn route(&mut self, path: &Path) -> Route {
        path.steps().map(|role| (self.relations(role.property).whole, role.is_inverse)).collect()
    }
}
