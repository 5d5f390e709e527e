//! Describes the segment under the pointer.

use egui::{Grid, Response, Tooltip};

use crate::app::state::Place;
use crate::app::state::fits::Fits;
use crate::app::widgets::digits;
use crate::app::widgets::theme::Palette;
use crate::measure::covering;
use crate::text::Digits;

/// A tooltip with the figures of the segment at `place`.
pub(super) fn describe_segment<const D: usize>(
    response: &Response,
    fits: &Fits<D>,
    place: Place,
) -> Option<()> {
    let fit = &fits.drawn_analysis(place.pass)?.fit;
    let index = fit.path_index(covering(&fit.proved, place.at));
    let segment = &fit.path().segments()[index];
    let digits = digits(&response.ctx);
    let length = |value: f64| digits.length(value);
    let sweep = Digits::angle(segment.sweep());
    let error = digits.error(fit.deviation_of(index).bound + fit.chain.rounding);
    let rows = [
        ("Radius", segment.radius().map(length)),
        ("Sweep", segment.radius().and(Some(sweep))),
        ("Length", Some(length(segment.length()))),
        ("Error", Some(format!("≤ {error}"))),
    ];
    Tooltip::for_widget(response)
        .at_pointer()
        .gap(18.0)
        .show(|ui| {
            let title = format!(
                "{} {} of {}",
                if segment.is_line() { "Line" } else { "Arc" },
                index + 1,
                fit.path().segments().len()
            );
            ui.colored_label(Palette::of(ui).arc(index), title);
            Grid::new("segment").min_row_height(0.0).show(ui, |ui| {
                for (name, value) in rows
                    .into_iter()
                    .filter_map(|(name, value)| Some((name, value?)))
                {
                    ui.weak(name);
                    ui.label(value);
                    ui.end_row();
                }
            });
        });
    Some(())
}
