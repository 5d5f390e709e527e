//! The whole window, and the order in which a frame is made.
//!
//! A frame takes in finished work, reads the keys, lays out the views, carries out what they asked
//! for, and then starts whatever work the changed document needs.

use std::path::PathBuf;

use egui::{Context, Event, Memory, Ui, ViewportCommand};

use super::links::Address;
use super::menu_bar::menu_bar;
use super::notice_card;
use super::pacing::Pacing;
use super::progress::ProgressCard;

use super::status_bar::status_bar;
use crate::app::commands::{Command, Commands, Modes, PathUse, PendingAction, Workspace};
use crate::app::dialogs::{Dialog, Stay};
use crate::app::platform::{RecoveryRoot, background, window};
use crate::app::state::{Arrival, Destination, Opening, Origin, Preferences, State};
use crate::app::widgets::{set_digits, theme};
use crate::app::workspaces::Workspaces;
use crate::document::{Document, EXAMPLES};
use crate::edit::{Arrangement, Edit, Scope};
use crate::geometry::Vector;

/// Two scales that agree to this share are the same.
const SAME_SCALE: f64 = 1e-6;

pub(crate) struct App {
    pub state: State,
    pub workspaces: Workspaces,
    pub dialog: Option<Dialog>,
    pub(super) context: Context,

    pub(super) is_presenting: bool,
    /// Whether the user has agreed to close the window.
    pub is_quitting: bool,
    /// The folder that was last read from.
    pub(super) folder: Option<PathBuf>,
    /// What the file that was last asked for is wanted for.
    pub(super) awaited_file: Option<PathUse>,
    pub(super) address: Address,
    /// Where the curves that are being pasted are to land.
    pub(super) paste_point: Option<Vector<3>>,
    pub pacing: Pacing,
    progress: ProgressCard,
    title: String,
}

impl App {
    /// Starts on an example. Unsaved work is kept under `recovery`.
    pub fn new(
        context: &Context,
        preferences: Preferences,
        recovery: Option<RecoveryRoot>,
    ) -> Self {
        keep_freed_memory();
        theme::install(context);
        context.set_theme(preferences.theme);
        let mut app = Self {
            state: State::new(context, preferences, recovery),
            workspaces: Workspaces::default(),
            dialog: None,
            context: context.clone(),

            is_presenting: false,
            is_quitting: false,
            folder: None,
            awaited_file: None,
            address: Address::default(),
            paste_point: None,
            pacing: Pacing::default(),
            progress: ProgressCard::default(),
            title: String::new(),
        };
        app.open(Opening::untitled("Untitled", Document::default()));
        app.execute(Command::OpenExample(&EXAMPLES[0]));
        app.workspaces.design.is_welcoming = true;
        app.resume_work();
        app
    }

    pub(super) fn modes(&self) -> Modes {
        Modes {
            workspace: self.workspaces.current,
            is_presenting: self.is_presenting,
            has_dialog: self.dialog.is_some(),
            is_true_size: self.true_pixel().is_some_and(|pixel| {
                (self.workspaces.canvas.view().pixel / pixel - 1.0).abs() < SAME_SCALE
            }),
            is_teaching: self.workspaces.current == Workspace::Lab
                && self.workspaces.lab.teaching.is_some(),
            canvas: self.workspaces.canvas.modes(self.state.document()),
        }
    }

    pub(super) fn apply_theme(&self) {
        let preferences = &self.state.preferences;
        theme::set(
            &self.context,
            preferences.theme,
            self.is_presenting && preferences.slides_on_white,
        );
    }

    /// The length in the document of a screen point at true size, once the screen has been measured.
    pub(super) fn true_pixel(&self) -> Option<f64> {
        let pixels = self
            .state
            .preferences
            .pixels_per_millimetre
            .filter(|pixels| pixels.is_normal() && *pixels > 0.0)?;
        Some(
            f64::from(self.context.pixels_per_point())
                / pixels
                / self.state.document().units.in_millimetres(),
        )
    }

