//! The settings that a verdict is reached by: the path, and the user's limits.

use egui::Ui;

use super::colouring::Colouring;
use super::focus::Focus;
use crate::app::canvas::View;
use crate::app::commands::{Command, Commands};
use crate::app::panels::{
    method_choice, motion_fold, objection_to, own_time, time_line, tolerance_controls,
};
use crate::app::state::{Overlay, Request, State, ViewMode, with_results};
use crate::app::widgets::{Choice, NumberField, choice_row, hint, optional_length, title};
use crate::check::Placement;
use crate::check::verdict;
use crate::curve::MAX_COORDINATE;
use crate::document::Controller;
use crate::edit::Edit;
use crate::geometry::{Vector, rounded};

/// The thickness that is offered first, in millimetres.
const USUAL_THICKNESS: f64 = 6.0;

pub(super) fn path_controls(
    ui: &mut Ui,
    focus: &mut Focus,
    state: &State,
    commands: &mut Commands,
) {
    title(ui, "Path");
    let mut options = state.document().options;
    let name = with_results!(state.results, results => results.reviewer.loaded.as_ref().map(|loaded| &loaded.toolpath.file.name));
    let is_loaded = name.map(|name| ui.label(name)).is_some();
    if with_results!(state.results, results => results.reviewer.loaded.as_ref().is_some_and(|loaded| loaded.is_outdated()))
        && ui.button("Load it again").clicked()
    {
        commands.request(Request::ReloadToolpath);
    }
    if is_loaded {
        tolerance_controls(ui, state, commands, &mut options);
        setup_controls(ui, &focus.viewer.view, state, commands);
    } else {
        tolerance_controls(ui, state, commands, &mut options);
        method_choice(ui, &mut options, |method| objection_to(method, state));
    }
    commands.set_options(options);
    ui.horizontal(|ui| {
        if ui
            .button("Load a toolpath…")
            .on_hover_text("G-code, DXF, SVG or JSON from any program; or drop it here")
            .clicked()
        {
            commands.run(Command::LoadToolpath);
        }
        if is_loaded && ui.button("Unload it").clicked() {
            commands.request(Request::UnloadToolpath);
        }
    });
    colouring_row(ui, focus, state, commands);
    match state.loaded_run() {
        Some(Ok(run)) => time_line(ui, "Cuts", &run.timing, None, state.is_reviewed()),
        Some(Err(cause)) => _ = ui.weak("No cutting time").on_hover_text(cause),
        None => own_time(ui, state),
    }
    let machine = if is_loaded {
        state.document().machine()
    } else {
        state.export_settings().machine
    };
    motion_fold(
        ui,
        &machine,
        if is_loaded {
            state.toolpath_setup().controller
        } else {
            machine.controller
        },
        commands,
    );
}

fn colouring_row(ui: &mut Ui, focus: &mut Focus, state: &State, commands: &mut Commands) {
    let mut overlays = state.preferences.overlays.clone();
    match (overlays.shows(Overlay::Speed), focus.colouring) {
        (true, _) => focus.colouring = Colouring::Speed,
        (false, Colouring::Speed) => focus.colouring = Colouring::default(),
        (false, _) => {}
    }
    focus.colouring = choice_row(ui, "Colour by", focus.colouring).unwrap_or(focus.colouring);
    if overlays.shows(Overlay::Speed) != (focus.colouring == Colouring::Speed) {
        overlays.toggle(Overlay::Speed);
        commands.request(Request::SetOverlays(ViewMode::Arcs, overlays));
    }
}

