//! Conjunctions of unary ranges, predicates and differences.

use super::SearchContext;
use super::search::{self, Related};
use crate::cases::Case;
use crate::predicates::Test;
use crate::solve::domain;
use crate::value_set::settle;
use crate::{Constraint, Problem, Value, ValueSet, Variable, Verdict};
use rdfsfa_budget::{Budget, Undecided};

/// The test gives `truth` on the variables, which other constraints keep within its domain.
#[derive(Clone)]
pub(super) struct Atom {
    pub(super) test: Test,
    pub(super) variables: Vec<usize>,
    pub(super) truth: bool,
}

#[derive(Clone)]
pub(super) struct Conjunction {
    /// The constraints on each variable.
    pub(super) members: Vec<Vec<Constraint>>,
    pub(super) atoms: Vec<Atom>,
    pub(super) different: Vec<(usize, usize)>,
}

impl Conjunction {
    pub(super) fn new(variables: usize) -> Self {
        Self { members: vec![Vec::new(); variables], atoms: Vec::new(), different: Vec::new() }
    }

    /// Turns each atom whose one unknown variable has a list of values into the list of those that pass.
    pub(super) fn settle_listed(&mut self, known: &[Option<&Value>]) -> &Self {
        let members = &mut self.members;
        let mut absorb = |atom: &Atom| {
            let open = *atom.variables.iter().find(|&&variable| known[variable].is_none())?;
            let listed = members[open].iter().filter(|one| !one.negated).find_map(|one| one.set.listed())?;
            let fits = |variable: usize, value| {
                settle(false, members[variable].iter().map(|one| Some(one.set.contains(value)? != one.negated)))
            };
            let mut passing = Vec::new();
            for value in listed {
                let of = |&variable: &usize| if variable == open { Some(value) } else { known[variable] };
                let values: Vec<_> = atom.variables.iter().map(of).collect::<Option<_>>()?;
                // A test may be asked only about its domain.
                let inside = settle(false, atom.variables.iter().zip(&values).map(|(&at, value)| fits(at, value)))?;
                passing.extend((inside && atom.test.holds(&values)? == atom.truth).then(|| value.clone()));
            }
            members[open].push(Constraint { set: ValueSet::listing(passing), negated: false });
            Some(())
        };
        self.atoms.retain(|atom| absorb(atom).is_none());
        self
    }

    pub(super) fn is_satisfiable(&self, context: &mut SearchContext) -> Result<bool, Undecided> {
        let unary = self.holds_without_atoms(Vec::new(), context);
        if self.atoms.is_empty() || unary == Ok(false) {
            return unary;
        }
        if self.added_predicates_refute() {
            return Ok(false);
        }
        let (variables, related) = self.related(context.budget)?;
        let Some(values) = search::find(&related, context)? else { return Ok(false) };
        if self.holds_without_atoms(variables.into_iter().zip(values).collect(), context)? {
            return Ok(true);
        }
        Err(Undecided::Unsupported("a predicate relates values that unknown datatypes constrain".into()))
    }

    fn holds_without_atoms(&self, pinned: Vec<(usize, Value)>, context: &SearchContext) -> Result<bool, Undecided> {
        let mut variables: Vec<_> =
            self.members.iter().map(|constraints| Variable { constraints: constraints.clone(), count: 1 }).collect();
        for (variable, value) in pinned {
            variables[variable].constraints.push(Constraint { set: ValueSet::listing([value]), negated: false });
        }
        let problem = Problem { variables, different: self.different.clone() };
        Ok(context.datatypes.solve(&problem, context.budget)? == Verdict::Satisfiable)
    }

    fn added_predicates_refute(&self) -> bool {
        let mut uses = foldhash::HashMap::default();
        for atom in &self.atoms {
            if let Test::Added(predicate) = &atom.test {
                let (_, own) = uses.entry(predicate.iri()).or_insert((predicate, Vec::new()));
                own.push((&atom.variables[..], atom.truth));
            }
        }
        uses.values().any(|(predicate, own)| {
            own.iter().any(|&(variables, truth)| own.contains(&(variables, !truth))) || predicate.refutes(own)
        })
    }

    /// The differences that are stated, and those between values that disagree on an unknown datatype.
    fn differences(&self, hulls: &[Case]) -> Vec<(usize, usize)> {
        let assuming: Vec<_> = (0..hulls.len()).filter(|&at| !hulls[at].assumptions.is_empty()).collect();
        let pairs = assuming.iter().flat_map(|&left| assuming.iter().map(move |&right| (left, right)));
        let implied = pairs.filter(|&(left, right)| left < right && hulls[left].contradicts(&hulls[right]));
        implied.chain(self.different.iter().copied()).collect()
    }

    /// The variables of the atoms, and those with so few values that the choices for these may use them up.
    fn related(&self, budget: &Budget) -> Result<(Vec<usize>, Related), Undecided> {
        let hull = |constraints: &Vec<_>| domain(&constraints.iter().collect::<Vec<_>>(), budget)?.hull(budget);
        let hulls = self.members.iter().map(hull).collect::<Result<Vec<_>, _>>()?;
        let different = self.differences(&hulls);
        let mut rivals = vec![Vec::new(); hulls.len()];
        for &(left, right) in &different {
            rivals[left].push(right);
            rivals[right].push(left);
        }
        let (mut variables, mut places) = (Vec::new(), vec![None; hulls.len()]);
        let mut waiting: Vec<_> = self.atoms.iter().flat_map(|atom| &atom.variables).copied().collect();
        while let Some(variable) = waiting.pop() {
            if places[variable].is_some() {
                continue;
            }
            places[variable] = Some(variables.len());
            variables.push(variable);
            for &rival in rivals[variable].iter().filter(|&&rival| places[rival].is_none()) {
                let extent = &hulls[rival].extent;
                if extent.size(budget)? <= rivals[rival].len() as u128
                    && extent.intersection(&hulls[variable].extent, budget)?.size(budget)? > 0
                {
                    waiting.push(rival);
                }
            }
        }
        let placed = |atom: &Atom| Atom {
            variables: atom.variables.iter().filter_map(|&variable| places[variable]).collect(),
            ..atom.clone()
        };
        let constraints = variables.iter().flat_map(|&variable| &self.members[variable]);
        let related = Related {
            extents: variables.iter().map(|&variable| hulls[variable].extent.clone()).collect(),
            atoms: self.atoms.iter().map(placed).collect(),
            different: different.iter().filter_map(|&(left, right)| places[left].zip(places[right])).collect(),
            landmarks: constraints.flat_map(|constraint| constraint.set.landmarks()).cloned().collect(),
        };
        Ok((variables, related))
    }
}
