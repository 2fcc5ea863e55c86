//! A hypertableau for SROIQ with tuples of data values, after Motik, Shearer and Horrocks, "Hypertableau Reasoning for
//! Description Logics" (2009).
//!
//! It builds one model of the whole input and keeps it. A question is a few assumptions that are added on top and then
//! taken back. If they conflict with choices that the model made, just those choices are retracted, so the cost of a
//! question depends on what it touches rather than on the size of the data.
//!
//! In the model, a concept holds of a node exactly if it is in the node's label. A fact that rests on no choice holds
//! in every model.
//!
//! Each module uses only those before it in this table.
//!
//! | modules | job |
//! |---|---|
//! | `ids`, `interrupt`, `assumption`, `dependencies`, `label`, `node`, `graph`, `reading` | the completion graph, and what each fact rests on |
//! | `agenda`, `side_conditions`, `extension`, `reuse` | the state that every rule reads and writes |
//! | `values`, `merging`, `abox`, `paths`, `tuples`, `hyperresolution` | the deterministic rules |
//! | `branching`, `datatypes`, `counting`, `keys`, `blocking`, `repair` | the managers. A rule that needs a choice returns it |
//! | `search`, `cases` | the order of the rules, backjumping, and questions |
//! | `batch`, `edge_check`, `compatibility`, `entries` | a few individuals, beside the cache of all others |

mod abox;
mod agenda;
mod assumption;
mod batch;
mod blocking;
mod branching;
mod cases;
mod compatibility;
mod counting;
mod datatypes;
mod dependencies;
mod edge_check;
mod entries;
mod extension;
mod graph;
mod hyperresolution;
mod ids;
mod interrupt;
mod keys;
mod label;
mod merging;
mod node;
mod paths;
mod reading;
mod repair;
mod reuse;
mod search;
mod side_conditions;
mod tuples;
mod values;

pub(crate) use assumption::{Assumption, Subject};
pub(crate) use batch::{Contradiction, Participant};
pub(crate) use cases::Cases;
pub(crate) use compatibility::Demands;
pub(crate) use graph::CompletionGraph;
pub(crate) use ids::{FactId, NodeId};
pub(crate) use repair::Repair;
pub(crate) use reuse::is_local;
pub(crate) use search::Tableau;
