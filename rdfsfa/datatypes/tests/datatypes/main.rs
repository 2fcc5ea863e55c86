//! The crate from outside.

mod algebra;
mod build;
mod custom;
mod literals;
mod patterns;
mod ranges;
mod solver;
mod unknown;
