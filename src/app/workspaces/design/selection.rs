//! Typed values for the selected points.

use egui::{Id, Ui};

use crate::app::canvas::View;
use crate::app::commands::{Command, Commands, Setting};
use crate::app::state::{Notice, Request, State, with_results};
use crate::app::widgets::{
    FIELD_WIDTH, NumberField, choice_row, figure, hint, row, section, text_field,
};
use crate::app::wording::LegChoice;
use crate::curve::{AXIS_NAMES, Curve, Mark, Side};
use crate::edit::{Arms, Definition, Edit, Motion, NodeKind, PointRef, Shaping};
use crate::geometry::{Vector, heading, resized};
use crate::shape::Continuity;
use crate::text::parse_quantity;

/// The values of the one selected point.
pub(super) fn point_properties(
    ui: &mut Ui,
    view: &View,
    state: &State,
    commands: &mut Commands,
) -> Option<()> {
    let selection = state.editor.selection();
    let point = selection.only_point()?;
    let place = state.editor.point(point)?;
    section(ui, &format!("Point {}", point.index + 1));
    let suffix = state.document().units.symbol();
    for (axis, name) in AXIS_NAMES
        .into_iter()
        .enumerate()
        .take(state.results.dimensions())
    {
        let field = NumberField::new(name, place[axis], suffix, view.pixel);
        if let Some(value) = field.row(ui, "Drag, or click and type") {
            let to = Vector::from_fn(|own, _| if own == axis { value } else { place[own] });
            commands.edit(Edit::Transform {
                selection: selection.clone(),
                motion: Motion::carrying(place, to),
                arms: Arms::Follow,
            });
        }
    }
    if state
        .editor
        .live_axis()
        .is_some_and(|axis| (axis.foot(place) - place).norm() < view.pixel / 2.0)
    {
        hint(ui, "Live symmetry keeps it on the axis.");
    }
    weight_property(ui, state, commands, point);
    node_properties(ui, view, state, commands, point);
    join_property(ui, state, commands, point);
    rounding(ui, state, commands);
    tension_property(ui, state, commands, point);
    tangent_properties(ui, state, commands, point);
    leg_properties(ui, state, commands, point)
}

/// What can be done to several points, or to whole curves.
pub(super) fn selection_properties(
    ui: &mut Ui,
    view: &View,
    state: &State,
    commands: &mut Commands,
) {
    let selection = state.editor.subject();
    if selection.curves.is_empty() || selection.only_point().is_some() {
        return;
    }
    if let Some(degrees) = amount(ui, commands, "Rotate by", "°") {
        let turn = |centre| Motion::turning(centre, view.towards_viewer(), degrees);
        commands.edit_all(state.editor.subject_motion(turn));
    }
    match amount(ui, commands, "Scale by", "%") {
        Some(percent) if percent > 0.0 => commands.edit_all(
            state
                .editor
                .subject_motion(|centre| Motion::scaling(centre, percent / 100.0)),
        ),
        Some(percent) => {
            commands.show_error(format!("scale: must be a positive number, found {percent}"))
        }
        None => {}
    }
    rounding(ui, state, commands);
}

fn rounding(ui: &mut Ui, state: &State, commands: &mut Commands) {
    let setting = Setting::Rounding;
    let unit = state.document().units.symbol();
    if commands.availability.can(Command::Setting(setting))
        && let Some(radius) = amount(ui, commands, setting.control(), unit)
    {
        commands.edit(Edit::RoundCorners(radius));
    }
}

/// A field that is always empty. It returns a number once, when that is entered.
fn amount(ui: &mut Ui, commands: &mut Commands, name: &str, unit: &str) -> Option<f64> {
    let text = row(ui, &format!("{name}, {unit}"), |ui| {
        text_field(ui, Id::unique(name), name, "", 0.7 * FIELD_WIDTH)
    })?;
    let number = parse_quantity(&text, unit);
    let error = number
        .as_ref()
        .err()
        .map(|message| Notice::error(format!("{}: {message}", name.to_lowercase())));
    commands.request(Request::Notify(error));
    number.ok()
}

fn weight_property(
    ui: &mut Ui,
    state: &State,
    commands: &mut Commands,
    PointRef { curve: id, index }: PointRef,
) -> Option<()> {
    let value = *state.document().body(id)?.weights().get(index)?;
    let weight = NumberField::new("Weight", value, "", value / 100.0)
        .row(ui, "How strongly the point pulls the curve")?;
    commands.edit(Edit::Define(id, Definition::Weight { index, weight }));
    Some(())
}

fn tension_property(
    ui: &mut Ui,
    state: &State,
    commands: &mut Commands,
    PointRef { curve: id, index }: PointRef,
) -> Option<()> {
    let value = state.document().body(id)?.as_curve()?.tension(index)?;
    let tension = NumberField::new("Tension", value, "", 0.01).row(ui, "How far the curve follows the tangent, from 0.1 to 10. At 1, points on a circle give that circle.")?;
    commands.edit(Edit::Define(id, Definition::Tension { index, tension }));
    Some(())
}

