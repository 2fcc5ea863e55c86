use crate::expressions::Menu;
use crate::*;
use fastrand::Rng;

fn damaged(text: &str, rng: &mut Rng) -> String {
    let mut chars: Vec<char> = text.chars().collect();
    for _ in 0..rng.usize(1..4) {
        let at = rng.usize(..=chars.len());
        let span = at..chars.len().min(at + rng.usize(..30));
        match rng.u8(..8) {
            0 => chars.truncate(at),
            1 | 2 => drop(chars.drain(span)),
            3 | 4 => {
                let (piece, to) = (chars[span].to_vec(), rng.usize(..=chars.len()));
                chars.splice(to..to, piece);
            }
            _ => chars.insert(
                at,
                rng.choice("()[]{}<>\"'\\#&;:,^@?=/!- \n\r\0\u{b}é≥\u{feff}0".chars().collect::<Vec<_>>()).unwrap(),
            ),
        }
    }
    chars.into_iter().collect()
}

#[test]
fn a_damaged_document_is_read_as_rdf_or_refused_at_one_of_its_lines() {
    let mut rng = Rng::with_seed(1);
    for (reader, text) in ZOO {
        for _ in 0..400 {
            let text = damaged(text, &mut rng);
            match read(reader, &text) {
                Ok(graph) => drop(rdf(&graph)),
                Err(error) => assert!((1..=text.split('\n').count()).contains(&(error.line as usize)), "{error}"),
            }
        }
    }
}

#[test]
fn a_damaged_expression_never_panics() {
    let mut rng = Rng::with_seed(2);
    let text = "A that inverse (p) min 2 (not {a, _:b} or 'it\\'s B') and size some xsd:int[>= 5, < \"9\"^^<urn:t>]";
    let read = |text: &str| rdfsfa_syntax::read_class_expression(text, &Menu, &mut Graph::default());
    assert!(read(text).is_ok());
    let refused = (0..3000).filter(|_| read(&damaged(text, &mut rng)).is_err()).count();
    assert!(refused > 1500, "{refused}");
}
