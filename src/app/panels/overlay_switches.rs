//! The switches of the overlays.

use egui::{Sense, Slider, SliderClamping, Stroke, Ui, vec2};

use crate::app::canvas::View;
use crate::app::commands::Commands;
use crate::app::state::{Overlay, Overlays, Request, State, ViewMode};
use crate::app::widgets::theme::Palette;
use crate::app::widgets::{Choice, hint, row};
use crate::geometry::rounded;
use crate::text::significant;

const GREATEST_MAGNIFICATION: f64 = 1e9;

/// They change the overlays of the view `mode`. `absent` are those that the workspace does not draw.
pub(crate) fn overlay_switches(
    ui: &mut Ui,
    state: &State,
    commands: &mut Commands,
    mode: ViewMode,
    view: View,
    absent: &[Overlay],
) {
    if mode == ViewMode::Result {
        return hint(
            ui,
            "Nothing is drawn over the result. The other views each keep their own overlays.",
        );
    }
    let before = state.preferences.overlays_of(mode);
    let mut overlays = before.clone();
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        ui.spacing_mut().interact_size.y = 18.0;
        for &overlay in Overlay::ALL.iter().filter(|overlay| {
            overlay.applies(&state.editor, view.orbit.is_some()) && !absent.contains(overlay)
        }) {
            ui.horizontal(|ui| {
                let mut shown = overlays.shows(overlay);
                if ui
                    .checkbox(&mut shown, overlay.label())
                    .on_hover_text(overlay.tip())
                    .changed()
                {
                    overlays.toggle(overlay);
                }
                swatch(ui, overlay);
            });
        }
    });
    if overlays.are_magnified() {
        magnification_controls(ui, state, view, &mut overlays);
    }
    if ui
        .add_enabled(
            overlays != Overlays::usual(mode),
            egui::Button::new("Reset this view"),
        )
        .clicked()
    {
        overlays = Overlays::usual(mode);
    }
    if overlays != *before {
        commands.request(Request::SetOverlays(mode, overlays));
    }
}

fn magnification_controls(ui: &mut Ui, state: &State, view: View, overlays: &mut Overlays) {
    let mut factor = state.magnification(overlays, view.pixel);
    let mut automatic = overlays.magnification.is_none();
    row(
        ui,
        &format!("Magnified × {}", significant(factor, 3)),
        |ui| {
            if ui
                .checkbox(&mut automatic, "Auto")
                .on_hover_text("Keep the band a readable width at any zoom")
                .changed()
            {
                overlays.magnification = (!automatic).then_some(factor);
            }
        },
    );
    ui.spacing_mut().slider_width = ui.available_width();
    let slider = Slider::new(&mut factor, 1.0..=GREATEST_MAGNIFICATION)
        .logarithmic(true)
        .clamping(SliderClamping::Never)
        .show_value(false);
    if ui
        .add(slider)
        .accessible_name("Magnification")
        .on_hover_text("How much the band, the fat polygon and the error are widened")
        .changed()
    {
        overlays.magnification = Some(rounded(factor, 2));
    }
}

/// A stroke of the overlay's colour at the right edge, so that the list is also the legend.
fn swatch(ui: &mut Ui, overlay: Overlay) {
    let palette = Palette::of(ui);
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 12.0), Sense::hover());
    let colour = overlay.colour(&palette);
    let right = rect.right();
    let y = rect.center().y;
    let width = if overlay == Overlay::FatPolygon {
        8.0
    } else {
        2.5
    };
    let colours = if colour == palette.arc(0) {
        palette.arcs
    } else {
        [colour; 2]
    };
    for (left, colour) in [right - 24.0, right - 12.0].into_iter().zip(colours) {
        ui.painter()
            .hline(left..=left + 12.0, y, Stroke::new(width, colour));
    }
}
