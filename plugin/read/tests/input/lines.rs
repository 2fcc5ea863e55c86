use crate::{load, skipped_lines, statements};
use oxrdf::{BlankNode, GraphName, Quad, Term};
use rdfsfa_graph::{Graph, SourceRole, TermId};
use rdfsfa_read::{Format, Loader};
use std::collections::HashMap;

const NODES: &[&str] = &[
    "<http://e/a>",
    "<https://e.org/b?c#d>",
    "<urn:é>",
    "<http://e:80/%20>",
    "<http://e/\\u0041>",
    "<http://e#f>",
    "_:a",
    "_:b-1",
    "_:a.b",
];
const LITERALS: &[&str] = &[
    "\"\"",
    "\"a> . # é\"",
    "\"a\\\"\\n\\\\\"",
    "\"a\"@en",
    "\"a\"@EN-gb",
    "\"1\"^^<http://e/a>",
    "\"a\"^^<http://www.w3.org/2001/XMLSchema#string>",
];

fn random_line(random: &mut fastrand::Rng) -> Vec<u8> {
    let objects = if random.bool() { NODES } else { LITERALS };
    let names = if random.bool() { NODES } else { &[""] };
    let parts =
        [NODES, &NODES[..6], objects, names, &[".", ". # c"]].map(|choices| choices[random.usize(..choices.len())]);
    let mut line = parts.join([" ", " ", "\t ", ""][random.usize(..4)]).into_bytes();
    for _ in 0..random.usize(..3) {
        let at = random.usize(..line.len());
        let stray = random.choice(*b" \t<>\"\\#%.:@^_-/[{a1\0\xff").unwrap();
        match random.u8(..3) {
            0 => _ = line.remove(at),
            1 => line[at] = stray,
            _ => line.insert(at, stray),
        }
    }
    line
}

/// Names blank nodes by the order in which they appear.
fn numbered(rows: impl Iterator<Item = (u32, Vec<Term>)>) -> Vec<(u32, Vec<Term>)> {
    let (mut rows, mut numbers): (Vec<_>, HashMap<Term, usize>) = (rows.collect(), HashMap::new());
    for term in rows.iter_mut().flat_map(|(_, terms)| terms).filter(|term| term.is_blank_node()) {
        let next = numbers.len();
        *term = BlankNode::new_unchecked(format!("n{}", numbers.entry(term.clone()).or_insert(next))).into();
    }
    rows
}

fn rows(graph: &Graph) -> impl Iterator<Item = (u32, Vec<Term>)> {
    graph.iter().map(|(id, triple)| {
        let terms = [triple.subject, triple.predicate, triple.object].into_iter().chain(graph.graph_name(id));
        (graph.line(id).unwrap(), terms.map(|term: TermId| graph.terms.get(term).into_owned()).collect())
    })
}

fn terms(quad: Quad) -> Vec<Term> {
    let name = match quad.graph_name {
        GraphName::NamedNode(name) => Some(name.into()),
        GraphName::BlankNode(name) => Some(name.into()),
        GraphName::DefaultGraph => None,
    };
    [quad.subject.into(), quad.predicate.into(), quad.object].into_iter().chain(name).collect()
}

#[test]
fn the_fast_path_agrees_with_oxttl_on_any_number_of_threads() {
    let mut random = fastrand::Rng::with_seed(7);
    let (mut text, mut expected, mut broken) = (Vec::new(), Vec::new(), Vec::new());
    for number in 1..=3000 {
        // Long comments spread the lines over several chunks.
        let line = if number % 500 == 0 { vec![b'#'; 200_000] } else { random_line(&mut random) };
        match oxttl::NQuadsParser::new().for_slice(&line).collect::<Result<Vec<_>, _>>() {
            Ok(quads) => expected.extend(quads.into_iter().map(|quad| (number, terms(quad)))),
            Err(_) => broken.push(number),
        }
        text.extend(line);
        text.extend(["\n", "\r\n", "\r"][random.usize(..3)].bytes());
    }
    assert!(expected.len() > 700 && broken.len() > 700);
    let [one, four] = [1, 4].map(|threads| {
        let mut loader = Loader::default().with_format(Format::NQuads);
        rdfsfa_budget::threads::set_threads(threads.try_into().unwrap());
        loader.read_bytes("a", &text, SourceRole::Checked).unwrap();
        loader.finish().unwrap()
    });
    assert!(one.graph.triples().eq(four.graph.triples()));
    assert_eq!(skipped_lines(&one), broken);
    assert_eq!(numbered(rows(&one.graph)), numbered(expected.into_iter()));
}

#[test]
fn lines_are_counted_across_blocks() {
    let comment = format!("#{}\r\n", "x".repeat(4093));
    let text = format!("{}<http://e/s> <http://e/p> <http://e/o> .\nbroken", comment.repeat(2100));
    let loaded = load("a.nt", text).unwrap();
    assert_eq!((statements(&loaded), skipped_lines(&loaded)), (vec!["2101 s p o".into()], vec![2102]));
}
