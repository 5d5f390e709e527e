//! What the window calls the library's choices.

use strum::VariantArray;

use super::widgets::Choice;
use crate::arc::JointRule;
use crate::curve::{BandSide, Between, PinKind};
use crate::document::{Centres, Controller, Direction, Motion, Origin, PassOrder, Preset, Units};
use crate::fit::{Decomposition, Distance, Method};
use crate::formats::drawing::SourceUnit;
use crate::formats::export::{DxfVersion, Format};
use crate::formats::table::Role;
use crate::measure::Case;
use crate::toolpath::KerfSide;

impl Choice for Method {
    const ALL: &'static [Self] = Self::VARIANTS;

    fn label(self) -> &'static str {
        match self {
            Self::Fewest => "Fewest arcs",
            Self::FatPolygon => "Fat polygon",
            Self::Bisection => "Bisection",
            Self::ActiveTolerance => "Active tolerance",
            Self::OptimalBiarc => "Optimal biarc",
            Self::Lines => "Lines only",
        }
    }

    fn tip(self) -> &'static str {
        match self {
            Self::Fewest => "The fewest segments; the usual choice",
            Self::FatPolygon => "Long biarcs, well inside the tolerance",
            Self::Bisection => "The quickest, and the easiest to explain",
            Self::ActiveTolerance => "Few arcs, and keeps every inflection",
            Self::OptimalBiarc => "The closest biarcs; made for point data",
            Self::Lines => "For machines that cannot cut arcs",
        }
    }
}

impl Choice for Decomposition {
    const ALL: &'static [Self] = Self::VARIANTS;

    fn label(self) -> &'static str {
        match self {
            Self::Geometric => "Geometric",
            Self::Parametric => "Parametric",
        }
    }

    fn tip(self) -> &'static str {
        match self {
            Self::Geometric => "Halves the curve until it is flat",
            Self::Parametric => "Takes even steps, and needs more legs",
        }
    }
}

impl Choice for Units {
    const ALL: &'static [Self] = Self::VARIANTS;

    fn label(self) -> &'static str {
        match self {
            Self::Millimetres => "Millimetres",
            Self::Inches => "Inches",
        }
    }
}

impl Choice for JointRule {
    const ALL: &'static [Self] = Self::VARIANTS;

    fn label(self) -> &'static str {
        match self {
            Self::EqualLegs => "Equal legs",
            Self::EqualAngles => "Equal angles",
            Self::Incentre => "Incentre",
            Self::EqualChords => "Equal chords",
            Self::Optimal => "Optimal",
        }
    }

    fn tip(self) -> &'static str {
        match self {
            Self::EqualLegs => "The least difference of the control legs",
            Self::EqualAngles => "The least difference of the radii",
            Self::Incentre => "The ratio of the radii nearest to 1",
            Self::EqualChords => "The least difference of the curvatures",
            Self::Optimal => "The least deviation from the curve",
        }
    }
}

impl Choice for Distance {
    const ALL: &'static [Self] = Self::VARIANTS;

    fn label(self) -> &'static str {
        match self {
            Self::Points => "Points",
            Self::Legs => "Polygon legs",
        }
    }
}

impl Choice for Format {
    const ALL: &'static [Self] = Self::VARIANTS;

    fn label(self) -> &'static str {
        match self {
            Self::Gcode => "G-code",
            Self::Dxf => "DXF",
            Self::Svg => "SVG",
            Self::Csv => "CSV table",
            Self::Json => "JSON",
            Self::Nurbs => "NURBS document",
        }
    }

    fn tip(self) -> &'static str {
        match self {
            Self::Gcode => "For a mill, a laser or a pen plotter",
            Self::Dxf => "Polylines with bulges, for CAD and CAM",
            Self::Svg => "True arcs at true size",
            Self::Csv => "A row for each segment",
            Self::Json => "Segments at full precision",
            Self::Nurbs => "Each path as one quadratic NURBS",
        }
    }
}

impl Choice for Preset {
    const ALL: &'static [Self] = Self::VARIANTS;

    fn label(self) -> &'static str {
        match self {
            Self::Mill => "Mill",
            Self::Laser => "Laser",
            Self::Pen => "Pen plotter",
        }
    }
}

impl Choice for Option<Controller> {
    const ALL: &'static [Self] = &[
        None,
        Some(Controller::Grbl),
        Some(Controller::Linuxcnc),
        Some(Controller::Marlin),
        Some(Controller::Fanuc),
    ];

    fn label(self) -> &'static str {
        self.map_or("grbl or LinuxCNC", Controller::name)
    }
}

impl Choice for Direction {
    const ALL: &'static [Self] = Self::VARIANTS;

    fn label(self) -> &'static str {
        match self {
            Self::AsDrawn => "As drawn",
            Self::Climb => "Climb",
            Self::Conventional => "Conventional",
        }
    }

    fn tip(self) -> &'static str {
        match self {
            Self::AsDrawn => "",
            Self::Climb => "Clockwise round outlines, the other way in holes",
            Self::Conventional => "Counter-clockwise round outlines, the other way in holes",
        }
    }
}

impl Choice for KerfSide {
    const ALL: &'static [Self] = Self::VARIANTS;

    fn label(self) -> &'static str {
        match self {
            Self::Auto => "In the waste",
            Self::Outside => "Outside",
            Self::Inside => "Inside",
            Self::OnLine => "On the line",
        }
    }

    fn tip(self) -> &'static str {
        match self {
            Self::Auto => "Outside outlines and inside holes, by their nesting",
            Self::Outside | Self::Inside => "",
            Self::OnLine => "For engraving and guides, which make nothing a hole",
        }
    }
}

