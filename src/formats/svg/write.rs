//! Paths as SVG, with true arcs, at true size.

use std::fmt::Write;

use crate::arc::Segment;
use crate::formats::fitted::Fitted;
use crate::geometry::{Bounds, Vector};

/// The page starts at the drawing's origin unless that is this many drawing sizes away.
const FAR_AWAY: f64 = 20.0;

/// Text that stays text in XML and HTML, in content or in an attribute.
pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' | '<' | '>' | '"' | '\'' => _ = write!(escaped, "&#{};", u32::from(character)),
            '\u{fffe}' | '\u{ffff}' => escaped.push(' '),
            _ => escaped.push(if character.is_control() {
                ' '
            } else {
                character
            }),
        }
    }
    escaped
}

/// Path data for `segments`, with y down from `top_left`.
fn path_data<'a>(segments: impl IntoIterator<Item = &'a Segment>, top_left: Vector) -> String {
    let place = |point: Vector| format!("{} {}", point.x - top_left.x, top_left.y - point.y);
    let mut data = String::new();
    let mut pen = None;
    // Near half a turn, SVG's way of giving an arc loses half its digits.
    for part in segments.into_iter().flat_map(Segment::shallow_parts) {
        if pen.replace(part.end) != Some(part.start) {
            let _ = write!(data, "M{}", place(part.start));
        }
        let _ = match part.radius() {
            Some(radius) => {
                write!(
                    data,
                    "A{radius} {radius} 0 0 {} {}",
                    u8::from(part.curvature() < 0.0),
                    place(part.end)
                )
            }
            None => write!(data, "L{}", place(part.end)),
        };
    }
    data
}

pub(crate) fn write(fitted: &Fitted) -> String {
    /// A drawing that is off the page by this share of the margin is still on it.
    const ROUNDING_SHARE: f64 = 1e-3;
    let drawn = Bounds::union(fitted.contours.iter().map(|contour| contour.path.bounds()));
    let margin = drawn.diagonal() / 100.0;
    let unit = fitted.units.symbol();
    let start = drawn.min.map(|least| {
        if (-margin * ROUNDING_SHARE..FAR_AWAY * drawn.diagonal()).contains(&least) {
            0.0
        } else {
            least - margin
        }
    });
    let size = drawn.max.add_scalar(margin) - start;
    let width = size.x;
    let height = size.y;
    let stroke = (margin / 4.0).min(0.25 / fitted.units.in_millimetres()) as f32;
    let mut text = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}{unit}\" height=\"{height}{unit}\" \
         viewBox=\"0 0 {width} {height}\" fill=\"none\" stroke=\"black\" stroke-width=\"{stroke}\">\n"
    );
    for contour in &fitted.contours {
        let data = path_data(contour.path.segments(), [start.x, start.y + height].into());
        let close = if contour.path.is_closed() { "Z" } else { "" };
        let _ = writeln!(
            text,
            "  <path d=\"{data}{close}\"><title>{}</title></path>",
            escape(contour.name)
        );
    }
    text + "</svg>\n"
}
