//! Exact data values, data ranges and the datatype manager.
//!
//! ```
//! use oxrdf::{Literal, vocab::xsd};
//! use rdfsfa_datatypes::{DataRange, Datatypes};
//!
//! let datatypes = Datatypes::default();
//! let value = datatypes.value(Literal::new_typed_literal("100.0", xsd::DECIMAL).as_ref())?;
//! let bytes = datatypes.compile(&DataRange::Datatype(xsd::BYTE.as_str().into()))?;
//! assert_eq!(bytes.contains(&value), Some(true));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cases;
mod checker;
mod checkers;
mod compile;
mod error;
mod extent;
mod manager;
mod pattern;
mod range;
mod solve;
mod steps;
mod value_set;
mod values;
mod vocabulary;

pub use checker::{Checker, MANY};
pub use error::{IllTyped, RangeError};
pub use manager::Datatypes;
pub use range::{DataRange, Facet};
pub use solve::{Constraint, Problem, Variable, Verdict};
pub use value_set::ValueSet;
pub use values::{Duration, Floating, Moment, Number, Opaque, Value};
