use crate::files::{folder, read, sources};
use rdfsfa_graph::SourceRole::{Background, Checked};
use rdfsfa_read::{Loaded, Loader, Problem};

fn missing(Loaded { graph, problems, .. }: &Loaded) -> Vec<&str> {
    let iri = |problem: &Problem| match problem {
        Problem::MissingImport { triple } => graph.terms.text(graph.triple(*triple).object),
        other => panic!("{other:?}"),
    };
    problems.iter().map(iri).collect()
}

#[test]
fn imports_are_found_among_the_given_files() {
    let folder = folder(&[
        (
            "a.ttl",
            "<urn:a> owl:imports <urn:b#>, <urn:b1>, <http://e/c>, <d.ttl>, owl:, <urn:gone>, <urn:gone/> .
                   <urn:gone> a owl:Ontology .",
        ),
        ("b.ttl", "<urn:b> a owl:Ontology ; owl:versionIRI <urn:b1> ; owl:imports <urn:a>, <urn:gone> ."),
        ("c.ttl", "BASE <http://e/c/> <x> a owl:Class ."),
        ("d.ttl", "<x> a owl:Class ."),
    ]);
    assert_eq!(missing(&read(Loader::default(), &folder, &[""])), ["urn:gone"]);
}

#[test]
fn imports_are_followed_through_options_and_catalogs() {
    let catalog =
        "<catalog><group xml:base='lib/'><uri name='urn:b' uri='b%20b.ttl'/><uri name='urn:c' uri='c.ttl'/></group>
                   <uri name='urn:web' uri='http://host.invalid/w.ttl'/></catalog>";
    let folder = folder(&[
        ("catalog-v001.xml", catalog),
        ("a.ttl", "<urn:a> owl:imports <urn:b>, <urn:web> ."),
        ("lib/b b.ttl", "<urn:b> owl:imports <urn:c> ."),
        ("lib/c.ttl", "<urn:c> owl:imports <urn:a>, <urn:d> ."),
        ("d.ttl", "<x> a owl:Class ."),
    ]);
    let loaded = read(Loader::default().with_import("urn:d", folder.path().join("d.ttl")), &folder, &["a.ttl"]);
    assert_eq!(
        sources(&loaded),
        [("a.ttl", Checked), ("b b.ttl", Background), ("c.ttl", Background), ("d.ttl", Background)]
    );
    assert_eq!(missing(&loaded), ["urn:web"]);
}

/// The file that an import of `iri` by `model/a.ttl` leads to.
fn imported(iri: &str, catalogs: &[(&str, &str)]) -> Option<String> {
    let importer = format!("<urn:a> owl:imports <{iri}> .");
    let files = ["model/x.ttl", "model/lib/x.ttl", "model/lib/v2/x.ttl", "common/x.ttl"]
        .map(|name| (name, "<urn:s> <urn:p> 1 ."));
    let folder = folder(&[&files[..], catalogs, &[("model/a.ttl", &importer)]].concat());
    let Loaded { graph, problems, .. } = read(Loader::default(), &folder, &["model/a.ttl"]);
    let name = &graph.source(graph.iter().last()?.0).filter(|_| problems.is_empty())?.name;
    let (file, root) = (std::fs::canonicalize(name).unwrap(), folder.path().canonicalize().unwrap());
    Some(file.strip_prefix(root).unwrap().to_str().unwrap().replace('\\', "/"))
}

#[test]
fn each_kind_of_catalog_entry_is_followed() {
    let other = "<catalog><nextCatalog catalog='../model/catalog-v001.xml'/><uri name='http://e/v2/x.ttl' uri='x.ttl'/></catalog>";
    for (entries, expected) in [
        (r"<uri name='http://e/v2/x.ttl' uri='lib\x.ttl'/>", Some("model/lib/x.ttl")),
        (
            r"<group xml:base='lib\v2\'><system systemId='http://e/v2/x.ttl' uri='x.ttl'/></group>",
            Some("model/lib/v2/x.ttl"),
        ),
        ("<rewriteURI uriStartString='http://e/' rewritePrefix='lib/'/>", Some("model/lib/v2/x.ttl")),
        (
            "<rewriteURI uriStartString='http://e/' rewritePrefix='lib/'/>
             <rewriteSystem systemIdStartString='http://e/v2' rewritePrefix=''/>",
            Some("model/x.ttl"),
        ),
        (
            "<uriSuffix uriSuffix='/x.ttl' uri='x.ttl'/><uri name='http://e/v2/x.ttl' uri='gone.ttl'/>",
            Some("model/x.ttl"),
        ),
        ("<nextCatalog catalog='gone.xml'/><nextCatalog catalog='../common/other.xml'/>", Some("common/x.ttl")),
        (
            "<nextCatalog catalog='../common/other.xml'/><uri name='http://e/v2/x.ttl' uri='x.ttl'/>",
            Some("model/x.ttl"),
        ),
        ("<delegateURI uriStartString='http://e/' catalog='../common/other.xml'/>", Some("common/x.ttl")),
        ("<delegateURI uriStartString='http://f/' catalog='../common/other.xml'/>", None),
        ("<nextCatalog catalog='catalog-v001.xml'/>", None),
    ] {
        let own = format!("<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>{entries}</catalog>");
        let catalogs = [("model/catalog-v001.xml", &own[..]), ("common/other.xml", other)];
        assert_eq!(imported("http://e/v2/x.ttl", &catalogs).as_deref(), expected, "{entries}");
    }
}

#[test]
fn a_rewritten_iri_stays_under_its_prefix() {
    let catalogs =
        [("model/catalog-v001.xml", "<catalog><rewriteURI uriStartString='urn:m:' rewritePrefix='lib/'/></catalog>")];
    assert_eq!(imported("urn:m:x.ttl", &catalogs).as_deref(), Some("model/lib/x.ttl"));
    assert_eq!(imported("urn:m:%2E%2E/x.ttl", &catalogs), None);
}

#[test]
fn an_import_may_name_an_rdf_file_itself() {
    assert_eq!(imported("x.ttl#", &[]).as_deref(), Some("model/x.ttl"));
    assert_eq!(imported("../common/x.ttl", &[]).as_deref(), Some("common/x.ttl"));
    for name in ["gone.ttl", "lib", "secret.txt", "secret.json"] {
        assert_eq!(imported(name, &[("model/secret.txt", "key"), ("model/secret.json", "{}")]), None);
    }
    let folder =
        folder(&[("a.ttl", "BASE <http://e/model/a> <> owl:imports <b.ttl> ."), ("b.ttl", "<x> a owl:Class .")]);
    assert_eq!(sources(&read(Loader::default(), &folder, &["a.ttl"])), [("a.ttl", Checked), ("b.ttl", Background)]);
}

#[test]
fn text_that_is_no_file_imports_none() {
    let (folder, mut loader) = (folder(&[("b.ttl", "<x> a owl:Class .")]), Loader::default());
    let name = folder.path().join("a.ttl");
    loader
        .read_bytes(name.to_str().unwrap(), b"<> <http://www.w3.org/2002/07/owl#imports> <b.ttl> .", Checked)
        .unwrap();
    let loaded = loader.finish().unwrap();
    assert_eq!((loaded.graph.len(), missing(&loaded).len()), (1, 1));
    assert_eq!(Loader::default().with_graph(loaded.graph).finish().unwrap().graph.len(), 1);
}
