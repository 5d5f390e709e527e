//! The window. Data flows one way: gesture, edit, document, worker, finished fit, views.

mod canvas;
mod commands;
mod dialogs;
mod panels;
mod plots;
mod shell;
mod state;
mod widgets;
mod wording;
mod workspaces;

#[cfg(test)]
mod tests;

use std::path::PathBuf;

use egui::{Context, Event, Key, Ui, ViewportBuilder};

use self::canvas::Canvas;
use self::commands::command::Command;
use self::dialogs::Dialog;
use self::shell::files::{Departure, Home, PathUse};
pub use self::shell::rig::Rig;
use self::shell::snapshot::Snapshot;
use self::state::autosave::Autosave;
use self::state::importer::{Destination, Importer, Origin};
use self::state::link::Link;
use self::state::notice;
use self::state::notice::Notice;
use self::state::preferences::Preferences;
use self::state::results::Sides;
use self::state::task::{Derived, Same};
use self::widgets::theme;
use self::workspaces::Workspace;
use self::workspaces::compare::Comparison;
use self::workspaces::inspect::Inspector;
use self::workspaces::lab::Lab;
use crate::app::state::results::on_side;
use crate::curve::Curve;
use crate::document::{CurveId, EXAMPLES, FileError};
use crate::edit::Editor;
use crate::fit::Effort;

const APP_ID: &str = "arcwright";
const FIRST_SIZE: [f32; 2] = [1400.0, 880.0];
const SMALLEST_SIZE: [f32; 2] = [1024.0, 640.0];

/// Opens the editor, on `file` or else on an example, and returns when it is closed.
pub(crate) fn run(file: Option<PathBuf>) -> Result<(), FileError> {
    let icon = eframe::icon_data::from_png_bytes(include_bytes!("../../assets/icon.png")).unwrap_or_default();
    let viewport = ViewportBuilder::default()
        .with_app_id(APP_ID)
        .with_icon(icon)
        .with_inner_size(FIRST_SIZE)
        .with_min_inner_size(SMALLEST_SIZE);
    let create = |creation: &eframe::CreationContext| {
        let preferences = creation.storage.and_then(|storage| eframe::get_value(storage, eframe::APP_KEY));
        let recovery = eframe::storage_dir(APP_ID).map(|folder| folder.join("recovery"));
        let mut app = App::new(&creation.egui_ctx, preferences.unwrap_or_default(), recovery);
        if let Some(file) = file {
            app.depart_unasked(&creation.egui_ctx, Departure::New);
            app.use_path_or_tell(&creation.egui_ctx, &file, PathUse::Read(Destination::Document));
        }
        Ok(Box::new(app) as Box<dyn eframe::App>)
    };
    eframe::run_native("Arcwright", eframe::NativeOptions { viewport, ..Default::default() }, Box::new(create)).map_err(
        |error| {
            // The cause is led by a place in the source of a library, which says nothing to a user.
            let cause = error.to_string();
            let cause = cause.rsplit(": ").next().unwrap_or_default();
            FileError::unsupported(format!(
                "the window cannot be opened ({cause}); without a display, use the command line: see `arcwright --help`"
            ))
        },
    )
}

/// glibc hands a frame's meshes back to the system and takes them again for the next, which costs a fifth of
/// the frame. Once it has seen one larger block freed, it keeps them.
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(16 << 20)));
}

/// A pointer that holds still for this long is resting, and gets the full search.
const REST_SECONDS: f64 = 0.15;

/// What the fits were last asked for.
#[derive(Clone, Copy, PartialEq)]
struct Followed {
    revision: u64,
    effort: Effort,
    watched: Option<CurveId>,
    in_space: bool,
}

struct App {
    editor: Editor,
    home: Home,
    sides: Sides,
    /// Whether Design shows a view of space, which it must if the document is not flat.
    orbiting: bool,
    /// `None` if there is no folder to keep it in.
    autosave: Option<Autosave>,
    /// When loading or fitting began, by egui's clock.
    busy_since: Option<f64>,
    followed: Option<Followed>,
    /// When the document last changed, by egui's clock.
    edited_at: f64,
    canvas: Canvas,
    link: Link,
    workspace: Workspace,
    lab: Lab,
    comparison: Comparison,
    inspector: Inspector,
    presenting: bool,
    /// The name field is to take the keyboard.
    renaming: bool,
    snapshot: Option<Snapshot>,
    importer: Importer,
    /// How many lines the active curve would take.
    line_count: Derived<Same, usize>,
    preferences: Preferences,
    dialog: Option<Dialog>,
    notice: Option<Notice>,
    title: String,
    /// The user has agreed to close.
    quitting: bool,
    /// Off in tests, which cannot work the system's file dialogs.
    system_dialogs: bool,
}

