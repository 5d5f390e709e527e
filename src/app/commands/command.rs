//! Everything the user can ask for by name. Menus, shortcuts, the palette and the help all read
//! this list.

use egui::ThemePreference;

use super::choices::{Look, Picture, Workspace};
use super::setting::Setting;
use super::tool::Tool;
use super::{MarkCommand, ZoneKind};
use crate::app::state::ViewMode;
use crate::app::widgets::Choice;
use crate::curve::{Between, PinKind};
use crate::document::Example;
use crate::edit::{Alignment, NodeKind, Shaping};
use crate::shape::Continuity;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Command {
    New,
    Open,
    OpenTyped,
    /// Opens the file at this place in the list of recent ones.
    OpenRecent(usize),
    Recover,
    OpenExample(&'static Example),
    Save,
    SaveAs,
    SaveTyped,
    Import,
    Export,
    SaveView(Picture),
    OpenLesson,
    SaveLesson,
    LoadToolpath,
    SaveReport,
    CopyLink,
    Quit,
    Undo,
    Redo,
    Cut,
    Copy,
    Paste,
    Duplicate,
    SelectAll,
    Delete,
    MirrorLeftRight,
    MirrorUpDown,
    TurnLeft,
    TurnRight,
    ToggleSymmetry,
    MirrorInAxis,
    MirrorCopy,
    RemoveAxis,
    Align(Alignment),
    CentreOnAxis,
    CentreOnOrigin,
    /// Hands the keyboard to the control of a setting.
    Setting(Setting),
    View(ViewMode),
    TrueSize,
    Calibrate,
    ApplyKerf,
    /// Adds a node at the place that was clicked.
    AddNode(NodeKind),
    SnapToGrid,
    SnapToPoints,
    ToggleSpace,
    Look(Look),
    AddSurface,
    Split,
    Join,
    Reverse,
    Nodes(NodeKind),
    Straighten,
    /// Starts the preview of a shaping tool.
    Shape(Shaping),
    /// Chooses for the leg of point data that was clicked.
    Leg(Between),
    Mark(MarkCommand),
    RaiseDegree,
    Flatten,
    Rename,
    ToggleHidden,
    ToggleLocked,
    ReleaseAll,
    Palette,
    FitView,
    ZoomIn,
    ZoomOut,
    ZoomToWorst,
    Workspace(Workspace),
    TogglePresentation,
    ToggleWhiteSlides,
    TogglePlots,
    Theme(ThemePreference),
    Tool(Tool),
    AddFormula,
    ToggleClosed,
    AddPathAsCurve,
    OpenInLab,
    ToggleBaseline,
    DeleteCurve,
    Help,
}

impl Command {
    /// The commands that steer the fit at a place.
    pub const MARKS: [Self; 8] = [
        Self::Mark(MarkCommand::Pin(PinKind::Joint)),
        Self::Mark(MarkCommand::Pin(PinKind::Corner)),
        Self::Mark(MarkCommand::Pin(PinKind::Smooth)),
        Self::Mark(MarkCommand::ReleasePin),
        Self::Mark(MarkCommand::Zone(ZoneKind::Tolerance)),
        Self::Mark(MarkCommand::Zone(ZoneKind::Line)),
        Self::Mark(MarkCommand::Zone(ZoneKind::Arc)),
        Self::Mark(MarkCommand::RemoveZone),
    ];

    pub const SHAPINGS: [Self; 5] = [
        Self::Shape(Shaping::Simplify),
        Self::Shape(Shaping::Fair),
        Self::Shape(Shaping::Match(Continuity::Tangent)),
        Self::Shape(Shaping::Match(Continuity::Curvature)),
        Self::Shape(Shaping::Arcs),
    ];

    pub fn label(self) -> &'static str {
        match self {
            Self::New => "New",
            Self::Open => "Open…",
            Self::OpenTyped => "Open a typed path…",
            Self::OpenExample(example) => example.title,
            Self::Save => "Save",
            Self::SaveAs => "Save as…",
            Self::SaveTyped => "Save to a typed path…",
            Self::Import => "Import…",
            Self::Export => "Export…",
            Self::SaveView(Picture::Svg) => "Save the view as SVG…",
            Self::SaveView(Picture::Png) => "Save the view as PNG…",
            Self::Workspace(workspace) => workspace.label(),
            Self::TogglePresentation => "Presentation mode",
            Self::ToggleWhiteSlides => "Present on white",
            Self::OpenInLab => "Open in the biarc lab",
            Self::OpenLesson => "Open a lesson…",
            Self::SaveLesson => "Save as a lesson…",
            Self::LoadToolpath => "Inspect a toolpath…",
            Self::SaveReport => "Save the inspection report…",
            Self::ToggleBaseline => "Keep the fit as a baseline",
            Self::CopyLink => "Copy link",
            Self::Quit => "Quit",
            Self::Undo => "Undo",
            Self::Redo => "Redo",
            Self::SelectAll => "Select all",
            Self::Delete => "Delete nodes",
            Self::FitView => "Zoom to the drawing",
            Self::ZoomIn => "Zoom in",
            Self::ZoomOut => "Zoom out",
            Self::ZoomToWorst => "Zoom to the greatest error",
            Self::TogglePlots => "Plots",
            Self::Theme(ThemePreference::System) => "System theme",
            Self::Theme(ThemePreference::Light) => "Light theme",
            Self::Theme(ThemePreference::Dark) => "Dark theme",
            Self::Tool(tool) => tool.command_label(),
            Self::AddFormula => "Add a formula curve",
            Self::ToggleClosed => "Close or open the curve",
            Self::AddPathAsCurve => "Add the arcs as a NURBS curve",
            Self::DeleteCurve => "Delete the curve",
            Self::OpenRecent(_) => "Open recent",
            Self::Recover => "Recover unsaved work…",
            Self::Cut => "Cut",
            Self::Copy => "Copy",
            Self::Paste => "Paste",
            Self::Duplicate => "Duplicate",
            Self::MirrorLeftRight => "Flip horizontal",
            Self::MirrorUpDown => "Flip vertical",
            Self::TurnLeft => "Rotate 90° counter-clockwise",
            Self::TurnRight => "Rotate 90° clockwise",
            Self::ToggleSymmetry => "Live symmetry",
            Self::MirrorInAxis => "Mirror in the axis",
            Self::MirrorCopy => "Mirror a copy in the axis",
            Self::RemoveAxis => "Remove the axis",
            Self::Align(Alignment::Left) => "Align left edges",
            Self::Align(Alignment::Centre) => "Align centres in a column",
            Self::Align(Alignment::Right) => "Align right edges",
            Self::Align(Alignment::Top) => "Align top edges",
            Self::Align(Alignment::Middle) => "Align centres in a row",
            Self::Align(Alignment::Bottom) => "Align bottom edges",
            Self::CentreOnAxis => "Centre on the axis",
            Self::CentreOnOrigin => "Centre on the origin",
            Self::Setting(setting) => setting.label(),
            Self::View(ViewMode::Edit) => "Edit view",
            Self::View(ViewMode::Fair) => "Fair view",
            Self::View(ViewMode::Arcs) => "Arcs view",
            Self::View(ViewMode::Result) => "Result view",
            Self::TrueSize => "True size",
            Self::Calibrate => "Calibrate true size…",
            Self::ApplyKerf => "Apply the kerf",
            Self::AddNode(NodeKind::Corner) => "Add a corner here",
            Self::AddNode(NodeKind::Smooth) => "Add a smooth node here",
            Self::SnapToGrid => "Snap to the grid",
            Self::SnapToPoints => "Snap to curves and points",
            Self::Straighten => "Make the edge straight",
            Self::Shape(Shaping::Simplify) => "Simplify…",
            Self::Shape(Shaping::Fair) => "Fair…",
            Self::Shape(Shaping::Match(Continuity::Curvature)) => "Match curvatures…",
            Self::Shape(Shaping::Match(_)) => "Match tangents…",
            Self::Shape(Shaping::Arcs) => "Convert to arcs…",
            Self::ToggleSpace => "3D view",
            Self::Look(look) => look.tip(),
            Self::AddSurface => "Add a surface",
            Self::Split => "Break the curve here",
            Self::Join => "Join the curves",
            Self::Reverse => "Reverse direction",
            Self::Nodes(NodeKind::Smooth) => "Make nodes smooth",
            Self::Nodes(NodeKind::Corner) => "Make nodes corners",
            Self::Leg(Between::Straight) => "Make this leg straight",
            Self::Leg(Between::Smooth) => "Make this leg smooth",
            Self::Leg(Between::Auto) => "Leave this leg to the curve",
            Self::Mark(command) => command.label(),
            Self::RaiseDegree => "Raise the degree",
            Self::Flatten => "Flatten the drawing",
            Self::Rename => "Rename",
            Self::ToggleHidden => "Hide or show",
            Self::ToggleLocked => "Lock or unlock",
            Self::ReleaseAll => "Show and unlock all",
            Self::Palette => "Find a command…",
            Self::Help => "Mouse and keys",
        }
    }

    /// Whether it changes curves, which is done only where they can be seen.
    pub fn edits_curves(self) -> bool {
        use Command::*;
        let adds = matches!(
            self,
            Tool(_) | AddFormula | AddSurface | AddPathAsCurve | Paste | Duplicate
        );
        let moves = matches!(
            self,
            MirrorLeftRight
                | MirrorUpDown
                | TurnLeft
                | TurnRight
                | Flatten
                | ToggleSymmetry
                | MirrorInAxis
                | MirrorCopy
                | RemoveAxis
                | Align(_)
                | CentreOnAxis
                | CentreOnOrigin
        );
        let reshapes = matches!(
            self,
            ToggleClosed
                | Split
                | Join
                | Reverse
                | Nodes(_)
                | Straighten
                | Shape(_)
                | AddNode(_)
                | Leg(_)
                | Mark(_)
                | RaiseDegree
                | ApplyKerf
        );
        adds || moves
            || reshapes
            || matches!(
                self,
                SelectAll
                    | Cut
                    | Delete
                    | DeleteCurve
                    | Rename
                    | ToggleHidden
                    | ToggleLocked
                    | ReleaseAll
            )
    }
}
