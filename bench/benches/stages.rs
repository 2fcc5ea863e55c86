//! Each stage from bytes to a closure, at two sizes ten times apart.

use criterion::{BatchSize, BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use rdfsfa::{Entailment, Loader};
use rdfsfa_bench::zoo;
use rdfsfa_datatypes::Datatypes;
use rdfsfa_graph::{Graph, SourceRole};
use rdfsfa_owl::Ontology;
use rdfsfa_read::Format;
use rdfsfa_strata::{Policy, Strata, StrataMode};

fn parse(format: Format, text: &str) -> Graph {
    let mut loader = rdfsfa_read::Loader::default().with_format(format);
    loader.read_bytes("zoo", text.as_bytes(), SourceRole::Checked).unwrap();
    loader.finish().unwrap().graph
}

fn stages(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("zoo");
    group.sample_size(10);
    for animals in [20_000, 200_000] {
        let (schema, data) = zoo(animals);
        let triples = data.lines().count();
        let id = |stage| BenchmarkId::new(stage, triples);
        group.throughput(Throughput::Elements(triples as u64));
        group.bench_function(id("parse N-Triples"), |bencher| bencher.iter(|| parse(Format::NTriples, &data)));
        group.bench_function(id("parse Turtle"), |bencher| bencher.iter(|| parse(Format::Turtle, &data)));

        for (stage, fault) in [("strata", ""), ("strata with a clash", ":animal7 a :Taxon .")] {
            let graph = parse(Format::Turtle, &format!("{schema}{data}{fault}"));
            let ontology = Ontology::read(&graph, &Datatypes::default());
            if fault.is_empty() {
                group.bench_function(id("read as OWL"), |bencher| {
                    bencher.iter(|| Ontology::read(&graph, &Datatypes::default()))
                });
            }
            group.bench_function(id(stage), |bencher| {
                let policy = Policy { mode: StrataMode::Enforce, unstratified: Vec::new(), is_strict: false };
                bencher.iter(|| Strata::infer(&graph, &ontology, &policy))
            });
        }

        let load = || Loader::default().with_text("zoo.ttl", schema).with_text("zoo.nt", data.as_str()).load().unwrap();
        for (stage, entailment) in [("materialise RL", Entailment::Rl), ("materialise DL", Entailment::Dl)] {
            let materialise =
                |reasoner: rdfsfa::Reasoner| reasoner.with_entailment(entailment).materialize().unwrap().count();
            group.bench_function(id(stage), |bencher| bencher.iter_batched(load, materialise, BatchSize::PerIteration));
        }
    }
    group.finish();
}

criterion_group!(benches, stages);
criterion_main!(benches);
