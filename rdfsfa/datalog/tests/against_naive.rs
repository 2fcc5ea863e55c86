//! Random programs, run by the engine and by trying every assignment of every rule until nothing changes.

use fastrand::Rng;
use rdfsfa_budget::{Budget, Undecided};
use rdfsfa_datalog::*;
use std::collections::BTreeSet;
use std::sync::LazyLock;

const IDS: u32 = 6;
/// Rules and input give facts to so many unary and binary predicates.
const PREDICATES: u32 = 3;
/// The binary predicates after those may be the transitive closures of the first.
const RELATIONS: u32 = 5;

/// The one test that every id passes if its number is 0, and none otherwise.
struct Constant;

impl Tests for Constant {
    fn holds(&self, test: Test, _: &[Id]) -> bool {
        test.0 == 0
    }
}

fn random_rule(rng: &mut Rng) -> Rule {
    let [x, y, z] = [0, 1, 2].map(Variable);
    if rng.u32(..12) == 0 {
        let role = Binary(rng.u32(..PREDICATES));
        return Rule {
            body: [Atom::Binary(role, x, y), Atom::Binary(role, x, z)].into(),
            head: Head::Equal(y, z.into()),
        };
    }
    if rng.u32(..4) == 0 {
        let length = rng.usize(1..4);
        let ends = |rng: &mut Rng, from, to| if rng.bool() { [from, to] } else { [to, from] }.map(Variable);
        let link = |at| (Binary(rng.u32(..RELATIONS)), ends(rng, at, at + 1));
        let body: Vec<_> = (0..length).map(link).map(|(role, [from, to])| Atom::Binary(role, from, to)).collect();
        let [from, to] = ends(rng, 0, length);
        return Rule { body: body.into(), head: Head::Binary(Binary(rng.u32(..PREDICATES)), from.into(), to.into()) };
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
            false => Atom::Binary(Binary(rng.u32(..RELATIONS)), variable(rng), variable(rng)),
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
        0 => Head::Equal(Variable(rng.usize(..variables)), argument(rng)),
        1 => Head::Contradiction,
        2..8 => Head::Unary(Unary(rng.u32(..PREDICATES)), argument(rng)),
        _ => Head::Binary(Binary(rng.u32(..PREDICATES)), argument(rng), argument(rng)),
    };
    Rule { body: body.into(), head }
}

fn all_facts() -> Vec<Fact> {
    let pairs = || (0..IDS).flat_map(|a| (0..IDS).map(move |b| (a, b)));
    let unary = (0..PREDICATES).flat_map(|p| (0..IDS).map(move |id| Fact::Unary(Unary(p), id)));
    let binary = (0..RELATIONS).flat_map(|p| pairs().map(move |(a, b)| Fact::Binary(Binary(p), a, b)));
    unary.chain(binary).chain(pairs().map(|(a, b)| Fact::Equal(a, b))).collect()
}

