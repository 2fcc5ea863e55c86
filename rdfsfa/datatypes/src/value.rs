//! Data values.

/// A data value. Equality is identity in the value space, as OWL 2 has it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Value {
    Boolean(bool),
}
