//! Choosing a tolerance by eye: the bars, the four views, true size, and applying the kerf.

use std::f64::consts::PI;

use egui::{Color32, Shape};

use super::*;
use crate::app::state::{FinishedPart, Overlay, ViewMode};
use crate::app::widgets::theme::Palette;
use crate::fit::Method;
use crate::job::Silhouette;

/// An ellipse of 60 by 40 with a square hole of 10, and a line engraved beside the hole.
const BADGE: &str = r##"{"version": 2, "tolerance": 0.01, "curves": [
    {"kind": "formula", "name": "rim", "x": "30 * cos(t)", "y": "20 * sin(t)", "range": [0, 6.283185307179586], "layer": "cut", "colour": "#ff0000"},
    {"kind": "nurbs", "name": "hole", "degree": 1, "closed": true, "points": [[-5, -5], [5, -5], [5, 5], [-5, 5]]},
    {"kind": "nurbs", "name": "scratch", "degree": 1, "points": [[10, -3], [15, 3]]}]}"##;

/// The distance of a point from that ellipse, positive outside, by a search along it.
fn from_rim(point: Vector) -> f64 {
    const STEPS: u32 = 40_000;
    let on_rim = (0..STEPS)
        .map(|step| 2.0 * PI * f64::from(step) / f64::from(STEPS))
        .map(|t| Vector::<2>::new(30.0 * t.cos(), 20.0 * t.sin()));
    let distance = on_rim
        .map(|other| (other - point).norm())
        .fold(f64::MAX, f64::min);
    distance.copysign((point.x / 30.0).hypot(point.y / 20.0) - 1.0)
}

impl Window {
    pub(super) fn wait_for_bars(&mut self) {
        self.wait_for(|app| {
            let plot = &app.workspaces.fit_panel.plot;
            app.state.timer.is_done() && !plot.bars.is_empty() && !plot.sweep.task.is_running()
        });
    }

    fn finished_part(&mut self) -> Arc<FinishedPart> {
        for _ in 0..2 {
            self.wait_for(|app| {
                app.state.is_finished_part_current() && !app.workspaces.canvas.finished.is_busy()
            });
        }
        self.app().state.cutter.finished.value().unwrap().clone()
    }

    fn canvas_shapes(&self) -> Vec<Shape> {
        let rect = self.app().workspaces.canvas.view().rect;
        let shapes = self.harness.output().shapes.iter();
        shapes
            .filter(|clipped| clipped.clip_rect == rect)
            .map(|clipped| clipped.shape.clone())
.filter(|shape| !matches!(shape, Shape::Rect(frame) if frame.fill == Color32::TRANSPARENT && frame.stroke.is_empty()))
            .collect()
    }

    /// The corners of all that is filled with `colour` on the canvas, in the drawing's coordinates.
    fn filled_with(&self, colour: fn(&Palette) -> Color32) -> Vec<Vector> {
        let colour = colour(&Palette::for_theme(self.harness.ctx.theme()));
        let corners = |shape: Shape| match shape {
            Shape::Mesh(mesh) => mesh
                .vertices
                .iter()
                .filter(|vertex| vertex.color == colour)
                .map(|vertex| vertex.pos)
                .collect(),
            Shape::Path(path) if path.fill == colour => path.points,
            _ => Vec::new(),
        };
        self.canvas_shapes()
            .into_iter()
            .flat_map(corners)
            .map(|corner| self.app().workspaces.canvas.view().world(corner))
            .collect()
    }
}

