use crate::rule;
use rdfsfa_rules::stratify;

#[test]
fn a_level_counts_the_negations_on_the_way_to_a_rule() {
    let rules = [
        rule("third", &["?0 p ?1", "not ?0 s ?1"], "?0 t ?1"),
        rule("copy", &["?0 r ?1"], "?0 s ?1"),
        rule("second", &["?0 p ?1", "not ?0 q ?1"], "?0 r ?1"),
        rule("first", &["?0 p ?1", "?1 q ?2"], "?0 q ?2"),
    ];
    assert_eq!(stratify(&rules).unwrap(), [2, 1, 1, 0]);
}

#[test]
fn a_negation_on_a_cycle_is_refused() {
    let rules = [rule("default", &["?0 p ?1", "not ?0 q ?1"], "?0 r ?1"), rule("copy", &["?0 r ?1"], "?0 q ?1")];
    assert!(stratify(&rules).unwrap_err().message.starts_with("default is not stratifiable: copy, which it feeds,"));
}

#[test]
fn patterns_with_different_constants_do_not_feed_each_other() {
    assert_eq!(stratify(&[rule("r", &["?0 p a", "not ?0 q a"], "?0 q b")]).unwrap(), [1]);
}
