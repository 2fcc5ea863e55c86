//! Consequence-based saturation of class hierarchies.

mod certify;
mod compile;
mod context;
mod edges;
mod engine;
mod meter;
mod paths;
mod review;
mod roles;
mod rules;
mod saturation;

pub use saturation::Saturation;

// The seed is fixed because the order of iteration decides which models are tried.
type Map<K, V> = std::collections::HashMap<K, V, foldhash::fast::FixedState>;
type Set<T> = std::collections::HashSet<T, foldhash::fast::FixedState>;
