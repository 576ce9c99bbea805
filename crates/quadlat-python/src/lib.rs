//! The extension module `quadlat._native`: conversions and threads, and no mathematics.
//!
//! Its types are declared in `python/quadlat/_native.pyi`, which CI compares with the built module.

mod arguments;
mod curve;
mod export;
mod form;
mod genus;
mod job;
mod order;
mod quaternion;
mod stream;
mod table;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    job::register(module)?;
    form::register(module)?;
    genus::register(module)?;
    quaternion::register(module)?;
    order::register(module)?;
    curve::register(module)?;
    table::register(module)
}
