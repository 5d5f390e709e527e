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
    pub fn label(self) -> &'static str {
        match self {
            Self::Tolerance => "Set the tolerance",
            Self::Method => "Choose the method",
            Self::Width => "Set the width",
            Self::Height => "Set the height",
            Self::Position => "Set the position",
            Self::Rounding => "Round corners…",
            Self::Kerf => "Set the kerf",
            Self::Offset => "Set the offset of the path",
            Self::Side => "Keep the path to one side",
            Self::Limits => "Set the machine's limits",
            Self::CornerAngle => "Set the corner angle",
            Self::Units => "Choose the units",
        }
    }

    /// The name of its control.
    pub fn control(self) -> &'static str {
        match self {
            Self::Tolerance => "Tolerance",
            Self::Method => "Method",
            Self::Width => "Overall width",
            Self::Height => "Overall height",
            Self::Position => "Centre x",
            Self::Rounding => "Round corners",
            Self::Kerf => "Kerf",
            Self::Offset => "Offset",
            Self::Side => "Side",
            Self::Limits => "Machine limits",
            Self::CornerAngle => "Corner angle",
            Self::Units => "Units",
        }
    }
}
