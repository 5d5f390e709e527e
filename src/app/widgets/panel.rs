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

/// Starts a section of a panel, under a line if anything comes before it.
pub(crate) fn section(ui: &mut Ui, text: &str) {
    if ui.cursor().top() > ui.max_rect().top() {
        ui.add_space(GAP / 2.0);
        ui.separator();
    }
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
        row(ui, label, |ui| {
            ui.add(egui::Label::new(value.into()).truncate())
        });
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

/// A side panel that starts `width` wide and can be dragged wider. It has no margins.
pub(crate) fn bare_side_panel(ui: &mut Ui, panel: Panel, width: f32, add: impl FnOnce(&mut Ui)) {
    let widest = (WIDEST_SHARE * ui.ctx().content_rect().width()).max(width);
    panel
        .resizable(true)
        .default_size(width)
        .size_range(width..=widest)
        .frame(panel_frame(ui).inner_margin(0))
        .show(ui, |ui| fixed_height(ui, ui.available_height(), add));
}

/// Takes this `height` and the whole width, whatever is put into it. So nothing after it moves.
pub(crate) fn fixed_height(ui: &mut Ui, height: f32, add: impl FnOnce(&mut Ui)) {
    let mut room = ui.available_rect_before_wrap();
    room.set_height(height);
    add(&mut ui.new_child(UiBuilder::new().max_rect(room)));
    ui.advance_cursor_after_rect(room);
}

/// Fills the rest of a bare panel, and scrolls when the window is short.
pub(crate) fn panel_body(ui: &mut Ui, add: impl FnOnce(&mut Ui)) {
    let frame = panel_frame(ui);
    ScrollArea::vertical()
        .auto_shrink(false)
        .min_scrolled_height(0.0)
        .show(ui, |ui| frame.show(ui, add));
}

/// A side panel that scrolls as a whole.
pub(crate) fn side_panel(ui: &mut Ui, panel: Panel, width: f32, add: impl FnOnce(&mut Ui)) {
    bare_side_panel(ui, panel, width, |ui| panel_body(ui, add));
}
