//! The outlines of paths and basic shapes.

use std::f64::consts::TAU;

use svgtypes::NumberListParser;

use super::path;
use super::path::{ArcShape, Outlines};
use super::viewport::Measured;
use crate::curve::{Bezier, Ellipse};
use crate::geometry::Vector;

/// The subpaths of a shape; `None` if the element is no shape.
pub(super) fn outlines(element: Measured) -> Result<Option<Vec<Vec<Bezier>>>, String> {
    let name = element.node.tag_name().name();
    let mut outlines = Outlines::default();
    match name {
        "path" => {
            return path::parse(
                element
                    .node
                    .attribute("d")
                    .filter(|data| *data != "none")
                    .unwrap_or_default(),
            )
            .map(Some);
        }
        "circle" | "ellipse" => {
            let radii = if name == "circle" {
                element.pair("r", "r")?
            } else {
                radii(element)?
            };
            let ellipse = Ellipse {
                centre: element.pair("cx", "cy")?,
                axes: [Vector::x() * radii.x, Vector::y() * radii.y],
            };
            return Ok(Some(
                (radii.min() > 0.0)
                    .then(|| ellipse.arc(0.0, TAU))
                    .into_iter()
                    .collect(),
            ));
        }
        "rect" => rectangle(element, &mut outlines)?,
        "line" => {
            outlines.move_to(element.pair("x1", "y1")?);
            outlines.draw(&[element.pair("x2", "y2")?]);
        }
        "polyline" | "polygon" => {
            let numbers =
                NumberListParser::from(element.node.attribute("points").unwrap_or_default().trim());
            let numbers: Vec<f64> = numbers
                .collect::<Result<_, _>>()
                .map_err(|error| format!("points: {error}"))?;
            let (pairs, []) = numbers.as_chunks::<2>() else {
                return Err("points: the last x has no y".to_owned());
            };
            outlines.move_to(pairs.first().copied().unwrap_or_default().into());
            for pair in pairs {
                outlines.draw(&[(*pair).into()]);
            }
            if name == "polygon" {
                outlines.close();
            }
        }
        _ => return Ok(None),
    }
    Ok(Some(outlines.finish()))
}

/// Either radius stands for both.
fn radii(element: Measured) -> Result<Vector, String> {
    let (x, y) = (element.length("rx")?, element.length("ry")?);
    Ok([x.or(y), y.or(x)]
        .map(|radius| radius.unwrap_or(0.0).max(0.0))
        .into())
}

fn rectangle(element: Measured, outlines: &mut Outlines) -> Result<(), String> {
    let corner = element.pair("x", "y")?;
    let size = element.pair("width", "height")?;
    if size.min() <= 0.0 {
        return Ok(());
    }
    let radii = Some(radii(element)?.inf(&(size / 2.0)))
        .filter(|radii| radii.min() > 0.0)
        .unwrap_or_default();
    let near = radii;
    let far = size - radii;
    let point = |x: f64, y: f64| corner + Vector::from([x, y]);
    outlines.move_to(point(near.x, 0.0));
    for [side_end, corner_end] in [
        [point(far.x, 0.0), point(size.x, near.y)],
        [point(size.x, far.y), point(far.x, size.y)],
        [point(near.x, size.y), point(0.0, far.y)],
        [point(0.0, near.y), point(near.x, 0.0)],
    ] {
        outlines.draw(&[side_end]);
        outlines.arc_to(
            corner_end,
            ArcShape {
                radii,
                degrees: 0.0,
                large: false,
                positive: true,
            },
        );
    }
    Ok(())
}
