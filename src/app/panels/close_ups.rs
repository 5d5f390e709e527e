//! The three places where the finished part differs most from the drawing, side by side.

use egui::{
    CursorIcon, Label, LayerId, Order, RichText, Role, Sense, Stroke, StrokeKind, Ui, WidgetInfo,
};

use crate::app::canvas::{View, close_up};
use crate::app::commands::{Action, Commands};
use crate::app::state::State;
use crate::app::widgets::theme::Palette;
use crate::app::widgets::{hint, title};

/// A click shows what is within so many times the change.
const REACH: f64 = 30.0;
/// While the pointer is on a close-up, a ring of this radius marks its place on the canvas.
const RING_RADIUS: f32 = 12.0;

pub(super) fn close_ups(ui: &mut Ui, view: &View, state: &State, commands: &mut Commands) {
    let palette = Palette::of(ui);
    ui.spacing_mut().item_spacing.y = 3.0;
    ui.spacing_mut().interact_size.y = 0.0;
    ui.horizontal(|ui| {
        title(ui, "Changed most");
        ui.add(
            Label::new(
                RichText::new("the orange line is the drawing")
                    .small()
                    .color(palette.arc(1)),
            )
            .truncate(),
        );
    });
    let Some(part) = state.cutter.finished.value() else {
        return;
    };
    if part.changes.is_empty() {
        return hint(ui, "The arcs and lines are exactly the drawing.");
    }
    ui.columns_const(|columns: &mut [Ui; 3]| {
        for (number, (ui, change)) in (1..).zip(columns.iter_mut().zip(&part.changes)) {
            let caption = RichText::new(format!(
                "Moved by {}",
                state.digits().length(change.distance)
            ))
            .small();
            ui.add(
                Label::new(if state.is_finished_part_current() {
                    caption
                } else {
                    caption.weak()
                })
                .truncate(),
            );
            let (rect, response) = ui.allocate_exact_size(ui.available_size(), Sense::click());
            response.widget_info(|| {
                WidgetInfo::labeled(Role::Button, true, format!("Close-up {number}"))
            });
            close_up(ui.painter(), rect, palette, part, change);
            if response.hovered() {
                let painter = ui
                    .ctx()
                    .layer_painter(LayerId::new(Order::Foreground, response.id))
                    .with_clip_rect(view.rect);
                painter.circle_stroke(
                    view.screen(change.place),
                    RING_RADIUS,
                    Stroke::new(2.0, palette.arc(1)),
                );
            }
            let edge = if response.hovered() {
                palette.accent
            } else {
                palette.border
            };
            ui.painter()
                .rect_stroke(rect, 0, Stroke::new(1.0, edge), StrokeKind::Inside);
            if response
                .on_hover_cursor(CursorIcon::PointingHand)
                .on_hover_text("Click to go there")
                .clicked()
            {
                commands.push(Action::ShowPoint {
                    point: change.place.push(0.0),
                    reach: REACH * change.distance,
                });
            }
        }
    });
}
