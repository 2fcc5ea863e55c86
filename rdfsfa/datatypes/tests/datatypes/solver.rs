//! Problems with several variables.

use crate::build::*;
use fastrand::Rng;
use rdfsfa_budget::{Budget, Undecided};
use rdfsfa_datatypes::{Datatypes, Problem, Variable, Verdict};

/// Tries every way to give the variables their values. Sets of values are bit masks.
pub(crate) fn by_enumeration(domains: &[(u32, u64)], different: &[(usize, usize)], chosen: &mut Vec<u32>) -> bool {
    let place = chosen.len();
    let Some(&(domain, count)) = domains.get(place) else { return true };
    let earlier = different.iter().filter(|pair| pair.0.max(pair.1) == place).map(|pair| chosen[pair.0.min(pair.1)]);
    let open = earlier.fold(domain, |open, taken| open & !taken);
    let subsets = std::iter::successors(Some(open), |subset| subset.checked_sub(1).map(|less| less & open));
    subsets.filter(|subset| u64::from(subset.count_ones()) == count).any(|subset| {
        chosen.push(subset);
        let found = by_enumeration(domains, different, chosen);
        chosen.pop();
        found
    })
}

#[test]
fn agrees_with_enumeration_and_blames_no_more_than_it_must() {
    let mut random = Rng::with_seed(3);
    let mut verdicts = [0; 2];
    for _ in 0..2500 {
        let (len, size, density) = (random.usize(1..9), random.i64(2..7), random.f32());
        let most = random.u64(1..4);
        let variables: Vec<Variable> = (0..len)
            .map(|_| {
                let listed = one_of((0..size).filter(|_| random.u8(..4) == 0).map(int));
                let gap = integers(random.i64(0..size), random.i64(0..size));
                let extra = [not(listed.clone()), or([listed, integers(1, size)]), not(gap)];
                let extra: Vec<_> = extra.into_iter().filter(|_| random.u8(..5) == 0).collect();
                let whole = if random.bool() { integers(0, size - 1) } else { one_of((0..size).map(int)) };
                variable(if random.u8(..20) == 0 { 0 } else { random.u64(1..=most) }, [whole].into_iter().chain(extra))
            })
            .collect();
        let different: Vec<_> = clique(len).into_iter().filter(|_| random.f32() < density).collect();
        let mask = |variable: &Variable| {
            let allowed = |n: &i64| variable.constraints.iter().all(|c| c.set.contains(&int(*n)) == Some(true));
            (0..size).filter(allowed).map(|n| 1 << n).sum()
        };
        let domains: Vec<(u32, u64)> = variables.iter().map(|variable| (mask(variable), variable.count)).collect();
        let expected = by_enumeration(&domains, &different, &mut Vec::new());
        verdicts[usize::from(expected)] += 1;
        let verdict = solve(&variables, &different).unwrap();
        assert_eq!(verdict == Verdict::Satisfiable, expected, "{domains:?} {different:?}");
        let Verdict::Clash { culprits } = verdict else { continue };
        let solvable_with = |kept: &[(usize, usize)]| {
            let mut fewer: Vec<_> = variables.iter().map(|v| variable(v.count, [])).collect();
            kept.iter().for_each(|&(v, c)| fewer[v].constraints.push(variables[v].constraints[c].clone()));
            solvable(&fewer, &different)
        };
        assert!(!solvable_with(&culprits));
        assert!((0..culprits.len()).all(|out| solvable_with(&[&culprits[..out], &culprits[out + 1..]].concat())));
    }
    assert!(verdicts.iter().all(|seen| *seen > 500), "{verdicts:?}");
}

#[test]
fn pigeons() {
    let pigeons = |len, holes| vec![variable(1, [integers(1, holes)]); len];
    assert!(solvable(&pigeons(100, 100), &clique(100)));
    assert!(!solvable(&pigeons(101, 100), &clique(101)));
    // Two pigeons may share a hole.
    assert!(solvable(&pigeons(101, 100), &clique(101)[1..]));
    assert!(!solvable(&pigeons(102, 100), &clique(102)[1..]));
    let choosy = |hole: i64| variable(1, [integers(0, 59), not(one_of([int(hole % 60)]))]);
    assert!(!solvable(&(0..61).map(choosy).collect::<Vec<_>>(), &clique(61)));
}

#[test]
fn large_counts_are_arithmetic() {
    let shorts = |count| variable(count, [datatype("short")]);
    assert!(solvable(&[shorts(65_280), variable(256, [datatype("byte")])], &[(0, 1)]));
    assert!(!solvable(&[shorts(65_281), variable(256, [datatype("byte")])], &[(0, 1)]));
    let ring = |len| (0..len).map(|place| (place, (place + 1) % len)).collect::<Vec<_>>();
    assert!(solvable(&vec![shorts(32_768); 6], &ring(6)));
    // In a ring of five, each value serves at most two.
    assert!(solvable(&vec![shorts(26_214); 5], &ring(5)));
    assert!(!solvable(&vec![shorts(26_215); 5], &ring(5)));
    assert!(!solvable(&vec![variable(u64::MAX, [datatype("long")]); 2], &[(0, 1)]));
}

#[test]
fn blames_only_the_constraints_at_fault() {
    let mut lone = variable(1, [datatype("decimal"), integers(1, 5), datatype("byte"), integers(0, 9)]);
    lone.constraints[3].negated = true;
    let verdict = solve(&[variable(1, [datatype("string")]), lone], &[(0, 1)]);
    assert_eq!(verdict, Ok(Verdict::Clash { culprits: vec![(1, 1), (1, 3)] }));
}

#[test]
fn odd_problems() {
    let free = [variable(1, [])];
    assert!(solvable(&[], &[]));
    assert!(!solvable(&free, &[(0, 0)]));
    assert!(matches!(solve(&free, &[(0, 1)]), Err(Undecided::Unsupported(_))));
    let budget = Budget::default();
    budget.cancel();
    let problem = Problem { variables: free.into(), different: Vec::new() };
    assert_eq!(Datatypes::default().solve(&problem, &budget), Err(Undecided::Cancelled));
}
