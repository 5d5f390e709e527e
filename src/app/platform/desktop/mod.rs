//! Windows, macOS and Linux.

pub(crate) mod background;
