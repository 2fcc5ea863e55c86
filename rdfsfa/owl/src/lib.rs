//! A typed model of OWL 2 and its reading from RDF.
//!
//! [`Ontology::read`] gives every triple one [`Reading`]. It tolerates missing declarations, and what it cannot
//! use it reports as a finding.

pub mod built_in;
mod kinds;
mod literals;
mod model;
mod numbered;
mod ontology;
mod read;
mod signature;
mod told;
mod write;

pub use kinds::{Kinds, PropertyKind};
pub use literals::{IllTypedLiteral, Literals};
pub use model::{Axiom, Characteristic, Class, Individual, Literal, Path, Paths, Quantity, Role};
pub use numbered::{Numbered, Vocabulary};
pub use ontology::{Declaration, Fact, FactKind, LeftOut, Ontology, Reading, Statement};
pub use read::{Usage, data_triples};
pub use signature::Use;
pub use told::ToldHierarchy;
pub use write::Writer;
