//! Values that can be copied to a web worker and back. A worker shares no memory with its page, so all that it
//! is given, and all that it finds, travels as bytes.
//!
//! Serde does not serve here. Fits are told apart by their addresses, so a value behind an `Arc` has to come
//! back as that very `Arc`, and the serde forms of the public types are file formats that leave much out.
//! Both sides run the same build, so the bytes have no version and are never stored.

#[macro_use]
mod derive;
#[cfg(feature = "gui")]
#[cfg_attr(
    not(any(target_arch = "wasm32", test)),
    expect(dead_code, reason = "threads share their memory")
)]
mod packing;
#[cfg(all(test, feature = "gui"))]
mod tests;
#[cfg(feature = "gui")]
mod values;

#[cfg(all(feature = "gui", any(target_arch = "wasm32", test)))]
pub(crate) use self::packing::Shared;
#[cfg(feature = "gui")]
pub(crate) use self::packing::{Packer, Portable, Unpacker};
