//! The `definite` layer.
