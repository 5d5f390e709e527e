//! Turns lengths such as `2em`, `50%` or `3mm` into px, given the font size and the viewport.

use std::f64::consts::SQRT_2;

use svgtypes::{Length, LengthUnit};

use super::style::Style;
use crate::geometry::Vector;

/// The font size where none is given, in px.
const MEDIUM: f64 = 16.0;

/// What relative lengths are taken against.
#[derive(Clone, Copy)]
pub(super) struct Measures {
    pub viewport: Vector,
    font_size: f64,
    root_font_size: f64,
}

impl Measures {
    pub fn of_viewport(viewport: Vector) -> Self {
        Self {
            viewport,
            font_size: MEDIUM,
            root_font_size: MEDIUM,
        }
    }

    /// The measures inside an element, which may set its own font size.
    pub fn inside(mut self, style: &Style) -> Self {
        let size = |text: &str| {
            Some(match text {
                "xx-small" => 9.0,
                "x-small" => 10.0,
                "small" => 13.0,
                "medium" => MEDIUM,
                "large" => 18.0,
                "x-large" => 24.0,
                "xx-large" => 32.0,
                "smaller" => self.font_size / 1.2,
                "larger" => self.font_size * 1.2,
                _ => self.pixels(text, self.font_size)?,
            })
        };
        // In `font: 700 12px/2 serif`, the size is the first word with a unit.
        let in_shorthand = |text: &str| {
            let words = text.split([' ', '/']);
            Some(
                words
                    .filter(|word| word.parse::<f64>().is_err())
                    .find_map(size),
            )
        };
        self.font_size = style
            .get("font-size", size)
            .or_else(|| style.css("font", in_shorthand).flatten())
            .unwrap_or(self.font_size);
        if style.node.parent_element().is_none() {
            self.root_font_size = self.font_size;
        }
        self
    }

    /// A length in px, where 100% is `whole`.
    pub fn pixels(&self, text: &str, whole: f64) -> Option<f64> {
        let text = text.to_ascii_lowercase();
        let pixels = match text.strip_suffix("rem") {
            Some(number) => number.parse::<f64>().ok()? * self.root_font_size,
            None => self.resolve(text.parse().ok()?, whole),
        };
        pixels.is_finite().then_some(pixels)
    }

    pub fn resolve(&self, length: Length, whole: f64) -> f64 {
        length.number
            * match length.unit {
                LengthUnit::None | LengthUnit::Px => 1.0,
                LengthUnit::Em => self.font_size,
                LengthUnit::Ex => self.font_size / 2.0,
                LengthUnit::In => 96.0,
                LengthUnit::Cm => 96.0 / 2.54,
                LengthUnit::Mm => 96.0 / 25.4,
                LengthUnit::Pt => 96.0 / 72.0,
                LengthUnit::Pc => 16.0,
                LengthUnit::Percent => whole / 100.0,
            }
    }
}

/// An element's style, with the measures that its lengths are taken against.
#[derive(Clone, Copy)]
pub(super) struct Measured<'s, 'a> {
    pub style: &'s Style<'a>,
    pub measures: Measures,
}

impl Measured<'_, '_> {
    pub fn length(&self, name: &str) -> Option<f64> {
        let viewport = self.measures.viewport;
        let whole = match name {
            "r" => viewport.norm() / SQRT_2,
            _ if name == "width" || name.contains('x') => viewport.x,
            _ => viewport.y,
        };
        let parse = |text: &str| match text {
            "auto" | "none" => Some(None),
            _ => self.measures.pixels(text, whole).map(Some),
        };
        // CSS cannot move the ends of a line, or size a viewport inside another.
        match self.style.node.tag_name().name() {
            "line" | "svg" | "symbol" => self.style.attribute(name, parse),
            _ => self.style.get(name, parse),
        }
        .flatten()
    }

    /// Two lengths; one that is missing is zero.
    pub fn pair(&self, x: &str, y: &str) -> Vector {
        [x, y].map(|name| self.length(name).unwrap_or(0.0)).into()
    }
}