/// Says how smooth the join at a node is, and offers the next step.
fn join_property(
    ui: &mut Ui,
    state: &State,
    commands: &mut Commands,
    point: PointRef,
) -> Option<()> {
    let own = state
        .document()
        .body(point.curve)?
        .as_curve()?
        .nodes()?
        .continuity(point.index)?;
    let (name, next) = match own {
        Continuity::Corner => ("corner", Some(Continuity::Tangent)),
        Continuity::Tangent => ("tangent", Some(Continuity::Curvature)),
        Continuity::Curvature => ("same curvature", None),
    };
    figure(
        ui,
        "Join",
        name,
        "A square is a corner, a ring is tangent, and a ring with a dot has the same curvature on both sides",
    );
    let command = Command::Shape(Shaping::Match(next?));
    commands.button(ui, command.label(), command);
    Some(())
}

fn node_properties(
    ui: &mut Ui,
    view: &View,
    state: &State,
    commands: &mut Commands,
    point: PointRef,
) -> Option<()> {
    let curve = state.document().body(point.curve)?.as_curve()?;
    let mark = match curve {
        Curve::Points(data) => Some(data.marks[point.index]),
        _ => None,
    };
    let is_inner =
        curve.closure().is_closed() || (1..curve.points().len() - 1).contains(&point.index);
    let is_corner = || match curve.nodes() {
        Some(nodes) => Some(nodes.kind(point.index)? == NodeKind::Corner),
        None => is_inner.then_some(false),
    };
    let is_found = || {
        with_results!(state.results, results => {
          let chain = results.fits.current_chain(point.curve.pass(0));
          chain.and_then(|chain| chain.data()).is_some_and(|data| data.corners.binary_search(&point.index).is_ok())
        })
    };
    let mut corner = mark
        .map(|mark| mark == Mark::Corner || mark == Mark::Free && is_found())
        .or_else(is_corner)?;
    if ui
        .checkbox(&mut corner, "Corner")
        .on_hover_text("The path passes through this point and may turn there")
        .changed()
    {
        commands.edit(Edit::SetNodes(if corner {
            NodeKind::Corner
        } else {
            NodeKind::Smooth
        }));
    }
    let mut pinned = matches!(mark?, Mark::Tangent(_));
    if ui
        .checkbox(&mut pinned, "Pin the tangent")
        .on_hover_text("The path passes through this point in a direction that you set")
        .changed()
    {
        let mark = if pinned {
            Mark::Tangent(tangent_beside(view, state, point).unwrap_or(Vector::x()))
        } else {
            Mark::Free
        };
        let index = point.index;
        commands.edit(Edit::Define(point.curve, Definition::Mark { index, mark }));
    }
    Some(())
}

/// The choices for the legs that end and start at a point of point data.
fn leg_properties(
    ui: &mut Ui,
    state: &State,
    commands: &mut Commands,
    point: PointRef,
) -> Option<()> {
    let Curve::Points(data) = state.document().body(point.curve)?.as_curve()? else {
        return None;
    };
    let count = data.points.len();
    for (name, index) in [
        ("Leg before", (point.index + count - 1) % count),
        ("Leg after", point.index),
    ] {
        if (data.closure.is_closed() || index + 1 < count)
            && let Some(LegChoice(between)) = choice_row(ui, name, LegChoice(data.legs[index]))
        {
            commands.edit(Edit::Define(
                point.curve,
                Definition::Leg { index, between },
            ));
        }
    }
    Some(())
}

/// The tangent of the base curve where it passes `point`.
fn tangent_beside(view: &View, state: &State, point: PointRef) -> Option<Vector<3>> {
    let viewport = view.viewport(0.0);
    let near = viewport.around(
        viewport.flat(state.editor.point(point)?),
        2.0 * state.document().options.tolerance,
    );
    with_results!(state.results, results => {
        let chain = results.fits.current_chain(point.curve.pass(0))?;
        Some(resized(chain.pose(chain.nearest(&near)?.at, Side::After).tangent))
    })
}

fn tangent_properties(
    ui: &mut Ui,
    state: &State,
    commands: &mut Commands,
    PointRef { curve: id, index }: PointRef,
) -> Option<()> {
    let tangent = state.document().body(id)?.as_curve()?.tangent(index)?;
    let angles = [
        tangent.y.atan2(tangent.x),
        tangent.z.atan2(tangent.xy().norm()),
    ]
    .map(f64::to_degrees);
    let mut field = |name: &str, degrees: f64, tip: &str| {
        NumberField::new(name, degrees, "°", 0.5).row(ui, tip)
    };
    let bearing = field(
        "Tangent",
        angles[0],
        "The direction of travel, counter-clockwise from the x axis",
    );
    let climb = state
        .results
        .in_space
        .then(|| field("Climb", angles[1], "The tangent's angle above the xy plane"))
        .flatten();
    bearing.or(climb)?;
    let [bearing, climb] = [bearing.unwrap_or(angles[0]), climb.unwrap_or(angles[1])].map(heading);
    let tangent = (bearing * climb.x).push(climb.y);
    commands.edit(Edit::Define(id, Definition::Tangent { index, tangent }));
    Some(())
}
