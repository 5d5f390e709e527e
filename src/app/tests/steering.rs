//! The gestures that overrule the fit.

use super::*;
use crate::curve::{BandSide, PinKind, Steering, Wish};

const WAVE: &str = r#"{"version": 2, "tolerance": 0.02, "curves": [
    {"kind": "nurbs", "name": "wave", "degree": 3, "points": [[0, 0], [10, 24], [20, -9], [30, -12], [40, 20], [50, 9]]}]}"#;

fn marked(fields: &str) -> Window {
    Window::with(&WAVE.replace(r#""degree""#, &format!(r#"{fields}, "degree""#)))
}

impl Window {
    fn steering(&self) -> &Steering {
        &self.entry(0).steering
    }

    fn point_of_share(&self, curve: usize, share: f64) -> Vector {
        let chain = &self.analysis(curve).fit.chain;
        chain.point(chain.parameter_of_share(share)) + chain.origin
    }

    fn on_curve(&self, share: f64) -> Pos2 {
        self.screen(self.point_of_share(0, share))
    }

    /// The places of every pin and every end of a zone, from left to right.
    fn marks(&self) -> Vec<Vector> {
        let of_curve = |(index, entry): (usize, &Entry)| {
            let ends = entry
                .steering
                .zones
                .iter()
                .flat_map(|zone| [zone.range.from, zone.range.to]);
            ends.chain(entry.steering.pins.iter().map(|pin| pin.at))
                .map(|share| self.point_of_share(index, share))
                .collect::<Vec<_>>()
        };
        let mut marks: Vec<Vector> = self
            .document()
            .entries()
            .enumerate()
            .flat_map(of_curve)
            .collect();
        marks.sort_by(|a, b| a.x.total_cmp(&b.x));
        marks
    }
}

#[test]
fn dragging_a_joint_pins_it_and_leaves_the_curve_alone() {
    let mut window = Window::with(WAVE);
    let curve = window.curve(0);
    let joint = window.analysis(0).fit.path().segments()[5].start;
    window.drag(window.screen(joint), window.on_curve(0.45));
    let [pin] = window.steering().pins[..] else {
        panic!("no pin")
    };
    let place = window.point_of_share(0, pin.at);
    assert!((pin.at - 0.45).abs() < 0.003 && window.curve(0) == curve);
    assert!(
        window
            .analysis(0)
            .fit
            .path()
            .segments()
            .iter()
            .any(|segment| (segment.start - place).norm() < 1e-9)
    );

    window.drag(window.on_curve(0.45), window.on_curve(0.55));
    assert!(window.steering().pins.len() == 1 && window.steering().pins[0].at > 0.54);
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.steering().pins, [pin]);

    window.right_click(window.on_curve(0.45));
    window.click("Give the path a corner here");
    assert_eq!(window.steering().pins[0].kind, PinKind::Corner);
    window.right_click(window.on_curve(0.45));
    window.click("Release the pin");
    window.right_click(window.on_curve(0.7));
    assert!(!window.says("Sweep"), "the hover card covers the menu");
    window.click("Pin a joint here");
    assert!(window.steering().pins.len() == 1 && (window.steering().pins[0].at - 0.7).abs() < 0.02);
}

#[test]
fn a_zone_is_dragged_out_moved_and_given_a_wish() {
    let mut window = Window::with(WAVE);
    let before = window.analysis(0).tally.total();
    window.click("Zone");
    window.drag(window.on_curve(0.6), window.on_curve(0.3));
    let range = window.steering().zones[0].range;
    assert!((range.from - 0.3).abs() + (range.to - 0.6).abs() < 0.01 && window.draws("ε 0.002 mm"));
    window.enter("Tolerance of Zone 1", "0.0005");
    assert!(
        window.analysis(0).fit.band.finest() == 0.0005
            && window.analysis(0).tally.total() > before + 4
    );

    window.drag(window.on_curve(range.to), window.on_curve(0.8));
    assert!(
        window.steering().zones[0].range.to > 0.79
            && window.steering().zones[0].range.from == range.from
    );

    window.right_click(window.on_curve(0.5));
    window.click("Make this zone one line");
    assert!(window.steering().zones[0].wish == Wish::Line && window.draws("would stray"));
    window.press(Modifiers::COMMAND, Key::E);
    window.assert_export_is_current();
    assert!(window.says("not one line: it would stray"));
}

#[test]
fn a_drag_across_the_deviation_plot_makes_a_zone_and_moves_its_end() {
    let mut window = Window::with(WAVE);
    let heading = window
        .harness
        .get_by_label("DEVIATION")
        .rect()
        .left_bottom();
    let at = |x: f32| heading + egui::vec2(x, 50.0);
    window.drag(at(140.0), at(220.0));
    let first = window.steering().zones[0].range;
    window.drag(at(220.0), at(300.0));
    let [zone] = window.steering().zones[..] else {
        panic!("not one zone")
    };
    assert!(first.width() > 0.1 && zone.range.from == first.from && zone.range.to > first.to + 0.1);
}

#[test]
fn marks_stay_on_their_places_through_edits() {
    let mut window = marked(
        r#""side": "left", "zones": [{"from": 0.15, "to": 0.35, "tolerance": 0.001}], "joints": [{"at": 0.8}]"#,
    );
    let marks = window.marks();
    let assert_in_place = |window: &Window, shift: f64| {
        let now = window.marks();
        assert!(
            now.len() == 3
                && now
                    .iter()
                    .zip(&marks)
                    .all(|(now, then)| (now - then - Vector::x() * shift).norm() < 1e-6),
            "{now:?}"
        );
    };
    window.click_times(window.on_curve(0.62), 2);
    assert_eq!(window.curve(0).points().len(), 7);
    assert_in_place(&window, 0.0);
    window.command("reverse");
    assert_in_place(&window, 0.0);
    assert_eq!(window.steering().side, Some(BandSide::Right));
    window.right_click(window.on_curve(0.5));
    window.click("Break the curve here");
    assert_eq!(window.document().count(), 2);
    assert_in_place(&window, 0.0);
    window.press(Modifiers::COMMAND, Key::A);
    window.press(Modifiers::COMMAND, Key::J);
    assert_eq!(window.document().count(), 1);
    assert_in_place(&window, 0.0);

    let editor = &window.app().state.editor;
    assert_eq!(
        editor.copied().entries().next().unwrap().steering,
        window.entry(0).steering
    );
    let edit = editor.subject_motion(|centre| {
        crate::edit::Motion::carrying(centre, centre + Vector::<3>::x() * 3.0)
    });
    window.harness.state_mut().state.edit(edit.unwrap());
    window.settle();
    assert_in_place(&window, 3.0);
    window.command("mirror left");
    assert_eq!(window.steering().side, Some(BandSide::Left));
}

#[test]
fn a_curve_has_its_own_tolerance_and_side_and_other_methods_say_why_not() {
    let mut window = Window::with(WAVE);
    window.enter("Own tolerance", "0.001 mm");
    window.choose("Own side", "Left only");
    let fit = &window.analysis(0).fit;
    assert!(fit.error_bound() <= 0.001 && fit.band.hand.is_some());
    window.click("Method");
    assert!(window.draws("It cannot keep to one side"));
    window.click("Bisection");
    assert_eq!(window.document().options.method, crate::Method::Fewest);
}

#[test]
fn a_broken_limit_is_marked_and_one_click_in_inspect_mends_it() {
    let mut window = Window::with(
        r#"{"version": 1, "tolerance": 0.01, "limits": {"smallest_radius": 0.5}, "curves": [
        {"kind": "nurbs", "degree": 2, "points": [[-5, -50], [0, 50], [5, -50]]}]}"#,
    );
    assert!(
        window.draws("needs ε") && window.says("cannot be kept within the tolerance at 1 place")
    );
    window.click("Inspect");
    window.harness.get_by_label_contains("Zone of").click();
    window.settle();
    assert!(window.steering().zones.len() == 1 && window.says("Passed"));
}