fn setup_controls(ui: &mut Ui, view: &View, state: &State, commands: &mut Commands) {
    let document = state.document();
    let before = state.toolpath_setup();
    let mut setup = before;
    let (speed, suffix) = (view.pixel, document.units.symbol());
    let field = |ui: &mut Ui, name: &str, value: f64, tip: &str| {
        NumberField {
            name,
            value,
            speed,
            suffix,
        }
        .row(ui, tip)
        .map(|value| value.clamp(-MAX_COORDINATE, MAX_COORDINATE))
    };
    if !state.results.in_space {
        if let Some(kerf) = field(
            ui,
            "Kerf",
            document.kerf,
            "The width of the tool or the beam. The toolpath should run half of it into the waste",
        ) {
            commands.edit(Edit::SetKerf(kerf.max(0.0)));
        }
        if document.offset != 0.0 {
            hint(
                ui,
                &format!(
                    "It should follow the offset of {} {suffix}.",
                    document.offset
                ),
            );
        }
    }
    setup.top = field(
        ui,
        "Top of the stock",
        setup.top_for(document),
        "No rapid may go below this Z, and feeds above it cut nothing",
    )
    .or(setup.top);
    let usual = rounded(USUAL_THICKNESS / document.units.in_millimetres(), 6);
    let tip = "Every contour must go through a stock this thick, tabs aside, and nothing over 1 mm below it";
    optional_length(
        ui,
        &mut setup.thickness,
        NumberField::new("Thickness", usual, suffix, speed),
        "Check the thickness",
        tip,
    );
    setup.thickness = setup
        .thickness
        .filter(|thickness| (f64::MIN_POSITIVE..=MAX_COORDINATE).contains(thickness));
    setup.controller = choice_row(ui, "Controller", Judge(setup.controller))
        .map_or(setup.controller, |judge| judge.0);
    let used = with_results!(state.results, results => results.reviewer.inspection().map(|inspection| inspection.review.setup().placement));
    let used = used.unwrap_or(setup.placement);
    if !state.results.in_space
        && ui
            .checkbox(&mut setup.finds_rotation, "Find the rotation")
            .on_hover_text("Turn the toolpath to where it best lies on the drawing")
            .changed()
    {
        setup.placement.degrees = used.degrees;
    }
    let degrees = if setup.finds_rotation {
        used.degrees
    } else {
        setup.placement.degrees
    };
    if let Some(degrees) = NumberField::new("Rotation", degrees, "°", 0.5).row(
        ui,
        "Turn the toolpath counter-clockwise about its zero, before the shift",
    ) {
        (setup.placement.degrees, setup.finds_rotation) = (degrees % 360.0, false);
    }
    if !state.results.in_space
        && ui
            .checkbox(&mut setup.aligns, "Find the shift")
            .on_hover_text("Move the toolpath to where it best lies on the drawing")
            .changed()
    {
        setup.placement.shift = used.shift;
    }
    let mut shift = if setup.aligns {
        used.shift
    } else {
        setup.placement.shift
    };
    for (axis, name) in ["Shift x", "Shift y", "Shift z"]
        .into_iter()
        .enumerate()
        .take(state.results.dimensions())
    {
        if let Some(value) = field(ui, name, shift[axis], "Move the toolpath's origin") {
            shift[axis] = value;
            (setup.placement.shift, setup.aligns) = (shift, false);
        }
    }
    let turned = verdict::placement(
        &Placement {
            shift: Vector::zeros(),
            degrees: 0.0,
            ..setup.placement
        },
        document.units,
    );
    if !turned.is_empty() {
        hint(ui, &format!("It is {turned}."));
        if ui.button("Take it as it is").clicked() {
            setup.placement = Placement::default();
        }
    }
    if setup != before {
        commands.request(Request::SetUpToolpath(setup));
    }
}

/// The controller whose refusals fail a toolpath.
#[derive(Clone, Copy, PartialEq)]
struct Judge(Option<Controller>);

impl Choice for Judge {
    const ALL: &'static [Self] = &[
        Self(None),
        Self(Some(Controller::Grbl)),
        Self(Some(Controller::Linuxcnc)),
        Self(Some(Controller::Marlin)),
        Self(Some(Controller::Fanuc)),
    ];

    fn label(self) -> &'static str {
        self.0.map_or("Any", Controller::name)
    }
}
