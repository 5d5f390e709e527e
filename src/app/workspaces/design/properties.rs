//! Typed values for the active curve.

use egui::{Id, Ui};

use crate::app::App;
use crate::app::commands::command::Command;
use crate::app::state::notice::Notice;
use crate::app::widgets::{FIELD_WIDTH, figure, parse_number, row, section, start_typing, text_field};
use crate::curve::{Body, Curve, Formula, Nurbs};
use crate::document::CurveId;
use crate::formats::number::significant;

/// More knots than this are too many to edit in a line of text.
const MOST_TYPED_KNOTS: usize = 120;
/// More than this would push the selection out of sight, and are folded away.
const MOST_SHOWN_KNOTS: usize = 24;

impl App {
    pub(super) fn properties(&mut self, ui: &mut Ui) {
        let Some(entry) = self.editor.active_entry().cloned() else { return };
        let (id, field) = (entry.id, Id::unique(("name", entry.id)));
        section(
            ui,
            match entry.body.as_curve() {
                Some(Curve::Nurbs(_)) => "Spline",
                Some(Curve::Hermite(_)) => "Hermite curve",
                Some(Curve::Points(_)) => "Point data",
                Some(Curve::Formula(_)) => "Formula",
                None => "Surface",
            },
        );
        if let Some(name) = row(ui, "Name", |ui| text_field(ui, field, "Name", &entry.name, FIELD_WIDTH)) {
            self.editor.history.edit().update(id, |entry| entry.name = name.trim().into());
        }
        if std::mem::take(&mut self.renaming) {
            start_typing(ui, field, &entry.name);
        }
        ui.horizontal(|ui| {
            for (mut state, name, command, tip) in [
                (entry.hidden, "Hidden", Command::ToggleHidden, "A hidden curve is not drawn, fitted or exported"),
                (entry.locked, "Locked", Command::ToggleLocked, "A locked curve cannot be selected or changed"),
            ] {
                if ui.checkbox(&mut state, name).on_hover_text(tip).changed() {
                    self.execute(ui.ctx(), command);
                }
            }
        });
        ui.add_enabled_ui(entry.is_editable(), |ui| match &*entry.body {
            Body::Curve(curve) => self.curve_properties(ui, id, curve),
            Body::Surface(surface) => self.pass_properties(ui, id, surface),
        });
        self.selection_properties(ui);
    }

    fn curve_properties(&mut self, ui: &mut Ui, id: CurveId, curve: &Curve<3>) {
        match curve {
            Curve::Nurbs(nurbs) => self.spline_properties(ui, id, nurbs),
            Curve::Formula(formula) => return self.formula_properties(ui, id, formula),
            Curve::Points(data) => {
                figure(ui, "Points", data.points.len().to_string(), "Each is within the tolerance of the path")
            }
            Curve::Hermite(_) => {}
        }
        if ui
            .checkbox(&mut curve.closure().is_closed(), "Closed")
            .on_hover_text("Join the end to the start, smoothly")
            .changed()
        {
            self.editor.toggle_closed();
        }
    }

    fn formula_properties(&mut self, ui: &mut Ui, id: CurveId, formula: &Formula<3>) {
        if let Some(formula) = super::formula::fields(ui, Id::unique(("formula", id)), formula, &mut self.notice) {
            self.editor.change(id, |curve| *curve = formula.into());
        }
    }

    fn change_spline<T>(&mut self, id: CurveId, change: impl FnOnce(&mut Nurbs<3>) -> T) -> Option<T> {
        self.editor.change(id, |curve| if let Curve::Nurbs(nurbs) = curve { Some(change(nurbs)) } else { None })?
    }

    fn spline_properties(&mut self, ui: &mut Ui, id: CurveId, nurbs: &Nurbs<3>) {
        let tip = format!(
            "From 1 to {} with these points. Changing it makes the knots uniform; Curve > Raise the degree keeps the shape.",
            nurbs.highest_degree()
        );
        let mut degree = nurbs.degree;
        row(ui, "Degree", |ui| {
            let field = egui::DragValue::new(&mut degree)
                .range(1..=nurbs.highest_degree())
                .speed(0.05)
                .update_while_editing(false);
            ui.add(field.min_size(egui::vec2(FIELD_WIDTH, 0.0))).accessible_name("Degree").on_hover_text(tip)
        });
        if degree != nurbs.degree {
            self.change_spline(id, |nurbs| nurbs.set_degree(degree));
        }
        let knots = nurbs.knot_vector();
        if knots.len() > MOST_TYPED_KNOTS {
            row(ui, "Knots", |ui| ui.label(knots.len().to_string()));
            return;
        }
        let shown = knots.iter().map(|knot| significant(*knot, 12)).collect::<Vec<_>>().join(" ");
        let typed = |ui: &mut Ui| text_field(ui, Id::unique(("knots", id)), "Knots", &shown, f32::INFINITY);
        let field = ui.scope(|ui| {
            if knots.len() > MOST_SHOWN_KNOTS {
                return egui::CollapsingHeader::new(format!("{} knots", knots.len()))
                    .id_salt("knots")
                    .show_unindented(ui, typed)
                    .body_returned
                    .flatten();
            }
            ui.weak("Knots");
            typed(ui)
        });
        field.response.on_hover_text("Rising numbers, parted by spaces. Clear the field for uniform knots.");
        if let Some(text) = field.inner {
            let set = |knots| {
                self.change_spline(id, |nurbs| nurbs.set_knots(knots).map_err(|error| error.to_string()))
                    .unwrap_or(Ok(()))
            };
            self.notice = parse_knots(&text).and_then(set).err().map(Notice::error);
        }
    }
}

/// `None` for an empty field, which stands for uniform knots.
fn parse_knots(text: &str) -> Result<Option<Vec<f64>>, String> {
    let words = text.split([' ', ',', ';', '[', ']', '\t']).filter(|word| !word.is_empty());
    let knot = |(index, word): (usize, &str)| {
        parse_number(word).ok_or_else(|| format!("knots[{index}]: {word:?} is not a finite number"))
    };
    let knots: Vec<f64> = words.enumerate().map(knot).collect::<Result<_, _>>()?;
    Ok((!knots.is_empty()).then_some(knots))
}
