//! Works out an element's fill and stroke from its style. They give a curve its colour, and show
//! which shapes are invisible, dashed or have markers.

use svgtypes::{Color, Length};

use super::style::{Style, parsed, words};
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

#[derive(Clone, Copy)]
pub(super) struct Painting {
    fill: Coat,
    stroke: Coat,
    current: Paint,
    has_width: bool,
    /// Whether the element or an ancestor has an opacity of 0.
    is_clear: bool,
    has_dashes: bool,
    /// At the start, in the middle and at the end.
    markers: [bool; 3],
}

impl Default for Painting {
    fn default() -> Self {
        let black = Paint::Colour(Colour::BLACK);
        let opaque = |paint| Coat {
            paint,
            is_clear: false,
        };
        Self {
            fill: opaque(black),
            stroke: opaque(Paint::None),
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
    // An ICC colour may follow the plain one.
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
        // Every second length is a gap. The list is taken twice, as it may have an odd length.
        let has_gaps = |text: &str| {
            let mut gaps = words(text).chain(words(text)).skip(1).step_by(2);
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
        match (coat.paint, self.current) {
            _ if coat.is_clear || self.is_clear => None,
            (Paint::Colour(colour), _) | (Paint::Current, Paint::Colour(colour)) => Some(colour),
            _ => None,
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
