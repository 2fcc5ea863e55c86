//! Stores on disk, which only a build with the feature `rocksdb` has.

use crate::exit::{Failure, WrongCall};
use rdfsfa::oxigraph::store::Store;
use std::path::Path;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Access {
    Read,
    Write,
}

#[cfg(feature = "rocksdb")]
pub(crate) fn open(folder: &Path, access: Access) -> Result<Store, Failure> {
    let store = if access == Access::Read { Store::open_read_only(folder) } else { Store::open(folder) };
    store.map_err(|cause| WrongCall::UnopenableStore { folder: folder.into(), cause }.into())
}

#[cfg(feature = "rocksdb")]
pub(crate) fn backup(folder: &Path, destination: &Path) -> Result<(), Failure> {
    // Reading first keeps a mistyped folder from becoming a store. Only a writer copies the newest writes too.
    open(folder, Access::Read)?;
    Ok(open(folder, Access::Write)?.backup(destination)?)
}

#[cfg(not(feature = "rocksdb"))]
pub(crate) fn open(_: &Path, _: Access) -> Result<Store, Failure> {
    Err(WrongCall::NoStoreOnDisk.into())
}

#[cfg(not(feature = "rocksdb"))]
pub(crate) fn backup(folder: &Path, _: &Path) -> Result<(), Failure> {
    open(folder, Access::Read).map(drop)
}
