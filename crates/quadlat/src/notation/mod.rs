//! The `notation` layer.
