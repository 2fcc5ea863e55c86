//! SKOS's S27 and S46 against transitive closures of random small thesauri.

use crate::loader;
use fastrand::Rng;
use rdfsfa::Code;
use std::collections::BTreeSet;

type Pairs = BTreeSet<(u8, u8)>;

fn closed(mut pairs: Pairs) -> Pairs {
    loop {
        let joined = pairs.iter().flat_map(|&(a, b)| pairs.range((b, 0)..=(b, u8::MAX)).map(move |&(_, c)| (a, c)));
        let new: Vec<_> = joined.filter(|pair| !pairs.contains(pair)).collect();
        if new.is_empty() {
            return pairs;
        }
        pairs.extend(new);
    }
}

#[test]
fn each_pair_that_breaks_a_condition_is_one_finding() {
    let mut total = 0;
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let names = ["broader", "broader", "narrower", "related", "exactMatch", "broadMatch", "relatedMatch"];
        let links: Vec<_> =
            (0..rng.u8(3..12)).map(|_| (rng.u8(..7), rng.choice(names).unwrap(), rng.u8(..7))).collect();
        let of = |names: &[&str]| -> Pairs {
            links.iter().filter(|link| names.contains(&link.1)).map(|link| (link.0, link.2)).collect()
        };
        let reversed = |pairs: Pairs| -> Pairs { pairs.into_iter().map(|(a, b)| (b, a)).collect() };
        let count = |pairs: Pairs, closure: Pairs| {
            let breaking = pairs.into_iter().filter(|&(a, b)| closure.contains(&(a, b)) || closure.contains(&(b, a)));
            breaking.map(|(a, b)| (a.min(b), a.max(b))).collect::<Pairs>().len()
        };
        let expected = [
            count(
                of(&["related", "relatedMatch"]),
                closed(&of(&["broader", "broadMatch"]) | &reversed(of(&["narrower"]))),
            ),
            count(of(&["broadMatch", "relatedMatch"]), closed(&of(&["exactMatch"]) | &reversed(of(&["exactMatch"])))),
        ];
        let line =
            |(a, name, b): &(u8, &str, u8)| format!(":c{a} <http://www.w3.org/2004/02/skos/core#{name}> :c{b} .\n");
        let text: String = links.iter().map(line).collect();
        let findings = loader(&text).load().unwrap().validate().findings;
        let found = ["S27", "S46"].map(|condition| {
            findings
                .iter()
                .filter(|finding| finding.code == Code::SkosIntegrity && finding.message.contains(condition))
                .count()
        });
        assert_eq!(found, expected, "seed {seed}:\n{text}");
        total += findings.len();
    }
    assert!(total > 50, "{total} findings");
}
