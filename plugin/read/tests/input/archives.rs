use crate::files::{CUT_XML, going_on, remarks, skipped, within};
use rdfsfa_graph::SourceRole::{Background, Checked};
use rdfsfa_read::{Loaded, Loader};
use std::collections::BTreeMap;
use std::io::{Cursor, Write};
use tempfile::TempDir;

const TRIPLE: &[u8] = b"\n<urn:s> <urn:p> <urn:o> .\n";

fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        writer.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(content).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn tar(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut builder = tar::Builder::new(Vec::new());
    for (name, content) in members {
        let mut header = tar::Header::new_gnu();
        header.set_size(content.len() as u64);
        builder.append_data(&mut header, name, *content).unwrap();
    }
    builder.into_inner().unwrap()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zstd(bytes: &[u8]) -> Vec<u8> {
    zstd::encode_all(bytes, 1).unwrap()
}

fn saved(name: &str, bytes: &[u8]) -> TempDir {
    let folder = TempDir::new().unwrap();
    std::fs::write(folder.path().join(name), bytes).unwrap();
    folder
}

fn places(folder: &TempDir, Loaded { graph, .. }: &Loaded) -> Vec<String> {
    graph.iter().map(|(id, _)| within(folder, &graph.place(id).unwrap()).to_owned()).collect()
}

fn refusal(name: &str, bytes: &[u8]) -> String {
    Loader::default().read_path(saved(name, bytes).path(), Checked).unwrap_err().to_string()
}

/// Changes each header of a zip's first member, at these offsets in the local one and the central one.
fn patched(mut zip: Vec<u8>, [local, central]: [usize; 2], value: u8) -> Vec<u8> {
    let directory = memchr::memmem::find(&zip, b"PK\x01\x02").unwrap();
    (zip[local], zip[directory + central]) = (value, value);
    zip
}

#[test]
fn members_are_chosen_named_and_quoted_like_the_files_of_a_folder() {
    let inner = zip(&[("c.nt.gz", &gzip(TRIPLE))]);
    let members: &[(&str, &[u8])] = &[
        ("./a.ttl", TRIPLE),
        (".git/x.ttl", b"?"),
        (".git/y.ttl", b"?"),
        ("deep/b.rdf", CUT_XML.as_bytes()),
        ("deep/inner.zip", &inner),
        ("notes.txt", b"hi"),
        ("package.json", b"{}"),
    ];
    let mut bzip2 = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    bzip2.write_all(&tar(members)).unwrap();
    for (name, bytes) in [
        ("d.zip", zip(members)),
        ("d.tar", [tar(&members[..2]), tar(&members[2..])].concat()),
        ("d.TGZ", gzip(&tar(members))),
        ("d.tar.bz2", bzip2.finish().unwrap()),
        ("d.tar.zst", zstd(&tar(members))),
        ("misnamed.ttl", zip(members)),
    ] {
        let (folder, inside) = (saved(name, &bytes), |rest: &str| format!("{name}/{rest}"));
        for given in [name, ""] {
            let loaded = going_on(&folder, &[given], Checked).unwrap();
            assert_eq!(places(&folder, &loaded), ["a.ttl:2", "deep/inner.zip/c.nt.gz:2"].map(inside));
            assert_eq!(remarks(&folder, &loaded), [format!("unreadable-file {name}/deep/b.rdf 3")]);
            let passed =
                [".git: hidden", "notes.txt: no extension of RDF or OWL", "package.json: JSON that is not JSON-LD"];
            assert_eq!((skipped(&folder, &loaded), loaded.read.files), (passed.map(inside).to_vec(), 2));
        }
        assert!(going_on(&folder, &[name], Background).unwrap_err().to_string().contains("deep/b.rdf:3: "));

        let member = format!("{}/{name}/deep/inner.zip/c.nt.gz", folder.path().display());
        let mut wanted = BTreeMap::from([(member.clone(), BTreeMap::from([(2, String::new())]))]);
        rdfsfa_read::quote(&mut wanted);
        assert_eq!(wanted[&member][&2].as_bytes(), TRIPLE.trim_ascii());
    }
}

#[test]
fn a_member_that_cannot_be_unpacked_is_reported() {
    for (offsets, value, reason) in [([6, 8], 1, "encrypted"), ([8, 10], 14, "compressed by an unsupported method")] {
        let folder = saved("d.zip", &patched(zip(&[("a.nt", TRIPLE), ("b.nt", TRIPLE)]), offsets, value));
        let loaded = going_on(&folder, &[""], Checked).unwrap();
        assert_eq!(remarks(&folder, &loaded), ["dropped-data d.zip/a.nt 0"]);
        assert_eq!((skipped(&folder, &loaded), loaded.read.files), (vec![format!("d.zip/a.nt: {reason}")], 1));
        assert!(Loader::default().read_path(folder.path(), Checked).unwrap_err().to_string().contains(reason));

        let only = saved("d.zip", &patched(zip(&[("a.nt", TRIPLE)]), offsets, value));
        assert!(going_on(&only, &[""], Checked).unwrap_err().to_string().contains(reason));
    }
}

#[test]
fn damage_is_never_taken_for_the_end() {
    let members: &[(&str, &[u8])] = &[("a.nt", &TRIPLE.repeat(100)), ("b.nt", TRIPLE)];
    let (zip, tar) = (zip(members), tar(members));
    let mut twins = zip.clone();
    memchr::memmem::find_iter(&zip, b"b.nt").for_each(|at| twins[at] = b'a');
    let packed = gzip(&tar);
    for (name, bytes, words) in [
        ("d.zip", &zip[..zip.len() / 2], "d.zip: the zip archive is damaged or cut short"),
        ("d.zip", b"", "d.zip: the zip archive is damaged or cut short"),
        ("d.zip", &patched(zip.clone(), [14, 16], !zip[14]), "d.zip/a.nt: the zip data is damaged"),
        ("d.zip", &twins, "have one name"),
        ("d.tar", &tar[..512 + 10 * TRIPLE.len()], "d.tar/a.nt: the tar archive is cut short"),
        ("d.tar", &TRIPLE.repeat(100), "d.tar: the tar archive cannot be read"),
        ("d.tgz", &packed[..packed.len() - 4], "the gzip data is damaged or cut short"),
        ("d.tar", &self::tar(&[]), "no RDF or OWL files"),
    ] {
        let error = refusal(name, bytes);
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn the_limits_hold_for_an_archive_as_a_whole() {
    let small = zstd(&vec![0; 3 << 20]);
    let names: Vec<_> = (0..20).map(|number| format!("{number}.tar.zst")).collect();
    let many: Vec<_> = names.iter().map(|name| (&name[..], &small[..])).collect();
    let nested = |depth| (0..depth).fold(zip(&[("a.nt", TRIPLE)]), |inner, _| zip(&[("a.zip", &inner)]));
    let mut overlapping = zip::ZipWriter::new_append(Cursor::new(nested(0))).unwrap();
    overlapping.shallow_copy_file("a.nt", "b.nt").unwrap();
    for (name, bytes, words) in [
        ("d.zip", zip(&many), "expands more than 500-fold"),
        ("d.tar.zst", zstd(&tar(&[("unread.bin", &vec![0; 20 << 20])])), "expands more than 500-fold"),
        ("d.zip", overlapping.finish().unwrap().into_inner(), "overlap"),
        ("d.zip", nested(4), "nested more than 4 deep"),
        ("d.tar", tar(&[(&"a".repeat(5 << 20), b"")]), "a header has more than 4 MiB"),
    ] {
        // Going on, it is still one error.
        let error = going_on(&saved(name, &bytes), &[name], Checked).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
    assert_eq!(going_on(&saved("d.zip", &nested(3)), &[""], Checked).unwrap().graph.len(), 1);
}

#[test]
fn a_member_names_no_file_on_disk() {
    let folder = saved("b.nt", TRIPLE);
    let importer = b"<> <http://www.w3.org/2002/07/owl#imports> <c.nt>, <../b.nt> .";
    std::fs::write(folder.path().join("d.zip"), zip(&[("a.ttl", importer), ("c.nt", TRIPLE)])).unwrap();
    let loaded = going_on(&folder, &["d.zip"], Checked).unwrap();
    assert_eq!((loaded.graph.len(), loaded.problems.len()), (3, 1));
}

#[test]
fn an_archive_is_not_opened_from_memory() {
    assert!(crate::refusal("d.zip", zip(&[("a.nt", TRIPLE)])).contains("a zip archive is not read here"));
}

#[test]
fn a_long_zstd_window_is_read_or_named() {
    let frame = |window: u8| {
        let block = ((TRIPLE.len() as u32) << 3 | 1).to_le_bytes();
        [&[0x28, 0xb5, 0x2f, 0xfd, 0, (window - 10) << 3], &block[..3], TRIPLE].concat()
    };
    assert_eq!(crate::load("a.nt.zst", frame(28)).unwrap().graph.len(), 1);
    assert!(crate::refusal("a.nt.zst", frame(40)).contains("has a window that does not fit"));
}
