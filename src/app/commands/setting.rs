//! The settings that the palette can go to.

use strum::VariantArray;

#[derive(Clone, Copy, Debug, PartialEq, VariantArray)]
pub(crate) enum Setting {
    Tolerance,
    Method,
    Width,
    Height,
    Position,
    Rounding,
    Kerf,
    Offset,
    Side,
    Limits,
    CornerAngle,
    Units,
}

impl Setting {
    /// The label of the command that goes to it, and the name of its control.
    fn names(self) -> [&'static str; 2] {
        match self {
            Self::Tolerance => ["Set the tolerance", "Tolerance"],
            Self::Method => ["Choose the method", "Method"],
            Self::Width => ["Set the width", "Overall width"],
            Self::Height => ["Set the height", "Overall height"],
            Self::Position => ["Set the position", "Centre x"],
            Self::Rounding => ["Round corners…", "Round corners"],
            Self::Kerf => ["Set the kerf", "Kerf"],
            Self::Offset => ["Set the offset of the path", "Offset"],
            Self::Side => ["Keep the path to one side", "Side"],
            Self::Limits => ["Set the machine's limits", "Machine limits"],
            Self::CornerAngle => ["Set the corner angle", "Corner angle"],
            Self::Units => ["Choose the units", "Units"],
        }
    }

    pub fn label(self) -> &'static str {
        self.names()[0]
    }

    pub fn control(self) -> &'static str {
        self.names()[1]
    }
}
