//! The plots of the active curve, under the drawing.

use std::sync::Arc;

use egui::{Panel, Ui};

use super::close_ups::close_ups;
use crate::app::canvas::View;
use crate::app::commands::Commands;
use crate::app::plots::{Plots, speed_plot};
use crate::app::state::{Overlay, Place, State, ViewMode, with_results};
use crate::app::widgets::{hint, panel_frame};

/// Whose path the plots show.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Plotted {
    Fit,
    /// The path that is under review, which may be another program's, with the place of the
    /// chosen finding.
    Review(Option<Place>),
}

/// Returns the program's line at a place that was clicked in the plot of the speed.
pub(crate) fn plot_panel(
    ui: &mut Ui,
    plotted: Plotted,
    view: &View,
    state: &State,
    commands: &mut Commands,
) -> Option<usize> {
    let mode = if plotted == Plotted::Fit {
        state.view_mode()
    } else {
        ViewMode::Arcs
    };
    if !state.preferences.plots && mode != ViewMode::Result {
        return None;
    }
    let frame = panel_frame(ui).inner_margin(egui::Margin::symmetric(12, 6));
    let tallest = ui.available_height() * 0.6;
    Panel::bottom("plots")
        .resizable(true)
        .default_size((tallest / 2.0).clamp(130.0, 190.0))
        .size_range(130.0..=tallest.max(130.0))
        .frame(frame)
        .show(ui, |ui| {
            ui.set_min_height(ui.available_height());
            if mode == ViewMode::Result {
                close_ups(ui, view, state, commands);
                return None;
            }
            if state.preferences.overlays_of(mode).shows(Overlay::Speed) {
                return show_speed(ui, plotted, state, commands);
            }
            if show_plots(ui, plotted, view, state, commands).is_none() {
                ui.centered_and_justified(|ui| {
                    hint(
                        ui,
                        "Curvature and deviation appear here for a fitted curve.",
                    )
                });
            }
            None
        })
        .inner
}

fn show_speed(
    ui: &mut Ui,
    plotted: Plotted,
    state: &State,
    commands: &mut Commands,
) -> Option<usize> {
    let own = || {
        state
            .timer
            .latest()
            .map(|run| run.clone().map_err(|error| error.to_string()))
    };
    let loaded = state.loaded_run().filter(|_| plotted != Plotted::Fit);
    let excuse = match loaded.or_else(own) {
        Some(Ok(run)) if !run.speeds.samples.is_empty() => {
            return speed_plot(ui, &run, state.link.speed(), commands);
        }
        Some(Ok(_)) => "The program cuts nothing.".to_owned(),
        Some(Err(cause)) => format!("The speed is not known: {cause}"),
        None => "Working out the speed…".to_owned(),
    };
    ui.centered_and_justified(|ui| hint(ui, &excuse));
    None
}

fn show_plots(
    ui: &mut Ui,
    plotted: Plotted,
    view: &View,
    state: &State,
    commands: &mut Commands,
) -> Option<()> {
    let finding = match plotted {
        Plotted::Review(finding) => finding,
        Plotted::Fit => None,
    };
    let active = state.editor.active_pass()?;
    let pass = finding
        .map(|place| place.pass)
        .filter(|pass| pass.curve == active.curve)
        .unwrap_or(active);
    let steerable = state
        .editor
        .active_entry()
        .filter(|entry| plotted == Plotted::Fit && entry.is_steerable());
    with_results!(state.results, results => {
        // A piece shows the plots of its whole contour. A place on those is no place on the piece, so they
        // count as a pass that the piece does not have.
        let merged = results.fits.slot(pass.curve).and_then(|slot| slot.merged.as_ref()?.contour.as_ref()).filter(|_| plotted == Plotted::Fit);
        let (pass, steerable) = if merged.is_some() { (pass.curve.pass(1), None) } else { (pass, steerable) };
        let own = merged.or(results.fits.analysis(pass));
        let pairing = match plotted {
            Plotted::Fit => &own?.pairing,
            Plotted::Review(_) => results.reviewer.pairing(pass)?,
        };
        let own = own.filter(|own| Arc::ptr_eq(&own.pairing.proved, &pairing.proved));
        let baseline = results.baseline_fits().and_then(|baseline| baseline.analysis(pass)).map(|own| &own.pairing);
        let plots = Plots {
            document: state.editor.revision().document,
            pass,
            marked: state.link.place(),
            finding: finding.filter(|place| place.pass == pass).map(|place| place.at),
            pairing,
            unmet: own.map_or(&[], |own| &own.fit.unmet),
            baseline,
            tolerance: state.document().tolerance_of(Some(pass.curve)),
            steering: steerable.map(|entry| &*entry.steering),

            viewport: view.viewport(0.0),
        };
        if plotted == Plotted::Fit && state.view_mode() == ViewMode::Fair {
            plots.show_curvature(ui, commands);
        } else {
            plots.show(ui, commands);
        }
    });
    Some(())
}
