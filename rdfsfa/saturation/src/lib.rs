//! Consequence-based saturation of class hierarchies.

mod certify;
mod choices;
mod compile;
mod context;
mod data;
mod edges;
mod engine;
mod guess;
mod individuals;
mod meter;
mod outlook;
mod paths;
mod review;
mod roles;
mod rules;
mod saturation;

pub use saturation::Saturation;

// The seed is fixed because the order of iteration decides which models are tried.
type Map<K, V> = std::collections::HashMap<K, V, foldhash::fast::FixedState>;
type Set<T> = std::collections::HashSet<T, foldhash::fast::FixedState>;
