use crate::{load, refusal, skipped_lines, statements};

#[test]
fn a_triple_is_on_the_line_of_its_object() {
    let text =
        "@prefix : <http://e/> .\n:s :p\n 'a'\n\n , '''b\nc'''@en ;\n :q [\n :r 'd'\n ] ;\n :l (\n 'e'\n 1.5\n ) .";
    let expected = [
        "3 s p \"a\"",
        "5 s p \"b\\nc\"@en",
        "8 _ r \"d\"",
        "7 s q _",
        "10 s l _",
        "11 _ rdf:first \"e\"",
        "12 _ rdf:rest _",
        "12 _ rdf:first 1.5",
        "13 _ rdf:rest rdf:nil",
    ];
    for end in ["\n", "\r\n", "\r"] {
        let loaded = load("a.ttl", text.replace('\n', end)).unwrap();
        let escaped = end.escape_default().to_string();
        assert_eq!(statements(&loaded), expected.map(|statement| statement.replace("\\n", &escaped)));
        assert_eq!(loaded.graph.prefixes.namespace(""), Some("http://e/"));
    }
}

#[test]
fn a_broken_statement_is_one_problem() {
    for broken in [
        &b":a :b :c :d ; :e [ :f 'g.' ] ."[..],
        b":a :b 'open .",
        b":a :b \"open\\\" .",
        b":a :b \" .",
        b":a :b <open .",
        b":a :b <a b> , <c d> .",
        b":a no:b no:c .",
        b":a :b [ :c :d .",
        b":a :b '\xff' .",
        b":a :b .",
        b":a :b \"x\"^^ .",
        b":a :b \"\"\"x\"\"\"\" .",
        b"@prefix x <http://x/> .",
        b"} .",
    ] {
        let text = [b"PREFIX : <http://e/>\n:s :p :o.\n", broken, b"\n:s :p <z>.\n"].concat();
        let (loaded, shown) = (load("a.ttl", text).unwrap(), broken.escape_ascii());
        assert_eq!(statements(&loaded), ["2 s p o", "4 s p z"], "{shown}");
        assert_eq!(skipped_lines(&loaded), [3], "{shown}");
    }
}

#[test]
fn a_prefix_without_its_dot_spares_the_next() {
    let loaded = load("a.ttl", "@prefix a: <http://e/a>\n@prefix b: <http://e/b> .\na:s b:p a:o .").unwrap();
    assert_eq!((statements(&loaded), skipped_lines(&loaded)), (vec!["3 as bp ao".into()], vec![2]));
}

#[test]
fn an_error_stays_inside_its_graph() {
    let text = "GRAPH <g> {\n<s> <p> .\n<s> <p> <a> }\nno:g { <s> <p> <b> . <s> <p> <c> }\n<h> { <s> }\n<s> <p> <d> .";
    let loaded = load("a.trig", text).unwrap();
    assert_eq!(statements(&loaded), ["3 s p a g", "6 s p d"]);
    assert_eq!(skipped_lines(&loaded), [2, 4, 5]);
}

#[test]
fn a_file_cut_anywhere_inside_a_statement_says_so() {
    let last = "<g> { <s> <p> [ <q> ( 1 '''a\"b''' ) ] , \"c\"@en }";
    for cut in 1..last.len() {
        let loaded = load("a.ttl", format!("<s> <p> <o> .\n{}", &last[..cut])).unwrap();
        assert_eq!(skipped_lines(&loaded), [2], "{}", &last[..cut]);
    }
}

#[test]
fn deep_nesting_needs_no_stack() {
    let text = format!("<s> <p> {} 1 {} .", "[ <p> ".repeat(10_000), "]".repeat(10_000));
    assert_eq!(load("a.ttl", text).unwrap().graph.len(), 10_001);
}

#[test]
fn prose_is_refused() {
    assert!(refusal("a.txt", "\nDear reader. Hello.").starts_with("a.txt:2: no statement could be read as RDF"));
}
