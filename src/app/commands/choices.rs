//! The things that commands choose between.

use strum::VariantArray;

use crate::app::widgets::choices;

#[derive(Clone, Copy, Debug, Default, PartialEq, VariantArray)]
pub(crate) enum Workspace {
    #[default]
    Design,
    Lab,
    Compare,
    Inspect,
}

choices!(Workspace {
    Design => "Design";
    Lab => "Biarc lab";
    Compare => "Compare";
    Inspect => "Inspect";
});

/// A standard direction from which space is seen.
#[derive(Clone, Copy, Debug, PartialEq, VariantArray)]
pub(crate) enum Look {
    Top,
    Front,
    Side,
    Oblique,
}

choices!(Look {
    Top => "Top", "Look from the top";
    Front => "Front", "Look from the front";
    Side => "Side", "Look from the side";
    Oblique => "Oblique", "Look from a corner";
});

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
    pub is_on_white: bool,
    /// Whether lines and type are large enough to be read from the back of a room.
    pub is_large: bool,
}
