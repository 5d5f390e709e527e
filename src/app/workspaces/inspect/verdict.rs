//! The verdict with its findings, and the settings that it is reached by.

use egui::{Button, DragValue, Key, RichText, ScrollArea, Ui, vec2};

use crate::app::App;
use crate::app::commands::command::Command;
use crate::app::state::notice::Notice;
use crate::app::state::results::on_side;
use crate::app::state::reviewer::Inspection;
use crate::app::widgets::theme::Palette;
use crate::app::widgets::{FIELD_WIDTH, NumberField, choice_row, error_text, hint, parse_number, section, title};
use crate::curve::MAX_COORDINATE;
use crate::formats::number::{counted, significant};
use crate::formats::verdict;
use crate::geometry::rounded;
use crate::inspect::Fault;

impl App {
    pub(super) fn verdict_panel(&mut self, ui: &mut Ui, has_keyboard: bool) {
        title(ui, "Verdict");
        on_side!(self.sides, side => match (side.judge.inspection.latest(), side.judge.inspection()) {
            (Some(Err(error)), _) => error_text(ui, error),
            (_, Some(inspection)) => self.verdict(ui, &inspection, has_keyboard),
            (_, None) => hint(ui, "There is no fitted curve to inspect yet."),
        });
    }

    fn verdict<const D: usize>(&mut self, ui: &mut Ui, inspection: &Inspection<D>, has_keyboard: bool) {
        let (palette, units, failed) = (Palette::of(ui), self.editor.document().units, self.sides.totals().failed);
        let review = &inspection.review;
        let (headline, colour) = match verdict::headline(review) {
            _ if on_side!(self.sides, side => side.judge.is_busy()) || !self.sides.is_settled() => {
                ("Measuring…", palette.weak)
            }
            _ if failed > 0 => ("Incomplete", palette.error),
            headline if !review.is_within_tolerance() => (headline, palette.error),
            headline => (headline, if review.findings.is_empty() { palette.band } else { palette.arc(1) }),
        };
        ui.label(RichText::new(headline).heading().color(colour));
        if failed > 0 {
            error_text(ui, format!("{} without a fit, left out", counted(failed, "curve")));
        }
        ui.label(format!("{}; {}.", counted(review.rows.len(), "segment"), verdict::deviation(review, units)));
        review.reasons().for_each(|(fault, count)| _ = ui.label(verdict::reason(fault, count)));
        if review.findings.is_empty() {
            hint(ui, "No gaps, no kinks, and none of your limits is broken.");
        }
        if ui.add_enabled(self.can(Command::SaveReport), Button::new("Save a report…")).clicked() {
            self.save_report(ui.ctx());
        }
        if !review.findings.is_empty() {
            self.finding_list(ui, inspection, has_keyboard);
        }
    }

    fn finding_list<const D: usize>(&mut self, ui: &mut Ui, inspection: &Inspection<D>, has_keyboard: bool) {
        let (review, units) = (&inspection.review, self.editor.document().units);
        let (count, current) =
            (review.findings.len(), self.inspector.finding.filter(|index| *index < review.findings.len()));
        section(ui, "Findings");
        let mut wanted = None;
        ui.horizontal(|ui| {
            let pressed = |ui: &Ui, keys: [Key; 2]| {
                has_keyboard
                    && ui.input(|input| input.modifiers.is_none() && keys.iter().any(|key| input.key_pressed(*key)))
            };
            if ui.button("Previous").on_hover_text("B, or Page Up").clicked() || pressed(ui, [Key::B, Key::PageUp]) {
                wanted = Some((current.unwrap_or(0) + count - 1) % count);
            }
            if ui.button("Next").on_hover_text("N, or Page Down").clicked() || pressed(ui, [Key::N, Key::PageDown]) {
                wanted = Some(current.map_or(0, |index| (index + 1) % count));
            }
        });
        ui.spacing_mut().item_spacing.y = 0.0;
        let (height, mut list) = (ui.spacing().interact_size.y, ScrollArea::vertical().auto_shrink(false));
        if let Some(index) = wanted {
            list = list.vertical_scroll_offset((index as f32 - 3.0).max(0.0) * height);
        }
        list.show_rows(ui, height, count, |ui, rows| {
            for index in rows {
                let text = verdict::finding(review, &review.findings[index], units);
                let button = Button::selectable(current == Some(index), &text)
                    .right_text("")
                    .truncate()
                    .min_size(vec2(ui.available_width(), 0.0));
                if ui.add(button).accessible_name(&text).clicked() {
                    wanted = Some(index);
                }
            }
        });
        if let Some(index) = wanted {
            let finding = review.findings[index];
            let length = finding.row.map_or(0.0, |row| review.rows[row].stroke.segment.length());
            let reach = if matches!(finding.fault, Fault::Uncut | Fault::Gap) { 3.0 * finding.value } else { length };
            self.inspector.viewer.look_at(finding.point, reach.max(4.0 * review.tolerance));
            self.inspector.finding = Some(index);
            finding.row.into_iter().for_each(|row| self.select_row(inspection, row));
        }
    }

