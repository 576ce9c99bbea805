//! The quadlat command line.
fn main() {}
