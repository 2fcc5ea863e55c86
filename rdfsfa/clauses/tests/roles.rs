//! The role hierarchy and its automata.

use rdfsfa_clauses::{RoleAutomaton, RoleHierarchy, RoleId};

fn hierarchy<const N: usize>(
    inclusions: impl Fn([RoleId; N]) -> Vec<(Vec<RoleId>, RoleId)>,
) -> (RoleHierarchy, [RoleId; N]) {
    let mut roles = RoleHierarchy::default();
    let ids = [(); N].map(|()| roles.fresh(false, None));
    inclusions(ids).into_iter().for_each(|(chain, sup)| roles.include(chain, sup));
    roles.close();
    (roles, ids)
}

#[test]
fn chains_are_sorted_by_where_the_role_stands_and_mirrored_for_its_inverse() {
    let (roles, [r, same, s, t]) = hierarchy(|[r, same, s, t]| {
        vec![(vec![r], same), (vec![same], r), (vec![s, same], r), (vec![r, t], same), (vec![s, t], r)]
    });
    let of = |s, t| RoleAutomaton {
        prefixes: vec![vec![s]],
        suffixes: vec![vec![t]],
        chains: vec![vec![s, t]],
        ..RoleAutomaton::default()
    };
    assert_eq!(**roles.automaton(same), of(s, t));
    assert_eq!(**roles.automaton(r.inverse()), of(t.inverse(), s.inverse()));
    assert!(roles.irregular().is_empty() && roles.is_composite(same) && !roles.is_composite(s));
}

#[test]
fn a_transitive_role_needs_only_the_parts_that_leave_it() {
    let (roles, [r, _, high, ..]) = hierarchy(|[r, inside, high, low, other]| {
        let below = [(vec![inside], r), (vec![high], r), (vec![low], high)];
        let chains =
            [(vec![r, r], r), (vec![inside, inside], inside), (vec![high, other], high), (vec![other, low], low)];
        [&below[..], &chains].concat()
    });
    assert_eq!(
        **roles.automaton(r),
        RoleAutomaton { is_transitive: true, parts: vec![high], ..RoleAutomaton::default() }
    );
}

#[test]
fn chains_that_need_each_other_are_irregular() {
    let (roles, _) = hierarchy(|[r, s, t]| vec![(vec![s, t], r), (vec![t, t], t), (vec![r, t], s)]);
    assert_eq!(roles.irregular(), [0, 2]);
}
