//! What an element paints, and in what colour.

use svgtypes::{Color, Length};

use super::style::{Style, parsed};
use crate::document::Colour;

#[derive(Clone, Copy, PartialEq)]
enum Paint {
    None,
    Colour(Colour),
    /// Whatever the `color` property is.
    Current,
}

/// A fill or a stroke.
#[derive(Clone, Copy)]
struct Coat {
    paint: Paint,
    is_clear: bool,
}

/// The inherited properties of painting.
#[derive(Clone, Copy)]
pub(super) struct Painting {
    fill: Coat,
    stroke: Coat,
    current: Paint,
    has_width: bool,
    /// Whether it or anything round it has no opacity.
    is_clear: bool,
    has_dashes: bool,
    /// At the start, in the middle and at the end.
    markers: [bool; 3],
}

impl Default for Painting {
    fn default() -> Self {
        let black = Paint::Colour(Colour::BLACK);
        Self {
            fill: Coat {
                paint: black,
                is_clear: false,
            },
            stroke: Coat {
                paint: Paint::None,
                is_clear: false,
            },
            current: black,
            has_width: true,
            is_clear: false,
            has_dashes: false,
            markers: [false; 3],
        }
    }
}

fn paint(text: &str) -> Option<Paint> {
    let text = text.to_ascii_lowercase();
    // A colour of a profile may follow the plain one.
    match text.split(" icc-color").next()? {
        "none" => Some(Paint::None),
        "currentcolor" => Some(Paint::Current),
        text => match parsed(text) {
            Some(Color { alpha: 0, .. }) => Some(Paint::None),
            Some(Color {
                red, green, blue, ..
            }) => Some(Paint::Colour(Colour([red, green, blue]))),
            // Gradients, patterns and newer colour spaces do paint, in a colour that we cannot name.
            None => (text.contains('(') || text.starts_with("context-"))
                .then_some(Paint::Colour(Colour::BLACK)),
        },
    }
}

fn is_zero(text: &str) -> Option<bool> {
    Some(parsed::<Length>(text).is_some_and(|length| length.number <= 0.0))
}

impl Painting {
    pub fn inside(self, style: &Style) -> Self {
        let coat = |outer: Coat, name: &str, opacity: &str| Coat {
            paint: style.get(name, paint).unwrap_or(outer.paint),
            is_clear: style.get(opacity, is_zero).unwrap_or(outer.is_clear),
        };
        // A pattern without gaps is a solid line.
        let has_gaps = |text: &str| {
            let lengths: Vec<&str> = text
                .split([',', ' '])
                .filter(|word| !word.is_empty())
                .collect();
            let mut gaps = lengths
                .iter()
                .cycle()
                .take(2 * lengths.len())
                .skip(1)
                .step_by(2);
            Some(gaps.any(|gap| parsed::<Length>(gap).is_some_and(|gap| gap.number > 0.0)))
        };
        let all_markers = style.is_set("marker");
        let marker = |index: usize| {
            style
                .is_set(["marker-start", "marker-mid", "marker-end"][index])
                .or(all_markers)
                .unwrap_or(self.markers[index])
        };
        Self {
            fill: coat(self.fill, "fill", "fill-opacity"),
            stroke: coat(self.stroke, "stroke", "stroke-opacity"),
            current: style
                .get("color", paint)
                .filter(|paint| *paint != Paint::Current)
                .unwrap_or(self.current),
            has_width: style
                .get("stroke-width", is_zero)
                .map_or(self.has_width, |is_zero| !is_zero),
            is_clear: self.is_clear || style.get("opacity", is_zero) == Some(true),
            has_dashes: style
                .get("stroke-dasharray", has_gaps)
                .unwrap_or(self.has_dashes),
            markers: std::array::from_fn(marker),
        }
    }

    fn colour(&self, coat: Coat) -> Option<Colour> {
        match if coat.paint == Paint::Current {
            self.current
        } else {
            coat.paint
        } {
            Paint::Colour(colour) => (!coat.is_clear && !self.is_clear).then_some(colour),
            Paint::None | Paint::Current => None,
        }
    }

    pub fn fill(&self) -> Option<Colour> {
        self.colour(self.fill)
    }

    pub fn stroke(&self) -> Option<Colour> {
        self.colour(self.stroke).filter(|_| self.has_width)
    }

    pub fn is_dashed(&self) -> bool {
        self.has_dashes && self.stroke().is_some()
    }

    pub fn has_markers(&self) -> bool {
        self.markers.contains(&true)
    }
}
