//! Exact data values, data ranges and the datatype manager.

mod range;
mod value;

pub use range::{DataRange, Facet};
pub use value::Value;
