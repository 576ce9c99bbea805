//! The `quaternion` layer.
