//! Which overlays are drawn over the curves. They are ways of looking, so they are kept with the
//! preferences and not the document.

use std::collections::BTreeSet;

use egui::Color32;
use serde::{Deserialize, Serialize};
use strum::VariantArray;

use crate::app::widgets::theme::Palette;
use crate::app::widgets::{Choice, choices};
use crate::curve::Curve;
use crate::edit::Editor;
use crate::fit::Method;

/// A way of looking at the drawing, which answers one question. Each but the last has overlays of its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, VariantArray)]
pub(crate) enum ViewMode {
    Edit,
    Fair,
    #[default]
    Arcs,
    Result,
}

choices!(ViewMode {
    Edit => "Edit", "The shape and its handles, with no arcs in the way";
    Fair => "Fair", "Is it smooth? The curvature, as a comb and a plot";
    Arcs => "Arcs", "How is it fitted? The arcs, their error band and the fat polygon";
    Result => "Result", "How will it look? The finished part, with nothing drawn over it";
});

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, VariantArray,
)]
pub(crate) enum Overlay {
    ControlPolygon,
    Polygon,
    FatPolygon,
    Construction,
    Base,
    Excursion,
    Offset,
    Material,
    Arcs,
    LayerColours,
    ArcPolygons,
    Centres,
    Comb,
    Planes,
    Worst,
    Loupe,
    Band,
    Speed,
}

impl Choice for Overlay {
    const ALL: &'static [Self] = Self::VARIANTS;

    fn label(self) -> &'static str {
        match self {
            Self::ControlPolygon => "Control polygon",
            Self::Polygon => "Polygon",
            Self::FatPolygon => "Fat polygon",
            Self::Construction => "The method's working",
            Self::Base => "Curve through the points",
            Self::Excursion => "Farthest from the polygon",
            Self::Offset => "Cut or offset",
            Self::Material => "Tint on the parts",
            Self::Arcs => "Arcs and joints",
            Self::LayerColours => "Colour by layer",
            Self::ArcPolygons => "Biarc control polygons",
            Self::Centres => "Centres and radii",
            Self::Comb => "Curvature comb",
            Self::Planes => "Osculating planes",
            Self::Worst => "Greatest error",
            Self::Band => "Error band",
            Self::Speed => "Speed of the machine",
            Self::Loupe => "Magnifier",
        }
    }

    fn tip(self) -> &'static str {
        match self {
            Self::ControlPolygon => "The legs between control points, and the weight rings",
            Self::Polygon => "The straight lines down the middle of the fat polygon",
            Self::FatPolygon => {
                "A polygon near the curve, thickened to stay within the tolerance. Piegl and Tiller's arcs keep inside it. It is magnified as the band is"
            }
            Self::Construction => {
                "The method's own work: its gates, its halvings or its dense joints"
            }
            Self::Base => {
                "The shape behind point data: the control polygons of its splines, and the tangents it gives"
            }
            Self::Excursion => {
                "Where the path of point data runs farthest from the legs between its points"
            }
            Self::Offset => {
                "The cut at the true width of the kerf, with its direction, or else the offset path"
            }
            Self::Material => {
                "A tint on what is taken for the parts. It is always shown with a kerf"
            }
            Self::Arcs => {
                "The fitted path in two alternating colours, with a diamond at each corner that it keeps"
            }
            Self::LayerColours => {
                "Each path in the colour that it is exported in: its own, or that of its layer"
            }
            Self::ArcPolygons => "The tangents at the ends of each arc, up to where they meet",
            Self::Centres => "The centre of each arc, with the radii to its ends",
            Self::Comb => {
                "Teeth that grow with the curvature of the selected curves. The longest are shortened most"
            }
            Self::Planes => {
                "At the ends of the biarc that you point at or click, with the twist between them"
            }
            Self::Speed => {
                "The cut coloured by the speed that the machine reaches, with a plot of it"
            }
            Self::Worst => "Where the path is farthest from the curve",
            Self::Loupe => {
                "The curve, its band and its arcs under the pointer, enlarged in true proportion"
            }
            Self::Band => {
                "The tolerance of the active and selected curves, with the path's deviation inside it, magnified"
            }
        }
    }
}

impl Overlay {
    /// Whether the layer can show anything of the open document, in a view of space or of the
    /// plane.
    pub fn applies(self, editor: &Editor, in_space: bool) -> bool {
        let document = editor.document();
        match self {
            Self::Planes => in_space,
            Self::Polygon | Self::FatPolygon => !in_space,
            Self::Construction => {
                !in_space && !matches!(document.options.method, Method::FatPolygon | Method::Lines)
            }
            Self::Base => !in_space && matches!(editor.active_curve(), Some(Curve::Points(_))),
            Self::Excursion => matches!(editor.active_curve(), Some(Curve::Points(_))),
            Self::Material => !in_space && document.kerf == 0.0,
            Self::Offset => !in_space && (document.offset != 0.0 || document.kerf != 0.0),
            Self::LayerColours
            | Self::ControlPolygon
            | Self::Arcs
            | Self::ArcPolygons
            | Self::Centres
            | Self::Comb
            | Self::Worst
            | Self::Loupe
            | Self::Band
            | Self::Speed => true,
        }
    }

    /// The colour that stands for the layer.
    pub fn colour(self, palette: &Palette) -> Color32 {
        match self {
            Self::ControlPolygon => palette.accent,
            Self::LayerColours => palette.curve,
            Self::Polygon | Self::Construction => palette.weak,
            Self::Base | Self::Excursion => palette.comb,
            Self::Offset | Self::Speed => palette.offset,
            Self::Material => palette.wash(palette.arc(0), 0.5),
            Self::FatPolygon => palette.fat_polygon,
            Self::Arcs | Self::ArcPolygons | Self::Centres => palette.arc(0),
            Self::Comb | Self::Planes => palette.comb,
            Self::Worst => palette.error,
            Self::Loupe | Self::Band => palette.band,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Overlays {
    shown: BTreeSet<Overlay>,
    /// How much the error band is magnified. `None` follows the zoom.
    pub magnification: Option<f64>,
}

impl Overlays {
    /// Those that a view starts with.
    pub fn usual(mode: ViewMode) -> Self {
        use Overlay::*;
        let shown: &[Overlay] = match mode {
            ViewMode::Edit => &[ControlPolygon, Offset],
            ViewMode::Fair => &[ControlPolygon, Comb],
            ViewMode::Arcs => &[
                ControlPolygon,
                FatPolygon,
                Excursion,
                Offset,
                Planes,
                Arcs,
                Band,
                Loupe,
            ],
            ViewMode::Result => &[],
        };
        Self {
            shown: shown.iter().copied().collect(),
            magnification: None,
        }
    }

    /// Whether anything is drawn that needs magnifying.
    pub fn are_magnified(&self) -> bool {
        self.shows(Overlay::Band) || self.shows(Overlay::FatPolygon)
    }

    pub fn shows(&self, overlay: Overlay) -> bool {
        self.shown.contains(&overlay)
    }

    /// Those that are drawn. The band and the fat polygon would hide the colours of the speed.
    pub fn drawn(&self) -> Self {
        let mut drawn = self.clone();
        drawn.shown.retain(|overlay| {
            !matches!(overlay, Overlay::Band | Overlay::FatPolygon) || !self.shows(Overlay::Speed)
        });
        drawn
    }

    pub fn toggle(&mut self, overlay: Overlay) {
        if !self.shown.remove(&overlay) {
            self.shown.insert(overlay);
        }
    }
}
