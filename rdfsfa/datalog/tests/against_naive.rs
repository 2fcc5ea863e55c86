//! Random programs, run by the engine and by trying every assignment of every rule until nothing changes.

use fastrand::Rng;
use rdfsfa_budget::{Budget, Undecided};
use rdfsfa_datalog::*;
use std::collections::BTreeSet;

const IDS: u32 = 6;
const PREDICATES: u32 = 3;

/// The one test that every id passes if its number is 0, and none otherwise.
struct Constant;

impl Tests for Constant {
    fn holds(&self, test: Test, _: Id, _: Id) -> bool {
        test.0 == 0
    }
}

fn random_rule(rng: &mut Rng) -> Rule {
    let [x, y, z] = [0, 1, 2].map(Variable);
    if rng.u32(..12) == 0 {
        let role = Binary(rng.u32(..PREDICATES));
        return Rule {
            body: [Atom::Binary(role, x, y), Atom::Binary(role, x, z)].into(),
            head: Head::Equal(y.into(), z.into()),
        };
    }
    let (mut body, mut variables) = (Vec::new(), 0);
    for _ in 0..rng.usize(1..4) {
        let mut variable = |rng: &mut Rng| {
            let number = rng.usize(..=variables.min(2));
            variables = variables.max(number + 1);
            Variable(number)
        };
        body.push(match rng.bool() {
            true => Atom::Unary(Unary(rng.u32(..PREDICATES)), variable(rng)),
            false => Atom::Binary(Binary(rng.u32(..PREDICATES)), variable(rng), variable(rng)),
        });
    }
    if rng.u32(..6) == 0 {
        body.insert(0, Atom::Test(Test(rng.u32(..2)), x, Variable(variables - 1)));
    }
    let argument = |rng: &mut Rng| match rng.u32(..8) {
        0 => Argument::Constant(rng.u32(..IDS)),
        _ => Variable(rng.usize(..variables)).into(),
    };
    let head = match rng.u32(..16) {
        0 => Head::Equal(argument(rng), argument(rng)),
        1 => Head::Contradiction,
        2..8 => Head::Unary(Unary(rng.u32(..PREDICATES)), argument(rng)),
        _ => Head::Binary(Binary(rng.u32(..PREDICATES)), argument(rng), argument(rng)),
    };
    Rule { body: body.into(), head }
}

fn all_facts() -> Vec<Fact> {
    let pairs = || (0..IDS).flat_map(|a| (0..IDS).map(move |b| (a, b)));
    let unary = (0..PREDICATES).flat_map(|p| (0..IDS).map(move |id| Fact::Unary(Unary(p), id)));
    let binary = (0..PREDICATES).flat_map(|p| pairs().map(move |(a, b)| Fact::Binary(Binary(p), a, b)));
    unary.chain(binary).chain(pairs().map(|(a, b)| Fact::Equal(a, b))).collect()
}

/// The closure, and whether it is contradictory.
fn naive<'a>(rules: impl Iterator<Item = &'a Rule> + Clone, input: &BTreeSet<Fact>) -> (BTreeSet<Fact>, bool) {
    let mut facts: BTreeSet<_> = input.iter().copied().chain((0..IDS).map(|id| Fact::Equal(id, id))).collect();
    let mut is_contradictory = false;
    loop {
        let mut new = Vec::new();
        for (rule, code) in rules.clone().flat_map(|rule| (0..IDS.pow(3)).map(move |code| (rule, code))) {
            let id = |variable: Variable| code / IDS.pow(variable.0 as u32) % IDS;
            let value = |argument| match argument {
                Argument::Variable(variable) => id(variable),
                Argument::Constant(id) => id,
            };
            let holds = |atom: &Atom| match *atom {
                Atom::Unary(p, x) => facts.contains(&Fact::Unary(p, id(x))),
                Atom::Binary(p, x, y) => facts.contains(&Fact::Binary(p, id(x), id(y))),
                Atom::Test(test, x, y) => Constant.holds(test, id(x), id(y)),
            };
            if rule.body.iter().all(holds) {
                match rule.head {
                    Head::Unary(p, x) => new.push(Fact::Unary(p, value(x))),
                    Head::Binary(p, x, y) => new.push(Fact::Binary(p, value(x), value(y))),
                    Head::Equal(x, y) => new.push(Fact::Equal(value(x), value(y))),
                    Head::Contradiction => is_contradictory = true,
                }
            }
        }
        for &equality in &facts {
            let Fact::Equal(old, replacement) = equality else { continue };
            for &fact in facts.iter().filter(|_| old != replacement) {
                let swap = |id| if id == old { replacement } else { id };
                new.extend(match fact {
                    Fact::Unary(p, a) => [Fact::Unary(p, swap(a)); 2],
                    Fact::Binary(p, a, b) => [Fact::Binary(p, swap(a), b), Fact::Binary(p, a, swap(b))],
                    Fact::Equal(a, b) => [Fact::Equal(swap(a), b), Fact::Equal(a, swap(b))],
                });
            }
        }
        let before = facts.len();
        facts.extend(new);
        if facts.len() == before {
            return (facts, is_contradictory);
        }
    }
}

