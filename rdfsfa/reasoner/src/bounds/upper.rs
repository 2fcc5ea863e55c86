//! The upper bound: the lower one, continued with rules that are too strong.
//!
//! Every disjunction is taken whole, every existential gets one constant, and every "at most n" becomes "at most one".
//! Each branch of the chase maps into the result, so if the layer is consistent, no fact outside it is entailed. If the
//! result has no clash, it is itself a model. What the lower bound already satisfies is left alone.

use super::Closure;
use super::closure::clashes;
use super::conditions::{Checker, Condition, Modality};
use super::rules::{Rules, X, becomes, compiled, member, unary};
use crate::Decided;
use crate::input::Input;
use crate::theory::Theory;
use foldhash::HashMap;
use rdfsfa_budget::{Budget, Undecided};
use rdfsfa_clauses::{Clause, Concept};
use rdfsfa_datalog::{self as datalog, Argument, Atom, Database, Evaluation, Id};
use rdfsfa_datatypes::{Constraint, DataRange, Problem, Variable, Verdict};
use rdfsfa_graph::TermId;
use rdfsfa_owl::Role;
use roaring::RoaringBitmap;

/// A bound that grows past this many times the lower one, plus a margin, would not be worth having.
const MOST_GROWTH: usize = 4;
const GROWTH_MARGIN: usize = 200_000;

pub(crate) struct UpperBound {
    pub(crate) database: Database,
    /// Whether it shows the layer to be consistent.
    pub(crate) is_model: bool,
}

struct Strengthening<'a> {
    input: &'a Input,
    rules: Rules,
    /// Holds everything. It is new, so it sets the new rules off on the old facts.
    guard: Option<Atom>,
    witnesses: HashMap<Id, DataRange>,
    /// Concepts whose members need more than the bound gives them.
    unmet: Vec<Concept>,
}

impl UpperBound {
    /// None where the argument above fails, or the bound grows too large.
    pub(crate) fn new(input: &Input, theory: &Theory, lower: &Closure, budget: &Budget) -> Decided<Option<Self>> {
        let clauses = theory.clauses.clauses();
        let any = |is: fn(&Clause) -> bool| clauses.iter().any(is);
        let has_unknown_values =
            || any(|clause| matches!(clause, Clause::DataAtLeast { .. })) || has_opaque_literal(input);
        if theory.has_top_property(input) || (lower.rules.spelling.is_some() && has_unknown_values()) {
            return Ok(None);
        }
        // A constant can stand for several successors, by copying it, as long as nothing limits their number.
        let can_copy =
            !any(|clause| matches!(clause, Clause::AtMost { .. } | Clause::Nominal { .. } | Clause::Key { .. }));
        let mut rules = Rules::clone(&lower.rules);
        let everything = rules.fresh_unary();
        let guard = Some(Atom::Unary(everything, X));
        rules.add([Some(Atom::Unary(unary(Concept::THING), X))], datalog::Head::Unary(everything, X.into()));
        let mut strengthening = Strengthening { input, rules, guard, witnesses: HashMap::default(), unmet: Vec::new() };
        for clause in clauses {
            strengthening.clause(clause, can_copy, budget);
        }
        let Strengthening { rules, witnesses, unmet, .. } = strengthening;

        let (mut database, mut facts) = (lower.database.clone(), datalog::Input::default());
        facts.push_members(everything, database.members(unary(Concept::THING)));
        let tests = &Checker { input, conditions: &rules.conditions, witnesses: &witnesses, lower: &lower.database };
        let most_facts = MOST_GROWTH * database.size() + GROWTH_MARGIN;
        match (Evaluation { program: &rules.program, tests, budget, most_facts }).run(&mut database, facts) {
            Err(Undecided::Limit(_)) => return Ok(None),
            outcome => outcome?,
        }
        let is_model = clashes(&rules, &database, theory).next().is_none()
            && unmet.iter().all(|&concept| database.members(unary(concept)).is_empty());
        Ok(Some(Self { database, is_model }))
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
                self.unmet.extend((count > 1 && !can_copy).then_some(of));
            }
            Clause::AtMost { of, count: 2.., role, filler } => rules.at_most_one(guard, of, role, filler),
            // U(x, v) ← A(x), for an unknown v in D; two of them stand for any larger number
            Clause::DataAtLeast { of, count, property, ref range } => {
                let compiled = compiled(self.input, range);
                let constraints =
                    compiled.values.iter().map(|set| Constraint { set: set.clone(), negated: false }).collect();
                let problem = Problem { variables: vec![Variable { constraints, count }], different: Vec::new() };
                let verdict = self.input.datatypes().solve(&problem, budget);
                self.unmet
                    .extend((compiled.values.is_none() || !matches!(verdict, Ok(Verdict::Satisfiable))).then_some(of));
                let lacks = Condition::LacksValue(rules.relations(property).whole, compiled);
                let body = [guard, member(of, X), if count == 1 { rules.test(lacks, X, X) } else { None }];
                for _ in 0..count.min(2) {
                    let witness = rules.fresh_id();
                    self.witnesses.insert(witness, range.clone());
                    let head = rules.link(Role::named(property), X, Argument::Constant(witness));
                    rules.add(body, head);
                }
            }
            _ => rules.on_values(self.input, clause, Modality::Possibly, guard),
        }
    }
}

fn has_opaque_literal(input: &Input) -> bool {
    let terms = input.terms();
    (0..terms.count())
        .filter_map(|id| input.ontology.literal(terms, TermId(id)))
        .any(|literal| literal.value.is_opaque())
}
