//! Works out the page's size and scale from the root's `width`, `height` and `viewBox`, and fits
//! nested view boxes into their viewports. This decides how large the part is cut.

use nalgebra::Matrix2;
use svgtypes::{Align, AspectRatio, ViewBox};

use super::length::Measures;
use super::style::{Style, parsed};
use super::{INKSCAPE, ORIGIN};
use crate::formats::drawing::{Scale, ScaleHint, SourceUnit};
use crate::geometry::{Affine, Bounds, Vector};

/// The viewport of a page that states no size at all, in px.
const UNSTATED_SIZE: f64 = 1000.0;
/// The first version of Inkscape with 96 px to the inch.
const INKSCAPE_96: [u32; 2] = [0, 92];

/// If the page has a true size, such as `210mm`, the drawing is in its user units; if not, in px.
pub(super) struct Page {
    /// From px to the drawing's units, with y up and the origin at the bottom left or at [`ORIGIN`].
    pub map: Affine,
    /// In px.
    pub size: Vector,
    pub scale: Scale,
    /// In the drawing's units, if the file states it.
    pub bounds: Option<Bounds>,
    pub hint: Option<ScaleHint>,
}

#[derive(Clone, Copy)]
struct Side {
    pixels: f64,
    is_true_size: bool,
}

impl Page {
    pub fn of(root: &Style, measures: Measures) -> Self {
        let side = |text: &str| {
            if text == "auto" || ["%", "vw", "vh"].iter().any(|unit| text.ends_with(unit)) {
                return Some(None);
            }
            let is_true_size = ["in", "cm", "mm", "pt", "pc"]
                .iter()
                .any(|unit| text.to_ascii_lowercase().ends_with(unit));
            let pixels = measures.pixels(text, 0.0).filter(|pixels| *pixels > 0.0)?;
            Some(Some(Side {
                pixels,
                is_true_size,
            }))
        };
        // A relative size in CSS, such as 100%, tells us nothing, so the attribute is used then.
        let sides = ["width", "height"].map(|name| {
            root.css(name, side)
                .flatten()
                .or_else(|| root.attribute(name, side).flatten())
        });
        let pixels = sides.map(|side| Some(side?.pixels));
        let inner = view_box(root).map(|view| Vector::from([view.w, view.h]));
        let stated: Option<Vector> = match (pixels, inner) {
            ([Some(width), Some(height)], _) => Some([width, height].into()),
            ([Some(width), None], Some(inner)) => Some(inner * (width / inner.x)),
            ([None, Some(height)], Some(inner)) => Some(inner * (height / inner.y)),
            (_, inner) => inner,
        };
        let size = stated.unwrap_or(pixels.map(|side| side.unwrap_or(UNSTATED_SIZE)).into());
        let is_true_size = sides[0].or(sides[1]).is_some_and(|side| side.is_true_size);
        let unit = if is_true_size {
            fitted(root, size).0.linear.m11
        } else {
            1.0
        };
        let origin = root
            .attribute(ORIGIN, point)
            .map_or([0.0, size.y].into(), |at| fitted(root, size).0.apply(at));
        let bounds = stated.map(|size| Bounds {
            min: Vector::from([0.0 - origin.x, origin.y - size.y]) / unit,
            max: Vector::from([size.x - origin.x, origin.y]) / unit,
        });
        // A true size and a view box together fix the scale, whatever a px is taken to be.
        let hint = scale_hint(root)
            .filter(|_| !is_true_size || inner.is_none())
            .map(|(unit, reason)| {
                let shrinking = if is_true_size {
                    SourceUnit::Px.millimetres() / unit.millimetres()
                } else {
                    1.0
                };
                ScaleHint {
                    unit,
                    reason,
                    page: bounds.map(|page| page.scaled(shrinking)),
                }
            });
        Self {
            map: Affine {
                linear: Matrix2::new(1.0, 0.0, 0.0, -1.0) / unit,
                shift: Vector::from([0.0 - origin.x, origin.y]) / unit,
            },
            size,
            scale: if is_true_size {
                Scale::Millimetres(unit * SourceUnit::Px.millimetres())
            } else {
                Scale::Unit(SourceUnit::Px)
            },
            bounds,
            hint,
        }
    }
}

/// The px of the program that wrote the file, with the evidence, if it is not 96 to the inch.
fn scale_hint(root: &Style) -> Option<(SourceUnit, &'static str)> {
    let node = root.node;
    if let Some(version) = node.attribute((INKSCAPE, "version")) {
        let mut numbers = version
            .split(|letter: char| !letter.is_ascii_digit())
            .map(parsed::<u32>);
        let is_old = [numbers.next()??, numbers.next()??] < INKSCAPE_96;
        return is_old.then_some((
            SourceUnit::Px90,
            "the file is from Inkscape before 0.92, which had 90 px to the inch",
        ));
    }
    let mut comments = node
        .prev_siblings()
        .chain(node.children())
        .filter(|node| node.is_comment())
        .filter_map(|node| node.text());
    let is_illustrator = comments.any(|comment| comment.contains("Illustrator"))
        || node.has_attribute("data-name")
        || node
            .namespaces()
            .any(|namespace| namespace.uri().contains("AdobeIllustrator"));
    is_illustrator.then_some((
        SourceUnit::Pt,
        "the file looks like Illustrator's, which has 72 px to the inch",
    ))
}

fn point(text: &str) -> Option<Vector> {
    let (x, y) = text.split_once(' ')?;
    let point = Vector::from([parsed::<f64>(x)?, parsed::<f64>(y)?]);
    point.norm().is_finite().then_some(point)
}

fn view_box(style: &Style) -> Option<ViewBox> {
    style.attribute("viewBox", parsed)
}

/// The map from the coordinates inside an element to a viewport of `size`, and the size inside.
pub(super) fn fitted(style: &Style, size: Vector) -> (Affine, Vector) {
    let Some(ViewBox { x, y, w, h }) = view_box(style) else {
        return (Affine::identity(), size);
    };
    let AspectRatio { align, slice, .. } = style
        .attribute("preserveAspectRatio", parsed)
        .unwrap_or_default();
    let inner = Vector::from([w, h]);
    let stretch = size.component_div(&inner);
    let scale = if align == Align::None {
        stretch
    } else {
        Vector::<2>::repeat(if slice { stretch.max() } else { stretch.min() })
    };
    let place = match align {
        Align::None | Align::XMinYMin => [0.0, 0.0],
        Align::XMidYMin => [0.5, 0.0],
        Align::XMaxYMin => [1.0, 0.0],
        Align::XMinYMid => [0.0, 0.5],
        Align::XMidYMid => [0.5, 0.5],
        Align::XMaxYMid => [1.0, 0.5],
        Align::XMinYMax => [0.0, 1.0],
        Align::XMidYMax => [0.5, 1.0],
        Align::XMaxYMax => [1.0, 1.0],
    };
    let shift = (size - inner.component_mul(&scale)).component_mul(&Vector::from(place))
        - Vector::from([x, y]).component_mul(&scale);
    let linear = Matrix2::from_diagonal(&scale);
    (Affine { linear, shift }, inner)
}
