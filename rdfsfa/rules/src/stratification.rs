//! Stratified negation (Apt, Blair and Walker, "Towards a theory of declarative knowledge", 1988): all rules that can give a
//! triple run before one that needs it to be absent. Its levels have nothing to do with the strata of RDFS(FA).

use crate::model::for_each_step;
use crate::{Rule, Slot, Step};
use oxrdf::vocab::rdf;
use rdfsfa_findings::{Code, Finding};

/// Whether the head is written to give what the pattern asks for. One whose property or class is a variable may or may
/// not; that, like all that goes through the ontology, is for the caller to check on the outcome.
fn feeds(head: &[Slot; 3], pattern: &[Slot; 3]) -> bool {
    let is_typing = matches!(&head[1], Slot::Constant(predicate) if *predicate == rdf::TYPE.into());
    (0..3).all(|place| match (&head[place], &pattern[place]) {
        (_, Slot::Variable(_)) => true,
        (Slot::Constant(own), Slot::Constant(wanted)) => own == wanted,
        (Slot::Variable(_), Slot::Constant(_)) => place == 0 || (place == 2 && !is_typing),
    })
}

/// For each rule, the most negations on a chain of rules that ends with it; or the finding on a rule that is on a
/// circle with one.
pub fn stratify(rules: &[Rule]) -> Result<Vec<usize>, Box<Finding>> {
    let mut levels: Vec<_> = rules.iter().map(|rule| usize::from(rule.has_negation())).collect();
    if !levels.contains(&1) {
        return Ok(levels);
    }
    // For each rule, those that read what it gives, each with whether it does so under a negation.
    let mut readers = vec![Vec::new(); rules.len()];
    for (reader, rule) in rules.iter().enumerate() {
        for_each_step(&rule.bodies, false, &mut |step, is_negated| {
            let (Step::Match(pattern) | Step::Check(pattern)) = step else { return };
            for (writer, _) in
                rules.iter().enumerate().filter(|(_, writer)| writer.head.iter().any(|head| feeds(head, pattern)))
            {
                readers[writer].push((reader, is_negated));
            }
        });
    }
    for (position, rule) in rules.iter().enumerate().filter(|(_, rule)| rule.has_negation()) {
        let (mut reached, mut pending) = (vec![false; rules.len()], vec![position]);
        while let Some(writer) = pending.pop() {
            if readers[writer].contains(&(position, true)) {
                let through = if writer == position {
                    "it".to_owned()
                } else {
                    format!("{}, which it feeds,", rules[writer].name)
                };
                let message = format!("is not stratifiable: {through} gives what its NOT EXISTS asks to be absent");
                let fix = "test for the absence of something that the rule has no bearing on; to give a default, use a second property";
                return Err(Box::new(rule.finding(Code::FaultyRule, &message, fix)));
            }
            pending.extend(
                readers[writer]
                    .iter()
                    .map(|&(reader, _)| reader)
                    .filter(|&reader| !std::mem::replace(&mut reached[reader], true)),
            );
        }
    }
    let mut pending: Vec<_> = (0..rules.len()).collect();
    while let Some(writer) = pending.pop() {
        for &(reader, is_negated) in &readers[writer] {
            let least = levels[writer] + usize::from(is_negated);
            if levels[reader] < least {
                levels[reader] = least;
                pending.push(reader);
            }
        }
    }
    Ok(levels)
}
