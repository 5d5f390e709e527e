//! Reads and writes SVG. Everything is in f64, and circles and ellipses stay exact.

mod clip;
mod css;
mod graphics_state;
mod guard;
mod layers;
mod length;
mod paint;
mod path;
mod read;
mod shapes;
mod style;
mod transform;
mod viewport;
mod write;

pub(crate) use read::read;
pub(crate) use write::{escape, write};

const SVG: &str = "http://www.w3.org/2000/svg";
const INKSCAPE: &str = "http://www.inkscape.org/namespaces/inkscape";

/// The root's attribute that gives the drawing's origin in user units, where that is not the page's
/// bottom left corner. It lets a cut whose page has grown be checked against its drawing.
const ORIGIN: &str = "data-arcwright-origin";
