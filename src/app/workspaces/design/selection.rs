//! Typed values for the selected points.

use egui::{Id, Ui};

use crate::app::App;
use crate::app::state::notice::Notice;
use crate::app::state::results::on_side;
use crate::app::widgets::{NumberField, hint, parse_number, row, section, text_field};
use crate::curve::{AXIS_NAMES, Curve, Mark, Side};
use crate::edit::{Arms, Motion, NodeKind, PointRef};
use crate::formats::number::counted;
use crate::geometry::{Vector, heading, resized};

/// The centre of a selection is shown this many times finer than the view resolves.
const CENTRE_FINENESS: f64 = 100.0;
/// Typed angles are shown to this many parts of a degree.
const ANGLE_PARTS: f64 = 1e6;

impl App {
    pub(super) fn selection_properties(&mut self, ui: &mut Ui) {
        let (selection, view) = (self.editor.selection(), *self.canvas.view());
        match selection.only_point() {
            _ if selection.bounds.is_empty() => {
                section(ui, "Selection");
                return hint(ui, "Click a point to type its values.");
            }
            Some(point) => section(ui, &format!("Point {}", point.index)),
            None if selection.curves.iter().all(|picked| picked.is_whole()) => {
                section(ui, &counted(selection.curves.len(), "curve"))
            }
            None => section(ui, &counted(self.editor.selected.len(), "point")),
        }
        let (centre, suffix) = (selection.bounds.centre(), self.editor.document().units.symbol());
        let shown = if selection.only_point().is_some() {
            centre
        } else {
            view.tidy(centre * CENTRE_FINENESS) / CENTRE_FINENESS
        };
        let tip =
            if selection.only_point().is_some() { "Drag, or click and type" } else { "The centre of the selection" };
        for (axis, name) in AXIS_NAMES.into_iter().enumerate().take(if self.sides.in_space { 3 } else { 2 }) {
            if let Some(value) = (NumberField { name, value: shown[axis], speed: view.pixel, suffix }).row(ui, tip) {
                let to = Vector::from_fn(|own, _| if own == axis { value } else { centre[own] });
                self.editor.transform(&selection, &Motion::carrying(centre, to), Arms::Follow);
            }
        }
        if let Some(point) = selection.only_point() {
            self.weight_property(ui, point);
            self.node_properties(ui, point);
            self.tangent_properties(ui, point);
            return;
        }
        if let Some(degrees) = self.amount(ui, "Rotate by", "°") {
            self.editor.transform_subject(|centre| Motion::turning(centre, view.towards_viewer(), degrees));
        }
        match self.amount(ui, "Scale by", "%") {
            Some(percent) if percent > 0.0 => {
                self.editor.transform_subject(|centre| Motion::scaling(centre, percent / 100.0))
            }
            Some(percent) => {
                self.notice = Some(Notice::error(format!("scale: must be a positive number, found {percent}")))
            }
            None => {}
        }
    }

    /// An empty field, whose number is used once.
    fn amount(&mut self, ui: &mut Ui, name: &str, unit: &str) -> Option<f64> {
        let text = row(ui, &format!("{name}, {unit}"), |ui| {
            text_field(ui, Id::unique(name), name, "", crate::app::widgets::FIELD_WIDTH)
        })?;
        let number = parse_number(text.trim().trim_end_matches(unit));
        self.notice = number
            .is_none()
            .then(|| Notice::error(format!("{}: {text:?} is not a finite number", name.to_lowercase())));
        number
    }

    fn weight_property(&mut self, ui: &mut Ui, PointRef { curve: id, index }: PointRef) -> Option<()> {
        let value = *self.editor.document().body(id)?.weights().get(index)?;
        let weight = NumberField { name: "Weight", value, speed: value / 100.0, suffix: "" }
            .row(ui, "How strongly the point pulls the curve")?;
        self.notice = (weight <= 0.0)
            .then(|| Notice::error(format!("weights[{index}]: a weight must be a positive number, found {weight}")));
        (weight > 0.0).then(|| self.editor.change_body(id, |body| body.set_weight(index, weight)))?
    }

    fn node_properties(&mut self, ui: &mut Ui, point: PointRef) -> Option<()> {
        let body = self.editor.document().entry(point.curve)?.body.clone();
        let mark = if let Curve::Points(data) = body.as_curve()? { Some(data.marks[point.index]) } else { None };
        let is_corner = || Some(body.as_curve()?.nodes()?.kind(point.index)? == NodeKind::Corner);
        let mut corner = mark.map(|mark| mark == Mark::Corner).or_else(is_corner)?;
        if ui
            .checkbox(&mut corner, "Corner")
            .on_hover_text("The path passes through this point and may turn there")
            .changed()
        {
            self.editor.set_nodes(if corner { NodeKind::Corner } else { NodeKind::Smooth });
        }
        let mut pinned = matches!(mark?, Mark::Tangent(_));
        if ui
            .checkbox(&mut pinned, "Pin the tangent")
            .on_hover_text("The path passes through this point in a direction that you set")
            .changed()
        {
            let mark =
                if pinned { Mark::Tangent(self.tangent_beside(point).unwrap_or(Vector::x())) } else { Mark::Free };
            self.editor.change(point.curve, |curve| curve.set_mark(point.index, mark));
        }
        Some(())
    }

    /// That of the base spline.
    fn tangent_beside(&self, point: PointRef) -> Option<Vector<3>> {
        let sight = self.canvas.view().sight(0.0);
        let near = sight.around(sight.flat(self.editor.point(point)?), 2.0 * self.editor.document().options.tolerance);
        on_side!(self.sides, side => {
            let chain = side.fits.current_chain(point.curve.pass(0))?;
            Some(resized(chain.pose(chain.nearest(&near)?.at, Side::After).tangent))
        })
    }

    fn tangent_properties(&mut self, ui: &mut Ui, PointRef { curve: id, index }: PointRef) -> Option<()> {
        let tangent = self.editor.document().body(id)?.as_curve()?.tangent(index)?;
        let angles = [tangent.y.atan2(tangent.x), tangent.z.atan2(tangent.xy().norm())].map(f64::to_degrees);
        let mut field = |name: &str, degrees: f64, tip: &str| {
            NumberField { name, value: (degrees * ANGLE_PARTS).round() / ANGLE_PARTS, speed: 0.5, suffix: "°" }
                .row(ui, tip)
        };
        let bearing = field("Tangent", angles[0], "The direction of travel, counter-clockwise from the x axis");
        let climb =
            self.sides.in_space.then(|| field("Climb", angles[1], "The tangent's angle above the xy plane")).flatten();
        bearing.or(climb)?;
        let [bearing, climb] = [bearing.unwrap_or(angles[0]), climb.unwrap_or(angles[1])].map(heading);
        self.editor.change(id, |curve| curve.set_tangent(index, (bearing * climb.x).push(climb.y)))
    }
}
