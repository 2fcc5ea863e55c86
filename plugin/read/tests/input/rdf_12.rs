use crate::{load, skipped_lines, statements};
use rdfsfa_read::{Loaded, Problem};

fn messages(loaded: &Loaded) -> Vec<&str> {
    let remarks = loaded
        .problems
        .iter()
        .filter_map(|problem| if let Problem::InFile(remark) = problem { Some(remark) } else { None });
    remarks.map(|remark| remark.message.as_str()).collect()
}

#[test]
fn a_language_string_without_a_tag_is_no_fault_of_syntax() {
    let datatype = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#langString>";
    for (name, value) in [("a.nt", "a"), ("a.nt", "\\u0061"), ("a.ttl", "a"), ("a.ttl", "\\u0061")] {
        let loaded = load(name, format!("<http://e/s> <http://e/p> \"{value}\"^^{datatype} .")).unwrap();
        assert_eq!((statements(&loaded), messages(&loaded)), (vec!["1 s p \"a\"^^rdf:langString".into()], vec![]));
    }
}

#[test]
#[cfg(not(feature = "rdf-12"))]
fn without_the_feature_each_statement_is_reported() {
    let turtle =
        "<s> <p> <o> .\n<< <s> <p> <o> >> <p> 1 .\n<s> <p> 1 {| <p> 2 |} .\n<s> <p> 1 ~ .\n<s> <p> 'a'@en--ltr .";
    let lines = "_:s <urn:p> _:o .\n_:s <urn:p> <<( _:s <urn:p> _:o )>> .\n_:s <urn:p> \"a\"@en--ltr .";
    for (name, text, broken) in [("a.ttl", turtle, vec![2, 3, 4, 5]), ("a.nt", lines, vec![2, 3])] {
        let loaded = load(name, text).unwrap();
        assert_eq!((loaded.graph.len(), skipped_lines(&loaded)), (1, broken));
        assert!(messages(&loaded).iter().all(|message| message.contains("feature rdf-12")));
    }
}

#[cfg(feature = "rdf-12")]
mod with_the_feature {
    use super::*;
    use rdfsfa_graph::SourceRole;
    use rdfsfa_read::Loader;

    fn read(name: &str, text: &str) -> Vec<String> {
        let loaded = load(name, text).unwrap();
        assert_eq!(messages(&loaded), [""; 0]);
        let mut all: Vec<_> = statements(&loaded)
            .iter()
            .map(|text| text.replace("<http://e/", "").replace("> ", " ").replace(")> ", ")>> "))
            .collect();
        all.sort();
        all
    }

    #[test]
    fn turtle_has_reified_triples_annotations_and_directions() {
        let text = "VERSION \"1.2\"\n@version '1.2' .\n<<<s><p>1~<r>>><q>'a'@ar--rtl.\n<s> <p> true\n~<t>{|<q> 2|}.\n\
            <s> <q> <<(<s> a '''x\n\"y\\\\''')>>.";
        let expected = [
            "3 r q \"a\"@ar--rtl",
            "3 r rdf:reifies <<( s p 1 )>>",
            "4 s p true",
            "5 t q 2",
            "5 t rdf:reifies <<( s p true )>>",
            "7 s q <<( s rdf:type \"x\\n\\\"y\\\\\" )>>",
        ];
        assert_eq!(read("a.ttl", text), expected);
    }

    #[test]
    fn a_reifier_serves_one_block_and_may_be_anonymous() {
        let reifies = |name| format!("1 {name} rdf:reifies <<( s p 1 )>>");
        assert_eq!(
            read("a.ttl", "<s> <p> 1 ~ <r> {| <q> 2 |} {| <q> 3 |} ~ [ ] ."),
            ["1 _ q 3".into(), reifies("_"), reifies("_"), "1 r q 2".into(), reifies("r"), "1 s p 1".into()]
        );
        assert_eq!(read("a.trig", "<g> { << <s> <p> 1 ~ <r> >> }"), ["1 r rdf:reifies <<( s p 1 )>> g"]);
    }

    #[test]
    fn a_broken_annotation_takes_only_its_own_statement() {
        let loaded =
            load("a.ttl", "<s> <p> 1 {| <q> |} .\n<< <s> <p> >> <q> 2 .\n<s> <p> 3 ~ [ <q> 4 ] .\n<s> <p> 5 .")
                .unwrap();
        assert_eq!((statements(&loaded), skipped_lines(&loaded)), (vec!["4 s p 5".into()], vec![1, 2, 3]));
    }

    #[test]
    fn a_quoted_triple_of_rdf_star_is_one_reifier_on_every_line() {
        let text = "VERSION \"1.2\"\n<< <urn:s> <urn:p> \"o\"@en >> <urn:q> <urn:a> <urn:g> .\n\
            <urn:b> <urn:q> <<<urn:s><urn:p>\"o\"@en>> <urn:g> .";
        for name in ["a.nq", "-"] {
            let Loaded { graph, problems, .. } = load(name, text).unwrap();
            let triples: Vec<_> = graph.triples().collect();
            assert_eq!((problems, triples.len(), triples[1]), (vec![], 4, triples[3]));
            assert_eq!([triples[0].subject, triples[2].object], [triples[1].subject; 2]);
            assert_eq!(graph.show(triples[1].object), "<<( <urn:s> <urn:p> \"o\"@en )>>");
            assert!(graph.iter().all(|(id, _)| graph.graph_name(id) == graph.terms.find_iri("urn:g")));
        }
    }

    #[test]
    fn blank_nodes_inside_belong_to_their_file() {
        let mut loader = Loader::default();
        for name in ["a.nt", "b.ttl"] {
            loader.read_bytes(name, b"_:x <urn:p> <<( _:x <urn:p> _:x )>> .", SourceRole::Checked).unwrap();
        }
        let graph = loader.finish().unwrap().graph;
        let triples: Vec<_> = graph.triples().collect();
        assert_ne!(triples[0].object, triples[1].object);
        for triple in triples {
            assert_eq!(graph.show(triple.object), format!("<<( {0} <urn:p> {0} )>>", graph.show(triple.subject)));
        }
    }

    #[test]
    fn reifiers_cannot_multiply_a_long_literal() {
        let text = format!("<s> <p> 1 .\n<s> <p> '{}' {} .", "x".repeat(1 << 20), "~".repeat(100_000));
        assert_eq!(
            messages(&load("a.ttl", text).unwrap()),
            ["the statement's reifiers repeat more than 256 MiB of it"]
        );
    }

    #[test]
    fn nesting_has_a_limit() {
        for (open, close) in [("<<( _:s <urn:p> ", " )>>"), ("<< _:s <urn:p> ", " >>")] {
            let line = |depth| format!("_:s <urn:p> {}_:o{} .\n", open.repeat(depth), close.repeat(depth));
            for name in ["a.nt", "a.ttl"] {
                let loaded = load(name, [line(64), line(65), line(100_000)].concat()).unwrap();
                assert_eq!(messages(&loaded), ["triple terms are nested more than 64 deep"; 2]);
                assert_eq!(skipped_lines(&loaded), [2, 3]);
            }
        }
    }
}