#[test]
fn a_bar_tells_the_count_and_the_time_that_a_click_on_it_gives() {
    let mut window = Window::with(BADGE);
    window.wait_for_bars();
    let first = window.app().state.results.totals().tally.total();
    let rect = window
        .harness
        .get_by_label("Segments at each tolerance")
        .rect();
    // The scale runs from 0.001 to 1, so 0.1 is two thirds of the way along it.
    let place = rect.shrink(9.0).lerp_inside([2.0 / 3.0, 0.5]);
    window.hover(place);
    window.harness.run_steps(3);
    let bar = *window
        .app()
        .workspaces
        .fit_panel
        .plot
        .bars
        .iter()
        .find(|bar| bar.tolerance == 0.1)
        .unwrap();
    assert!(window.says(&format!("At 0.1 mm: {} segments, cut in", bar.segments)));
    window.click_times(place, 1);
    window.wait_for_bars();
    let count = window.app().state.results.totals().tally.total();
    assert_eq!(
        (window.document().options.tolerance, count),
        (0.1, bar.segments)
    );
    assert_eq!(
        Some(window.app().state.own_run().unwrap().timing.seconds()),
        bar.seconds
    );
    assert!(
        count < first
            && window.says(&format!(
                "Against 0.01 mm: {} segments fewer",
                first - count
            ))
    );

    // The bars follow an edit, and wait while the fit has work to do.
    window.click("rim");
    window.command("delete the curve");
    window.wait_for(|app| {
        app.workspaces
            .fit_panel
            .plot
            .bars
            .iter()
            .all(|bar| bar.segments <= 5)
    });
    window.set_tolerance(1e-7);
    window.harness.run_steps(2);
    assert!(
        window.app().state.results.is_settled()
            || !window
                .app()
                .workspaces
                .fit_panel
                .plot
                .sweep
                .task
                .is_running()
    );
}

#[test]
fn each_view_remembers_its_overlays_and_none_changes_the_document() {
    let mut window = Window::with(TWO_CURVES);
    let before = window.app().state.editor.revision();
    let shows = |window: &Window| {
        [
            Overlay::Band,
            Overlay::FatPolygon,
            Overlay::Comb,
            Overlay::Centres,
        ]
        .map(|overlay| window.app().state.overlays().shows(overlay))
    };
    assert_eq!(shows(&window), [true, true, false, false]);
    window.click("Fair view");
    window.click("Centres and radii");
    assert!(shows(&window) == [false, false, true, true] && !window.draws("DEVIATION"));
    window.press(Modifiers::NONE, Key::F6);
    assert_eq!(shows(&window), [false; 4]);
    window.click("Result view");
    window.key(Key::B);
    assert_eq!(
        window.app().state.view_mode(),
        ViewMode::Edit,
        "a tool needs a view to work in"
    );
    window.click("Fair view");
    assert_eq!(
        (shows(&window), window.app().state.editor.revision()),
        ([false, false, true, true], before)
    );
}

