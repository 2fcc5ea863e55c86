use rdfsfa_graph::SourceRole::{self, Background, Checked};
use rdfsfa_read::{Loaded, Loader, Problem};
use std::fs;
use std::path::Path;
use tempfile::TempDir;

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        let prefix = if name.ends_with(".ttl") { "PREFIX owl: <http://www.w3.org/2002/07/owl#> " } else { "" };
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, [prefix, text].concat()).unwrap();
    }
    folder
}

fn read(mut loader: Loader, folder: &TempDir, names: &[&str]) -> Loaded {
    names.iter().for_each(|name| loader.read_path(&folder.path().join(name), Checked).unwrap());
    loader.finish().unwrap()
}

fn sources(Loaded { graph, .. }: &Loaded) -> Vec<(&str, SourceRole)> {
    let sources = graph.iter().map(|(id, _)| graph.source(id).unwrap());
    let mut sources: Vec<_> =
        sources.map(|s| (Path::new(&s.name).file_name().unwrap().to_str().unwrap(), s.role)).collect();
    sources.dedup();
    sources
}

fn missing(Loaded { graph, problems, .. }: &Loaded) -> Vec<&str> {
    let iri = |problem: &Problem| match problem {
        Problem::MissingImport { triple } => graph.terms.text(graph.triple(*triple).object),
        other => panic!("{other:?}"),
    };
    problems.iter().map(iri).collect()
}

#[test]
fn a_folder_gives_its_rdf_files_once_and_in_order() {
    let triple = "_:x <urn:p> <#o> .";
    let others = [("notes.txt", "hi"), ("pom.xml", "<project/>"), ("package.json", "{\"a\": 1}"), (".hidden.ttl", "?")];
    let folder = folder(&[&[("b b.ttl", triple), ("a/z.ttl", triple)], &others[..]].concat());
    let loaded = read(Loader::default(), &folder, &["", "a/../b b.ttl"]);
    assert_eq!(sources(&loaded), [("z.ttl", Checked), ("b b.ttl", Checked)]);
    let [first, second] = loaded.graph.triples().collect::<Vec<_>>()[..] else { panic!("each file has one triple") };
    assert_ne!(first.subject, second.subject);
    let object = loaded.graph.terms.text(second.object);
    assert!(object.starts_with("file:///") && object.ends_with("/b%20b.ttl#o"), "{object}");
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

#[test]
fn a_missing_file_is_named() {
    let error = Loader::default().read_path(&folder(&[]).path().join("gone.ttl"), Checked).unwrap_err();
    assert!(error.to_string().contains("gone.ttl: "));
}

#[test]
fn a_context_comes_from_a_file_only_if_the_document_does() {
    let document = |context: &str| format!(r#"{{"@context": "{context}", "@id": "urn:s", "name": "x"}}"#);
    let context = r#"{"@context": {"name": "urn:name"}}"#;
    let files =
        [("c/terms.json", context), ("a.jsonld", &document("c/terms.json")), ("b.jsonld", &document("urn:terms"))];
    let folder = folder(&files);
    let terms = folder.path().join("c/terms.json");
    let loaded = read(Loader::default().with_import("urn:terms", terms.clone()), &folder, &["a.jsonld", "b.jsonld"]);
    assert_eq!(crate::statements(&loaded), ["1 <urn:s> <urn:name> \"x\""; 2]);
    assert!(crate::refusal("a.jsonld", document(&format!("file://{}", terms.display()))).contains("--import"));
}

#[test]
fn a_context_that_names_itself_is_refused() {
    let folder = folder(&[("a.jsonld", r#"{"@context": ["a.jsonld", "a.jsonld"], "@id": "urn:s", "urn:p": 1}"#)]);
    assert!(Loader::default().read_path(&folder.path().join("a.jsonld"), Checked).is_err());
}
