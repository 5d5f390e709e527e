//! The position and size of the selection, or else of the drawing.

use std::sync::Arc;

use egui::{Ui, vec2};

use crate::app::canvas::View;
use crate::app::commands::Commands;
use crate::app::state::{Identity, State, with_results};
use crate::app::widgets::{ICON_WIDTH, Icon, NumberField, section};
use crate::edit::{Arrangement, Edit, Proportions, Scope, Selection};
use crate::geometry::Bounds;
use crate::text::counted;

const LABEL_WIDTH: f32 = 14.0;
const GAP: f32 = 4.0;

/// The box round the selected shapes and points.
fn extent_of(selection: &Selection, state: &State) -> Bounds<3> {
    with_results!(state.results, results => Bounds::union(selection.curves.iter().map(|picked| {
        match results.fits.slot(picked.id).filter(|_| picked.is_whole()) {
            Some(slot) => slot.shape_extent().resized(),
            None => Bounds::of(picked.places()),
        }
    })))
}

#[derive(Default)]
pub(super) struct SizeFields {
    proportions: Proportions,
    /// The selection's extent, with the selection and the version of the fits that it is of.
    measured: Option<(Identity, u64, Bounds<3>)>,
}

impl SizeFields {
    fn selection_extent(&mut self, selection: &Arc<Selection>, state: &State) -> Bounds<3> {
        let version = with_results!(state.results, results => results.fits.version);
        let identity = Identity::new(selection);
        self.measured
            .take_if(|(measured, at, _)| *measured != identity || *at != version);
        let measure = || (identity, version, extent_of(selection, state));
        self.measured.get_or_insert_with(measure).2
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        view: &View,
        state: &State,
        commands: &mut Commands,
    ) -> Option<()> {
        let selection = state.editor.subject();
        // One point has fields of its own, and a locked curve cannot be changed.
        if selection.only_point().is_some()
            || selection.curves.is_empty() && state.editor.selected_entry().is_some()
        {
            return None;
        }
        let (scope, title, extent) = if selection.curves.is_empty() {
            (
                Scope::Drawing,
                "Drawing".to_owned(),
                state.results.totals().extent?,
            )
        } else {
            let are_whole = selection.curves.iter().all(|picked| picked.is_whole());
            let title = if are_whole {
                counted(selection.curves.len(), "curve")
            } else {
                counted(state.editor.selected.len(), "point")
            };
            (
                Scope::Selection,
                title,
                Some(self.selection_extent(&selection, state))
                    .filter(|extent| !extent.is_empty())?,
            )
        };
        section(ui, &format!("{title}: centre and size"));
        let width = (ui.available_width() - ICON_WIDTH) / 2.0 - LABEL_WIDTH - 2.0 * GAP;
        let field = |ui: &mut Ui, label: &str, name: &str, value: f64| {
            ui.add_sized(
                vec2(LABEL_WIDTH, ui.spacing().interact_size.y),
                egui::Label::new(egui::RichText::new(label).weak()),
            );

            let tip =
                format!("{name}, measured on the shape. Units and sums are fine: 1/8in, 30/7.");
            let unit = state.document().units.symbol();
            NumberField::new(name, value, unit, view.pixel).sized(ui, width, &tip)
        };
        let names = [
            ["X", "Centre x", "W", "Overall width"],
            ["Y", "Centre y", "H", "Overall height"],
            ["Z", "Centre z", "D", "Overall depth"],
        ];
        for (axis, [coordinate, centre, letter, size]) in names
            .into_iter()
            .enumerate()
            .take(state.results.dimensions())
        {
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = GAP;
                ui.spacing_mut().button_padding.x = 3.0;
                if let Some(value) = field(ui, coordinate, centre, extent.centre()[axis]) {
                    let centre = std::array::from_fn(|own| (own == axis).then_some(value));
                    commands.edit(Edit::Arrange(scope, Arrangement::CentreAt(centre)));
                }
                if let Some(length) = field(ui, letter, size, extent.size()[axis]) {
                    commands.edit(Edit::Arrange(
                        scope,
                        Arrangement::Resize {
                            axis,
                            length,
                            proportions: self.proportions,
                        },
                    ));
                }
                let is_locked = self.proportions == Proportions::Locked;
                if axis == 0 && Icon::Lock.switch(ui, is_locked, "Keep the proportions") {
                    self.proportions = if is_locked {
                        Proportions::Free
                    } else {
                        Proportions::Locked
                    };
                }
            });
        }
        Some(())
    }
}
