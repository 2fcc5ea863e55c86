use rdfsfa_graph::SourceRole::{self, Background, Checked};
use rdfsfa_read::{Loaded, Loader, Problem, ReadError};
use std::fs;
use std::path::Path;
use tempfile::TempDir;

pub(crate) fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        let prefix = if name.ends_with(".ttl") { "PREFIX owl: <http://www.w3.org/2002/07/owl#> " } else { "" };
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, [prefix, text].concat()).unwrap();
    }
    folder
}

pub(crate) fn read(mut loader: Loader, folder: &TempDir, names: &[&str]) -> Loaded {
    names.iter().for_each(|name| loader.read_path(&folder.path().join(name), Checked).unwrap());
    loader.finish().unwrap()
}

pub(crate) fn sources(Loaded { graph, .. }: &Loaded) -> Vec<(&str, SourceRole)> {
    let sources = graph.iter().map(|(id, _)| graph.source(id).unwrap());
    let mut sources: Vec<_> =
        sources.map(|s| (Path::new(&s.name).file_name().unwrap().to_str().unwrap(), s.role)).collect();
    sources.dedup();
    sources
}

/// As `validate` reads.
pub(crate) fn going_on(folder: &TempDir, names: &[&str], role: SourceRole) -> Result<Loaded, ReadError> {
    let mut loader = Loader::default().keep_going();
    names.iter().try_for_each(|name| loader.read_path(&folder.path().join(name), role))?;
    loader.finish()
}

pub(crate) fn within<'a>(folder: &TempDir, file: &'a str) -> &'a str {
    &file[folder.path().as_os_str().len() + 1..]
}

/// Each as `file: reason`.
pub(crate) fn skipped(folder: &TempDir, loaded: &Loaded) -> Vec<String> {
    loaded.read.skipped.iter().map(|one| format!("{}: {}", within(folder, &one.file), one.reason)).collect()
}

/// Each as `code file line`.
pub(crate) fn remarks(folder: &TempDir, loaded: &Loaded) -> Vec<String> {
    let remark = |problem: &Problem| match problem {
        Problem::InFile(one) => format!("{} {} {}", one.code, within(folder, &one.file), one.line.unwrap_or(0)),
        other => panic!("{other:?}"),
    };
    loaded.problems.iter().map(remark).collect()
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

const TRIPLE: &str = "<urn:s> <urn:p> <urn:o> .\n";
pub(crate) const CUT_XML: &str = "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>
    <rdf:Bag rdf:about='urn:cut'/>\n<rdf:Description>";

#[test]
fn the_summary_counts_the_data_and_names_all_that_is_passed_over() {
    let folder = folder(&[
        ("in/.git/a.ttl", "?"),
        ("in/.git/b.ttl", "?"),
        ("in/a.ttl", "<urn:a> owl:imports <../b.nt> . <urn:s> <urn:p> 1, 1 ."),
        ("in/catalog-v001.xml", "<catalog/>"),
        ("in/given.txt", TRIPLE),
        ("in/more.7z", "7z"),
        ("in/notes.txt", "hi"),
        ("in/package.json", "{}"),
        ("in/pom.xml", "<project/>"),
        ("b.nt", TRIPLE),
        ("schema/c.nt", TRIPLE),
        ("schema/notes.txt", "hi"),
    ]);
    let mut loader = Loader::default();
    loader.read_path(&folder.path().join("schema"), Background).unwrap();
    let loaded = read(loader, &folder, &["in", "in/given.txt"]);
    assert_eq!((loaded.read.files, loaded.read.triples, loaded.graph.len()), (2, 4, 6));
    let expected = [
        "in/.git: hidden",
        "in/catalog-v001.xml: a catalog of imports",
        "in/more.7z: an archive of an unsupported kind",
        "in/notes.txt: no extension of RDF or OWL",
        "in/package.json: JSON that is not JSON-LD",
        "in/pom.xml: XML that is not RDF or OWL",
    ];
    assert_eq!(skipped(&folder, &loaded), expected);
    assert_eq!(remarks(&folder, &loaded), ["dropped-data in/more.7z 0"]);
    let twice = read(Loader::default(), &folder, &["in", "in/given.txt", "in"]);
    assert_eq!((twice.read, twice.problems), (loaded.read, loaded.problems));
}

#[test]
fn one_bad_file_of_several_leaves_a_remark_and_no_triple() {
    let deep = format!("{TRIPLE}<urn:s> <urn:p> {}", "(".repeat(3000));
    let folder = folder(&[
        ("in/a.nt", TRIPLE),
        ("in/b.rdf", CUT_XML),
        ("in/c.ttl", &deep),
        ("in/d.nt", TRIPLE),
        ("none/x.txt", ""),
    ]);
    let loaded = going_on(&folder, &["in", "gone.ttl", "none"], Checked).unwrap();
    assert_eq!(sources(&loaded), [("a.nt", Checked), ("d.nt", Checked)]);
    assert_eq!((loaded.read.files, loaded.read.triples), (2, 2));
    let expected = ["in/b.rdf 3", "in/c.ttl 2", "gone.ttl 0", "none 0"].map(|place| format!("unreadable-file {place}"));
    assert_eq!(remarks(&folder, &loaded), expected);
}

#[test]
fn an_only_input_or_a_schema_that_is_unreadable_is_an_error() {
    let files =
        [("in/a.nt", TRIPLE), ("in/b.rdf", CUT_XML), ("none/x.json", "{}"), ("c.ttl", "<> owl:imports <in/b.rdf> .")];
    let folder = folder(&files);
    for (name, role, words) in [
        ("in/b.rdf", Checked, "b.rdf:3: "),
        ("in", Background, "b.rdf:3: "),
        ("c.ttl", Checked, "b.rdf:3: "),
        ("none", Checked, "the folder has no RDF or OWL files"),
    ] {
        let error = going_on(&folder, &[name], role).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
    assert!(Loader::default().read_path(&folder.path().join("in"), Checked).is_err());
}

#[test]
fn a_failure_to_take_a_part_is_not_blamed_on_the_file() {
    let folder = folder(&[("a.nt", TRIPLE), ("b.nt", TRIPLE)]);
    let mut take = |_: rdfsfa_read::Part<'_>| Err(std::io::Error::other("the disk is full"));
    let error = Loader::default().keep_going().in_parts(1 << 20, &mut take).read_path(folder.path(), Checked);
    assert!(error.unwrap_err().to_string().ends_with("the disk is full"));
}

#[test]
fn a_query_is_decoded_as_data_is() {
    let text = "ASK { ?s ?p 'é€' }";
    let wide = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    for start in ["", "\u{feff}"] {
        let marked = [start, text].concat();
        for bytes in [wide(&marked, u16::to_le_bytes), wide(&marked, u16::to_be_bytes), marked.into_bytes()] {
            assert_eq!(rdfsfa_read::read_text(&bytes[..]).unwrap(), text);
        }
    }
    assert!(rdfsfa_read::read_text(&b"ASK {\n'\xe9' }"[..]).unwrap_err().to_string().starts_with("line 2: "));
}
