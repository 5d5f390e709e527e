//! What the user can ask for. Views never change anything but themselves: they add to [`Commands`],
//! which the shell carries out once the frame is laid out.

mod action;
mod availability;
mod choices;
mod command;
mod keywords;
mod marks;
mod menus;
mod setting;
mod shortcuts;
mod tool;

use egui::{Button, Response, Ui};

pub(crate) use self::action::{Action, LESSON_EXTENSION, PathUse, PendingAction};
pub(crate) use self::availability::{Availability, CanvasModes, Modes};
pub(crate) use self::choices::{Look, Picture, PictureSetup, Workspace};
pub(crate) use self::command::Command;
pub(crate) use self::marks::{MarkCommand, ZoneKind};
pub(crate) use self::menus::{Item, menus};
pub(crate) use self::setting::Setting;
pub(crate) use self::tool::Tool;
use crate::app::state::{Notice, Request, State};
use crate::app::widgets::scrolled;
use crate::edit::{Edit, Select};
use crate::fit::FitOptions;

/// What the views have asked for in one frame, and the buttons that ask for commands by name.
pub(crate) struct Commands<'a> {
    pub availability: Availability<'a>,
    /// Whether keys are meant for the workspace, and not for a field, a menu or a dialog.
    pub has_keyboard: bool,
    pub actions: Vec<Action>,
}

impl<'a> Commands<'a> {
    pub fn new(state: &'a State, modes: Modes, has_keyboard: bool) -> Self {
        Self {
            availability: Availability { state, modes },
            has_keyboard,
            actions: Vec::new(),
        }
    }

    pub fn push(&mut self, action: Action) {
        self.actions.push(action);
    }

    pub fn run(&mut self, command: Command) {
        self.push(Action::Run(command));
    }

    pub fn edit(&mut self, edit: Edit) {
        self.push(Action::Edit(edit));
    }

    pub fn edit_all(&mut self, edits: impl IntoIterator<Item = Edit>) {
        self.actions.extend(edits.into_iter().map(Action::Edit));
    }

    pub fn select(&mut self, select: Select) {
        self.edit(Edit::Select(select));
    }

    pub fn request(&mut self, request: Request) {
        self.push(Action::Request(request));
    }

    pub fn show_error(&mut self, error: impl ToString) {
        self.request(Request::Notify(Some(Notice::error(error))));
    }

    /// Asks for `options`, if the document has others.
    pub fn set_options(&mut self, options: FitOptions) {
        if options != self.availability.state.document().options {
            self.edit(Edit::SetOptions(options));
        }
    }

    /// A button that is enabled when its command can run.
    pub fn button(&mut self, ui: &mut Ui, text: &str, command: Command) -> Response {
        let response = ui.add_enabled(self.availability.can(command), Button::new(text));
        if response.clicked() {
            self.run(command);
        }
        response
    }

    pub fn menu_command(&mut self, ui: &mut Ui, command: Command) {
        let label = self.availability.label(command);
        let button = Button::new(&label)
            .shortcut_text(command.keys(ui.ctx()))
            .selected(self.availability.is_on(command));
        if ui
            .add_enabled(self.availability.can(command), button)
            .accessible_name(&label)
            .clicked()
        {
            self.run(command);
        }
    }

    /// Lists the commands of `groups` that can run, with separators between the groups.
    pub fn context_menu(&mut self, ui: &mut Ui, groups: &[&[Command]]) {
        ui.spacing_mut().item_spacing.y = 2.0;
        let availability = self.availability;
        let able = |group: &&[Command]| -> Vec<Command> {
            let commands = group.iter().copied();
            commands
                .filter(|command| availability.can(*command))
                .collect()
        };
        let groups = groups.iter().map(able).filter(|group| !group.is_empty());
        scrolled(ui, 24.0, |ui| {
            for (index, group) in groups.enumerate() {
                if index > 0 {
                    ui.separator();
                }
                for command in group {
                    self.menu_command(ui, command);
                }
            }
        });
    }

    pub fn bar_button<'c>(
        &mut self,
        ui: &mut Ui,
        content: impl egui::IntoAtoms<'c>,
        command: Command,
    ) -> Response {
        let button = ui.add_enabled(
            self.availability.can(command),
            Button::selectable(self.availability.is_on(command), content),
        );
        let keys = Some(command.keys(ui.ctx()))
            .filter(|keys| !keys.is_empty())
            .map_or(String::new(), |keys| format!(" ({keys})"));
        if button.clicked() {
            self.run(command);
        }
        button.on_hover_text(format!("{}{keys}", command.label()))
    }
}
