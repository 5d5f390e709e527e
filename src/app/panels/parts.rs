//! Shows what the job took the drawing for: a line that counts its parts, and a list of its flaws. Each flaw
//! goes to its place, and offers its mend.

use egui::{Button, RichText, ScrollArea, Ui, vec2};

use crate::app::canvas::View;
use crate::app::commands::{Action, Commands};
use crate::app::state::{ShownParts, State};
use crate::app::widgets::NumberField;
use crate::app::widgets::theme::Palette;
use crate::edit::Edit;
use crate::job::{Flaw, FlawKind};

/// So many flaws are in sight at once, and the rest scroll.
const LISTED: f32 = 3.5;
const MEND_WIDTH: f32 = 62.0;
/// At a flaw, the view reaches this many times the width of a gap, or this share of the drawing's size.
const GAP_REACH: f64 = 8.0;
const DRAWING_SHARE: f64 = 0.1;

/// A lone curve that is being shaped has no use for it, and the panel has little room.
pub(super) fn has_parts_to_show(state: &State) -> bool {
    let document = state.document();
    state
        .cutter
        .parts
        .value()
        .is_some_and(|shown| document.kerf != 0.0 || document.gap != 0.0 || !shown.flaws.is_empty())
}

pub(super) fn parts_section(ui: &mut Ui, view: &View, state: &State, commands: &mut Commands) {
    let document = state.document();
    let Some(shown) = state
        .cutter
        .parts
        .value()
        .filter(|_| has_parts_to_show(state))
    else {
        return;
    };
    ui.label(&shown.summary).on_hover_text("Ends and copies within a quarter of the tolerance are taken for one, so another tolerance may change these counts");
    for name in &shown.cut_sheets {
        let text = format!(
            "The layer {name} is cut. If it only shows the sheet, make it a guide in the list of curves."
        );
        ui.label(RichText::new(text).small().color(Palette::of(ui).arc(1)));
    }
    let height = ui.spacing().interact_size.y;
    let list = ScrollArea::vertical()
        .id_salt("flaws")
        .max_height(LISTED * (height + ui.spacing().item_spacing.y));
    list.show_rows(ui, height, shown.flaws.len(), |ui, rows| {
        for index in rows {
            ui.push_id(index, |ui| {
                ui.horizontal(|ui| flaw_row(ui, state, commands, shown, &shown.flaws[index]))
            });
        }
    });
    // It comes last, so that it stays in place as the gaps that it closes leave the list.
    let field = NumberField::new(
        "Close gaps",
        document.gap,
        document.units.symbol(),
        view.pixel / 2.0,
    );
    if let Some(gap) = field.row(ui, "Join the ends of pieces that are up to this far apart, with a line. The drawing stays as it is") {
        commands.edit(Edit::SetGap(if ui.input(|input| input.pointer.any_down()) { gap.max(0.0) } else { gap }));
    }
}

fn flaw_row(ui: &mut Ui, state: &State, commands: &mut Commands, shown: &ShownParts, flaw: &Flaw) {
    let size = vec2(
        ui.available_width() - MEND_WIDTH - ui.spacing().item_spacing.x,
        ui.spacing().interact_size.y,
    );
    let button = Button::selectable(false, &flaw.title)
        .right_text("")
        .truncate()
        .min_size(size);
    let row = ui
        .allocate_ui(size, |ui| ui.add(button))
        .inner
        .accessible_name(&flaw.title);
    if row
        .on_hover_text(format!("{}.\nClick to see the place.", flaw.text))
        .clicked()
    {
        let reach = match flaw.kind {
            FlawKind::Gap { ring, gap } => {
                let [from, to] = shown.job.gapped[ring].gaps[gap].ends;
                GAP_REACH * (to - from).norm()
            }
            _ => {
                DRAWING_SHARE
                    * state
                        .results
                        .totals()
                        .extent
                        .map_or(0.0, |extent| extent.diagonal())
            }
        };
        commands.push(Action::ShowPoint {
            point: flaw.place.push(0.0),
            reach,
        });
    }
    let [name, tip] = flaw.kind.mend();
    // A mend is worked out from the job, which must be that of the document as it is now.
    let mend = ui.add_enabled(
        state.parts().is_some(),
        Button::new(name).min_size(vec2(MEND_WIDTH, size.y)),
    );
    if mend
        .accessible_name(format!("{name}: {}", flaw.title))
        .on_hover_text(tip)
        .clicked()
    {
        commands.edit(Edit::Mend(
            shown.job.clone(),
            shown.parts.clone(),
            flaw.kind,
        ));
    }
}
