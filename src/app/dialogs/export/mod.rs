//! The export dialog: settings on the left, and on the right a preview that is made in the
//! background. Save writes the very bytes of that preview.

mod layers;
mod machine;
mod preview;

use egui::{RichText, ScrollArea, TextStyle, Ui, vec2};

use self::preview::{Exporting, Preview};
use super::stay::Stay;
use crate::app::canvas::Viewer;
use crate::app::commands::{Action, Commands, PathUse};
use crate::app::panels::time_line;
use crate::app::state::{BackgroundTask, ExportSettings, Request, State};
use crate::app::widgets::theme::{Palette, ROUNDING};
use crate::app::widgets::{Answer, Choice, buttons, choice_row, digits, error_text, hint};
use crate::document::Document;
use crate::edit::{Edit, Revision};
use crate::export::{Format, contact_notice};
use crate::job::is_in_space;
use crate::text::significant;

const SETTINGS_WIDTH: f32 = 290.0;

#[derive(Default)]
pub(crate) struct Exporter {
    pub preview: BackgroundTask<(Revision, ExportSettings), Preview>,
    viewer: Viewer,
    /// Whether the user is being asked to export a file that leaves something uncut.
    is_asking: bool,
}

impl Exporter {
    pub(super) fn show(&mut self, ui: &mut Ui, state: &State, commands: &mut Commands) -> Stay {
        let size = (ui.ctx().content_rect().size() - vec2(120.0, 190.0)).min(vec2(1100.0, 640.0));
        let document = state.document();
        let revision = state.editor.revision();
        let before = state.export_settings();
        let mut settings = before.clone();
        ui.set_width(size.x);
        ui.heading("Export");
        ui.horizontal_top(|ui| {
            ui.allocate_ui_with_layout(
                vec2(SETTINGS_WIDTH, size.y),
                egui::Layout::top_down(egui::Align::Min),
                |ui| {
                    ScrollArea::vertical()
                        .auto_shrink(false)
                        .min_scrolled_height(size.y)
                        .show(ui, |ui| {
                            ui.set_width(SETTINGS_WIDTH - 14.0);
                            controls(ui, &mut settings, document);
                            if settings.format == Format::Gcode {
                                layers::controls(
                                    ui,
                                    &settings.machine,
                                    settings.units.unwrap_or(document.units),
                                    document,
                                    commands,
                                );
                            }
                        });
                },
            );
            self.preview
                .follow(ui.ctx(), (revision, settings.clone()), || Exporting {
                    document: document.clone(),
                    settings: settings.clone(),
                });
            ui.allocate_ui_with_layout(
                vec2(ui.available_width(), size.y),
                egui::Layout::top_down(egui::Align::Min),
                |ui| self.show_preview(ui, state, size.y),
            );
        });
        let ready = self.preview.value_for(&(revision, settings.clone()));
        let leaves_uncut = ready.is_some_and(|preview| preview.leaves_uncut);
        self.is_asking &= leaves_uncut;
        let choices = if self.is_asking {
            error_text(
                ui,
                "Part of the drawing will not be cut, as listed above. Export it anyway?",
            );
            [
                (Answer::Accept, "Go back"),
                (Answer::Discard, "Export anyway…"),
            ]
        } else {
            [(Answer::Accept, "Export…"), (Answer::Cancel, "Cancel")]
        };
        let answer = match buttons(ui, &choices[usize::from(ready.is_none())..]) {
            Some(Answer::Accept) if leaves_uncut => {
                self.is_asking ^= true;
                None
            }
            Some(Answer::Discard) => Some(Answer::Accept),
            answer => answer,
        };
        if let Some(preview) = ready.filter(|_| answer == Some(Answer::Accept)) {
            let extension = settings.format.extension();
            commands.push(Action::ChoosePath(PathUse::Write {
                bytes: preview.bytes.clone(),
                extension,
                revision,
            }));
        }
        if settings.machine != before.machine {
            commands.edit(Edit::SetMachine(Box::new(settings.machine.clone())));
        }
        if settings != before {
            commands.request(Request::SetExportSettings(settings.into()));
        }
        if answer.is_some() {
            Stay::Closed
        } else {
            Stay::Open
        }
    }