/// The closure, and whether it is contradictory.
fn naive<'a>(rules: impl Iterator<Item = &'a Rule> + Clone, input: &BTreeSet<Fact>) -> (BTreeSet<Fact>, bool) {
    let mut facts: BTreeSet<_> = input.iter().copied().chain((0..IDS).map(|id| Fact::Equal(id, id))).collect();
    let mut is_contradictory = false;
    loop {
        let mut new = Vec::new();
        let codes = |rule: &Rule| 0..IDS.pow(if rule.body.len() == 3 { 4 } else { 3 });
        for (rule, code) in rules.clone().flat_map(|rule| codes(rule).map(move |code| (rule, code))) {
            let id = |variable: Variable| code / IDS.pow(variable.0 as u32) % IDS;
            let value = |argument| match argument {
                Argument::Variable(variable) => id(variable),
                Argument::Constant(id) => id,
            };
            let holds = |atom: &Atom| match *atom {
                Atom::Unary(p, x) => facts.contains(&Fact::Unary(p, id(x))),
                Atom::Binary(p, x, y) => facts.contains(&Fact::Binary(p, id(x), id(y))),
                Atom::Test(test, ..) => Constant.holds(test, &[]),
                Atom::Call { .. } => unreachable!(),
            };
            if rule.body.iter().all(holds) {
                match rule.head {
                    Head::Unary(p, x) => new.push(Fact::Unary(p, value(x))),
                    Head::Binary(p, x, y) => new.push(Fact::Binary(p, value(x), value(y))),
                    Head::Equal(x, y) => new.push(Fact::Equal(id(x), value(y))),
                    Head::Contradiction => is_contradictory = true,
                    Head::Report => unreachable!(),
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

fn evaluation(program: &Program) -> Evaluation<'_> {
    static BUDGET: LazyLock<Budget> = LazyLock::new(Budget::default);
    Evaluation { program, tests: &Constant, budget: &BUDGET, most_facts: usize::MAX }
}

fn random_program(rng: &mut Rng) -> (Vec<Rule>, Program) {
    let (mut program, mut ids) = (Program::default(), Vec::new());
    for whole in (PREDICATES..RELATIONS).filter(|_| rng.u32(..4) > 0) {
        ids.extend(program.add_transitive_closure(Binary(whole), Binary(whole - PREDICATES)));
    }
    ids.extend((0..rng.usize(1..7)).map(|_| random_rule(rng)).map(|rule| program.add(rule.body, rule.head)));
    (ids.into_iter().map(|id| program.rule(id).clone()).collect(), program)
}

/// About one in `rarity` of the unary and binary facts, and fewer equalities.
fn random_facts(rng: &mut Rng, rarity: u32) -> BTreeSet<Fact> {
    let rarity = |fact: &Fact| if matches!(fact, Fact::Equal(..)) { 8 * rarity } else { rarity };
    let can_be_given = |fact: &Fact| !matches!(fact, Fact::Binary(Binary(PREDICATES..), ..));
    all_facts().into_iter().filter(can_be_given).filter(|fact| rng.u32(..rarity(fact)) == 0).collect()
}

/// All that can be read from a database, each fact as often as it is listed.
fn listing(database: &Database) -> (Vec<Fact>, bool) {
    let members =
        (0..PREDICATES).map(Unary).flat_map(|p| database.members(p).into_iter().map(move |id| Fact::Unary(p, id)));
    let pairs = (0..RELATIONS).map(Binary).flat_map(|p| database.pairs(p).map(move |(a, b)| Fact::Binary(p, a, b)));
    let equals = (0..IDS).flat_map(|a| database.equals(a).map(move |b| Fact::Equal(a, b)));
    let mut listed: Vec<_> = members.chain(pairs).chain(equals).collect();
    listed.sort_unstable();
    (listed, database.contradictions().next().is_some())
}

fn seeds(count: u64) -> std::ops::Range<u64> {
    0..std::env::var("RDFSFA_CASES").map_or(count, |cases| cases.parse().unwrap())
}

#[test]
fn revisions_agree_with_a_fresh_closure() {
    for seed in seeds(400) {
        let mut rng = Rng::with_seed(seed);
        let ((_, program), mut given) = (random_program(&mut rng), random_facts(&mut rng, 10));
        let evaluation = evaluation(&program);
        let mut database = evaluation.close(given.iter().copied().collect()).unwrap();
        for _ in 0..12 {
            let (before, count) = (database.clone(), rng.usize(..4));
            let removed = rng.choose_multiple(given.iter().copied(), count);
            let added = Vec::from_iter(random_facts(&mut rng, 90));
            given.retain(|fact| !removed.contains(fact));
            given.extend(&added);
            let changed = evaluation.revise(&mut database, &removed, &added).unwrap();
            assert_eq!(
                listing(&database),
                listing(&evaluation.close(given.iter().copied().collect()).unwrap()),
                "seed {seed}"
            );
            for fact in all_facts() {
                let is_reported = match fact {
                    Fact::Unary(p, id) => changed.members(p).any(|other| other == id),
                    Fact::Binary(p, a, b) => changed.pairs(p).any(|other| other == (a, b)),
                    Fact::Equal(..) => continue,
                };
                assert_eq!(is_reported, before.contains(fact) != database.contains(fact), "seed {seed}: {fact:?}");
            }
        }
    }
}

#[test]
fn another_program_takes_over_with_what_it_would_give_afresh() {
    for seed in seeds(150) {
        let (mut rng, mut rules, mut earlier) = (Rng::with_seed(seed), Vec::<Rule>::new(), Program::default());
        let mut given = random_facts(&mut rng, 10);
        let mut database = evaluation(&earlier).close(given.iter().copied().collect()).unwrap();
        // Among many facts a few are revised, and among few whole predicates are derived again.
        let mut others = Batch::default();
        others.push_members(Unary(PREDICATES), (IDS..if rng.bool() { 10_000 } else { IDS }).collect());
        evaluation(&earlier).extend(&mut database, others).unwrap();
        for _ in 0..8 {
            rules.retain(|_| rng.u32(..4) > 0);
            rules.extend((0..rng.usize(..4)).map(|_| random_rule(&mut rng)));
            rng.shuffle(&mut rules);
            let mut program = Program::default();
            for whole in (PREDICATES..RELATIONS).filter(|_| rng.u32(..4) > 0) {
                program.add_transitive_closure(Binary(whole), Binary(whole - PREDICATES));
            }
            rules.iter().for_each(|rule| _ = program.add(rule.body.clone(), rule.head));
            let test_alike = |old, new| earlier.rule(old) == program.rule(new);
            evaluation(&program).take_over(&mut database, &evaluation(&earlier), test_alike).unwrap();
            let removed = rng.choose_multiple(given.iter().copied(), 1);
            given.retain(|fact| !removed.contains(fact));
            evaluation(&program).revise(&mut database, &removed, &[]).unwrap();
            let fresh = evaluation(&program).close(given.iter().copied().collect()).unwrap();
            assert_eq!(listing(&database), listing(&fresh), "seed {seed}");
            earlier = program;
        }
    }
}

#[test]
fn a_fact_with_other_support_stops_a_deletion_from_spreading() {
    let (mut program, [x, y]) = (Program::default(), [0, 1].map(Variable));
    program.add([Atom::Binary(Binary(0), x, y)], Head::Unary(Unary(0), y.into()));
    program.add([Atom::Binary(Binary(0), x, y), Atom::Unary(Unary(0), y)], Head::Unary(Unary(1), x.into()));
    // More than a revision may touch all rest on the one fact about the hub.
    let spokes = (1..60_000).map(|id| Fact::Binary(Binary(0), id, 0));
    let mut database = evaluation(&program).close(spokes.collect()).unwrap();
    let changed = evaluation(&program).revise(&mut database, &[Fact::Binary(Binary(0), 1, 0)], &[]).unwrap();
    assert_eq!(Vec::from_iter(changed.members(Unary(1))), [1]);
}

#[test]
fn closures_and_proofs_agree_with_naive_evaluation() {
    let all = all_facts();
    for seed in seeds(300) {
        let mut rng = Rng::with_seed(seed);
        let ((rules, program), input) = (random_program(&mut rng), random_facts(&mut rng, 10));
        let (expected, is_contradictory) = naive(rules.iter(), &input);
        let database = &evaluation(&program).close(input.iter().copied().collect()).unwrap();
        let contained: BTreeSet<_> = all.iter().copied().filter(|&fact| database.contains(fact)).collect();
        assert_eq!(contained, expected, "seed {seed}");
        assert_eq!(listing(database), (Vec::from_iter(contained), is_contradictory), "seed {seed}");

        let (early, late): (Vec<Fact>, Vec<_>) = input.iter().partition(|_| rng.bool());
        let smaller = evaluation(&program).close(early.into_iter().collect()).unwrap();
        let mut grown = smaller.clone();
        evaluation(&program).extend(&mut grown, late.into_iter().collect()).unwrap();
        assert_eq!(listing(&grown), listing(database), "seed {seed}");
        let subjects = grown.subjects_beyond(&smaller, Binary(0), |id| id > 0);
        for (a, b) in grown.pairs(Binary(0)).filter(|&(a, b)| b > 0 && !subjects.contains(a)) {
            assert!(smaller.contains(Fact::Binary(Binary(0), a, b)), "seed {seed}");
        }

        let mut prover = Prover::new(database, &program, &Constant).unwrap();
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
    let (mut program, [x, y, z]) = (Program::default(), [0, 1, 2].map(Variable));
    program.add(
        [Atom::Binary(Binary(0), x, y), Atom::Binary(Binary(0), y, z)],
        Head::Binary(Binary(0), x.into(), z.into()),
    );
    let chain = (0..length).map(|id| Fact::Binary(Binary(0), id, id + 1)).collect();
    Evaluation { most_facts, ..evaluation(&program) }.close(chain)
}

#[test]
fn a_closure_large_enough_for_threads_is_whole() {
    let database = transitive_chain(220, usize::MAX).unwrap();
    assert_eq!(database.pairs(Binary(0)).filter(|(a, b)| a < b).count(), 220 * 221 / 2);
    assert_eq!(database.size(), 220 * 221 / 2);
}

#[test]
fn members_that_are_shared_among_tasks_are_all_joined() {
    let (mut program, [x, y]) = (Program::default(), [0, 1].map(Variable));
    program.add([Atom::Unary(Unary(0), x), Atom::Binary(Binary(0), x, y)], Head::Unary(Unary(1), y.into()));
    let links = (0..120_000).map(|id| Fact::Binary(Binary(0), id, id + 1));
    let given = links.chain((0..40_000).map(|id| Fact::Unary(Unary(0), 3 * id))).collect();
    let database = Evaluation { most_facts: usize::MAX, ..evaluation(&program) }.close(given).unwrap();
    assert!(database.members(Unary(1)).iter().eq((0..40_000).map(|id| 3 * id + 1)));
}

#[test]
fn too_many_facts_are_undecided() {
    assert!(matches!(transitive_chain(100, 1000), Err(Undecided::Limit(_))));
    let steps = (0..100).map(|id| Fact::Binary(Binary(0), id, id + 1)).collect();
    let outcome = Evaluation { most_facts: 1000, ..evaluation(&components()) }.close(steps);
    assert!(matches!(outcome, Err(Undecided::Limit(_))));
}

/// Relation 1 links all ids that relation 0 connects.
fn components() -> Program {
    let (mut program, [x, y]) = (Program::default(), [0, 1].map(Variable));
    program.add_transitive_closure(Binary(1), Binary(0));
    program.add([Atom::Binary(Binary(0), x, y)], Head::Binary(Binary(0), y.into(), x.into()));
    program
}

/// Each revision here would be given up if it deleted the component's pairs to derive them again.
#[test]
fn a_component_loses_only_the_pairs_that_come_apart() {
    let (program, step) = (components(), |from, to| Fact::Binary(Binary(0), from, to));
    // A ring that is closed by an equality, with one id hanging from it.
    let ring = (0..300).map(|id| step(id, id + 1)).chain([Fact::Equal(0, 300), step(7, 301)]);
    let mut database = evaluation(&program).close(ring.collect()).unwrap();
    let mut lost = |fact| evaluation(&program).revise(&mut database, &[fact], &[]).unwrap().pairs(Binary(1)).count();
    assert_eq!(lost(step(150, 151)), 0);
    assert_eq!(lost(step(7, 301)), 2 * 301 + 1);
}

#[test]
fn closures_of_larger_graphs_agree_with_a_search_after_each_write() {
    for seed in seeds(40) {
        let (mut rng, mut program) = (Rng::with_seed(seed), Program::default());
        let (is_symmetric, is_acyclic) = (seed % 3 == 0, seed % 3 == 1);
        if is_symmetric {
            program = components()
        } else {
            _ = program.add_transitive_closure(Binary(1), Binary(0))
        }
        let (mut database, mut steps) = (Database::default(), BTreeSet::new());
        for _ in 0..20 {
            let count = rng.usize(..4);
            let removed = rng.choose_multiple(steps.iter().copied(), count);
            let pairs = (0..rng.usize(..10)).map(|_| (rng.u32(..40), rng.u32(..40)));
            let added: Vec<_> = pairs.filter(|(a, b)| a < b || !is_acyclic).collect();
            steps.retain(|step| !removed.contains(step));
            steps.extend(&added);
            let [removed, added] =
                [removed, added].map(|pairs| Vec::from_iter(pairs.iter().map(|&(a, b)| Fact::Binary(Binary(0), a, b))));
            evaluation(&program).revise(&mut database, &removed, &added).unwrap();
            let mut edges = steps.clone();
            edges.extend(steps.iter().filter(|_| is_symmetric).map(|&(a, b)| (b, a)));
            let (mut expected, mut pending) = (edges.clone(), Vec::from_iter(edges.clone()));
            while let Some((a, b)) = pending.pop() {
                let longer = edges.range((b, 0)..(b + 1, 0)).map(|&(_, c)| (a, c));
                pending.extend(longer.filter(|&pair| expected.insert(pair)));
            }
            assert_eq!(BTreeSet::from_iter(database.pairs(Binary(1))), expected, "seed {seed}");
        }
    }
}

/// It has 10¹⁰ matches.
#[test]
fn a_chain_through_a_hub_costs_what_it_gives() {
    let (mut program, [w, x, y, z]) = (Program::default(), [0, 1, 2, 3].map(Variable));
    let body = [Atom::Binary(Binary(0), w, x), Atom::Binary(Binary(0), y, x), Atom::Binary(Binary(1), y, z)];
    program.add(body, Head::Binary(Binary(2), w.into(), z.into()));
    let given = (2..100_002).flat_map(|id| [Fact::Binary(Binary(0), id, 0), Fact::Binary(Binary(1), id, 1)]);
    let database = evaluation(&program).close(given.collect()).unwrap();
    assert!(database.pairs(Binary(2)).eq((2..100_002).map(|id| (id, 1))));
}
