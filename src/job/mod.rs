//! A document, fitted and cut.

mod cut;
mod fitting;
mod notice;

pub(crate) use self::cut::{Contour, Fitted, Label, unverified};
pub(crate) use self::fitting::DocumentFits;
pub(crate) use self::notice::{ExportNotice, unmet};
