//! A store that refuses a faulty write, and forgets an inference with its premise.

use rdfsfa::{Loader, QueryResults, Store, WriteError};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let store = Store::new()?;
    store.load(&Loader::default().with_file("examples/zoo.ttl"))?;

    if let Err(WriteError::Refused(findings)) = store.load(&Loader::default().with_file("examples/arrivals.ttl")) {
        findings.iter().for_each(|finding| println!("{finding}"));
    }

    let before = store.snapshot();
    store.update("PREFIX : <http://example.org/zoo#> DELETE WHERE { :pip :livesIn ?place }")?;
    for (when, snapshot) in [("before", before), ("after", store.snapshot())] {
        if let QueryResults::Boolean(answer) =
            snapshot.query("PREFIX : <http://example.org/zoo#> ASK { :pip a :WarmBlooded }")?
        {
            println!("{when} the update, pip is known to be warm-blooded: {answer}");
        }
    }
    Ok(())
}