#[test]
fn the_preferences_of_earlier_releases_keep_their_overlays() {
    struct Stored(String);
    impl eframe::Storage for Stored {
        fn get_string(&self, _: &str) -> Option<String> {
            Some(self.0.clone())
        }
        fn set_string(&mut self, _: &str, value: String) {
            self.0 = value
        }
        fn remove_string(&mut self, _: &str) {}
        fn flush(&mut self) {}
    }
    let mut stored = Stored(r#"(theme:Dark,overlays:(shown:[Arcs,Comb,Loupe],magnification:Some(50.0)),plots:false,snapping:(grid:true,points:false),recent:["/a.json"])"#.to_owned());
    for view in [ViewMode::Arcs, ViewMode::Fair] {
        let mut read: Preferences = eframe::get_value(&stored, eframe::APP_KEY).unwrap();
        let overlays = read.overlays_of(ViewMode::Arcs);
        assert!(
            overlays.shows(Overlay::Comb)
                && !overlays.shows(Overlay::Band)
                && overlays.magnification == Some(50.0)
        );
        assert!(read.view == view && !read.plots && read.snapping.grid && read.recent.len() == 1);
        read.view = ViewMode::Fair;
        eframe::set_value(&mut stored, eframe::APP_KEY, &read);
    }
}

#[test]
fn the_fat_polygon_shows_for_any_method_magnified_and_then_true() {
    let mut window = Window::with(BADGE);
    for method in [
        Method::Fewest,
        Method::Bisection,
        Method::FatPolygon,
        Method::Lines,
    ] {
        window
            .harness
            .state_mut()
            .state
            .edit(Edit::SetOptions(FitOptions {
                method,
                ..FitOptions::new(0.01)
            }));
        window.command("zoom to the drawing");
        for is_true in [false, true] {
            let view = *window.app().workspaces.canvas.view();
            let factor = window
                .app()
                .state
                .magnification(window.app().state.overlays(), view.pixel);
            let seen = window
                .filled_with(|palette| palette.fat_polygon)
                .into_iter()
                .filter(|corner| view.window(0.0).contains(*corner));
            let offsets: Vec<f64> = seen
                .step_by(if is_true { 1 } else { 7 })
                .map(|corner| from_rim(corner) / (0.01 * factor))
                .collect();
            // The legs cut the inside by up to half the tolerance, and the strip is that thick on each side of them.
            assert!(
                offsets.iter().all(|offset| (-1.05..0.55).contains(offset)),
                "{method:?}: {offsets:?}"
            );
            assert!(
                offsets.iter().any(|offset| *offset > 0.3)
                    && offsets.iter().any(|offset| *offset < -0.45),
                "{method:?} {is_true}: {offsets:?}"
            );
            assert!((factor == 1.0) == is_true && 0.01 * factor / view.pixel > 5.0);
            window
                .harness
                .state_mut()
                .workspaces
                .canvas
                .viewer
                .look_at(Vector::<2>::new(30.0, 0.0), 0.3);
            window.settle();
        }
        assert_eq!(window.document().options.method, method);
    }
}

#[test]
fn a_tight_corner_leaves_the_rest_of_the_comb_readable() {
    // The curvature of this ellipse is 4.8 at its tips, and 0.0028 at its flanks.
    let mut window = Window::with(&BADGE.replace("20 * sin", "2.5 * sin"));
    window.click("Fair view");
    let view = *window.app().workspaces.canvas.view();
    let comb = Palette::for_theme(window.harness.ctx.theme())
        .comb
        .gamma_multiply(0.45);
    let teeth: Vec<(Vector, f32)> = window
        .canvas_shapes()
        .into_iter()
        .filter_map(|shape| match shape {
            Shape::Path(path) if path.stroke.color == egui::epaint::ColorMode::Solid(comb) => {
                Some((
                    view.world(path.points[0]),
                    path.points[0].distance(path.points[1]),
                ))
            }
            _ => None,
        })
        .collect();
    assert!(
        teeth.len() > 100
            && teeth
                .iter()
                .all(|(_, length)| (3.0..=70.0).contains(length)),
        "{teeth:?}"
    );
    assert!(
        teeth
            .iter()
            .all(|(root, _)| ((root.x / 30.0).hypot(root.y / 2.5) - 1.0).abs() < 0.01),
        "only the selection has a comb"
    );
}

/// The area of the material, by rows.
fn area(silhouette: &Silhouette) -> f64 {
    const STEP: f64 = 0.01;
    silhouette
        .material
        .rows(-25.0 + STEP / 2.0, STEP, 5000)
        .iter()
        .flatten()
        .map(|span| span.width() * STEP)
        .sum()
}

#[test]
fn the_result_is_the_filled_part_alone_and_its_close_ups_go_to_the_greatest_changes() {
    let mut window = Window::with(BADGE);
    window.enter("Tolerance", "0.5");
    window.click("Result view");
    let part = window.finished_part();
    assert!(
        (area(&part.drawn) / (PI * 600.0 - 100.0) - 1.0).abs() < 2e-3
            && part.fitted.marks.len() == 1
    );
    let picture = |window: &Window| match &window.canvas_shapes()[..] {
        [Shape::Rect(_), Shape::Mesh(picture)] => picture.texture_id,
        shapes => panic!("something is drawn over the part: {shapes:?}"),
    };
    let cut = picture(&window);
    window.harness.key_down(Key::Q);
    window.harness.run_steps(2);
    assert_ne!(picture(&window), cut);
    window.harness.key_up(Key::Q);
    window.harness.run_steps(2);
    assert_eq!(picture(&window), cut);

    let segments = window.analysis(0).fit.path().segments().to_vec();
    let on_path = segments
        .iter()
        .flat_map(|segment| (0..40).map(|step| segment.point(f64::from(step) / 40.0)));
    let greatest = on_path
        .map(|point| from_rim(point).abs())
        .fold(0.0, f64::max);
    assert!(part.changes.len() == 3 && (part.changes[0].distance / greatest - 1.0).abs() < 0.03);
    for (number, change) in (1..).zip(&part.changes) {
        assert!((2.0 * from_rim(change.place).abs() / change.distance - 1.0).abs() < 0.03);
        window.click(&format!("Close-up {number}"));
        assert!((window.app().workspaces.canvas.view().centre - change.place).norm() < 1e-9);
    }
}

#[test]
fn true_size_is_calibrated_once_and_holds_in_any_unit() {
    let mut window = Window::with(BADGE);
    window.click("True size");
    let slider = window.harness.get_by_label("Size of the card").rect();
    window.click_times(slider.lerp_inside([0.7, 0.5]), 1);
    let is_card = |rect: &egui::Rect| {
        (rect.aspect_ratio() - 85.6 / 53.98).abs() < 1e-3 && rect.width() > 350.0
    };
    let card = window
        .harness
        .output()
        .shapes
        .iter()
        .find_map(|clipped| match &clipped.shape {
            Shape::Rect(shape) => Some(shape.rect).filter(is_card),
            _ => None,
        });
    window.click("It matches");
    let spans_a_card = |window: &Window, width: f64| {
        (window
            .screen([width, 0.0])
            .distance(window.screen([0.0, 0.0]))
            - card.unwrap().width())
        .abs()
            < 0.01
    };
    assert!(spans_a_card(&window, 85.6));
    window.choose("Units", "Inches");
    window.press(Modifiers::COMMAND, Key::Num1);
    assert!(window.app().dialog.is_none() && spans_a_card(&window, 85.6 / 25.4));
}

#[test]
fn an_applied_kerf_is_cut_on_the_line_where_the_kerf_would_have_gone() {
    let mut window = Window::with(BADGE);
    window.enter("Kerf", "2");
    let before = window.document().clone();
    window.click("Apply the kerf");
    window.wait_for(|app| app.state.document().kerf == 0.0);
    window.settle();
    assert!(window.says("now part of 2 curves"));
    let index_of = |name: &str| {
        window
            .document()
            .entries()
            .position(|entry| &*entry.name == name)
            .unwrap()
    };
    assert_eq!(
        (window.document().count(), window.entry(index_of("scratch"))),
        (3, before.entries().last().unwrap())
    );
    let (rim, old) = (
        window.entry(index_of("rim")),
        before.entries().next().unwrap(),
    );
    assert!(rim.layer == old.layer && rim.colour == old.colour);
    let points = |name: &str| -> Vec<Vector> {
        let fit = &window.analysis(index_of(name)).fit;
        fit.path()
            .segments()
            .iter()
            .flat_map(|segment| (0..8).map(|step| segment.point(f64::from(step) / 8.0)))
            .collect()
    };
    // The new curves are within a thirty-second of the tolerance of the true cut, and their fits within the tolerance of them.
    assert!(
        points("rim")
            .into_iter()
            .all(|point| (from_rim(point) - 1.0).abs() < 0.0104)
    );
    assert!(
        points("hole")
            .into_iter()
            .all(|point| (point.amax() - 4.0).abs() < 1e-9)
    );
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.document(), &before);

    window.enter("Kerf", "12");
    window.click("Apply the kerf");
    window.wait_for(|app| app.state.document().kerf == 0.0);
    assert!(window.document().count() == 2 && window.says("It did not fit at 1 place"));
}
