//! The Inspect workspace: a verdict on our fit or on another program's toolpath.

mod colouring;
mod drawing;
mod finding_list;
mod focus;
mod listing;
mod remedy;
mod settings;
mod table;
mod verdict;

use std::sync::Arc;

use egui::{CentralPanel, Panel, ScrollArea, Ui};

use self::drawing::inspect_canvas;
use self::focus::Focus;
use self::listing::program_listing;
use self::settings::path_controls;
use self::table::{Table, segment_table};
use self::verdict::verdict_panel;
use crate::app::commands::Commands;
use crate::app::panels::{Plotted, limit_controls, overlay_switches, plot_panel};
use crate::app::state::fits::Fits;
use crate::app::state::{Inspection, Overlay, Place, State, ViewMode, with_results};
use crate::app::widgets::{RIGHT_WIDTH, panel_frame, section, side_panel};

const VERDICT_WIDTH: f32 = 290.0;
const LISTING_WIDTH: f32 = 280.0;

#[derive(Default)]
pub(crate) struct Inspector {
    pub focus: Focus,
    pub table: Table,
}

impl Inspector {
    pub fn show(&mut self, ui: &mut Ui, state: &State, commands: &mut Commands) {
        with_results!(state.results, results => self.show_review(ui, &results.fits, results.reviewer.inspection(), state, commands));
    }

    fn show_review<const D: usize>(
        &mut self,
        ui: &mut Ui,
        fits: &Fits<D>,
        inspection: Option<Arc<Inspection<D>>>,
        state: &State,
        commands: &mut Commands,
    ) {
        let Self { focus, table } = self;
        if let Some(inspection) = &inspection {
            focus.follow(inspection);
        }
        let listing = with_results!(state.results, results => results.reviewer.loaded.as_ref().and_then(|loaded| loaded.listing.as_ref()));
        side_panel(ui, Panel::right("inspect"), RIGHT_WIDTH, |ui| {
            path_controls(ui, focus, state, commands);
            section(ui, "Your limits");
            limit_controls(ui, state, commands);
            section(ui, "Overlays");
            overlay_switches(
                ui,
                state,
                commands,
                ViewMode::Arcs,
                focus.viewer.view,
                &[
                    Overlay::ControlPolygon,
                    Overlay::Offset,
                    Overlay::Loupe,
                    Overlay::Planes,
                    Overlay::Speed,
                ]
                .into_iter()
                .chain(listing.map(|_| Overlay::Material))
                .collect::<Vec<_>>(),
            );
        });
        Panel::left("verdict")
            .resizable(false)
            .exact_size(VERDICT_WIDTH.min(0.28 * ui.available_width()))
            .frame(panel_frame(ui))
            .show(ui, |ui| {
                ScrollArea::vertical()
                    .auto_shrink(false)
                    .show(ui, |ui| verdict_panel(ui, focus, state, commands))
            });
        let tallest = (ui.available_height() * 0.6).max(100.0);
        Panel::bottom("segments")
            .resizable(true)
            .default_size(tallest / 3.0)
            .size_range(90.0..=tallest)
            .frame(panel_frame(ui))
            .show(ui, |ui| {
                ui.set_min_height(ui.available_height());
                if let Some(inspection) = &inspection {
                    segment_table(ui, table, focus, state, commands, inspection);
                }
            });
        let chosen = inspection.as_ref().and_then(|inspection| {
            let spot = inspection.review.findings.get(focus.finding?)?.spot?;
            Some(Place {
                pass: inspection.passes[spot.curve],
                at: spot.at,
            })
        });
        let clicked = plot_panel(
            ui,
            Plotted::Review(chosen),
            &focus.viewer.view,
            state,
            commands,
        );
        if let Some((line, inspection)) = clicked
            .filter(|_| listing.is_some())
            .zip(inspection.as_ref())
        {
            focus.select_line(inspection, line, commands);
        }

        let failed_line = with_results!(state.results, results => results.reviewer.failed_line());
        focus.follow_failure(failed_line);
        if let Some(listing) = listing {
            let widest = 0.6 * ui.available_width();
            Panel::right("program")
                .resizable(true)
                .default_size(LISTING_WIDTH.min(0.6 * widest))
                .size_range(0.3 * widest..=widest)
                .frame(panel_frame(ui).inner_margin(6))
                .show(ui, |ui| {
                    program_listing(
                        ui,
                        listing,
                        failed_line,
                        focus,
                        commands,
                        inspection.as_deref(),
                    )
                });
        }
        CentralPanel::no_frame().show(ui, |ui| {
            inspect_canvas(ui, focus, state, commands, fits, inspection)
        });
    }

    /// Selects the segment at a place that was clicked in a plot.
    pub fn select_place(&mut self, place: Place, state: &State) {
        let row = with_results!(state.results, results => {
            results.reviewer.inspection().and_then(|inspection| inspection.row_at(place))
        });
        self.focus.row = row.or(self.focus.row);
        self.focus.reveals_row = row.is_some();
    }
}