fn run<'a>(
    program: &Program,
    database: &mut Database,
    facts: impl IntoIterator<Item = &'a Fact>,
    most_facts: usize,
) -> Result<(), Undecided> {
    let mut input = Input::default();
    facts.into_iter().for_each(|&fact| input.push(fact));
    Evaluation { program, tests: &Constant, budget: &Budget::default(), most_facts }.run(database, input)
}

#[test]
fn closures_and_proofs_agree_with_naive_evaluation() {
    let all = all_facts();
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let rules: Vec<_> = (0..rng.usize(1..7)).map(|_| random_rule(&mut rng)).collect();
        let mut program = Program::default();
        rules.iter().for_each(|rule| _ = program.add(rule.body.clone(), rule.head));
        let rarity = |fact: &Fact| if matches!(fact, Fact::Equal(..)) { 80 } else { 10 };
        let input: BTreeSet<_> = all.iter().copied().filter(|fact| rng.u32(..rarity(fact)) == 0).collect();
        let (expected, is_contradictory) = naive(rules.iter(), &input);

        let mut database = Database::default();
        let (early, late): (Vec<&Fact>, Vec<_>) = input.iter().partition(|_| rng.bool());
        run(&program, &mut database, early, usize::MAX).unwrap();
        run(&program, &mut database, late, usize::MAX).unwrap();
        let contained: BTreeSet<_> = all.iter().copied().filter(|&fact| database.contains(fact)).collect();
        assert_eq!(contained, expected, "seed {seed}");
        assert_eq!(database.contradictions().next().is_some(), is_contradictory, "seed {seed}");

        let database = &database;
        let members =
            (0..PREDICATES).map(Unary).flat_map(|p| database.members(p).into_iter().map(move |id| Fact::Unary(p, id)));
        let pairs =
            (0..PREDICATES).map(Binary).flat_map(|p| database.pairs(p).map(move |(a, b)| Fact::Binary(p, a, b)));
        let equals = (0..IDS).flat_map(|a| database.equals(a).map(move |b| Fact::Equal(a, b)));
        let mut listed: Vec<_> = members.chain(pairs).chain(equals).collect();
        listed.sort_unstable();
        assert_eq!(listed, Vec::from_iter(expected.iter().copied()), "seed {seed}");

        let mut prover = Prover::new(database, &program, &Constant);
        let replay = |proof: Proof| {
            assert!(proof.inputs.is_subset(&input), "seed {seed}");
            naive(proof.rules.iter().map(|&rule| program.rule(rule)), &proof.inputs)
        };
        for fact in rng.choose_multiple(expected.difference(&input).copied(), 3) {
            assert!(replay(prover.facts([fact])).0.contains(&fact), "seed {seed}: {fact:?}");
        }
        if let Some(contradiction) = database.contradictions().next() {
            assert!(replay(prover.contradiction(contradiction)).1, "seed {seed}");
        }
    }
}

fn transitive_chain(length: u32, most_facts: usize) -> Result<Database, Undecided> {
    let (mut program, mut database, [x, y, z]) = (Program::default(), Database::default(), [0, 1, 2].map(Variable));
    program.add(
        [Atom::Binary(Binary(0), x, y), Atom::Binary(Binary(0), y, z)],
        Head::Binary(Binary(0), x.into(), z.into()),
    );
    let chain: Vec<_> = (0..length).map(|id| Fact::Binary(Binary(0), id, id + 1)).collect();
    run(&program, &mut database, &chain, most_facts).map(|()| database)
}

#[test]
fn a_closure_large_enough_for_threads_is_whole() {
    let database = transitive_chain(220, usize::MAX).unwrap();
    assert_eq!(database.pairs(Binary(0)).filter(|(a, b)| a < b).count(), 220 * 221 / 2);
    assert_eq!(database.size(), 220 * 221 / 2);
}

#[test]
fn too_many_facts_are_undecided() {
    assert!(matches!(transitive_chain(100, 1000), Err(Undecided::Limit(_))));
}
