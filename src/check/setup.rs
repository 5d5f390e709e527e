//! What the user tells the judge about a toolpath: where its stock and its zero are, and which controller
//! will run it. None of that is in the program, or in the drawing.

use super::{Faults, Placement};
use crate::curve::MAX_COORDINATE;
use crate::document::{Controller, Document, FileError};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Setup {
    /// The Z of the stock's top, in the document's units. `None` is that of the document's machine.
    pub top: Option<f64>,
    /// The thickness of the stock, if every contour is to go through it.
    pub thickness: Option<f64>,
    pub controller: Option<Controller>,
    pub placement: Placement,
    /// Whether the shift is to be found.
    pub aligns: bool,
    /// Whether the rotation is to be found.
    pub finds_rotation: bool,
    /// The kinds of finding that the user waives.
    pub accepted: Faults,
    /// Whether we wrote the file. Every feed is then a cut, and each segment that misses gets a finding of its own.
    pub is_ours: bool,
}

impl Setup {
    pub fn checked(self) -> Result<Self, FileError> {
        for (name, values) in [
            ("shift", self.placement.shift.as_slice()),
            ("top", self.top.as_slice()),
            ("rotation", &[self.placement.degrees]),
        ] {
            if !values.iter().all(|value| value.abs() <= MAX_COORDINATE) {
                return Err(FileError::setting(format!("{name}: must be finite")));
            }
        }
        if self
            .thickness
            .is_some_and(|thickness| !(f64::MIN_POSITIVE..=MAX_COORDINATE).contains(&thickness))
        {
            return Err(FileError::setting("thickness: must be positive and finite"));
        }
        if !(1e-6..=1e6).contains(&self.placement.scale) {
            return Err(FileError::setting("scale: must be from 1e-6 to 1e6"));
        }
        Ok(self)
    }

    /// The same in other units.
    #[cfg(feature = "gui")]
    pub fn converted(self, from: crate::document::Units, to: crate::document::Units) -> Self {
        let convert = |length: f64| length * from.in_millimetres() / to.in_millimetres();
        Self {
            top: self.top.map(convert),
            thickness: self.thickness.map(convert),
            placement: Placement {
                shift: self.placement.shift.map(convert),
                ..self.placement
            },
            ..self
        }
    }

    /// The Z of the stock's top, in the units of `document`.
    pub fn top_for(&self, document: &Document) -> f64 {
        self.top.unwrap_or(
            document
                .machine
                .as_ref()
                .map_or(0.0, |machine| machine.top / document.units.in_millimetres()),
        )
    }
}
