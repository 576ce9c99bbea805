//! Tables of genera and classes, each in one SQLite file.

mod columns;
mod entry;
mod file;
mod read;
mod tasks;
#[cfg(test)]
mod tests;
mod verify;
mod write;

pub use columns::{TableRow, TableValue};
pub use entry::TableOptions;
pub use read::{Table, TableRows, TableSummary};
pub use write::TableWriter;