    pub fn frame(&mut self, ui: &mut Ui) {
        let context = &ui.ctx().clone();
        let has_keyboard = self.dialog.is_none()
            && !context.text_edit_focused()
            && !egui::Popup::is_any_open(context);
        self.receive();
        let typed_commands = self.leave_field_for_shortcuts();
        if has_keyboard && !self.workspaces.canvas.is_dragging() {
            self.follow_keys();
        }
        if self.workspaces.canvas.is_dragging() {
            let mut commands = Commands::new(&self.state, self.modes(), has_keyboard);
            self.workspaces
                .canvas
                .follow_drag(context, &self.state, &mut commands);
            self.perform(commands.actions);
        }

        set_digits(context, self.state.digits());
        let mut commands = Commands::new(&self.state, self.modes(), has_keyboard);
        // A presented lab has the whole screen.
        if !(self.is_presenting && self.workspaces.current == Workspace::Lab) {
            menu_bar(ui, &self.state, &mut commands);
            status_bar(ui, &self.workspaces, &self.state, &mut commands);
        }
        self.workspaces.show(ui, &self.state, &mut commands);
        let area = self.workspaces.viewer().view.rect;

        self.progress.show(ui, area, &self.state, &mut commands);
        for command in typed_commands {
            commands.run(command);
        }
        self.dialog
            .take_if(|dialog| dialog.show(context, &self.state, &mut commands) == Stay::Closed);
        self.perform(commands.actions);

        notice_card::show(ui, area, &mut self.state.notice);
        self.receive_files();
        self.follow_address();
        self.follow_window();
        self.state.follow(self.workspaces.demand());
        self.state
            .keep_copy(self.state.has_changes() && !self.is_quitting, None);
        self.state.link.end_frame(context);
        background::end_frame(context);
    }

    /// Takes in finished work, and brings it into view.
    fn receive(&mut self) {
        for arrival in self.state.receive() {
            match arrival {
                Arrival::Document(opening) => self.leave(PendingAction::Open(opening)),
                Arrival::Curves => self.workspaces.canvas.viewer.fit_view(),
                Arrival::Copies => {
                    if let Some(point) = self.paste_point.take() {
                        let centre = std::array::from_fn(|axis| {
                            (axis < self.state.results.dimensions()).then_some(point[axis])
                        });
                        self.state.edit(Edit::Arrange(
                            Scope::Selection,
                            Arrangement::CentreAt(centre),
                        ));
                    }
                }
                Arrival::Toolpath => self.workspaces.inspector.focus.viewer.fit_view(),
            }
        }
    }

    /// The commands that were pressed while a field had the keyboard. The field is left first, so
    /// they must run after this frame's edits, which then include what was typed.
    fn leave_field_for_shortcuts(&self) -> Vec<Command> {
        if self.dialog.is_some() || !self.context.text_edit_focused() {
            return Vec::new();
        }
        let pressed = Command::pressed(&self.context, Command::works_while_typing);
        if !pressed.is_empty() {
            self.context.memory_mut(Memory::stop_text_input);
        }
        pressed
    }

    fn follow_keys(&mut self) {
        // Other workspaces have their own uses for the keys of the tools.
        let is_designing = self.workspaces.current == Workspace::Design;
        // A digit that is meant for a shaping tool's field must not end the tool.
        let is_previewing = self.state.preview.is_some();
        for command in Command::pressed(&self.context, |command| match command {
            Command::Tool(_) => is_designing,
            Command::Workspace(_) => !is_previewing,
            _ => true,
        }) {
            self.execute(command);
        }
        let is_escaped = self
            .context
            .input(|input| input.key_pressed(egui::Key::Escape) && !input.pointer.any_down());
        if is_escaped && self.is_presenting && !is_designing {
            self.execute(Command::TogglePresentation);
        }
        let pasted = |event: &Event| {
            if let Event::Paste(text) = event {
                Some(text.clone())
            } else {
                None
            }
        };
        if let Some(text) = self
            .context
            .input(|input| input.events.iter().find_map(pasted))
        {
            // A paste from the context menu goes where that was opened, and one by key to the pointer.
            self.paste_point = self
                .paste_point
                .filter(|_| !self.context.input(|input| input.modifiers.command))
                .or(self.workspaces.canvas.pointer());
            self.state.load(Origin::Pasted(text), Destination::Added);
        }
    }

    /// Holds back a close that would lose changes, and keeps the title true.
    fn follow_window(&mut self) {
        let has_changes = self.state.has_changes();
        if self
            .context
            .input(|input| input.viewport().close_requested())
            && !self.is_quitting
            && has_changes
        {
            self.context.send_viewport_cmd(ViewportCommand::CancelClose);
            self.dialog = Some(Dialog::Unsaved(PendingAction::Quit));
        }
        let title = format!(
            "{}{} - Arcwright",
            self.state.file.name(),
            if has_changes { "*" } else { "" }
        );
        if title != self.title {
            window::ask(&self.context, ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }
}

/// glibc returns the memory of a frame's meshes to the system and asks for it again in the next,
/// which costs a fifth of the frame. Freeing one larger block raises its threshold for doing so.
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(16 << 20)));
}
