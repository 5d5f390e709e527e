//! The frames of panels, and the rows of text in them.

use egui::{Align, Frame, Margin, Panel, RichText, ScrollArea, Ui, UiBuilder};

use super::theme::{GAP, MARGIN, Palette};

pub(crate) fn panel_frame(ui: &Ui) -> Frame {
    Frame::new()
        .fill(ui.visuals().panel_fill)
        .inner_margin(Margin::same(MARGIN))
}

pub(crate) fn bar_frame(ui: &Ui) -> Frame {
    panel_frame(ui).inner_margin(Margin::symmetric(MARGIN, 5))
}

/// Starts the first section of a panel.
pub(crate) fn title(ui: &mut Ui, text: &str) {
    ui.label(
        RichText::new(text.to_uppercase())
            .small()
            .extra_letter_spacing(1.0)
            .color(Palette::of(ui).accent),
    );
}

/// Starts a later section of a panel.
pub(crate) fn section(ui: &mut Ui, text: &str) {
    ui.add_space(GAP / 2.0);
    ui.separator();
    title(ui, text);
}

/// A row with a label on the left and something against the right edge.
pub(crate) fn row<T>(ui: &mut Ui, label: &str, add: impl FnOnce(&mut Ui) -> T) -> T {
    ui.horizontal(|ui| {
        ui.weak(label);
        ui.with_layout(egui::Layout::right_to_left(Align::Center), add)
            .inner
    })
    .inner
}

/// A measured figure with its name.
pub(crate) fn figure(ui: &mut Ui, label: &str, value: impl Into<RichText>, tip: &str) {
    ui.scope(|ui| {
        ui.spacing_mut().interact_size.y = 0.0;
        row(ui, label, |ui| ui.label(value.into()));
    })
    .response
    .on_hover_text(tip);
}

pub(crate) fn error_text(ui: &mut Ui, text: impl ToString) {
    ui.label(RichText::new(text.to_string()).color(ui.visuals().error_fg_color));
}

pub(crate) fn hint(ui: &mut Ui, text: &str) {
    ui.label(RichText::new(text).small().weak());
}

/// A scrolling area that may be as tall as the window, less `reserved` screen points.
pub(crate) fn scrolled(ui: &mut Ui, reserved: f32, add: impl FnOnce(&mut Ui)) {
    let height = ui.ctx().content_rect().height() - reserved;
    ScrollArea::vertical()
        .max_height(height)
        .min_scrolled_height(height)
        .show(ui, add);
}

/// The width of the panel of settings, in every workspace.
pub(crate) const RIGHT_WIDTH: f32 = 268.0;
/// A side panel may take this share of the window.
const WIDEST_SHARE: f32 = 0.36;

/// A side panel that starts `width` wide, can be dragged wider, and scrolls when the window is short.
pub(crate) fn side_panel(ui: &mut Ui, panel: Panel, width: f32, add: impl FnOnce(&mut Ui)) {
    let frame = panel_frame(ui);
    let widest = (WIDEST_SHARE * ui.ctx().content_rect().width()).max(width);
    panel
        .resizable(true)
        .default_size(width)
        .size_range(width..=widest)
        .frame(frame.inner_margin(0))
        .show(ui, |ui| {
            // A row that is too wide must not widen the panel, or the canvas would jump.
            let room = ui.available_rect_before_wrap();
            ScrollArea::vertical()
                .auto_shrink(false)
                .show(&mut ui.new_child(UiBuilder::new().max_rect(room)), |ui| {
                    frame.show(ui, add)
                });
            ui.advance_cursor_after_rect(room);
        });
}
