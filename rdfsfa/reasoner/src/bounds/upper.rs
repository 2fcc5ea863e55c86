//! The upper bound: the lower one, continued with rules that are too strong.
//!
//! Every disjunction is taken whole, every existential gets one constant, and every "at most n" becomes "at most one".
//! Each branch of the chase maps into the result, so if the layer is consistent, no fact outside it is entailed. If the
//! result has no clash, it is itself a model. What the lower bound already satisfies is left alone.

use super::closure::clashes;
use super::conditions::{Checker, Condition, Modality};
use super::translation::{Translation, X, becomes, compiled, member, unary};
use super::{Change, Clash, Closure};
use crate::Decided;
use crate::input::Input;
use crate::planner::UPPER_BOUND_SAMPLING;
use crate::theory::Theory;
use foldhash::HashMap;
use rdfsfa_budget::{Budget, Undecided};
use rdfsfa_clauses::{Clause, Concept};
use rdfsfa_datalog::{self as datalog, Argument, Atom, Batch, Database, Evaluation, Fact, Id, Unary};
use rdfsfa_datatypes::{Constraint, DataRange, Problem, Variable, Verdict};
use rdfsfa_graph::TermId;
use rdfsfa_owl::Role;
use roaring::RoaringBitmap;
use std::ops::Range;
use std::sync::Arc;

pub(crate) struct UpperBound {
    program: Arc<Program>,
    pub(crate) database: Database,
}

struct Program {
    rules: Translation,
    /// Holds everything, and is in the body of each rule that is too strong.
    guard: Unary,
    witnesses: HashMap<Id, DataRange>,
    /// What holds those that need more than the bound gives them.
    unmet: Vec<Unary>,
}

impl Program {
    fn checker<'a>(&'a self, input: &'a Input, lower: &'a Closure) -> Checker<'a> {
        Checker { input, conditions: &self.rules.conditions, witnesses: &self.witnesses, lower: &lower.database }
    }

    fn evaluation<'a>(&'a self, tests: &'a Checker<'a>, budget: &'a Budget) -> Evaluation<'a> {
        let most_facts = crate::planner::most_facts_above(tests.lower.size());
        Evaluation { program: &self.rules.program, tests, budget, most_facts }
    }
}

struct Strengthening<'a> {
    input: &'a Input,
    rules: Translation,
    guard: Option<Atom>,
    witnesses: HashMap<Id, DataRange>,
    unmet: Vec<Unary>,
}

impl UpperBound {
    /// None where the argument above fails, or the bound grows too large.
    pub(crate) fn new(input: &Input, theory: &Theory, lower: &Closure, budget: &Budget) -> Decided<Option<Self>> {
        Self::evaluate(input, theory, lower, budget, false)
    }

    /// The bound if it is a model. It is given up at its first clash.
    pub(crate) fn if_model(input: &Input, theory: &Theory, lower: &Closure, budget: &Budget) -> Decided<Option<Self>> {
        Ok(Self::evaluate(input, theory, lower, budget, true)?.filter(|upper| upper.is_model(theory)))
    }

    fn evaluate(
        input: &Input,
        theory: &Theory,
        lower: &Closure,
        budget: &Budget,
        stops_at_clash: bool,
    ) -> Decided<Option<Self>> {
        let clauses = theory.clauses.clauses();
        let any = |is: fn(&Clause) -> bool| clauses.iter().any(is);
        let has_unknown_values = || {
            any(|clause| matches!(clause, Clause::DataAtLeast { .. } | Clause::TuplesAtLeast { .. }))
                || has_opaque_literal(input, 0..input.terms().count())
        };
        if theory.has_top_property(input) || (lower.rules.canonical_form.is_some() && has_unknown_values()) {
            return Ok(None);
        }
        // A constant can stand for several successors, by copying it, as long as nothing limits their number.
        let can_copy = !theory.can_equate();
        let mut rules = lower.rules.to_strengthen();
        let everything = rules.fresh_unary();
        let guard = Some(Atom::Unary(everything, X));
        rules.add([Some(Atom::Unary(unary(Concept::THING), X))], datalog::Head::Unary(everything, X.into()));
        let mut strengthening = Strengthening { input, rules, guard, witnesses: HashMap::default(), unmet: Vec::new() };
        for clause in clauses {
            strengthening.clause(clause, can_copy, budget);
        }
        let Strengthening { rules, witnesses, unmet, .. } = strengthening;
        let program = Arc::new(Program { rules, guard: everything, witnesses, unmet });

        let is_spoilt = |database: &Database| {
            stops_at_clash
                && (database.contradictions().next().is_some()
                    || program.unmet.iter().chain([&unary(Concept::NOTHING)]).any(|&unmet| database.has_members(unmet)))
        };
        // The guard is new, so it sets the new rules off on the old facts. A clash shows early on a sample.
        let (mut database, all) = (lower.database.clone(), lower.database.members(unary(Concept::THING)));
        let sample = all.iter().step_by(UPPER_BOUND_SAMPLING).take_while(|_| stops_at_clash).collect();
        for guarded in [sample, all] {
            let mut facts = Batch::default();
            facts.push_members(everything, guarded);
            match program.evaluation(&program.checker(input, lower), budget).extend_until(
                &mut database,
                facts,
                &is_spoilt,
            ) {
                Err(Undecided::Limit(_)) => return Ok(None),
                outcome => outcome?,
            }
        }
        Ok(Some(Self { program, database }))
    }

