//! The everyday words by which the palette finds a command, beside those of its name.

use super::command::Command;
use super::setting::Setting;
use super::tool::Tool;
use crate::app::state::ViewMode;
use crate::edit::{NodeKind, Shaping};

impl Command {
    pub fn keywords(self) -> &'static str {
        match self {
            Self::Tool(Tool::Pen) => "bezier path handles tool",
            Self::Tool(Tool::Spline) => "nurbs control points curve tool",
            Self::Tool(Tool::Points) => "interpolate polyline tool",
            Self::Tool(Tool::Line) => "straight segment tool",
            Self::Tool(Tool::Rectangle) => "square box rounded tool",
            Self::Tool(Tool::Slot) => "oblong obround stadium tool",
            Self::Tool(Tool::Nodes) => "points handles anchors tool",
            Self::Tool(Tool::Measure) => "ruler distance angle radius gap clearance tool",
            Self::Straighten => "line flat segment",
            Self::Shape(Shaping::Simplify) => "reduce fewer nodes clean trace rebuild",
            Self::Shape(Shaping::Fair) => "smooth wobble brush",
            Self::Shape(Shaping::Match(_)) => "g1 g2 continuity smooth blend",
            Self::SnapToPoints => "end midpoint centre center quadrant intersection",
            Self::Tool(Tool::Circle) => "hole round disc tool",
            Self::Tool(Tool::Ellipse) => "oval tool",
            Self::Tool(Tool::Axis) => "symmetry centre center line tool",
            Self::Setting(Setting::Tolerance) => "accuracy precision error epsilon",
            Self::Setting(Setting::Method) => "algorithm biarc",
            Self::Setting(Setting::Width | Setting::Height) => {
                "size resize scale dimensions diameter"
            }
            Self::Setting(Setting::Position) => "move coordinates location",
            Self::Setting(Setting::Rounding) => "fillet radius",
            Self::Setting(Setting::Kerf) => "cutter tool bit beam compensation",
            Self::Setting(Setting::Offset) => "inset outset parallel",
            Self::Setting(Setting::Side) => "inside outside undersize oversize",
            Self::Setting(Setting::Limits) => "smallest largest radius shortest segment",
            Self::Setting(Setting::Units) => "inches millimetres millimeters mm",
            Self::ToggleSymmetry => "symmetric mirror",
            Self::MirrorCopy | Self::MirrorInAxis => "flip reflect symmetry",
            Self::MirrorLeftRight => "mirror left to right",
            Self::MirrorUpDown => "mirror top to bottom",
            Self::Align(_) | Self::CentreOnAxis | Self::CentreOnOrigin => "center arrange",
            Self::Nodes(NodeKind::Corner) | Self::AddNode(NodeKind::Corner) => "sharp cusp tip",
            Self::Export => "g-code gcode dxf svg cut write feed",
            Self::CopyLink => "share send url address",
            Self::Import => "svg dxf csv add",
            Self::Split => "split cut",
            Self::Join => "weld merge combine",
            Self::TurnLeft => "left ccw",
            Self::TurnRight => "right cw",
            Self::View(ViewMode::Fair) => "comb curvature",
            Self::View(ViewMode::Arcs) => "fat polygon biarcs error band",
            Self::View(ViewMode::Result) => "preview finished part filled",
            Self::TrueSize => "zoom 1:1 100% actual real",
            Self::Calibrate => "ruler card screen dpi",
            Self::ApplyKerf => "offset bake outset dxf shop",
            Self::ZoomToWorst => "worst point",
            Self::FitView => "fit to view extents all frame figure",
            Self::Help => "help shortcuts",
            _ => "",
        }
    }
}
