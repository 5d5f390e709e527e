//! The menu bar and the status bar.

use egui::{Align, Button, Label, Layout, MenuBar, Panel, RichText, ScrollArea, Ui};

use crate::app::App;
use crate::app::commands::command::{Command, Item, menus};
use crate::app::widgets::{Choice, bar_frame, hint};
use crate::app::workspaces::Workspace;
use crate::curve::AXIS_NAMES;
use crate::document::EXAMPLES;
use crate::formats::number::significant;

/// About the width of the workspace tabs, for centring them.
const TABS_WIDTH: f32 = 320.0;

impl App {
    pub(crate) fn menu_bar(&mut self, ui: &mut Ui) {
        Panel::top("menus").frame(bar_frame(ui)).show(ui, |ui| {
            MenuBar::new().ui(ui, |ui| {
                ui.spacing_mut().button_padding.x = 6.0;
                for menu in menus() {
                    ui.menu_button(menu.title, |ui| {
                        ui.spacing_mut().item_spacing.y = 2.0;
                        let height = ui.ctx().content_rect().height() - 60.0;
                        ScrollArea::vertical()
                            .max_height(height)
                            .min_scrolled_height(height)
                            .show(ui, |ui| menu.items.iter().for_each(|item| self.menu_item(ui, item)));
                    });
                }
                ui.add_space((ui.max_rect().center().x - TABS_WIDTH / 2.0 - ui.cursor().left()).max(12.0));
                ui.spacing_mut().button_padding.x = 12.0;
                ui.spacing_mut().item_spacing.x = 2.0;
                Workspace::ALL
                    .iter()
                    .for_each(|&workspace| self.bar_button(ui, workspace.label(), Command::Workspace(workspace)));
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    let state = if self.has_changes() { " (not saved)" } else { "" };
                    ui.add(Label::new(RichText::new(format!("{}{state}", self.home.name())).weak()).truncate());
                });
            });
        });
    }

    fn menu_item(&mut self, ui: &mut Ui, item: &Item) {
        match item {
            Item::Command(command) => self.menu_command(ui, *command),
            Item::Separator => drop(ui.separator()),
            Item::Recent => {
                ui.add_enabled_ui(!self.preferences.recent.is_empty(), |ui| {
                    ui.menu_button(Command::OpenRecent(0).label(), |ui| {
                        self.recent_commands().for_each(|command| self.menu_command(ui, command))
                    })
                    .response
                    .accessible_name(Command::OpenRecent(0).label());
                });
            }
            Item::Examples => {
                for (index, group) in EXAMPLES.chunk_by(|a, b| a.origin == b.origin).enumerate() {
                    if index > 0 {
                        ui.separator();
                    }
                    hint(ui, group[0].origin);
                    group.iter().for_each(|example| self.menu_command(ui, Command::OpenExample(example)));
                }
            }
        }
    }

    pub(crate) fn menu_command(&mut self, ui: &mut Ui, command: Command) {
        let label = self.label(command);
        let button = Button::new(&label).shortcut_text(command.keys(ui.ctx())).selected(self.is_on(command));
        if ui.add_enabled(self.can(command), button).accessible_name(&label).clicked() {
            self.execute(ui.ctx(), command);
        }
    }

    /// Those of `groups` that can run, parted by separators.
    pub(crate) fn context_menu(&mut self, ui: &mut Ui, groups: &[&[Command]]) {
        ui.spacing_mut().item_spacing.y = 2.0;
        let able = |group: &&[Command]| {
            Some(group.iter().copied().filter(|command| self.can(*command)).collect::<Vec<_>>())
                .filter(|group| !group.is_empty())
        };
        for (index, group) in groups.iter().filter_map(able).collect::<Vec<_>>().into_iter().enumerate() {
            if index > 0 {
                ui.separator();
            }
            group.into_iter().for_each(|command| self.menu_command(ui, command));
        }
    }

    pub(crate) fn bar_button(&mut self, ui: &mut Ui, text: impl Into<egui::WidgetText>, command: Command) {
        let button = ui.add_enabled(self.can(command), Button::selectable(self.is_on(command), text.into()));
        let keys = Some(command.keys(ui.ctx()))
            .filter(|keys| !keys.is_empty())
            .map_or(String::new(), |keys| format!(" ({keys})"));
        if button.on_hover_text(format!("{}{keys}", command.label())).clicked() {
            self.execute(ui.ctx(), command);
        }
    }

    fn design_status(&mut self, ui: &mut Ui) {
        (ui.spacing_mut().button_padding, ui.spacing_mut().item_spacing.x) = (egui::vec2(6.0, 1.0), 3.0);
        for (text, command) in
            [("3D", Command::ToggleSpace), ("Snap: points", Command::SnapToPoints), ("Snap: grid", Command::SnapToGrid)]
        {
            self.bar_button(ui, RichText::new(text).small(), command);
        }
        ui.spacing_mut().item_spacing.x = 12.0;
        if let Some(place) = self.canvas.pointer() {
            let named = place.iter().zip(AXIS_NAMES).take(if self.sides.in_space { 3 } else { 2 });
            let coordinates: Vec<String> =
                named.map(|(value, name)| format!("{name} {}", significant(*value, 14))).collect();
            ui.add_space(8.0);
            hint(ui, &format!("{} {}", coordinates.join("   "), self.editor.document().units.symbol()));
        }
    }

    pub(crate) fn status_bar(&mut self, ui: &mut Ui) {
        Panel::bottom("status").frame(bar_frame(ui)).show(ui, |ui| {
            ui.spacing_mut().interact_size.y = 16.0;
            ui.horizontal(|ui| {
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    if self.workspace == Workspace::Design {
                        self.design_status(ui);
                    }
                    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                        ui.add(Label::new(RichText::new(self.hint()).small().weak()).truncate());
                    });
                });
            });
        });
    }
}