    /// This bound for the edited input, with the facts that came or went in it. `lowers` are the lower bound before and
    /// after, which differ in `changed`. None where a new literal may break the argument above.
    pub(crate) fn edited(
        &self,
        input: &Input,
        new_terms: Range<u32>,
        (change, changed): (&Change, &Batch),
        lowers: [&Closure; 2],
        budget: &Budget,
    ) -> Decided<Option<(Self, Batch)>> {
        let (program, mut database) = (self.program.clone(), self.database.clone());
        if program.rules.canonical_form.is_some() && has_opaque_literal(input, new_terms) {
            return Ok(None);
        }
        let [earlier, tests] = lowers.map(|lower| program.checker(input, lower));
        let retested = tests.changed_since(&earlier, changed).into_iter().map(|id| Fact::Unary(program.guard, id));
        let removed: Vec<_> = change.removed.iter().copied().chain(retested).collect();
        let changed = program.evaluation(&tests, budget).revise(&mut database, &removed, &change.added)?;
        Ok(Some((Self { program, database }, changed)))
    }

    pub(crate) fn clashes<'a>(&'a self, theory: &'a Theory) -> impl Iterator<Item = Clash<'a>> {
        clashes(&self.program.rules, &self.database, theory)
    }

    /// Whether it shows the layer to be consistent.
    pub(crate) fn is_model(&self, theory: &Theory) -> bool {
        self.clashes(theory).next().is_none()
            && !self.program.unmet.iter().any(|&unmet| self.database.has_members(unmet))
    }

    pub(crate) fn members(&self, theory: &Theory, concept: Concept) -> RoaringBitmap {
        self.database.members(unary(concept)) & &theory.individuals
    }
}

impl Strengthening<'_> {
    fn clause(&mut self, clause: &Clause, can_copy: bool, budget: &Budget) {
        let (rules, guard) = (&mut self.rules, self.guard);
        match *clause {
            // Bᵢ(x) ← A₁(x), …, Aₙ(x), for each i
            Clause::Implies { ref body, ref head } if head.len() > 1 => {
                let open = rules.test(Condition::InNone(head.iter().copied().map(unary).collect()), X, X);
                let body = || body.iter().map(|&concept| member(concept, X)).chain([guard, open]);
                head.iter().for_each(|&concept| rules.add(body(), becomes(concept, X)));
            }
            // R(x, c), B(c) ← A(x)
            Clause::AtLeast { of, count, role, filler } => {
                let lacks = Condition::LacksNeighbour {
                    property: rules.relations(role.property).whole,
                    backward: role.is_inverse,
                    class: unary(filler),
                };
                let body = [guard, member(of, X), if count == 1 { rules.test(lacks, X, X) } else { None }];
                let (needs, witness) = (rules.fresh_unary(), Argument::Constant(rules.fresh_id()));
                rules.add(body, datalog::Head::Unary(needs, X.into()));
                for head in [rules.link(role, X, witness), becomes(filler, witness), becomes(Concept::THING, witness)] {
                    rules.add([Some(Atom::Unary(needs, X))], head);
                }
                self.unmet.extend((count > 1 && !can_copy).then_some(unary(of)));
            }
            Clause::AtMost { of, count: 2.., role, filler } => rules.at_most_one(guard, of, role, filler),
            // U(x, v) ← A(x), for an unknown v in D; two of them stand for any larger number
            Clause::DataAtLeast { of, count, property, ref range } => {
                let compiled = compiled(self.input, range);
                let constraints =
                    compiled.values.iter().map(|set| Constraint { set: set.clone(), negated: false }).collect();
                let problem = Problem { variables: vec![Variable { constraints, count }], different: Vec::new() };
                let verdict = self.input.datatypes().solve(&problem, budget);
                self.unmet.extend(
                    (compiled.values.is_none() || !matches!(verdict, Ok(Verdict::Satisfiable))).then_some(unary(of)),
                );
                let lacks = Condition::LacksValue(rules.relations(property).whole, compiled);
                let body = [guard, member(of, X), if count == 1 { rules.test(lacks, X, X) } else { None }];
                for _ in 0..count.min(2) {
                    let witness = rules.fresh_id();
                    self.witnesses.insert(witness, range.clone());
                    let head = rules.link(Role::named(property), X, Argument::Constant(witness));
                    rules.add(body, head);
                }
            }
            // Pᵢ(x, vᵢ) ← A(x), for unknown values that nothing shows to exist
            Clause::TuplesAtLeast { of, count, ref paths, ref range } => {
                let set = self.input.datatypes().compile_tuples(range, paths.len()).ok();
                let lacks = Condition::LacksTuples(paths.iter().map(|path| rules.route(path)).collect(), set, count);
                let (body, needs) = ([guard, member(of, X), rules.test(lacks, X, X)], rules.fresh_unary());
                rules.add(body, datalog::Head::Unary(needs, X.into()));
                self.unmet.push(needs);
                for path in paths.iter() {
                    let mut from = Argument::from(X);
                    for (at, role) in path.steps().enumerate() {
                        let to = Argument::Constant(rules.fresh_id());
                        let is_object = (at < path.roles.len()).then(|| becomes(Concept::THING, to));
                        for head in is_object.into_iter().chain([rules.link(role, from, to)]) {
                            rules.add([Some(Atom::Unary(needs, X))], head);
                        }
                        from = to;
                    }
                }
            }
            _ => rules.on_values(self.input, clause, Modality::Possibly, guard),
        }
    }
}

fn has_opaque_literal(input: &Input, ids: Range<u32>) -> bool {
    ids.filter_map(|id| input.ontology.literal(input.terms(), TermId(id))).any(|literal| literal.value.is_opaque())
}
