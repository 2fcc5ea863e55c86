//! Reads the axioms of a long document on all threads.
//!
//! The text is cut where an axiom seems to start. Each piece is read into a graph of its own, and these are appended in
//! order. A piece that has an error, or that does not end with an axiom, or that bears on the rest of the document, is
//! left to the document's own reader with all that follows. So the graph is the one that this reader alone would give.

use crate::construct::Construct;
use crate::mapping::Piece;
use crate::tree::Tree;
use rdfsfa_budget::threads;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

/// The least length of a piece.
pub(crate) const BYTES: usize = 64 << 10;

pub(crate) fn are_worth_it(text: &str, bytes: usize) -> bool {
    text.len() > 4 * bytes
}

/// Reads from `start`, which is between two axioms, and returns the offset at which to go on. In this syntax, each axiom
/// comes right after the byte `mark`, and is cut from the one before it there.
pub(crate) fn read(
    tree: &mut Tree<'_, '_>,
    text: &str,
    start: usize,
    (mark, bytes): (u8, usize),
    read_piece: impl Fn(&str) -> Option<Piece> + Sync,
) -> usize {
    let after = |piece: &Range<usize>| Some(piece.end..next_axiom(text, piece.end + bytes, mark)?);
    let pieces = std::iter::successors(after(&(start..start)), after).collect();
    let (mut end, has_failed) = (start, AtomicBool::new(false));
    let read = |range: Range<usize>| {
        (!has_failed.load(Ordering::Relaxed)).then(|| read_piece(&text[range.clone()]))?.zip(Some(range))
    };
    threads::in_order(pieces, read, |piece| match piece {
        Some((piece, range)) if range.start == end => {
            tree.start_statement(range.start);
            tree.mapper.append(piece);
            end = range.end;
        }
        _ => has_failed.store(true, Ordering::Relaxed),
    });
    end
}

fn next_axiom(text: &str, from: usize, mark: u8) -> Option<usize> {
    memchr::memchr_iter(mark, text.as_bytes().get(from..)?).map(|found| from + found).find(|&at| {
        let rest = text[at + 1..].trim_start_matches([' ', '\t']);
        let length = rest.bytes().take_while(u8::is_ascii_alphabetic).count();
        matches!(Construct::named(&rest[..length]), Some(Construct::Axiom(_)))
    })
}

#[cfg(test)]
mod tests {
    use crate::error::Parsed;
    use crate::{functional, owl_xml};
    use rdfsfa_graph::{Graph, TermId};

    type Reader = fn(&str, Option<&str>, &mut Graph, usize) -> Parsed<()>;

    /// The error, the terms in order, and the triples with their lines.
    fn outcome(reader: Reader, text: &str, bytes: usize) -> String {
        let mut graph = Graph::default();
        let error = reader(text, None, &mut graph, bytes).map_err(|error| error.locate(text));
        let terms: Vec<_> = (0..graph.terms.count()).map(|id| graph.terms.get(TermId(id))).collect();
        let triples: Vec<_> = graph.iter().map(|(id, triple)| (triple, graph.line(id))).collect();
        format!("{error:?} {terms:?} {triples:?} {:?}", graph.prefixes.iter().collect::<Vec<_>>())
    }

    #[test]
    fn pieces_of_any_length_give_what_one_reader_does() {
        let zoo: [(Reader, &str, &[&str]); 2] = [
            (functional::read, include_str!("../tests/syntax/zoo/zoo.ofn"), &["\"", ")", "ClassAssertion(:A _:b)"]),
            (
                owl_xml::read,
                include_str!("../tests/syntax/zoo/zoo.owx"),
                &["<!--", "-->", "</Ontology>", "<Prefix name='' IRI='urn:other#'/>"],
            ),
        ];
        for seed in 0..200 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let (reader, text, extras) = zoo[rng.usize(..2)];
            let mut lines: Vec<_> = text.lines().collect();
            for _ in 0..rng.usize(..4) {
                let line = if rng.bool() { extras[rng.usize(..extras.len())] } else { lines[rng.usize(..lines.len())] };
                lines.insert(rng.usize(..lines.len()), line);
            }
            let text = lines.join("\n");
            assert_eq!(outcome(reader, &text, rng.usize(1..1500)), outcome(reader, &text, text.len()), "seed {seed}");
        }
    }
}
