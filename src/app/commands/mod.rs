//! What the user can ask for.

pub(crate) mod availability;
pub(crate) mod command;
