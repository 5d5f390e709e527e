//! The Design workspace: curves on the left, the fit on the right, canvas and plots between.

mod axis;
mod curves;
mod formula;
mod import_card;
mod layer;
mod passes;
mod properties;
mod selection;
mod shaping;
mod size;
mod sizes;
mod steering;
mod tool_bar;
mod tree;
mod welcome;

use egui::{Panel, Ui};

use self::curves::CurveList;
use self::import_card::import_card;
use self::properties::{name_field, properties};
use self::selection::{point_properties, selection_properties};
use crate::app::canvas::{Canvas, View};
use crate::app::commands::{Commands, Tool};
use crate::app::panels::{FitPanel, Plotted, canvas_panel, overlay_switches, plot_panel};
use crate::app::state::State;
use crate::app::widgets::{
    bare_side_panel, fixed_height, fold, panel_body, panel_frame, start_typing,
};

const LEFT_WIDTH: f32 = 248.0;
/// The list starts with this share of its panel. It and the fields each keep this height at least.
const LIST_SHARE: f32 = 0.3;
const LEAST_LIST: f32 = 90.0;

#[derive(Default)]
pub(crate) struct Design {
    /// Whether the name field is to take the keyboard.
    is_renaming: bool,
    /// Whether the line that introduces the program is on show.
    pub is_welcoming: bool,
    list: CurveList,
    size: size::SizeFields,
}

impl Design {
    pub fn start_renaming(&mut self) {
        self.is_renaming = true;
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        canvas: &mut Canvas,
        fit_panel: &mut FitPanel,
        state: &State,
        commands: &mut Commands,
    ) {
        let view = *canvas.view();
        tool_bar::tool_bar(ui, canvas, state, commands);
        bare_side_panel(ui, Panel::left("curves"), LEFT_WIDTH, |ui| {
            // The list keeps its height as curves come and go, so that the fields under it stay in place.
            let height = ui.available_height();
            let list = Panel::top("curve list")
                .resizable(true)
                .default_size(LIST_SHARE * height)
                .size_range(LEAST_LIST..=(height - LEAST_LIST).max(LEAST_LIST));
            list.frame(panel_frame(ui)).show(ui, |ui| {
                fixed_height(ui, ui.available_height(), |ui| {
                    self.list.show(ui, state, commands)
                })
            });
            panel_body(ui, |ui| match &state.preview {
                Some(preview) => shaping::shaping_section(ui, preview, state, commands),
                None if commands.availability.modes.canvas.tool == Tool::Measure => {
                    canvas.show_measurement(ui, state)
                }
                None => self.details(ui, &view, state, commands),
            });
        });
        fit_panel.show(ui, &mut canvas.viewer, state, commands, |ui, commands| {
            fold(ui, "Overlays", &[], |ui| {
                overlay_switches(ui, state, commands, state.view_mode(), view, &[])
            });
        });
        self.is_welcoming = self.is_welcoming && welcome::welcome(ui, commands);
        plot_panel(ui, Plotted::Fit, &view, state, commands);
        canvas_panel(ui, canvas, state, commands);
    }

    /// The fields of what is selected.
    fn details(&mut self, ui: &mut Ui, view: &View, state: &State, commands: &mut Commands) {
        point_properties(ui, view, state, commands);
        sizes::shape_sizes(ui, view, state, commands);
        self.size.show(ui, view, state, commands);
        selection_properties(ui, view, state, commands);
        import_card(ui, state, commands);
        if let Some(entry) = state
            .editor
            .selected_entry()
            .filter(|_| self.list.tree().has_layers())
        {
            let unfolds = std::mem::take(&mut self.list.opens_layer);
            layer::layer_settings(ui, state, commands, &entry.layer, unfolds);
        }
        if let Some(entry) = state.editor.selected_entry() {
            properties(ui, state, commands, self.list.tree(), entry);
            if std::mem::take(&mut self.is_renaming) {
                start_typing(ui, name_field(entry.id));
            }

            steering::steering_section(ui, state, commands, entry);
        }
        axis::axis_section(ui, view, state, commands);
    }
}
