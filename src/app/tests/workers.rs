//! The window, with its work sent to workers as messages. `ARCWRIGHT_WORKERS=1` runs every other test that way too.

use super::*;
use crate::app::platform::workers::simulated;

#[test]
fn workers_give_the_library_s_fits_and_an_edit_keeps_those_of_other_curves() {
    simulated::turn_on();
    let mut window = Window::with(TWO_CURVES);
    let before = [0, 1].map(|index| window.analysis(index));
    let top = window.screen([5.0, 8.0]);
    window.drag(top, top + egui::vec2(40.0, 30.0));
    window.settle();
    assert_ne!(window.analysis(0).fit.path(), before[0].fit.path());
    assert!(Arc::ptr_eq(&window.analysis(1), &before[1]));
    for index in [0, 1] {
        window.assert_fit_is_current(index);
    }
    window.click("Inspect");
    window.settle();
    assert!(window.says("Passed"));
}
