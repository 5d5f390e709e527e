//! The labels and tips that the window shows for the library's enums. They are kept here so that
//! the library need not know of the window.

use strum::VariantArray;

use super::widgets::{Choice, choices};
use crate::arc::JointRule;
use crate::curve::{BandSide, Between, PinKind};
use crate::document::Role as CurveRole;
use crate::document::{Centres, Controller, Direction, Motion, Origin, PassOrder, Preset, Units};
use crate::export::{DxfVersion, Format};
use crate::fit::{Decomposition, Distance, Method};
use crate::formats::drawing::SourceUnit;
use crate::formats::table::Role;
use crate::job::LayerRole;
use crate::measure::Case;

choices!(Method {
    Fewest => "Fewest arcs", "The fewest segments; the usual choice";
    FatPolygon => "Fat polygon", "Long biarcs, well inside the tolerance";
    Bisection => "Bisection", "The quickest, and the easiest to explain";
    ActiveTolerance => "Active tolerance", "Few arcs, and keeps every inflection";
    OptimalBiarc => "Optimal biarc", "The closest biarcs; made for point data";
    Lines => "Lines only", "For machines that cannot cut arcs";
});

choices!(Decomposition {
    Geometric => "Geometric", "Halves the curve until it is flat";
    Parametric => "Parametric", "Takes even steps, and needs more legs";
});

choices!(Units {
    Millimetres => "Millimetres";
    Inches => "Inches";
});

choices!(JointRule {
    EqualLegs => "Equal legs", "The least difference of the control legs";
    EqualAngles => "Equal angles", "The least difference of the radii";
    Incentre => "Incentre", "The ratio of the radii nearest to 1";
    EqualChords => "Equal chords", "The least difference of the curvatures";
    Optimal => "Optimal", "The least deviation from the curve";
});

choices!(Distance {
    Points => "Points";
    Legs => "Polygon legs";
});

choices!(Format {
    Gcode => "G-code", "For a mill, a laser or a pen plotter";
    Dxf => "DXF", "Polylines with bulges, for CAD and CAM";
    Svg => "SVG", "True arcs at true size";
    Csv => "CSV table", "A row for each segment";
    Json => "JSON", "Segments at full precision";
    Nurbs => "NURBS document", "Each path as one quadratic NURBS";
});

choices!(Preset {
    Mill => "Mill";
    Laser => "Laser";
    Pen => "Pen plotter";
});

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

choices!(Direction {
    AsDrawn => "As drawn";
    Climb => "Climb", "Clockwise round outlines, the other way in holes";
    Conventional => "Conventional", "Counter-clockwise round outlines, the other way in holes";
});

choices!(LayerRole {
    Auto => "In the waste", "Outside outlines and inside holes, by their nesting";
    Outside => "Outside";
    Inside => "Inside";
    OnLine => "On the line", "For engraving, which makes nothing a hole";
    Guide => "Guide", "Not cut, and makes nothing a hole, as for the frame of the sheet";
});

choices!(CurveRole {
    Part => "Part", "A kerf runs outside it";
    Hole => "Hole", "A kerf runs inside it";
    Mark => "Mark", "It is cut on the line, and bounds nothing";
    Guide => "Guide", "It is not cut, and bounds nothing";
});

choices!(Origin {
    Drawing => "As drawn";
    BottomLeft => "Bottom left";
    TopLeft => "Top left";
    Centre => "Centre";
});

choices!(Motion {
    ArcsAndLines => "Arcs and lines";
    LinesOnly => "Lines only";
});

choices!(Centres {
    Incremental => "Incremental";
    Absolute => "Absolute";
});

choices!(Case {
    Impossible => "No biarc";
    Line => "A line";
    SingleArc => "A single arc";
    C => "C shape";
    S => "S shape";
 LineAndArc => "A line and an arc";
 Corner => "A corner";
    FourArcs => "Four arcs";
});

choices!(PassOrder {
    Zigzag => "Zigzag";
    OneWay => "One way";
});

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

choices!(Between {
    Auto => "Automatic", "Finds corners, edges and arcs from the points";
    Straight => "Straight", "Lines from point to point";
    Smooth => "Smooth", "Turns only at the corners that you mark";
});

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

choices!(Role {
    Unused => "Not used";
    X => "x";
    Y => "y";
    Z => "z";
    Degrees => "Angle, °";
    Radians => "Angle, rad";
    Radius => "Radius";
    Name => "Name";
    TangentX => "Tangent x";
    TangentY => "Tangent y";
    TangentZ => "Tangent z";
});

choices!(DxfVersion {
    R2000 => "R2000", "States its units, and most programs read it";
    R12 => "R12", "For older CAM programs";
});

choices!(BandSide {
    Both => "Both sides", "Takes the fewest segments";
    Left => "Left only", "As seen along the curve";
    Right => "Right only", "As seen along the curve";
    Inside => "Inside only", "A part is never oversize";
    Outside => "Outside only", "A part is never undersize, and a hole never tight";
});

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

choices!(PinKind {
    Joint => "Joint", "Two segments meet exactly here";
    Corner => "Corner", "They meet here, and may turn";
    Smooth => "Smooth", "A corner of the curve is rounded within the tolerance";
});
