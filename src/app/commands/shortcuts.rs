//! The keys of each command.

use egui::{Key, KeyboardShortcut, Modifiers};

use super::command::Command;
use crate::app::platform::IS_PAGE;

impl Command {
    /// Its first shortcut as this system writes it, or nothing.
    pub fn keys(self, context: &egui::Context) -> String {
        self.shortcuts()
            .first()
            .map(|keys| context.format_shortcut(keys))
            .unwrap_or_default()
    }

    /// The first is the one that menus show.
    pub fn shortcuts(self) -> Vec<KeyboardShortcut> {
        let plain = |key| KeyboardShortcut::new(Modifiers::NONE, key);
        let with_shift = |key| KeyboardShortcut::new(Modifiers::SHIFT, key);
        let command = |key| KeyboardShortcut::new(Modifiers::COMMAND, key);
        let shifted = |key| KeyboardShortcut::new(Modifiers::COMMAND | Modifiers::SHIFT, key);
        match self {
            // A browser keeps this one for itself.
            Self::New if !IS_PAGE => vec![command(Key::N)],
            Self::Open => vec![command(Key::O)],
            Self::Save => vec![command(Key::S)],
            Self::SaveAs => vec![shifted(Key::S)],
            Self::Import => vec![command(Key::I)],
            Self::Export => vec![command(Key::E)],
            Self::TogglePresentation => vec![plain(Key::F5)],
            Self::Workspace(workspace) => vec![plain(
                [Key::Num1, Key::Num2, Key::Num3, Key::Num4][workspace as usize],
            )],
            Self::View(mode) => vec![plain([Key::F6, Key::F7, Key::F8, Key::F9][mode as usize])],
            Self::TrueSize => vec![command(Key::Num1)],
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
            Self::ToggleClosed => vec![with_shift(Key::C)],
            Self::Help => vec![plain(Key::F1)],
            Self::Cut => vec![command(Key::X)],
            Self::Copy => vec![command(Key::C)],
            Self::Paste => vec![command(Key::V)],
            Self::Duplicate => vec![command(Key::D)],
            Self::Palette => vec![command(Key::K)],
            Self::Join => vec![command(Key::J)],
            Self::Split => vec![plain(Key::K)],
            Self::Reverse => vec![with_shift(Key::R)],
            Self::ToggleSymmetry => vec![plain(Key::M)],
            Self::Rename => vec![plain(Key::F2)],
            Self::SnapToGrid => vec![plain(Key::G)],
            Self::SnapToPoints => vec![with_shift(Key::G)],
            Self::ToggleSpace => vec![plain(Key::D)],
            Self::ToggleLocked => vec![command(Key::L)],
            Self::Look(look) => vec![plain(
                [Key::Num5, Key::Num6, Key::Num7, Key::Num8][look as usize],
            )],
            _ => Vec::new(),
        }
    }

    /// Whether its shortcut works while a field has the keyboard. A field keeps the others for its
    /// own text.
    pub fn works_while_typing(self) -> bool {
        use Command::*;
        matches!(
            self,
            New | Open | Save | SaveAs | Import | Export | Quit | Palette
        )
    }

    /// The commands whose shortcuts were pressed this frame, among those that `are_heard`.
    pub fn pressed(context: &egui::Context, are_heard: impl Fn(Self) -> bool) -> Vec<Self> {
        // The system turns these two chords into events of their own.
        let clipboard = |event: &egui::Event| match event {
            egui::Event::Cut => Some(Self::Cut),
            egui::Event::Copy => Some(Self::Copy),
            _ => None,
        };
        let is_press =
            |event: &egui::Event| matches!(event, egui::Event::Key { pressed: true, .. });
        if !context.input(|input| input.events.iter().any(is_press)) {
            return context.input(|input| {
                let commands = input.events.iter().filter_map(clipboard);
                commands.filter(|command| are_heard(*command)).collect()
            });
        }
        let mut bound: Vec<_> = Self::all()
            .into_iter()
            .filter(|command| are_heard(*command))
            .flat_map(|command| {
                command
                    .shortcuts()
                    .into_iter()
                    .map(move |keys| (keys, command))
            })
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
