//! Nothing that was derived from one state of a document is shown or used for another.

use std::path::PathBuf;

use tempfile::TempDir;

use super::*;
use crate::app::commands::Command;
use crate::app::state::{Destination, Origin, Request};
use crate::document::Units;
use crate::formats::import::Overrides;

/// A triangle 40 mm wide, with a corner at (40, 0).
pub(super) const TRIANGLE: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" width="40mm" height="20mm" viewBox="0 0 40 20"><path d="M0 20H40L20 0Z"/></svg>"#;

pub(super) fn file_in(folder: &TempDir, name: &str, text: &str) -> PathBuf {
    let path = folder.path().join(name);
    std::fs::write(&path, text).unwrap();
    path
}

impl Window {
    /// Two curves, with the triangle imported beside them.
    fn with_import(folder: &TempDir) -> Self {
        let mut window = Self::edited();
        window.drop_file(&file_in(folder, "triangle.svg", TRIANGLE));
        assert!(window.says("IMPORTED") && window.document().count() == 3);
        window
    }

    fn choose_inches(&mut self) {
        self.click("Method and corners");
        self.harness.run_steps(20);
        self.choose("Units", "Inches");
    }
}

#[test]
fn the_export_follows_a_file_that_is_opened_or_added_under_it() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::start();
    window.press(Modifiers::COMMAND, Key::E);
    for (name, text, count) in [("part.json", TWO_CURVES, 2), ("triangle.svg", TRIANGLE, 3)] {
        let before = window.offered_export();
        window.drop_file(&file_in(&folder, name, text));
        assert!(window.document().count() == count && window.offered_export() != before);
        window.assert_export_is_current();
    }
}

#[test]
fn a_path_is_not_asked_for_on_behalf_of_a_document_that_has_gone() {
    let folder = tempfile::tempdir().unwrap();
    let other = file_in(&folder, "other.json", TWO_CURVES);
    let mut window = Window::start();
    window.press(Modifiers::COMMAND, Key::E);
    window.offered_export().unwrap();
    window.click("Export…");
    window.drop_file(&other);
    assert!(window.app().dialog.is_none() && window.says("nothing was written"));

    // Saving over the changed file would now write the next document into it.
    std::fs::write(&other, TWO_CURVES.replace("arch", "ogee")).unwrap();
    window.press(Modifiers::COMMAND, Key::S);
    assert!(window.says("The file has changed"));
    window.drop_file(&file_in(&folder, "third.json", TWO_CURVES));
    assert!(window.app().dialog.is_none());
}

#[test]
fn an_import_that_was_undone_does_not_claim_the_next_curve() {
    let mut window = Window::with_import(&tempfile::tempdir().unwrap());
    window.press(Modifiers::COMMAND, Key::Z);
    window.click("Formula");
    assert!(window.document().count() == 3 && !window.says("IMPORTED"));
}

#[test]
fn an_import_can_be_corrected_only_while_its_curves_are_as_they_arrived() {
    let mut window = Window::with_import(&tempfile::tempdir().unwrap());
    window.enter("Tolerance", "0.05");
    assert!(window.says("IMPORTED"));
    window.drag(window.screen([40.0, 0.0]), window.screen([35.0, 4.0]));
    assert!(!window.says("IMPORTED"));
    window.press(Modifiers::COMMAND, Key::Z);
    assert!(window.says("40 × 20 mm"));
    window.choose_inches();
    assert!(!window.says("IMPORTED"));
}

#[test]
fn a_correction_that_is_overtaken_by_an_edit_is_dropped() {
    let mut window = Window::with_import(&tempfile::tempdir().unwrap());
    let state = &mut window.harness.state_mut().state;
    state.request(Request::CorrectImport(Overrides {
        width: Some(80.0),
        ..Overrides::default()
    }));
    state.edit(Edit::Reverse);
    let edited = window.document().clone();
    window.settle();
    assert_eq!(window.document(), &edited);
}

#[test]
fn a_running_import_ends_with_its_document_and_follows_its_units() {
    let mut window = Window::with(TWO_CURVES);
    let app = window.harness.state_mut();
    app.state
        .load(Origin::Pasted(TRIANGLE.to_owned()), Destination::Added);
    app.execute(Command::New);
    window.settle();
    assert_eq!(window.document().count(), 0);

    let state = &mut window.harness.state_mut().state;
    state.load(Origin::Pasted(TRIANGLE.to_owned()), Destination::Added);
    state.edit(Edit::SetUnits(Units::Inches));
    window.settle();
    assert!((window.analysis(0).fit.path().bounds().max.x - 40.0 / 25.4).abs() < 1e-9);
}

#[test]
fn a_baseline_fit_and_a_toolpaths_shift_change_units_with_the_document() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::with(TWO_CURVES);
    window.click("Keep as baseline");
    window.drop_file(&file_in(&folder, "cut.nc", "G21\nG0 X11 Y0\nG1 X5\n"));
    window.enter("Shift x", "25.4");
    window.click("Design");
    window.choose_inches();
    window.wait_for(|app| app.state.results.plane.baseline_fits().is_some());
    let state = &window.app().state;
    let baseline = state
        .results
        .plane
        .baseline_fits()
        .unwrap()
        .analysis(window.entry(0).id.pass(0))
        .unwrap();
    assert_eq!(baseline.fit.path(), window.analysis(0).fit.path());
    assert!(
        window.says("Baseline: Fewest arcs at 0.0003937 in")
            && state.toolpath_setup().placement.shift.x == 1.0
    );
}

#[test]
fn the_outcome_of_a_budget_goes_with_the_curves_that_it_was_for() {
    let mut window = Window::with(TWO_CURVES);
    window.click("Compare");
    window.click("Find");
    window.wait_for(|app| !app.workspaces.comparison.budget.task.is_running());
    assert!(window.says("segments come within"));
    window.drag(window.screen([5.0, 8.0]), window.screen([6.0, 5.0]));
    assert!(!window.says("segments come within"));
}

#[test]
fn saving_from_a_field_saves_what_was_typed_in_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = file_in(&folder, "part.json", TWO_CURVES);
    let mut window = Window::start();
    window.drop_file(&path);
    window.type_into("Tolerance", "0.25");
    window.press(Modifiers::COMMAND, Key::S);
    assert_eq!(Document::open(&path).unwrap().options.tolerance, 0.25);
    window.type_into("Offset", "2");
    window.press(Modifiers::COMMAND, Key::S);
    assert!(Document::open(&path).unwrap().offset == 2.0 && !window.app().state.has_changes());
}
