//! Stores on disk, which only a build with the feature `rocksdb` has.

use crate::exit::Failure;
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
    store.map_err(|error| Failure::Call(format!("cannot open the store in {}: {error}", folder.display())))
}

#[cfg(feature = "rocksdb")]
pub(crate) fn backup(folder: &Path, destination: &Path) -> Result<(), Failure> {
    // Reading first keeps a mistyped folder from becoming a store. Only a writer copies the newest writes too.
    open(folder, Access::Read)?;
    Ok(open(folder, Access::Write)?.backup(destination)?)
}

#[cfg(not(feature = "rocksdb"))]
pub(crate) fn open(_: &Path, _: Access) -> Result<Store, Failure> {
    let how = "cargo install --locked --path plugin/cli --features rocksdb";
    Err(Failure::Call(format!(
        "this build keeps no store on disk; for --location, install libclang and a C++ compiler, then run: {how}"
    )))
}

#[cfg(not(feature = "rocksdb"))]
pub(crate) fn backup(folder: &Path, _: &Path) -> Result<(), Failure> {
    open(folder, Access::Read).map(drop)
}
