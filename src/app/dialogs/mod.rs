//! Questions that need an answer before anything else happens.

pub(crate) mod export;
pub(crate) mod help;
pub(crate) mod palette;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::{Align, Button, Context, Frame, Id, Key, Layout, Modal, TextEdit, Ui};

use self::export::Exporter;
use self::palette::Search;
use super::widgets::error_text;
use crate::app::App;
use crate::app::shell::files::{Departure, PathUse};
use crate::app::widgets::theme::{GAP, MARGIN};
use crate::edit::Locker;

pub(crate) enum Dialog {
    Unsaved(Departure),
    ChangedOnDisk { path: PathBuf, then: Option<Departure> },
    Recovery(Vec<Arc<Locker>>),
    Palette(Search),
    Path(PathPrompt),
    Export(Box<Exporter>),
    Help,
}

/// A typed path, for systems that have no file dialog.
pub(crate) struct PathPrompt {
    purpose: PathUse,
    text: String,
    error: Option<String>,
    /// The user has been told that this file exists.
    warned: Option<PathBuf>,
}

impl PathPrompt {
    pub fn new(purpose: PathUse, start: &Path) -> Self {
        Self { purpose, text: start.display().to_string(), error: None, warned: None }
    }

    fn path(&self) -> PathBuf {
        let text = self.text.trim().trim_matches('"');
        let mut path = match text.strip_prefix("~/").zip(std::env::home_dir()) {
            Some((rest, home)) => home.join(rest),
            None => PathBuf::from(text),
        };
        if let Some(extension) = self.purpose.writes().filter(|_| path.extension().is_none() && !path.is_dir()) {
            path.set_extension(extension);
        }
        path
    }
}

/// Whether a dialog stays after this frame.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Stay {
    Open,
    Closed,
}

/// A dialog's buttons, given from right to left. The first is the main one.
pub(crate) fn buttons<'a>(ui: &mut Ui, labels: &[&'a str]) -> Option<&'a str> {
    ui.add_space(GAP);
    let row = egui::vec2(ui.available_width(), ui.spacing().interact_size.y);
    let pressed = ui.allocate_ui_with_layout(row, Layout::right_to_left(Align::Center), |ui| {
        let mut pressed = None;
        for (index, label) in labels.iter().enumerate() {
            if ui.add(Button::new(*label).selected(index == 0 && *label != "Cancel")).clicked() {
                pressed = Some(*label);
            }
        }
        pressed
    });
    pressed.inner
}

impl App {
    pub(crate) fn show_dialog(&mut self, context: &Context) {
        let Some(mut dialog) = self.dialog.take() else { return };
        let frame = Frame::popup(&context.global_style()).inner_margin(MARGIN * 3 / 2);
        let id = Id::unique(std::mem::discriminant(&dialog));
        // The palette's list changes its length, and its field must not jump about.
        let area = Modal::default_area(id);
        let area = if matches!(dialog, Dialog::Palette(_)) {
            area.anchor(egui::Align2::CENTER_TOP, [0.0, 90.0])
        } else {
            area
        };
        let shown = Modal::new(id).area(area).frame(frame).show(context, |ui| match &mut dialog {
            Dialog::Unsaved(departure) => self.ask_to_save(ui, departure),
            Dialog::ChangedOnDisk { path, then } => self.ask_to_overwrite(ui, path, then.clone()),
            Dialog::Recovery(lockers) => self.ask_to_recover(ui, lockers),
            Dialog::Palette(search) => self.palette(ui, search),
            Dialog::Path(prompt) => self.ask_for_path(ui, prompt),
            Dialog::Export(exporter) => self.export_dialog(ui, exporter),
            Dialog::Help => help::show(ui),
        });
        // An answer may have opened the next dialog already.
        if shown.inner == Stay::Open && !shown.should_close() && self.dialog.is_none() {
            self.dialog = Some(dialog);
        }
    }

    fn ask_to_save(&mut self, ui: &mut Ui, departure: &Departure) -> Stay {
        ui.set_width(380.0);
        ui.heading("Save your changes?");
        ui.label(format!("{} has changes that are not saved.", self.home.name()));
        match buttons(ui, &["Save", "Cancel", "Discard changes"]) {
            Some("Save") => self.save(ui.ctx(), Some(departure.clone())),
            Some("Discard changes") => self.depart_unasked(ui.ctx(), departure.clone()),
            Some(_) => {}
            None => return Stay::Open,
        }
        Stay::Closed
    }

    fn ask_to_overwrite(&mut self, ui: &mut Ui, path: &Path, then: Option<Departure>) -> Stay {
        ui.set_width(420.0);
        ui.heading("The file has changed");
        ui.label(format!(
            "Something else has changed {} since it was opened or saved here. Saving over it would lose that change.",
            self.home.name()
        ));
        match buttons(ui, &["Save as…", "Cancel", "Save over it"]) {
            Some("Save as…") => self.choose_path(ui.ctx(), PathUse::Save(then)),
            Some("Save over it") => self.use_path_or_tell(ui.ctx(), path, PathUse::Save(then)),
            Some(_) => {}
            None => return Stay::Open,
        }
        Stay::Closed
    }

    fn ask_for_path(&mut self, ui: &mut Ui, prompt: &mut PathPrompt) -> Stay {
        let (heading, verb) = match prompt.purpose {
            PathUse::Save(_) => ("Save the document", "Save"),
            PathUse::Write { .. } => ("Write a file", "Write"),
            PathUse::Toolpath => ("Inspect a toolpath", "Load"),
            _ => ("Open a file", "Open"),
        };
        ui.set_width(520.0);
        ui.heading(heading);
        let field = ui.add(TextEdit::singleline(&mut prompt.text).desired_width(f32::INFINITY)).accessible_name("Path");
        let entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if ui.memory(|memory| memory.focused().is_none()) {
            field.request_focus();
        }
        if field.changed() {
            (prompt.error, prompt.warned) = (None, None);
        }
        if let Some(error) = &prompt.error {
            error_text(ui, error);
        }
        match buttons(ui, &[if prompt.warned.is_some() { "Replace" } else { verb }, "Cancel"]) {
            Some("Cancel") => return Stay::Closed,
            None if !entered => return Stay::Open,
            _ => {}
        }
        let path = prompt.path();
        let is_unchanged = || self.home.provenance.stamp.is_some_and(|stamp| !stamp.is_outdated_at(&path));
        let own =
            self.home.provenance.path.as_ref().filter(|_| matches!(prompt.purpose, PathUse::Save(_)) && is_unchanged());
        let expected = prompt.warned.iter().chain(own).any(|known| *known == path);
        if prompt.purpose.writes().is_some() && path.is_file() && !expected {
            (prompt.error, prompt.warned) = (Some("That file exists. Replace it?".to_owned()), Some(path));
            return Stay::Open;
        }
        prompt.error = self.use_path(ui.ctx(), &path, prompt.purpose.clone()).err().map(|error| error.to_string());
        if prompt.error.is_some() { Stay::Open } else { Stay::Closed }
    }
}
