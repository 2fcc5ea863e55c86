//! Times a store's writes against its full load, and its queries against plain oxigraph holding the same closure.
//!
//! usage: store DATA_FILE FOLDER_OF_QUERIES

use rdfsfa::oxigraph::model::vocab::rdfs;
use rdfsfa::oxigraph::model::{GraphNameRef, NamedNode, Quad};
use rdfsfa::oxigraph::{self, sparql::SparqlEvaluator};
use rdfsfa::{Loader, QueryResults, Store};
use std::time::{Duration, Instant};

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

const WRITES: usize = 2000;
const QUERY_ROUNDS: usize = 3;

fn timed<T>(work: impl FnOnce() -> T) -> (Duration, T) {
    let start = Instant::now();
    let outcome = work();
    (start.elapsed(), outcome)
}

fn percentile(times: &mut [Duration], percent: usize) -> Duration {
    times.sort_unstable();
    times[times.len() * percent / 100]
}

fn rows(store: &Store, query: &str) -> Outcome<usize> {
    let snapshot = store.snapshot();
    let QueryResults::Solutions(mut rows) = snapshot.query(query)? else { return Err("not a SELECT query".into()) };
    Ok(rows.try_fold(0, |count, row| row.map(|_| count + 1))?)
}

fn plain_rows(store: &oxigraph::store::Store, query: &str) -> Outcome<usize> {
    let results = SparqlEvaluator::new().parse_query(query)?.on_store(store).execute()?;
    let oxigraph::sparql::QueryResults::Solutions(mut rows) = results else { return Err("not a SELECT query".into()) };
    Ok(rows.try_fold(0, |count, row| row.map(|_| count + 1))?)
}

/// Each axiom between two named classes, and one that puts the same subclass below a new class.
fn axiom_writes(store: &Store, load: Duration) -> Outcome<()> {
    let is_inclusion = |quad: &Quad| quad.predicate == rdfs::SUB_CLASS_OF && quad.object.is_named_node();
    let old: Vec<_> = store.quads(None).filter_map(Result::ok).filter(is_inclusion).collect();
    let below_new = |quad: &Quad| Quad { object: NamedNode::new_unchecked("urn:new:Class").into(), ..quad.clone() };
    let (new, mut first) = (old.iter().map(below_new).collect(), None);
    for (name, quads, is_there) in [("a subclass axiom", &old, true), ("a new superclass", &new, false)] {
        let mut times = [Vec::new(), Vec::new()];
        for (quad, inserts) in quads.iter().flat_map(|quad| [(quad, !is_there), (quad, is_there)]) {
            let (time, outcome) = timed(|| {
                if inserts { store.insert(quad) } else { store.remove(quad) }?;
                rows(store, &format!("SELECT * {{ ?x a {} }} LIMIT 1", quad.object))
            });
            outcome?;
            times[usize::from(inserts)].push(time);
            first.get_or_insert(time);
        }
        for (verb, times) in ["delete", "insert"].into_iter().zip(&mut times).filter(|_| !quads.is_empty()) {
            let (median, slowest) = (percentile(times, 50), times[times.len() - 1]);
            println!(
                "{verb} {name} and ask for a member: median {median:.1?} (1/{:.0} of the load), slowest {slowest:.1?} (1/{:.0})",
                load.div_duration_f64(median),
                load.div_duration_f64(slowest),
            );
        }
    }
    first.into_iter().for_each(|first| println!("the first of those writes took {first:.1?}"));
    Ok(())
}

fn writes(store: &Store, load: Duration) -> Outcome<()> {
    let is_data = |quad: &Quad| !quad.subject.is_blank_node() && !quad.subject.to_string().contains(".owl");
    let data = store.quads(None).filter_map(Result::ok).filter(is_data);
    let old = fastrand::Rng::with_seed(1).choose_multiple(data, WRITES);
    let renamed = |(number, quad): (usize, &Quad)| Quad {
        subject: NamedNode::new_unchecked(format!("urn:new:{number}")).into(),
        ..quad.clone()
    };
    let new: Vec<_> = old.iter().enumerate().map(renamed).collect();
    let steps = [
        ("delete", &old, false),
        ("insert again", &old, true),
        ("insert new", &new, true),
        ("delete new", &new, false),
    ];
    for (name, quads, inserts) in steps {
        let (mut alone, mut with_read) = (Vec::new(), Vec::new());
        for quad in quads {
            let (write, outcome) = timed(|| if inserts { store.insert(quad) } else { store.remove(quad) });
            outcome?;
            let (read, outcome) = timed(|| rows(store, &format!("SELECT * {{ {} ?p ?o }}", quad.subject)));
            outcome?;
            alone.push(write);
            with_read.push(write + read);
        }
        let [median, high] = [50, 99].map(|percent| percentile(&mut alone, percent));
        println!(
            "{name:12}  median {median:.0?} (1/{:.0} of the load), 99th percentile {high:.1?}, slowest {:.1?}; with a read of its subject {:.0?}",
            load.div_duration_f64(median),
            alone[alone.len() - 1],
            percentile(&mut with_read, 50),
        );
    }
    Ok(())
}

fn main() -> Outcome<()> {
    let [_, data, folder] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: store DATA_FILE FOLDER_OF_QUERIES".into());
    };
    let mut files = std::fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Outcome<Vec<_>>>()?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "rq"));
    files.sort();
    let queries = files.iter().map(std::fs::read_to_string).collect::<Result<Vec<_>, _>>()?;

    let store = Store::new()?;
    let (load, outcome) = timed(|| store.load(&Loader::default().with_file(data)));
    outcome?;
    // What queries have needed is kept up from then on, so writes are timed after them.
    let (first, counts) = timed(|| queries.iter().map(|query| rows(&store, query)).collect::<Outcome<Vec<_>>>());
    let counts = counts?;
    println!("load {load:.2?}; the queries at first, with all reasoning, {first:.2?}");
    let (plain, snapshot) = (oxigraph::store::Store::new()?, store.snapshot());
    for triple in snapshot.materialize()? {
        plain.insert(triple.in_graph(GraphNameRef::DefaultGraph))?;
    }
    axiom_writes(&store, load)?;
    writes(&store, load)?;

    let mut totals = [Duration::ZERO; 2];
    for ((file, query), count) in files.iter().zip(&queries).zip(counts) {
        let mut times = [Vec::new(), Vec::new()];
        for _ in 0..QUERY_ROUNDS {
            let runs = [timed(|| rows(&store, query)), timed(|| plain_rows(&plain, query))];
            for ((time, found), times) in runs.into_iter().zip(&mut times) {
                assert_eq!(found?, count, "the rows of {}", file.display());
                times.push(time);
            }
        }
        let [own, other] = times.map(|mut times| percentile(&mut times, 50));
        println!(
            "{:8} {count:6} rows  {own:>10.2?}  oxigraph {other:>10.2?}",
            file.file_name().unwrap_or_default().display()
        );
        totals = [totals[0] + own, totals[1] + other];
    }
    println!("all queries {:.2?}, oxigraph {:.2?}: {:.2}", totals[0], totals[1], totals[0].div_duration_f64(totals[1]));
    Ok(())
}
