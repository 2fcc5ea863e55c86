//! Concepts for the class expressions of questions. Each rule here needs a new concept to apply.

use super::{Effect, GroundTerm, NumberRestriction, RoleId, TableauRules};
use rdfsfa_budget::Undecided;
use rdfsfa_clauses::Concept;
use rdfsfa_datatypes::DataRange;
use rdfsfa_graph::TermId;
use rdfsfa_owl::Class;

/// What a number restriction counts.
#[derive(Clone, Copy)]
enum Filler<'a> {
    /// A class, or its complement (`false`).
    Class(&'a Class, bool),
    Range(Concept),
}

impl TableauRules {
    /// The concept for a class name.
    pub(crate) fn class(&mut self, class: TermId) -> Concept {
        self.clauses.find_concept(class).or_else(|| self.new_classes.get(&class).copied()).unwrap_or_else(|| {
            let concept = self.fresh();
            self.new_classes.insert(class, concept);
            concept
        })
    }

    /// Concepts S and T with S ⊑ ∀`role`.T, and nothing else said of them.
    pub(crate) fn markers(&mut self, role: RoleId) -> (Concept, Concept) {
        self.markers.get(&role).copied().unwrap_or_else(|| {
            let (source, target) = (self.fresh(), self.fresh());
            self.on_mut(source).all.push((role, target));
            self.markers.insert(role, (source, target));
            (source, target)
        })
    }

    /// One concept that does the work of the first of the [`markers`](Self::markers) of each role.
    pub(crate) fn all_markers(&mut self, roles: impl Iterator<Item = RoleId>) -> Concept {
        let source = self.fresh();
        self.on_mut(source).all = roles.map(|role| (role, self.markers(role).1)).collect();
        source
    }

    /// A data role that is included in `sub` and disjoint from `sup`.
    pub(crate) fn difference(&mut self, sub: RoleId, sup: RoleId) -> RoleId {
        *self.differences.entry((sub, sup)).or_insert_with(|| {
            let role = self.roles.fresh(true, Some(sub));
            self.roles.separate(role, sup);
            role
        })
    }

    /// A concept below `class` if `holds`, and otherwise below its complement.
    pub(crate) fn below(&mut self, class: &Class, holds: bool) -> Result<Concept, Undecided> {
        match class {
            Class::Thing | Class::Nothing => {
                Ok(if (*class == Class::Thing) == holds { Concept::THING } else { Concept::NOTHING })
            }
            Class::Named(name) if holds => Ok(self.class(*name)),
            Class::ComplementOf(inner) => self.below(inner, !holds),
            _ => match self.asked[usize::from(holds)].get(class) {
                Some(&known) => Ok(known),
                None => {
                    let name = self.fresh();
                    self.define(name, class, holds)?;
                    self.asked[usize::from(holds)].insert(class.clone(), name);
                    Ok(name)
                }
            },
        }
    }

