//! The `rational` layer.
