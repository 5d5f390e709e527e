//! What is done with fitted paths before they are cut.

mod nesting;
mod offset;
mod order;

pub(crate) use order::cutting_order;