    fn show_preview(&mut self, ui: &mut Ui, state: &State, height: f32) {
        let preview = match self.preview.latest() {
            Some(Ok(preview)) => preview,
            Some(Err(error)) => return error_text(ui, error),
            None => return drop(ui.spinner()),
        };
        let bottom = ui.cursor().top() + height;
        if preview.leaves_uncut {
            let red = Palette::of(ui).error;
            egui::Frame::new().fill(Palette::of(ui).wash(red, 0.2)).inner_margin(6).corner_radius(ROUNDING).show(ui, |ui| { ui.set_width(ui.available_width()); ui.strong("Part of the drawing will not be cut. The places are listed under the picture, and marked red on the canvas."); });
        }
        ui.allocate_ui(
            vec2(
                ui.available_width(),
                if preview.leaves_uncut { 0.48 } else { 0.58 } * height,
            ),
            |ui| preview.draw(ui, &mut self.viewer),
        );
        let updating = if self.preview.is_running() {
            "; updating…"
        } else {
            ""
        };
        let judged = preview
            .judgement
            .as_ref()
            .map_or(String::new(), |judgement| {
                format!("; read back and found {judgement}")
            });
        ui.label(format!(
            "{}, {} kB{judged}{updating}",
            preview.tally,
            significant(preview.bytes.len() as f64 / 1e3, 3)
        ));
        if let Some(timing) = &preview.timing {
            let as_lines = state.timer.as_lines().filter(|_| state.timer.is_current());
            time_line(ui, "Cuts", timing, as_lines, !self.preview.is_running());
        }
        ScrollArea::vertical()
            .id_salt("notices")
            .max_height(0.15 * height)
            .show(ui, |ui| {
                for warning in &preview.warnings {
                    error_text(ui, warning);
                }
                for notice in &preview.notices {
                    hint(ui, notice);
                }
            });
        ui.spacing_mut().item_spacing.y = 0.0;
        let row_height = ui.text_style_height(&TextStyle::Monospace);
        let room = bottom - ui.cursor().top();
        ScrollArea::both()
            .id_salt("text")
            .auto_shrink(false)
            .max_height(room)
            .show_rows(ui, row_height, preview.lines.len(), |ui, rows| {
                for line in &preview.lines[rows] {
                    ui.add(egui::Label::new(RichText::new(line).monospace().weak()).extend());
                }
            });
    }
}

fn controls(ui: &mut Ui, settings: &mut ExportSettings, document: &Document) {
    settings.format = choice_row(ui, "Format", settings.format).unwrap_or(settings.format);
    hint(ui, settings.format.tip());
    settings.units =
        choice_row(ui, "File units", settings.units.unwrap_or(document.units)).or(settings.units);
    if document.offset != 0.0 {
        hint(
            ui,
            &format!(
                "The path is written {} to the left of the curve.",
                digits(ui.ctx()).setting(document.offset)
            ),
        );
    }
    if document.kerf != 0.0 {
        hint(
            ui,
            &format!(
                "The centre of a cut {} wide is written, not the curve itself.",
                digits(ui.ctx()).setting(document.kerf)
            ),
        );
    }
    match settings.format {
        Format::Dxf => {
            settings.dxf_version =
                choice_row(ui, "Version", settings.dxf_version).unwrap_or(settings.dxf_version)
        }
        Format::Svg | Format::Csv | Format::Json | Format::Nurbs => {}
        Format::Gcode => {
            if is_in_space(document) {
                ui.colored_label(Palette::of(ui).arc(1), contact_notice().to_string());
            }
            machine::controls(
                ui,
                &mut settings.machine,
                settings.units.unwrap_or(document.units),
                document,
            );
        }
    }
}
