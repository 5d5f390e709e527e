//! Reads an entity's colour, which is an index into AutoCAD's table or red, green and blue, and
//! finds the nearest index for writing.

use acadrust::types::Color;

use super::contents::Record;
use crate::document::Colour;

/// The index that is drawn white on a dark screen, and printed black.
const FOREGROUND: u8 = 7;
const WHITE: u8 = 255;

/// Where an entity takes its colour from.
pub(super) enum Paint {
    Layer,
    Block,
    Own(Colour),
}

impl Paint {
    pub fn of(record: Record) -> Self {
        if let Some(value) = record.integer(420) {
            let [_, red, green, blue] = value.to_be_bytes();
            return Self::Own(Colour([red, green, blue]));
        }
        // A layer that is off has its index negative, and 256 stands for the layer's colour.
        let index = record.integer(62).map(i32::unsigned_abs);
        match index.and_then(|index| u8::try_from(index).ok()) {
            None => Self::Layer,
            Some(0) => Self::Block,
            Some(index) => Self::Own(of_index(index)),
        }
    }
}

pub(super) fn of_index(index: u8) -> Colour {
    Color::Index(index)
        .rgb()
        .filter(|_| index != FOREGROUND)
        .map_or(Colour::BLACK, |rgb| Colour(rgb.into()))
}

/// The lowest index of the nearest colour.
pub(super) fn nearest_index(colour: Colour) -> u8 {
    let distance = |index: &u8| -> u32 {
        of_index(*index)
            .0
            .into_iter()
            .zip(colour.0)
            .map(|(own, wanted)| u32::from(own.abs_diff(wanted)).pow(2))
            .sum()
    };
    (1..=WHITE).min_by_key(distance).unwrap_or(FOREGROUND)
}