impl App {
    /// Starts on an example. Unsaved work is kept under `recovery`.
    fn new(context: &Context, preferences: Preferences, recovery: Option<PathBuf>) -> Self {
        keep_freed_memory();
        theme::install(context);
        context.set_theme(preferences.theme);
        let mut app = Self {
            editor: Editor::default(),
            home: Home::default(),
            sides: Sides::new(context),
            orbiting: false,
            autosave: recovery.map(|root| Autosave::start(context, root)),
            busy_since: None,
            followed: None,
            edited_at: 0.0,
            canvas: Canvas::default(),
            link: Link::default(),
            workspace: Workspace::Design,
            lab: Lab::default(),
            comparison: Comparison::default(),
            inspector: Inspector::default(),

            presenting: false,
            renaming: false,
            snapshot: None,
            importer: Importer::default(),
            line_count: Derived::default(),
            preferences,
            dialog: None,
            notice: None,
            title: String::new(),
            quitting: false,
            system_dialogs: !cfg!(test),
        };
        app.depart_unasked(context, Departure::Example(&EXAMPLES[0]));
        app.offer_recovery();
        app
    }

    /// Whether keys are meant for the workspace, and not for a field, a menu or a dialog.
    fn has_keyboard(&self, context: &Context) -> bool {
        self.dialog.is_none() && !context.text_edit_focused() && !context.any_popup_open()
    }

    /// Ends the gesture if the user has let go, and sends any change to the worker.
    fn follow_edits(&mut self, context: &Context) {
        let arrows = [Key::ArrowLeft, Key::ArrowRight, Key::ArrowUp, Key::ArrowDown];
        let holding = context.input(|input| input.pointer.any_down() || arrows.iter().any(|key| input.key_down(*key)));
        // A formula changes with each key, and all of that typing is one step.
        let typing_formula =
            context.text_edit_focused() && matches!(self.editor.active_curve(), Some(Curve::Formula(_)));
        if !holding && !typing_formula {
            self.editor.history.commit();
        }
        let (revision, now) = (self.editor.history.revision(), context.input(|input| input.time));
        if self.followed.is_none_or(|followed| followed.revision != revision) {
            self.editor.forget_missing();
            self.edited_at = now;
        }
        let effort = if holding && now - self.edited_at < REST_SECONDS { Effort::Draft } else { Effort::Full };
        if effort == Effort::Draft {
            context.request_repaint_after_secs(REST_SECONDS as f32);
        }
        let is_in_space = self.editor.document().is_in_space();
        self.orbiting |= is_in_space;
        let in_space = is_in_space || self.orbiting && self.workspace == Workspace::Design;
        let wanted = Followed { revision, effort, watched: self.editor.active, in_space };
        if self.followed.replace(wanted) != Some(wanted) {
            self.sides.follow(self.editor.document(), in_space, wanted.watched, effort);
            context.request_repaint();
        }
        let passes = on_side!(self.sides, side => wanted.watched.and_then(|id| side.fits.slot(id)).map_or(0, |slot| slot.analyses().len()));
        self.editor.pass = self.editor.pass.min(passes.saturating_sub(1));
    }

    fn frame(&mut self, ui: &mut Ui) {
        let context = &ui.ctx().clone();
        let has_keyboard = self.has_keyboard(context);
        on_side!(self.sides, &mut side => side.fits.receive());
        self.receive_loaded(context);
        if has_keyboard && !self.canvas.is_dragging() {
            Command::pressed(context).into_iter().for_each(|command| self.execute(context, command));
            let pasted = |event: &Event| if let Event::Paste(text) = event { Some(text.clone()) } else { None };
            if let Some(text) = context.input(|input| input.events.iter().find_map(pasted)) {
                self.load(context, Origin::Pasted(text), Destination::Added);
            }
        }
        self.menu_bar(ui);
        self.status_bar(ui);
        self.viewer().backdrop.is_bypassed = self.snapshot.as_ref().is_some_and(Snapshot::needs_shapes);
        self.show_workspace(ui, has_keyboard);
        let area = self.viewer().view.rect;
        self.take_snapshot(context, ui.layer_id(), area);
        self.progress_card(ui, area);
        self.notice = self.editor.refusal.take().map(Notice::error).or(self.notice.take());
        notice::show(ui, area, &mut self.notice);
        self.show_dialog(context);
        self.watch_window(context);
        self.follow_edits(context);
        self.follow_autosave(None);
        self.link.end_frame(context);
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _frame: &mut eframe::Frame) {
        self.frame(ui);
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        eframe::set_value(storage, eframe::APP_KEY, &self.preferences);
    }

    fn persist_egui_memory(&self) -> bool {
        false
    }
}
