//! What every request is answered from.

use crate::arguments::serve::Options;
use rdfsfa::Store;

pub(crate) struct Endpoint {
    pub(crate) store: Store,
    pub(crate) options: Options,
}
