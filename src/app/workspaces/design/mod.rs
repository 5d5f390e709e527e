//! The Design workspace: curves on the left, the fit on the right, canvas and plots between.

mod curves;
mod formula;
mod passes;
mod properties;
mod selection;

use egui::{Align, Align2, CentralPanel, Layout, Panel, ScrollArea, Ui};

use super::Workspace;
use crate::app::App;
use crate::app::canvas::{Tool, Workbench};
use crate::app::commands::command::Command;
use crate::app::plots::Plots;
use crate::app::state::notice;
use crate::app::state::results::on_side;
use crate::app::widgets::theme::Palette;
use crate::app::widgets::{Choice, bar_frame, error_text, hint, panel_frame};
use crate::edit::NodeKind;

pub(crate) const LEFT_WIDTH: f32 = 232.0;
pub(crate) const RIGHT_WIDTH: f32 = 268.0;

const CONTEXT_MENU: &[&[Command]] = {
    use Command::*;
    &[
        &[Nodes(NodeKind::Smooth), Nodes(NodeKind::Corner), Split, Join, Reverse, ToggleClosed, RaiseDegree],
        &[Cut, Copy, Paste, Duplicate],
        &[MirrorLeftRight, MirrorUpDown],
        &[ToggleHidden, ToggleLocked, Delete, DeleteCurve],
        &[OpenInLab, FitView],
    ]
};

/// A side panel of fixed width that scrolls when the window is short.
pub(crate) fn side_panel(ui: &mut Ui, panel: Panel, width: f32, add: impl FnOnce(&mut Ui)) {
    let frame = panel_frame(ui);
    panel.resizable(false).exact_size(width).frame(frame.inner_margin(0)).show(ui, |ui| {
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| frame.show(ui, add));
    });
}

impl App {
    pub(crate) fn design_workspace(&mut self, ui: &mut Ui, has_keyboard: bool) {
        side_panel(ui, Panel::left("curves"), LEFT_WIDTH, |ui| {
            self.import_account(ui);
            self.curve_list(ui);
            self.properties(ui);
        });
        side_panel(ui, Panel::right("fit"), RIGHT_WIDTH, |ui| {
            self.fit_panel(ui);
            self.show_panel(ui, *self.canvas.view(), &[]);
        });
        self.tool_bar(ui);
        self.plot_panel(ui);
        self.canvas_panel(ui, has_keyboard);
    }

    pub(crate) fn canvas_panel(&mut self, ui: &mut Ui, has_keyboard: bool) {
        CentralPanel::no_frame().show(ui, |ui| {
            let (editor, link, preferences) = (&mut self.editor, &mut self.link, &self.preferences);
let (overlays, snapping) = (&preferences.overlays, preferences.snapping);
let response = on_side!(self.sides, side => {
    self.canvas.show(ui, Workbench { editor, fits: &side.fits, overlays, snapping, link, pinned: side.pinned.as_ref(), has_keyboard })
});
response.context_menu(|ui| self.context_menu(ui, CONTEXT_MENU));
self.explain_failure(ui, response.rect);
        });
    }

    fn tool_bar(&mut self, ui: &mut Ui) {
        Panel::top("tools").frame(bar_frame(ui)).show(ui, |ui| {
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = 4.0;
                for &tool in Tool::ALL {
                    self.bar_button(ui, tool.label(), Command::Tool(tool));
                }
                self.bar_button(ui, "Formula", Command::AddFormula);
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    for command in [Command::FitView, Command::Redo, Command::Undo] {
                        self.bar_button(ui, command.label(), command);
                    }
                });
            });
        });
    }

    pub(crate) fn plot_panel(&mut self, ui: &mut Ui) {
        if !self.preferences.plots {
            return;
        }
        let (frame, tallest) =
            (panel_frame(ui).inner_margin(egui::Margin::symmetric(12, 6)), ui.available_height() * 0.6);
        Panel::bottom("plots")
            .resizable(true)
            .default_size((tallest / 2.0).clamp(130.0, 190.0))
            .size_range(130.0..=tallest.max(130.0))
            .frame(frame)
            .show(ui, |ui| {
                ui.set_min_height(ui.available_height());
                if self.show_plots(ui).is_none() {
                    ui.centered_and_justified(|ui| hint(ui, "Curvature and deviation appear here for a fitted curve."));
                }
            });
    }

    fn show_plots(&mut self, ui: &mut Ui) -> Option<()> {
        let (pass, document) = (self.editor.active_pass()?, self.editor.document());
        let (tolerance, unit) = (document.options.tolerance, document.units.symbol());
        on_side!(self.sides, side => {
            let analysis = if self.workspace == Workspace::Inspect { side.judge.analysis(pass) } else { side.fits.analysis(pass) }?;
            let pinned = side.pinned.as_ref().and_then(|pinned| pinned.slots.get(&pass.curve)?.analyses().get(pass.index));
            let plots = Plots { opening: self.home.opening, pass, analysis, pinned: pinned.map(|pinned| &**pinned), tolerance, unit };
            if let Some(place) = plots.show(ui, &mut self.link) {
                let (point, inspection) = (analysis.fit.chain.point(place.at) + analysis.fit.chain.origin, side.judge.inspection());
                self.viewer().centre_on(point);
                self.canvas.chosen_place = Some(place);
                inspection.and_then(|inspection| self.select_place(&inspection, place));
            }
        });
        Some(())
    }

    /// Says why a curve has no fit: the active one, or else the first.
    fn explain_failure(&self, ui: &Ui, area: egui::Rect) -> Option<()> {
        let mut suspects = self.editor.active.into_iter().chain(self.sides.totals().first_failed);
        let (id, cause) =
            suspects.find_map(|id| Some((id, on_side!(self.sides, side => side.fits.slot(id)?.failure()?))))?;
        let name = &self.editor.document().entry(id)?.name;
        notice::card(
            ui,
            area.shrink2(egui::vec2(0.0, 16.0)),
            Align2::CENTER_BOTTOM,
            notice::MESSAGE_WIDTH,
            Palette::of(ui).error,
            |ui| {
                error_text(ui, format!("No fit for {name}"));
                ui.label(cause);
            },
        );
        Some(())
    }
}
