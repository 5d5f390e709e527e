//! Turns a `path`, `circle`, `rect` or other shape into Bézier pieces, in its own coordinates.

use std::f64::consts::TAU;

use svgtypes::NumberListParser;

use super::length::Measured;
use super::path::{self, Pen};
use crate::curve::{Bezier, Ellipse};
use crate::geometry::Vector;

pub(super) const SHAPES: [&str; 7] = [
    "path", "circle", "ellipse", "rect", "line", "polyline", "polygon",
];

/// The subpaths of a shape. Damaged data is drawn up to the damage, as in a browser.
pub(super) fn outlines(element: Measured) -> Vec<Vec<Bezier>> {
    let style = element.style;
    let name = style.node.tag_name().name();
    let mut pen = Pen::default();
    match name {
        "path" => {
            let styled = style.css("d", |text| match text {
                "none" => Some(String::new()),
                _ => {
                    let quoted = text.strip_prefix("path(")?.strip_suffix(')')?;
                    Some(quoted.trim().trim_matches(['"', '\'']).to_owned())
                }
            });
            let data = styled.as_deref().or(style.node.attribute("d"));
            let data = data.filter(|data| *data != "none");
            if let Err(error) = path::parse(data.unwrap_or_default(), &mut pen) {
                style.report(format_args!("d: {error}; the path was read up to there"));
            }
        }
        "circle" | "ellipse" => {
            let radii = if name == "circle" {
                element.pair("r", "r")
            } else {
                radii(element)
            };
            let ellipse = Ellipse {
                centre: element.pair("cx", "cy"),
                axes: [Vector::x() * radii.x, Vector::y() * radii.y],
            };
            return Vec::from_iter((radii.min() > 0.0).then(|| ellipse.arc(0.0, TAU)));
        }
        "rect" => rectangle(element, &mut pen),
        "line" => {
            pen.move_to(element.pair("x1", "y1"));
            pen.draw(&[element.pair("x2", "y2")]);
        }
        "polyline" | "polygon" => {
            let text = style.node.attribute("points").unwrap_or_default();
            let mut numbers = Vec::new();
            let parsed = NumberListParser::from(text.trim())
                .try_for_each(|number| number.map(|number| numbers.push(number)));
            if let Err(error) = parsed {
                style.report(format_args!("points: {error}; they were read up to there"));
            }
            let (pairs, odd) = numbers.as_chunks::<2>();
            if !odd.is_empty() {
                style.report("points: the last x has no y, and was ignored");
            }
            pen.move_to(pairs.first().copied().unwrap_or_default().into());
            for pair in pairs {
                pen.draw(&[(*pair).into()]);
            }
            if name == "polygon" {
                pen.close();
            }
        }
        _ => {}
    }
    pen.finish()
}

/// `rx` and `ry`. If only one is given, it stands for both.
fn radii(element: Measured) -> Vector {
    let (x, y) = (element.length("rx"), element.length("ry"));
    [x.or(y), y.or(x)]
        .map(|radius| radius.unwrap_or(0.0).max(0.0))
        .into()
}

fn rectangle(element: Measured, pen: &mut Pen) {
    let corner = element.pair("x", "y");
    let size = element.pair("width", "height");
    if size.min() <= 0.0 {
        return;
    }
    let radii = radii(element).inf(&(size / 2.0));
    let near = if radii.min() > 0.0 {
        radii
    } else {
        Vector::zeros()
    };
    let far = size - near;
    let point = |x: f64, y: f64| corner + Vector::from([x, y]);
    pen.move_to(point(near.x, 0.0));
    for [side_end, corner_end] in [
        [point(far.x, 0.0), point(size.x, near.y)],
        [point(size.x, far.y), point(far.x, size.y)],
        [point(near.x, size.y), point(0.0, far.y)],
        [point(0.0, near.y), point(near.x, 0.0)],
    ] {
        pen.draw(&[side_end]);
        pen.arc_to(corner_end, near, 0.0, [false, true]);
    }
}
