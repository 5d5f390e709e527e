use super::*;
use crate::app::widgets::Choice;
use crate::curve::Mark;
use crate::{JointRule, Method};

#[test]
fn each_method_and_joint_rule_can_be_picked() {
    let mut window = Window::with(TWO_CURVES);
    for &method in Method::ALL {
        window.choose("Method", method.label());
        assert_eq!(window.document().options.method, method);
        window.assert_fit_is_current(0);
    }
    let lines = window.analysis(0).tally.lines + window.analysis(1).tally.lines;
    window.choose("Method", "Bisection");
    window.choose("Joint", "Incentre");
    assert_eq!(
        window.analysis(0).fit.options.joint,
        Some(JointRule::Incentre)
    );
    window.wait_for(|app| {
        app.workspaces
            .fit_panel
            .saving
            .counts
            .value()
            .is_some_and(|counts| counts.lines == lines)
    });
}

#[test]
fn pasted_points_become_a_curve_whose_points_can_be_marked() {
    let mut window = Window::with(TWO_CURVES);
    window.send(Event::Paste(
        "x\ty\n20\t0\n22\t2\n25\t3\n28\t2\n30\t0\n".to_owned(),
    ));
    window.settle();
    window.click_point([25.0, 3.0]);
    window.click("Pin the tangent");
    window.enter("Tangent", "30");
    let segments = window.analysis(2).fit.path().segments().to_vec();
    let leaving = segments
        .iter()
        .find(|segment| (segment.start - Vector::from([25.0, 3.0])).norm() < 0.5);
    assert!(
        leaving.is_some()
            && window
                .curve(2)
                .tangent(2)
                .is_some_and(|tangent| (tangent.y - 0.5).abs() < 1e-12)
    );
    window.click("Corner");
    assert!(matches!(window.curve(2), Curve::Points(data) if data.marks[2] == Mark::Corner));
    window.assert_fit_is_current(2);
}

#[test]
fn a_formula_is_typed_and_its_mistakes_change_nothing() {
    let mut window = Window::with(TWO_CURVES);
    window.click("Formula");
    for (field, text) in [("x(t)", "3*cos(t)"), ("y(t)", "3*sin(t)"), ("t to", "pi")] {
        window.enter(field, text);
    }
    assert!(window.says("Sampled error") && window.analysis(2).tally.total() == 1);
    let before = window.document().clone();
    window.enter("y(t)", "3*sinn(t)");
    assert!(window.says("\"sinn\" is not known") && *window.document() == before);
    window.enter("y(t)", "1/(t-1)");
    assert!(window.says("at t = 1"));
}

#[test]
fn an_offset_is_shown_and_said_to_vanish() {
    let mut window = Window::start();
    window.choose("Examples", "Plectrum");
    window.enter("Offset", "1");
    assert!(
        (window.analysis(1).offset.clone().unwrap().unwrap()[0]
            .smallest_radius()
            .unwrap()
            - 1.0)
            .abs()
            < 1e-9
    );
    window.enter("Offset", "3");
    assert!(window.says("The offset vanishes for 1 curve"));
}

/// Holds the arch's middle point at a new place, until its first fit there is shown.
fn drag_the_arch(window: &mut Window) {
    let from = window.screen([5.0, 8.0]);
    window.hover(from);
    window.button(from, true);
    window.hover(window.screen([7.0, 5.0]));
    // The window's clock stands still while the worker catches up.
    while window.app().state.results.totals().pending > 0 {
        std::thread::yield_now();
        crate::app::platform::background::end_frame(&window.harness.ctx);
        window
            .harness
            .state_mut()
            .state
            .results
            .plane
            .fits
            .receive();
    }
    window.harness.step();
}

#[test]
fn a_small_curve_gets_the_full_fit_all_through_a_drag() {
    let mut window = Window::with(TWO_CURVES);
    let before = window.analysis(0);
    drag_the_arch(&mut window);
    assert!(
        !Arc::ptr_eq(&before, &window.analysis(0))
            && window.analysis(0).fit.options.effort == crate::Effort::Full
    );
}

#[test]
fn a_draft_follows_the_pointer_and_the_full_fit_replaces_it_at_rest() {
    let mut window = Window::with(&TWO_CURVES.replace("0.01", "1e-7"));
    window.click("More figures");
    let other = window.analysis(1);
    drag_the_arch(&mut window);
    assert!(window.says("draft") && window.analysis(0).fit.options.effort == crate::Effort::Draft);
    window.settle();
    assert!(
        window.says("full search")
            && window.says("Ideal count")
            && Arc::ptr_eq(&other, &window.analysis(1))
    );
    window.assert_fit_is_current(0);
}