impl Choice for Origin {
    const ALL: &'static [Self] = Self::VARIANTS;

    fn label(self) -> &'static str {
        match self {
            Self::Drawing => "As drawn",
            Self::BottomLeft => "Bottom left",
            Self::TopLeft => "Top left",
            Self::Centre => "Centre",
        }
    }
}

impl Choice for Motion {
    const ALL: &'static [Self] = Self::VARIANTS;

    fn label(self) -> &'static str {
        match self {
            Self::ArcsAndLines => "Arcs and lines",
            Self::LinesOnly => "Lines only",
        }
    }
}

impl Choice for Centres {
    const ALL: &'static [Self] = Self::VARIANTS;

    fn label(self) -> &'static str {
        match self {
            Self::Incremental => "Incremental",
            Self::Absolute => "Absolute",
        }
    }
}

impl Choice for Case {
    const ALL: &'static [Self] = Self::VARIANTS;

    fn label(self) -> &'static str {
        match self {
            Self::Impossible => "No biarc: the points coincide",
            Self::Line => "A line",
            Self::SingleArc => "A single arc",
            Self::C => "C shape",
            Self::S => "S shape",
            Self::FourArcs => "Four arcs",
        }
    }
}

impl Choice for PassOrder {
    const ALL: &'static [Self] = Self::VARIANTS;

    fn label(self) -> &'static str {
        match self {
            Self::Zigzag => "Zigzag",
            Self::OneWay => "One way",
        }
    }
}

/// The unit that a file is read in; `None` is whatever it says.
impl Choice for Option<SourceUnit> {
    const ALL: &'static [Self] = &{
        let mut all = [None; SourceUnit::VARIANTS.len() + 1];
        let mut index = 0;
        while index < SourceUnit::VARIANTS.len() {
            all[index + 1] = Some(SourceUnit::VARIANTS[index]);
            index += 1;
        }
        all
    };

    fn label(self) -> &'static str {
        self.map_or("as the file says", SourceUnit::description)
    }
}

impl Choice for Between {
    const ALL: &'static [Self] = Self::VARIANTS;

    fn label(self) -> &'static str {
        match self {
            Self::Auto => "Automatic",
            Self::Straight => "Straight",
            Self::Smooth => "Smooth",
        }
    }

    fn tip(self) -> &'static str {
        match self {
            Self::Auto => "Finds corners, edges and arcs from the points",
            Self::Straight => "Lines from point to point",
            Self::Smooth => "Turns only at the corners that you mark",
        }
    }
}

/// The choice for one leg of point data, where the automatic one is the curve's own.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct LegChoice(pub Between);

impl Choice for LegChoice {
    const ALL: &'static [Self] = &[
        Self(Between::Auto),
        Self(Between::Straight),
        Self(Between::Smooth),
    ];

    fn label(self) -> &'static str {
        if self.0 == Between::Auto {
            "As the curve"
        } else {
            self.0.label()
        }
    }
}

impl Choice for Role {
    const ALL: &'static [Self] = Self::VARIANTS;

    fn label(self) -> &'static str {
        match self {
            Self::Unused => "Not used",
            Self::X => "x",
            Self::Y => "y",
            Self::Z => "z",
            Self::Degrees => "Angle, °",
            Self::Radians => "Angle, rad",
            Self::Radius => "Radius",
            Self::Name => "Name",
            Self::TangentX => "Tangent x",
            Self::TangentY => "Tangent y",
            Self::TangentZ => "Tangent z",
        }
    }
}

impl Choice for DxfVersion {
    const ALL: &'static [Self] = Self::VARIANTS;

    fn label(self) -> &'static str {
        match self {
            Self::R2000 => "R2000",
            Self::R12 => "R12",
        }
    }

    fn tip(self) -> &'static str {
        match self {
            Self::R2000 => "States its units, and most programs read it",
            Self::R12 => "For older CAM programs",
        }
    }
}

impl Choice for BandSide {
    const ALL: &'static [Self] = Self::VARIANTS;

    fn label(self) -> &'static str {
        match self {
            Self::Both => "Both sides",
            Self::Left => "Left only",
            Self::Right => "Right only",
            Self::Inside => "Inside only",
            Self::Outside => "Outside only",
        }
    }

    fn tip(self) -> &'static str {
        match self {
            Self::Both => "Takes the fewest segments",
            Self::Left | Self::Right => "As seen along the curve",
            Self::Inside => "A part is never oversize",
            Self::Outside => "A part is never undersize, and a hole never tight",
        }
    }
}

impl Choice for Option<BandSide> {
    const ALL: &'static [Self] = &[
        None,
        Some(BandSide::Both),
        Some(BandSide::Left),
        Some(BandSide::Right),
        Some(BandSide::Inside),
        Some(BandSide::Outside),
    ];

    fn label(self) -> &'static str {
        self.map_or("As the rest", BandSide::label)
    }

    fn tip(self) -> &'static str {
        self.map_or("The layer or the document decides", BandSide::tip)
    }
}

impl Choice for PinKind {
    const ALL: &'static [Self] = Self::VARIANTS;

    fn label(self) -> &'static str {
        match self {
            Self::Joint => "Joint",
            Self::Corner => "Corner",
            Self::Smooth => "Smooth",
        }
    }

    fn tip(self) -> &'static str {
        match self {
            Self::Joint => "Two segments meet exactly here",
            Self::Corner => "They meet here, and may turn",
            Self::Smooth => "A corner of the curve is rounded within the tolerance",
        }
    }
}
