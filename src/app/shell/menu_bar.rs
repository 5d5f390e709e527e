//! The menu bar.

use egui::{Align, Button, Label, Layout, MenuBar, Panel, RichText, Ui};

use crate::app::commands::{Command, Commands, Item, Workspace, menus};
use crate::app::state::State;
use crate::app::widgets::{Choice, bar_frame, hint, scrolled};
use crate::document::EXAMPLES;

/// About the width of the workspace tabs, for centring them.
const TABS_WIDTH: f32 = 320.0;

pub(super) fn menu_bar(ui: &mut Ui, state: &State, commands: &mut Commands) {
    Panel::top("menus").frame(bar_frame(ui)).show(ui, |ui| {
        MenuBar::new().ui(ui, |ui| {
            ui.spacing_mut().button_padding.x = 6.0;
            for menu in menus() {
                ui.menu_button(menu.title, |ui| {
                    ui.spacing_mut().item_spacing.y = 2.0;
                    scrolled(ui, 60.0, |ui| {
                        for item in &menu.items {
                            menu_item(ui, state, commands, item);
                        }
                    });
                });
            }
            ui.add_space(
                (ui.max_rect().center().x - TABS_WIDTH / 2.0 - ui.cursor().left()).max(12.0),
            );
            ui.spacing_mut().button_padding.x = 12.0;
            ui.spacing_mut().item_spacing.x = 2.0;
            for &workspace in Workspace::ALL {
                commands.bar_button(ui, workspace.label(), Command::Workspace(workspace));
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let export = Button::new(Command::Export.label()).selected(true);
                if ui
                    .add_enabled(commands.availability.can(Command::Export), export)
                    .on_hover_text("G-code, DXF, SVG and more, with a preview")
                    .clicked()
                {
                    commands.run(Command::Export);
                }
                ui.add_space(8.0);
                // The mark comes first, so that only the name is cut short in a narrow window.
                let (mark, tip) = if state.has_changes() {
                    ("• ", "It has changes that are not saved")
                } else {
                    ("", "It has no changes to save")
                };
                ui.add(
                    Label::new(RichText::new(format!("{mark}{}", state.file.name())).weak())
                        .truncate(),
                )
                .on_hover_text(tip);
            });
        });
    });
}

fn menu_item(ui: &mut Ui, state: &State, commands: &mut Commands, item: &Item) {
    match item {
        Item::Command(command) => commands.menu_command(ui, *command),
        Item::Separator => drop(ui.separator()),
        Item::Recent => {
            ui.add_enabled_ui(!state.preferences.recent.is_empty(), |ui| {
                ui.menu_button(Command::OpenRecent(0).label(), |ui| {
                    for command in commands.availability.recent_commands() {
                        commands.menu_command(ui, command);
                    }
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
                for example in group {
                    commands.menu_command(ui, Command::OpenExample(example));
                }
            }
        }
    }
}
