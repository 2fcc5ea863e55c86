//! The links between strata and SWRL by cases, against a search for small models and on worked examples.

mod examples;
mod generate;
mod language;
mod models;
mod random;
mod subject;
