//! Measures the screen against a bank card or a ruler, so that a drawing can be shown at its true size.

use std::ops::RangeInclusive;

use egui::{Align2, Context, FontId, Rect, Sense, Slider, Stroke, StrokeKind, Ui, pos2, vec2};

use super::stay::Stay;
use crate::app::commands::{Command, Commands};
use crate::app::state::{Request, State};
use crate::app::widgets::theme::Palette;
use crate::app::widgets::{Answer, buttons, hint};

/// A bank card's width, height and corner radius in millimetres (ISO/IEC 7810, ID-1).
const CARD: [f32; 3] = [85.6, 53.98, 3.18];
const RULER_MILLIMETRES: u8 = 100;
/// Screen points to the millimetre: of the nominal 96 to the inch, and from a projector to a dense tablet.
const NOMINAL_SCALE: f32 = 96.0 / 25.4;
const SCALES: RangeInclusive<f32> = 0.5..=7.0;
const RULER_HEIGHT: f32 = 34.0;

pub(crate) struct Calibration {
    points_per_millimetre: f32,
}

impl Calibration {
    pub fn new(context: &Context, state: &State) -> Self {
        let measured = state.preferences.pixels_per_millimetre;
        Self {
            points_per_millimetre: measured.map_or(NOMINAL_SCALE, |pixels| {
                pixels as f32 / context.pixels_per_point()
            }),
        }
    }

    pub(super) fn show(&mut self, ui: &mut Ui, commands: &mut Commands) -> Stay {
        // It has room for the largest scale, so that the slider stays under the pointer.
        let room =
            vec2(f32::from(RULER_MILLIMETRES), CARD[1]) * *SCALES.end() + vec2(24.0, RULER_HEIGHT);
        ui.set_width(room.x);
        ui.heading("Measure your screen");
        ui.label(
            "Hold a bank card or a ruler against the screen, and move the slider until it matches.",
        );
        let (rect, _) = ui.allocate_exact_size(room, Sense::hover());
        self.draw(ui, rect);
        ui.spacing_mut().slider_width = ui.available_width();
        ui.add(
            Slider::new(&mut self.points_per_millimetre, SCALES)
                .smart_aim(false)
                .show_value(false),
        )
        .accessible_name("Size of the card");
        hint(
            ui,
            "This is remembered. For another screen, use View > Calibrate true size.",
        );
        match buttons(
            ui,
            &[(Answer::Accept, "It matches"), (Answer::Cancel, "Cancel")],
        ) {
            Some(Answer::Accept) => {
                commands.request(Request::Calibrate(
                    (self.points_per_millimetre * ui.ctx().pixels_per_point()).into(),
                ));
                commands.run(Command::TrueSize);
                Stay::Closed
            }
            Some(_) => Stay::Closed,
            None => Stay::Open,
        }
    }

    fn draw(&self, ui: &Ui, area: Rect) {
        let (palette, painter, scale) = (Palette::of(ui), ui.painter(), self.points_per_millimetre);
        let corner = area.left_top() + vec2(8.0, RULER_HEIGHT);
        let card = Rect::from_min_size(corner, vec2(CARD[0], CARD[1]) * scale);
        painter.rect(
            card,
            CARD[2] * scale,
            palette.wash(palette.accent, 0.3),
            Stroke::new(1.0, palette.accent),
            StrokeKind::Inside,
        );
        painter.text(
            card.center(),
            Align2::CENTER_CENTER,
            "bank card",
            FontId::proportional(14.0),
            palette.text,
        );
        for millimetre in (0..=RULER_MILLIMETRES).step_by(if scale < 2.5 { 5 } else { 1 }) {
            let length = match millimetre % 10 {
                0 => 13.0,
                5 => 9.0,
                _ => 5.0,
            };
            let foot = pos2(corner.x + f32::from(millimetre) * scale, corner.y - 5.0);
            painter.vline(foot.x, foot.y - length..=foot.y, (1.0, palette.text));
            if millimetre % 50 == 0 {
                let text = if millimetre == 0 {
                    "0".to_owned()
                } else {
                    format!("{millimetre} mm")
                };
                painter.text(
                    foot - vec2(0.0, length),
                    Align2::CENTER_BOTTOM,
                    text,
                    FontId::proportional(11.0),
                    palette.weak,
                );
            }
        }
    }
}
