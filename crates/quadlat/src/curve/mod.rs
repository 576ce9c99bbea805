//! The `curve` layer.
