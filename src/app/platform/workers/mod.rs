//! Workers that share no memory with the window, as those of a browser. Tests simulate them with threads.

mod pool;
mod serving;
#[cfg(test)]
pub(crate) mod simulated;
#[cfg(test)]
mod tests;

pub(super) use self::pool::{Pool, Port, Reply};
pub(super) use self::serving::{Entry, receive, serve_with};
