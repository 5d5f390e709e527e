//! The axes in the corner of a view of space, and the buttons for its standard directions.

use egui::{Align, Align2, Button, FontId, Layout, Rect, Sense, Stroke, Ui, UiBuilder, Vec2, vec2};

use super::viewer::Viewer;
use crate::app::commands::Look;
use crate::app::widgets::Choice;
use crate::app::widgets::theme::Palette;
use crate::curve::AXIS_NAMES;

const RADIUS: f32 = 38.0;
const INSET: f32 = 12.0;
/// Leaves room for the label of the error band.
const BELOW_TOP: f32 = 32.0;
const BUTTON_HEIGHT: f32 = 24.0;

impl Viewer {
    /// Goes over the finished drawing.
    pub fn compass(&mut self, ui: &mut Ui) {
        let Some(orbit) = self.view.orbit else { return };
        let palette = Palette::of(ui);
        let corner = self.view.rect.right_top() + vec2(-INSET, BELOW_TOP + 2.0 * RADIUS);
        let ball = Rect::from_min_max(corner - Vec2::splat(2.0 * RADIUS), corner);
        let response = ui
            .interact(ball, ui.scope_id().with("compass"), Sense::DRAG)
            .accessible_name("Orbit");
        let painter = ui.painter();
        painter.circle_filled(
            ball.center(),
            RADIUS,
            if response.hovered() {
                palette.control
            } else {
                palette.panel.gamma_multiply(0.85)
            },
        );
        for (axis, name) in orbit.axes().column_iter().zip(AXIS_NAMES) {
            let reach = vec2(axis.x as f32, -axis.y as f32) * RADIUS;
            painter.line_segment(
                [ball.center(), ball.center() + 0.58 * reach],
                Stroke::new(1.6, palette.accent),
            );
            if reach.length() > RADIUS / 4.0 {
                painter.text(
                    ball.center() + 0.58 * reach + 8.0 * reach.normalized(),
                    Align2::CENTER_CENTER,
                    name,
                    FontId::proportional(13.0),
                    palette.text,
                );
            }
        }
        if response.dragged() {
            self.orbit(response.drag_delta());
        }
        response.on_hover_text("Drag to orbit. So does a drag with the right button, anywhere.");

        let row = Rect::from_x_y_ranges(
            self.view.rect.left()..=ball.left() - INSET,
            ball.top()..=ball.top() + BUTTON_HEIGHT,
        );
        let mut row = ui.new_child(
            UiBuilder::new()
                .max_rect(row)
                .layout(Layout::right_to_left(Align::Center)),
        );
        row.spacing_mut().item_spacing.x = 3.0;
        for &look in Look::ALL.iter().rev() {
            if row
                .add(Button::new(look.label()).selected(orbit.is(look)))
                .on_hover_text(look.tip())
                .clicked()
            {
                self.look(look);
            }
        }
    }
}