    fn define(&mut self, of: Concept, class: &Class, holds: bool) -> Result<(), Undecided> {
        let (least, most, role, filler) = match *class {
            Class::Named(name) if !holds => {
                let concept = self.class(name);
                self.imply(&[of, concept], &[]);
                return Ok(());
            }
            Class::Thing | Class::Nothing | Class::Named(_) | Class::ComplementOf(_) => {
                let concept = self.below(class, holds)?;
                self.imply(&[of], &[concept]);
                return Ok(());
            }
            Class::IntersectionOf(ref parts) | Class::UnionOf(ref parts) => {
                let parts = parts.iter().map(|part| self.below(part, holds)).collect::<Result<Vec<_>, _>>()?;
                self.combine(of, &parts, matches!(class, Class::IntersectionOf(_)) == holds);
                return Ok(());
            }
            Class::OneOf(ref individuals) => {
                self.has_nominals |= holds;
                self.has_ground_question = true;
                let effect = if holds { Effect::Is } else { Effect::IsNot };
                let effects: Vec<_> = individuals.iter().map(|&one| effect(self.individual(one))).collect();
                let parts: Vec<_> = effects.into_iter().map(|effect| self.with_effect(effect)).collect();
                self.combine(of, &parts, !holds);
                return Ok(());
            }
            Class::HasSelf(role) => {
                let role = self.roles.object(role);
                if !holds {
                    self.require_simple(role)?;
                }
                self.on_mut(of).effects.push(if holds { Effect::Loop(role) } else { Effect::NoLoop(role) });
                return Ok(());
            }
            Class::HasValue(role, value) => {
                return self.define(of, &Class::SomeValuesFrom(role, Box::new(Class::OneOf(vec![value]))), holds);
            }
            Class::DataHasValue(property, ref literal) if holds => {
                self.has_ground_question = true;
                let effect =
                    Effect::LinksTo(self.data_role(property)?, self.term(GroundTerm::Value(literal.value.clone())));
                self.on_mut(of).effects.push(effect);
                return Ok(());
            }
            Class::DataHasValue(property, ref literal) => {
                let range = DataRange::OneOf([literal.value.clone()].into());
                return self.define(of, &Class::DataSomeValuesFrom(property, range), holds);
            }
            Class::SomeValuesFrom(role, ref filler) => (1, None, self.roles.object(role), Filler::Class(filler, true)),
            Class::AllValuesFrom(role, ref filler) => {
                (0, Some(0), self.roles.object(role), Filler::Class(filler, false))
            }
            Class::MinCardinality(count, role, ref filler)
            | Class::MaxCardinality(count, role, ref filler)
            | Class::ExactCardinality(count, role, ref filler) => {
                let least = if matches!(class, Class::MaxCardinality(..)) { 0 } else { count };
                let most = (!matches!(class, Class::MinCardinality(..))).then_some(count);
                (least, most, self.roles.object(role), Filler::Class(filler, true))
            }
            Class::DataSomeValuesFrom(property, ref range) => {
                (1, None, self.data_role(property)?, Filler::Range(self.range(range)?))
            }
            Class::DataAllValuesFrom(property, ref range) => {
                let range = self.range(range)?;
                (0, Some(0), self.data_role(property)?, Filler::Range(self.complement(range)))
            }
            Class::DataMinCardinality(count, property, ref range)
            | Class::DataMaxCardinality(count, property, ref range)
            | Class::DataExactCardinality(count, property, ref range) => {
                let least = if matches!(class, Class::DataMaxCardinality(..)) { 0 } else { count };
                let most = (!matches!(class, Class::DataMinCardinality(..))).then_some(count);
                (least, most, self.data_role(property)?, Filler::Range(self.range(range)?))
            }
            Class::Tuples(quantity, ref paths, ref range) => {
                let (least, most, range) = quantity.bounds(range);
                let (role, range) = self.table(paths, &range)?;
                (least, most, role, Filler::Range(range))
            }
        };
        let mut parts = Vec::new();
        if let Some(count) = least.checked_sub(1) {
            parts.push(self.more_than(count, role, filler, holds)?);
        }
        if let Some(count) = most {
            parts.push(self.more_than(count, role, filler, !holds)?);
        }
        self.combine(of, &parts, holds);
        Ok(())
    }

    /// A concept for more than `count` neighbours in `filler` if `holds`, and otherwise for no more than that.
    fn more_than(&mut self, count: u64, role: RoleId, filler: Filler, holds: bool) -> Result<Concept, Undecided> {
        let of = self.fresh();
        if !holds {
            self.combine_values(of, role);
        }
        let mut side = |inside: bool| match filler {
            Filler::Class(class, sign) => self.below(class, sign == inside),
            Filler::Range(range) => Ok(if inside { range } else { self.complement(range) }),
        };
        if holds {
            let filler = side(true)?;
            self.add_at_least(NumberRestriction { of, count: count.saturating_add(1), role, filler });
        } else if count == 0 {
            let outside = side(false)?;
            self.on_mut(of).all.push((role, outside));
        } else {
            let (inside, outside) = (side(true)?, side(false)?);
            if inside != Concept::THING && !matches!(filler, Filler::Class(Class::Named(_), true)) {
                let split = self.fresh();
                self.imply(&[split], &[outside, inside]);
                self.on_mut(of).all.push((role, split));
            }
            self.add_at_most(NumberRestriction { of, count, role, filler: inside })?;
        }
        Ok(of)
    }

    fn with_effect(&mut self, effect: Effect) -> Concept {
        let concept = self.fresh();
        self.on_mut(concept).effects.push(effect);
        concept
    }

    /// `of` implies all of the parts, or else one of them.
    fn combine(&mut self, of: Concept, parts: &[Concept], all: bool) {
        if all {
            self.on_mut(of).implies.extend(parts);
        } else {
            let mut parts = parts.to_vec();
            parts.sort_unstable();
            parts.dedup();
            self.imply(&[of], &parts);
        }
    }
}
