//! The things that commands choose between.

use strum::VariantArray;

use crate::app::widgets::Choice;

#[derive(Clone, Copy, Debug, Default, PartialEq, VariantArray)]
pub(crate) enum Workspace {
    #[default]
    Design,
    Lab,
    Compare,
    Inspect,
}

impl Choice for Workspace {
    const ALL: &'static [Self] = Self::VARIANTS;

    fn label(self) -> &'static str {
        match self {
            Self::Design => "Design",
            Self::Lab => "Biarc lab",
            Self::Compare => "Compare",
            Self::Inspect => "Inspect",
        }
    }
}

/// A standard direction from which space is seen.
#[derive(Clone, Copy, Debug, PartialEq, VariantArray)]
pub(crate) enum Look {
    Top,
    Front,
    Side,
    Oblique,
}

impl Choice for Look {
    const ALL: &'static [Self] = Self::VARIANTS;

    fn label(self) -> &'static str {
        match self {
            Self::Top => "Top",
            Self::Front => "Front",
            Self::Side => "Side",
            Self::Oblique => "Oblique",
        }
    }

    fn tip(self) -> &'static str {
        match self {
            Self::Top => "Look from the top",
            Self::Front => "Look from the front",
            Self::Side => "Look from the side",
            Self::Oblique => "Look from a corner",
        }
    }
}

/// The format of a picture of the view.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Picture {
    Svg,
    Png,
}

/// How a picture of the view is made.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PictureSetup {
    pub picture: Picture,
    /// The width and the height, in pixels.
    pub size: [usize; 2],
    /// Whether the plots under the figure are in it. It is `None` where there are none.
    pub with_plots: Option<bool>,
}