    pub(super) fn path_controls(&mut self, ui: &mut Ui) {
        title(ui, "Path");
        let (mut options, unit) = (self.editor.document().options, self.editor.document().units.symbol());
        match self.toolpath() {
            Some((name, notices)) => {
                ui.label(name);
                notices.iter().take(4).for_each(|notice| hint(ui, notice));
                self.tolerance_controls(ui, &mut options);
                for (axis, name) in ["Shift x", "Shift y", "Shift z"]
                    .into_iter()
                    .enumerate()
                    .take(if self.sides.in_space { 3 } else { 2 })
                {
                    let field = NumberField {
                        name,
                        value: self.inspector.shift[axis],
                        speed: self.inspector.viewer.view.pixel,
                        suffix: unit,
                    };
                    if let Some(value) = field.row(ui, "Move the toolpath's origin") {
                        self.inspector.shift[axis] = value.clamp(-MAX_COORDINATE, MAX_COORDINATE);
                    }
                }
            }
            None => self.method_controls(ui, &mut options),
        }
        self.set_options(options);
        ui.horizontal(|ui| {
            if ui
                .button("Load a toolpath…")
                .on_hover_text("G-code, DXF, SVG or JSON from any program; or drop it here")
                .clicked()
            {
                self.execute(ui.ctx(), Command::LoadToolpath);
            }
            if self.toolpath().is_some() && ui.button("Use our fit").clicked() {
                on_side!(self.sides, &mut side => side.judge.loaded = None);
            }
        });
        self.inspector.colouring =
            choice_row(ui, "Colour by", self.inspector.colouring).unwrap_or(self.inspector.colouring);
    }

    pub(super) fn limit_controls(&mut self, ui: &mut Ui) {
        section(ui, "Your limits");
        let document = self.editor.document();
        let (mut limits, usual) = (
            document.limits,
            [0.5, 1000.0, 0.1].map(|millimetres| rounded(millimetres / document.units.in_millimetres(), 1)),
        );
        for ((limit, name), usual) in
            limits.each().into_iter().zip(["Smallest radius", "Largest radius", "Shortest segment"]).zip(usual)
        {
            ui.horizontal(|ui| {
                let mut applies = limit.is_some();
                if ui
                    .checkbox(&mut applies, name)
                    .accessible_name(format!("Limit the {}", name.to_lowercase()))
                    .changed()
                {
                    *limit = applies.then_some(usual);
                }
                if let Some(value) = limit {
                    let speed = *value / 100.0;
                    let field = DragValue::new(value)
                        .speed(speed)
                        .custom_formatter(|value, _| significant(value, 6))
                        .custom_parser(parse_number);
                    ui.add_space((ui.available_width() - 0.7 * FIELD_WIDTH).max(0.0));
                    ui.add(field.update_while_editing(false).min_size(vec2(0.7 * FIELD_WIDTH, 0.0)))
                        .accessible_name(name);
                }
            });
        }
        if limits != document.limits {
            match limits.validate() {
                Ok(limits) => self.editor.history.edit().limits = limits,
                Err(error) => self.notice = Some(Notice::error(error)),
            }
        }
    }
}
