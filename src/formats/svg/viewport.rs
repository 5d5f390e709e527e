//! Lengths, viewports and transforms.

use std::str::FromStr;

use nalgebra::Matrix2;
use roxmltree::Node;
use svgtypes::{Align, AspectRatio, Length, LengthUnit, Transform, ViewBox};

use crate::geometry::{Affine, Vector};

/// The size of the font that `em` and `ex` are taken against, in px.
const FONT_SIZE: f64 = 16.0;

/// Reads an attribute; an error names it.
pub(super) fn attribute<T: FromStr<Err: std::fmt::Display>>(
    node: Node,
    name: &str,
) -> Result<Option<T>, String> {
    let text = node
        .attribute(name)
        .map(str::trim)
        .filter(|text| !matches!(*text, "" | "auto" | "none" if name != "preserveAspectRatio"));
    text.map(|text| text.parse().map_err(|error| format!("{name}: {error}")))
        .transpose()
}

/// `length` in px, where 100% is `whole`.
pub(super) fn pixels(length: Length, whole: f64) -> f64 {
    length.number
        * match length.unit {
            LengthUnit::None | LengthUnit::Px => 1.0,
            LengthUnit::Em => FONT_SIZE,
            LengthUnit::Ex => FONT_SIZE / 2.0,
            LengthUnit::In => 96.0,
            LengthUnit::Cm => 96.0 / 2.54,
            LengthUnit::Mm => 96.0 / 25.4,
            LengthUnit::Pt => 96.0 / 72.0,
            LengthUnit::Pc => 16.0,
            LengthUnit::Percent => whole / 100.0,
        }
}

/// The attributes of one element, in a viewport of some size.
#[derive(Clone, Copy)]
pub(super) struct Measured<'a, 'input> {
    pub node: Node<'a, 'input>,
    pub viewport: Vector,
}

impl Measured<'_, '_> {
    pub fn length(&self, name: &str) -> Result<Option<f64>, String> {
        let whole = match name {
            "r" => self.viewport.norm() / std::f64::consts::SQRT_2,
            _ if name == "width" || name.contains('x') => self.viewport.x,
            _ => self.viewport.y,
        };
        Ok(attribute(self.node, name)?.map(|length| pixels(length, whole)))
    }

    /// Two lengths; one that is missing is zero.
    pub fn pair(&self, x: &str, y: &str) -> Result<Vector, String> {
        Ok([
            self.length(x)?.unwrap_or(0.0),
            self.length(y)?.unwrap_or(0.0),
        ]
        .into())
    }
}

/// Reads a transform, as an attribute or a CSS property writes it.
pub(super) fn transform(text: &str) -> Result<Affine, String> {
    let text = if text == "none" {
        String::new()
    } else {
        text.replace("px", "").replace("deg", "")
    };
    let Transform { a, b, c, d, e, f } = text
        .parse()
        .map_err(|error| format!("transform: {error}"))?;
    Ok(Affine {
        linear: Matrix2::new(a, c, b, d),
        shift: [e, f].into(),
    })
}

/// The map from the coordinates inside `node` to a viewport of `size`, and the size inside.
pub(super) fn fitted(node: Node, size: Vector) -> Result<(Affine, Vector), String> {
    let Some(ViewBox { x, y, w, h }) = attribute(node, "viewBox")? else {
        return Ok((Affine::identity(), size));
    };
    let AspectRatio { align, slice, .. } =
        attribute(node, "preserveAspectRatio")?.unwrap_or_default();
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
    Ok((
        Affine {
            linear: Matrix2::from_diagonal(&scale),
            shift,
        },
        inner,
    ))
}
