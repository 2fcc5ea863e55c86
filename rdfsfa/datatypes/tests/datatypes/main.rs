//! The crate from outside.

mod algebra;
mod build;
mod custom;
mod literals;
mod patterns;
mod predicates;
mod ranges;
mod solver;
mod tuples;
mod unknown;
