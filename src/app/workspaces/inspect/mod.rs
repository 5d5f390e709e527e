//! The Inspect workspace: a verdict on our fit or on another program's toolpath.

mod drawing;
mod table;
mod verdict;

use egui::{CentralPanel, Context, Panel, Ui};

use self::drawing::Colouring;
use self::table::Table;
use super::design::{RIGHT_WIDTH, side_panel};
use crate::app::App;
use crate::app::canvas::Viewer;
use crate::app::shell::files::PathUse;
use crate::app::state::notice::Notice;
use crate::app::state::overlays::Overlay;
use crate::app::state::results::on_side;
use crate::app::widgets::{Choice, panel_frame};
use crate::formats::report;
use crate::geometry::Vector;

const VERDICT_WIDTH: f32 = 290.0;

#[derive(Default)]
pub(crate) struct Inspector {
    /// Of a loaded toolpath.
    shift: Vector<3>,
    colouring: Colouring,
    pub table: Table,
    /// The finding that was last gone to.
    pub finding: Option<usize>,
    pub viewer: Viewer,
}

impl App {
    pub(crate) fn inspect_workspace(&mut self, ui: &mut Ui, has_keyboard: bool) {
        self.follow_inspection(ui.ctx());
        side_panel(ui, Panel::right("inspect"), RIGHT_WIDTH, |ui| {
            self.path_controls(ui);
            self.limit_controls(ui);
            self.show_panel(
                ui,
                self.inspector.viewer.view,
                &[Overlay::ControlPolygon, Overlay::Offset, Overlay::Planes],
            );
        });
        Panel::left("verdict")
            .resizable(false)
            .exact_size(VERDICT_WIDTH.min(0.28 * ui.available_width()))
            .frame(panel_frame(ui))
            .show(ui, |ui| self.verdict_panel(ui, has_keyboard));
        let tallest = (ui.available_height() * 0.6).max(100.0);
        Panel::bottom("segments")
            .resizable(true)
            .default_size(tallest / 3.0)
            .size_range(90.0..=tallest)
            .frame(panel_frame(ui))
            .show(ui, |ui| {
                ui.set_min_height(ui.available_height());
                on_side!(self.sides, side => side.judge.inspection().into_iter().for_each(|inspection| self.segment_table(ui, &inspection)));
            });
        self.plot_panel(ui);
        CentralPanel::no_frame()
            .show(ui, |ui| on_side!(self.sides, side => self.inspect_canvas(ui, side.judge.inspection())));
    }

    fn follow_inspection(&mut self, context: &Context) {
        on_side!(self.sides, &mut side => {
            match side.judge.loading.take() {
                Some(Ok(loaded)) => {
                    (side.judge.loaded, self.inspector.shift, self.notice) = (Some(loaded), Vector::zeros(), None);
                    self.inspector.viewer.fit_view();
                }
                Some(Err(error)) => self.notice = Some(Notice::error(error)),
                None => {}
            }
            if side.fits.totals().is_settled() {
                side.judge.follow(context, self.editor.document(), &side.fits, self.inspector.shift);
            }
        });
    }

    /// The name of the loaded toolpath, and the notices about it.
    fn toolpath(&self) -> Option<(String, Vec<String>)> {
        on_side!(self.sides, side => side.judge.loaded.as_ref().map(|loaded| (loaded.name.clone(), loaded.toolpath.notices.clone())))
    }

    pub(crate) fn save_report(&mut self, context: &Context) -> Option<()> {
        let (document, name, shift) =
            (self.editor.document(), self.toolpath().map(|(name, _)| name), self.inspector.shift);
        let shift = (name.is_some() && shift != Vector::<3>::zeros())
            .then(|| ["Shift".to_owned(), format!("{:?}", shift.as_slice())]);
        let path = name.unwrap_or_else(|| format!("fitted by the method {}", document.options.method.label()));
        let settings = [["Path".to_owned(), path]].into_iter().chain(shift).collect();
        let page = on_side!(self.sides, side => {
            let inspection = side.judge.inspection()?;
            let names = inspection.curves.iter().map(|(pass, _)| document.name_of(*pass)).collect();
            report::html(&inspection.review, &report::Context { title: &self.home.name(), units: document.units, settings, names })
        });
        self.choose_path(context, PathUse::Write { bytes: page.into_bytes().into(), extension: "html" });
        Some(())
    }
}
