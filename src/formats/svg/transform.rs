//! Transforms, as attributes and as CSS.

use nalgebra::{Matrix2, Rotation2};
use svgtypes::{Angle, Transform, TransformOrigin};

use super::length::{Measured, Measures};
use super::style::parsed;
use crate::geometry::{Affine, Bounds, Vector};

/// Whether the transform of `element` refers to the box round its own shapes.
pub(super) fn needs_own_box(element: Measured) -> bool {
    element
        .style
        .keyword("transform-box")
        .is_some_and(|reference| reference.ends_with("-box") && reference != "view-box")
}

/// The transform of `element`, whose percentages and origin refer to the box `reference`.
pub(super) fn transform(element: Measured, reference: Bounds) -> Affine {
    let Measured { style, measures } = element;
    let functions = Functions {
        measures,
        size: reference.max - reference.min,
    };
    let single = |name: &str| {
        style.css(name, |text| {
            if text == "none" {
                Some(Affine::identity())
            } else {
                functions.function(name, text)
            }
        })
    };
    let parts = [
        single("translate"),
        single("rotate"),
        single("scale"),
        style.get("transform", |text| functions.list(text).filter(is_finite)),
    ];
    let Some(map) = parts
        .into_iter()
        .flatten()
        .reduce(|outer, inner| outer.after(&inner))
    else {
        return Affine::identity();
    };
    let offset = style
        .get("transform-origin", parsed::<TransformOrigin>)
        .map_or(Vector::zeros(), |origin| {
            [
                measures.resolve(origin.x_offset, functions.size.x),
                measures.resolve(origin.y_offset, functions.size.y),
            ]
            .into()
        });
    let origin = reference.min + offset;
    Affine::translation(origin)
        .after(&map)
        .after(&Affine::<2>::translation(-origin))
}

struct Functions {
    measures: Measures,
    /// What percentages are taken of.
    size: Vector,
}

fn is_finite(map: &Affine) -> bool {
    map.linear
        .iter()
        .chain(&map.shift)
        .all(|value| value.is_finite())
}

fn matrix([a, b, c, d, e, f]: [f64; 6]) -> Affine {
    Affine {
        linear: Matrix2::new(a, c, b, d),
        shift: [e, f].into(),
    }
}

impl Functions {
    fn list(&self, text: &str) -> Option<Affine> {
        if text == "none" {
            return Some(Affine::identity());
        }
        // An attribute has its own grammar, with no units and no need for separators.
        if let Some(Transform { a, b, c, d, e, f }) = parsed(text) {
            return Some(matrix([a, b, c, d, e, f]));
        }
        text.to_ascii_lowercase()
            .strip_suffix(')')?
            .split(')')
            .try_fold(Affine::<2>::identity(), |map, call| {
                let (name, arguments) = call.split_once('(')?;
                Some(
                    map.after(
                        &self.function(name.trim().trim_start_matches(',').trim(), arguments)?,
                    ),
                )
            })
    }

    /// Functions in space are taken as they look from the front.
    fn function(&self, name: &str, arguments: &str) -> Option<Affine> {
        let arguments: Vec<&str> = arguments
            .split(|letter: char| letter == ',' || letter.is_whitespace())
            .filter(|word| !word.is_empty())
            .collect();
        let number = |text: &str| {
            text.strip_suffix('%')
                .map_or(parsed(text), |share| Some(parsed::<f64>(share)? / 100.0))
        };
        let angle = |text: &str| Some(parsed::<Angle>(text)?.to_degrees().to_radians());
        let moved = |x: &str, y: &str| {
            Some(Affine::<2>::translation(
                [
                    self.measures.pixels(x, self.size.x)?,
                    self.measures.pixels(y, self.size.y)?,
                ]
                .into(),
            ))
        };
        let scaled = |x: f64, y: f64| matrix([x, 0.0, 0.0, y, 0.0, 0.0]);
        let skewed = |x: &str, y: &str| {
            Some(matrix([
                1.0,
                angle(y)?.tan(),
                angle(x)?.tan(),
                1.0,
                0.0,
                0.0,
            ]))
        };
        let turned = |text: &str| {
            Some(Affine {
                linear: Rotation2::new(angle(text)?).into_inner(),
                shift: Vector::zeros(),
            })
        };
        let numbers = || {
            arguments
                .iter()
                .map(|text| parsed(text))
                .collect::<Option<Vec<f64>>>()
        };
        match (name, &arguments[..]) {
            ("matrix", _) => Some(matrix(numbers()?.try_into().ok()?)),
            ("matrix3d", _) => <[f64; 16]>::try_from(numbers()?)
                .ok()
                .map(|all| matrix([0, 1, 4, 5, 12, 13].map(|index| all[index]))),
            ("translate" | "translatex", [x]) => moved(x, "0"),
            ("translatey", [y]) => moved("0", y),
            ("translate" | "translate3d", [x, y] | [x, y, _]) => moved(x, y),
            ("translatez" | "scalez", [_]) => Some(Affine::identity()),
            ("scale", [both]) => Some(Affine::scaling(number(both)?)),
            ("scalex", [x]) => Some(scaled(number(x)?, 1.0)),
            ("scaley", [y]) => Some(scaled(1.0, number(y)?)),
            ("scale" | "scale3d", [x, y] | [x, y, _]) => Some(scaled(number(x)?, number(y)?)),
            ("rotate" | "rotatez", [turn]) | ("rotate3d", ["0", "0", "1", turn]) => turned(turn),
            ("rotate", [turn, x, y]) => {
                let there = moved(x, y)?;
                Some(
                    there
                        .after(&turned(turn)?)
                        .after(&Affine::<2>::translation(-there.shift)),
                )
            }
            ("rotatex", [turn]) => Some(scaled(1.0, angle(turn)?.cos())),
            ("rotatey", [turn]) => Some(scaled(angle(turn)?.cos(), 1.0)),
            ("skew" | "skewx", [x]) => skewed(x, "0"),
            ("skewy", [y]) => skewed("0", y),
            ("skew", [x, y]) => skewed(x, y),
            _ => None,
        }
    }
}
