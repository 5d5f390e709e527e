//! Everything the user can ask for by name. Menus, shortcuts, the palette and the help all read this list.

use egui::{Key, KeyboardShortcut, Modifiers, ThemePreference};

use crate::app::canvas::{Look, Tool};
use crate::app::shell::snapshot::Picture;
use crate::app::widgets::Choice;
use crate::app::workspaces::Workspace;
use crate::document::{EXAMPLES, Example};
use crate::edit::NodeKind;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Command {
    New,
    Open,
    OpenTyped,
    /// By its place in the list.
    OpenRecent(usize),
    Recover,
    OpenExample(&'static Example),
    Save,
    SaveAs,
    SaveTyped,
    Import,
    Export,
    SaveView(Picture),
    LoadToolpath,
    SaveReport,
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
    SnapToGrid,
    SnapToPoints,
    ToggleSpace,
    Look(Look),
    AddSurface,
    Split,
    Join,
    Reverse,
    Nodes(NodeKind),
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
    TogglePlots,
    Theme(ThemePreference),
    Tool(Tool),
    AddFormula,
    ToggleClosed,
    AddPathAsCurve,
    OpenInLab,
    TogglePin,
    DeleteCurve,
    Help,
}

/// An entry of a menu.
pub(crate) enum Item {
    Command(Command),
    Separator,
    Examples,
    Recent,
}

/// A menu of the menu bar.
pub(crate) struct Menu {
    pub title: &'static str,
    pub items: Vec<Item>,
}

impl Menu {
    /// `groups` are parted by separators.
    fn new(title: &'static str, groups: &[&[Command]]) -> Self {
        let parted = groups
            .iter()
            .flat_map(|group| std::iter::once(Item::Separator).chain(group.iter().copied().map(Item::Command)));
        let with_recent = |item: Item| {
            if matches!(item, Item::Command(Command::Recover)) { vec![Item::Recent, item] } else { vec![item] }
        };
        Self { title, items: parted.skip(1).flat_map(with_recent).collect() }
    }
}

pub(crate) fn menus() -> Vec<Menu> {
    use Command::*;
    let tools: Vec<Command> =
        crate::app::canvas::Tool::ALL.iter().copied().map(Tool).chain([AddFormula, AddSurface]).collect();
    let workspaces: Vec<Command> = crate::app::workspaces::Workspace::ALL.iter().copied().map(Workspace).collect();
    let looks: Vec<Command> =
        [ToggleSpace].into_iter().chain(crate::app::canvas::Look::ALL.iter().copied().map(Look)).collect();
    let themes = [ThemePreference::System, ThemePreference::Light, ThemePreference::Dark].map(Theme);
    vec![
        Menu::new(
            "File",
            &[
                &[New, Open, OpenTyped, Recover],
                &[Save, SaveAs, SaveTyped],
                &[Import, Export, SaveView(Picture::Svg), SaveView(Picture::Png)],
                &[LoadToolpath, SaveReport],
                &[Quit],
            ],
        ),
        Menu::new(
            "Edit",
            &[
                &[Undo, Redo],
                &[Cut, Copy, Paste, Duplicate],
                &[SelectAll, Delete, DeleteCurve],
                &[MirrorLeftRight, MirrorUpDown, TurnLeft, TurnRight],
                &[SnapToGrid, SnapToPoints],
                &[Rename, ToggleHidden, ToggleLocked, ReleaseAll],
            ],
        ),
        Menu::new(
            "View",
            &[
                &workspaces,
                &[FitView, ZoomIn, ZoomOut, ZoomToWorst],
                &looks,
                &[TogglePin, TogglePlots, TogglePresentation],
                &themes,
            ],
        ),
        Menu::new(
            "Curve",
            &[
                &tools,
                &[Split, Join, Reverse, ToggleClosed],
                &[Nodes(NodeKind::Smooth), Nodes(NodeKind::Corner), RaiseDegree, Flatten],
                &[AddPathAsCurve, OpenInLab],
            ],
        ),
        Menu { title: "Examples", items: vec![Item::Examples] },
        Menu::new("Help", &[&[Palette, Help]]),
    ]
}

impl Command {
    /// Every command of every menu.
    pub fn all() -> Vec<Self> {
        let commands = |item: Item| match item {
            Item::Command(command) => vec![command],
            Item::Separator | Item::Recent => Vec::new(),
            Item::Examples => EXAMPLES.iter().map(Self::OpenExample).collect(),
        };
        menus().into_iter().flat_map(|menu| menu.items).flat_map(commands).collect()
    }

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
            Self::OpenInLab => "Open in lab",
            Self::LoadToolpath => "Inspect a toolpath…",
            Self::SaveReport => "Save the inspection report…",
            Self::TogglePin => "Pin the fit",
            Self::Quit => "Quit",
            Self::Undo => "Undo",
            Self::Redo => "Redo",
            Self::SelectAll => "Select all",
            Self::Delete => "Delete points",
            Self::FitView => "Fit to view",
            Self::ZoomIn => "Zoom in",
            Self::ZoomOut => "Zoom out",
            Self::ZoomToWorst => "Zoom to the worst point",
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
            Self::MirrorLeftRight => "Mirror left to right",
            Self::MirrorUpDown => "Mirror top to bottom",
            Self::TurnLeft => "Rotate 90° left",
            Self::TurnRight => "Rotate 90° right",
            Self::SnapToGrid => "Snap to the grid",
            Self::SnapToPoints => "Snap to points",
            Self::ToggleSpace => "3D view",
            Self::Look(look) => look.tip(),
            Self::AddSurface => "Add a surface",
            Self::Split => "Split the curve here",
            Self::Join => "Join the curves",
            Self::Reverse => "Reverse",
            Self::Nodes(NodeKind::Smooth) => "Make nodes smooth",
            Self::Nodes(NodeKind::Corner) => "Make nodes corners",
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
        let adds = matches!(self, Tool(_) | AddFormula | AddSurface | AddPathAsCurve | Paste | Duplicate);
        let moves = matches!(self, MirrorLeftRight | MirrorUpDown | TurnLeft | TurnRight | Flatten);
        let reshapes = matches!(self, ToggleClosed | Split | Join | Reverse | Nodes(_) | RaiseDegree);
        adds || moves
            || reshapes
            || matches!(
                self,
                SelectAll | Cut | Delete | DeleteCurve | Rename | ToggleHidden | ToggleLocked | ReleaseAll
            )
    }

    /// Its first shortcut as this system writes it, or nothing.
    pub fn keys(self, context: &egui::Context) -> String {
        self.shortcuts().first().map(|keys| context.format_shortcut(keys)).unwrap_or_default()
    }

    /// The first is the one that menus show.
    pub fn shortcuts(self) -> Vec<KeyboardShortcut> {
        let plain = |key| KeyboardShortcut::new(Modifiers::NONE, key);
        let command = |key| KeyboardShortcut::new(Modifiers::COMMAND, key);
        let shifted = |key| KeyboardShortcut::new(Modifiers::COMMAND | Modifiers::SHIFT, key);
        match self {
            Self::New => vec![command(Key::N)],
            Self::Open => vec![command(Key::O)],
            Self::Save => vec![command(Key::S)],
            Self::SaveAs => vec![shifted(Key::S)],
            Self::Import => vec![command(Key::I)],
            Self::Export => vec![command(Key::E)],
            Self::TogglePresentation => vec![plain(Key::F5)],
            Self::Workspace(workspace) => vec![plain([Key::Num1, Key::Num2, Key::Num3, Key::Num4][workspace as usize])],
            Self::Quit => vec![command(Key::Q)],
            Self::Undo => vec![command(Key::Z)],
            Self::Redo => vec![shifted(Key::Z), command(Key::Y)],
            Self::SelectAll => vec![command(Key::A)],
            Self::Delete => vec![plain(Key::Delete), plain(Key::Backspace)],
            Self::FitView => vec![plain(Key::F), command(Key::Num0)],
            Self::ZoomIn => vec![plain(Key::Plus), plain(Key::Equals)],
            Self::ZoomOut => vec![plain(Key::Minus)],
            Self::ZoomToWorst => vec![plain(Key::W)],
            Self::Tool(tool) => vec![plain(tool.key())],
            Self::ToggleClosed => vec![plain(Key::C)],
            Self::Help => vec![plain(Key::F1)],
            Self::Cut => vec![command(Key::X)],
            Self::Copy => vec![command(Key::C)],
            Self::Paste => vec![command(Key::V)],
            Self::Duplicate => vec![command(Key::D)],
            Self::Palette => vec![command(Key::K)],
            Self::Join => vec![command(Key::J)],
            Self::Split => vec![plain(Key::K)],
            Self::Reverse => vec![plain(Key::R)],
            Self::Rename => vec![plain(Key::F2)],
            Self::SnapToGrid => vec![plain(Key::G)],
            Self::SnapToPoints => vec![KeyboardShortcut::new(Modifiers::SHIFT, Key::G)],
            Self::ToggleSpace => vec![plain(Key::D)],
            Self::ToggleLocked => vec![command(Key::L)],
            Self::Look(look) => vec![plain([Key::Num5, Key::Num6, Key::Num7, Key::Num8][look as usize])],
            _ => Vec::new(),
        }
    }

    /// The commands whose shortcuts were pressed this frame.
    pub fn pressed(context: &egui::Context) -> Vec<Self> {
        // The system turns these two chords into events of their own.
        let clipboard = |event: &egui::Event| match event {
            egui::Event::Cut => Some(Self::Cut),
            egui::Event::Copy => Some(Self::Copy),
            _ => None,
        };
        if !context
            .input(|input| input.events.iter().any(|event| matches!(event, egui::Event::Key { pressed: true, .. })))
        {
            return context.input(|input| input.events.iter().filter_map(clipboard).collect());
        }
        let mut bound: Vec<_> = Self::all()
            .into_iter()
            .flat_map(|command| command.shortcuts().into_iter().map(move |keys| (keys, command)))
            .collect();
        // Ctrl+Z also matches Ctrl+Shift+Z, so the longer chord goes first.
        bound.sort_by_key(|(keys, _)| !keys.modifiers.shift);
        bound
            .into_iter()
            .filter(|(keys, _)| context.input_mut(|input| input.consume_shortcut(keys)))
            .map(|(_, command)| command)
            .collect()
    }
}
