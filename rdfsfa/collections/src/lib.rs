//! Collections whose clones share what neither has changed, so that a snapshot costs little and a small change to
//! one costs about its own size.

mod radix_table;
mod shared_vec;
mod sorted_set;

pub use shared_vec::SharedVec;
pub use sorted_set::{Row, Run, SortedSet};
