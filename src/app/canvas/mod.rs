//! Drawing areas: the view, the pen that draws in it, the layers of a fit, and the canvas that
//! edits.

mod backdrop;
mod clip;
mod compass;
mod construction;
mod crowd;
mod cut;
mod depth;
mod editing;
mod fat_polygon;
mod finished;
pub(crate) mod grid;
mod labels;
mod layers;
mod loupe;
mod marks;
pub(crate) mod material;
mod orbit;
mod pen;
mod planes;
pub(crate) mod ramp;
mod scene;
pub(crate) mod solid;
mod speed;
mod view;
mod viewer;

pub(crate) use self::backdrop::{CROWD, Painting, Raster};
pub(crate) use self::cut::swath;
pub(crate) use self::editing::{Canvas, stepped_direction};
#[cfg(test)]
pub(crate) use self::editing::{TANGENT_LENGTH, ring_radius};
pub(crate) use self::fat_polygon::fatten;
pub(crate) use self::finished::close_up;
pub(crate) use self::layers::{ARC_WIDTH, Layers, outline, radii};
pub(crate) use self::pen::Pen;
pub(crate) use self::planes::osculating_planes;
pub(crate) use self::scene::{DETAILED_CURVES, draw_overlays};
pub(crate) use self::speed::{draw_speeds, point_at_speed, speed_legend, stroke_speeds};
pub(crate) use self::view::View;
pub(crate) use self::viewer::{Panning, Viewer};
