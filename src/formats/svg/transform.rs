//! Turns an element's transform, from its attribute or from CSS, into one affine map.

use nalgebra::Matrix2;
use svgtypes::{Angle, Transform, TransformOrigin};

use super::length::{Measured, Measures};
use super::style::{parsed, words};
use crate::geometry::{Affine, Bounds, Vector};

/// Whether the transform of `element` refers to the box round its own shapes.
pub(super) fn needs_own_box(element: Measured) -> bool {
    let reference = element.style.keyword("transform-box");
    reference.is_some_and(|name| name.ends_with("-box") && name != "view-box")
}

/// The transform of `element`, whose percentages and origin refer to the box `reference`.
pub(super) fn transform(element: Measured, reference: Bounds) -> Affine {
    let Measured { style, measures } = element;
    let functions = Functions {
        measures,
        size: reference.max - reference.min,
    };
    let single = |name: &str| {
        style.css(name, |text| match text {
            "none" => Some(Affine::identity()),
            _ => functions.function(name, text),
        })
    };
    let parts = [
        single("translate"),
        single("rotate"),
        single("scale"),
        style.get("transform", |text| functions.list(text).filter(is_finite)),
    ];
    let parts = parts.into_iter().flatten();
    let Some(map) = parts.reduce(|outer, inner| outer.after(&inner)) else {
        return Affine::identity();
    };
    let mut origin = reference.min;
    if let Some(offset) = style.get("transform-origin", parsed::<TransformOrigin>) {
        origin.x += measures.resolve(offset.x_offset, functions.size.x);
        origin.y += measures.resolve(offset.y_offset, functions.size.y);
    }
    about(origin, &map)
}

/// `map`, with `origin` as the point that it turns and scales about.
fn about(origin: Vector, map: &Affine) -> Affine {
    let back = Affine::<2>::translation(-origin);
    Affine::<2>::translation(origin).after(map).after(&back)
}

/// Reads transform functions such as `rotate(30deg)`.
struct Functions {
    measures: Measures,
    /// What percentages are taken of.
    size: Vector,
}

fn is_finite(map: &Affine) -> bool {
    let mut values = map.linear.iter().chain(&map.shift);
    values.all(|value| value.is_finite())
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
        let mut map = Affine::<2>::identity();
        for call in text.to_ascii_lowercase().strip_suffix(')')?.split(')') {
            let (name, arguments) = call.split_once('(')?;
            let name = name.trim().trim_start_matches(',').trim();
            map = map.after(&self.function(name, arguments)?);
        }
        Some(map)
    }

    /// A 3D function gives the map that it shows from the front.
    fn function(&self, name: &str, arguments: &str) -> Option<Affine> {
        let arguments: Vec<&str> = words(arguments).collect();
        let number = |text: &str| {
            text.strip_suffix('%')
                .map_or(parsed(text), |share| Some(parsed::<f64>(share)? / 100.0))
        };
        let angle = |text: &str| Some(parsed::<Angle>(text)?.to_degrees().to_radians());
        let moved = |x: &str, y: &str| {
            let x = self.measures.pixels(x, self.size.x)?;
            let y = self.measures.pixels(y, self.size.y)?;
            Some(Affine::<2>::translation([x, y].into()))
        };
        let scaled = |x: f64, y: f64| matrix([x, 0.0, 0.0, y, 0.0, 0.0]);
        let skewed = |x: &str, y: &str| {
            let (x, y) = (angle(x)?.tan(), angle(y)?.tan());
            Some(matrix([1.0, y, x, 1.0, 0.0, 0.0]))
        };
        let turned = |text: &str| {
            let (sin, cos) = angle(text)?.sin_cos();
            Some(matrix([cos, sin, -sin, cos, 0.0, 0.0]))
        };
        let numbers =
            || -> Option<Vec<f64>> { arguments.iter().map(|text| parsed(text)).collect() };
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
            ("rotate", [turn, x, y]) => Some(about(moved(x, y)?.shift, &turned(turn)?)),
            ("rotatex", [turn]) => Some(scaled(1.0, angle(turn)?.cos())),
            ("rotatey", [turn]) => Some(scaled(angle(turn)?.cos(), 1.0)),
            ("skew" | "skewx", [x]) => skewed(x, "0"),
            ("skewy", [y]) => skewed("0", y),
            ("skew", [x, y]) => skewed(x, y),
            _ => None,
        }
    }
}
