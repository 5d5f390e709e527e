use std::path::{Path, PathBuf};

use super::*;

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

impl Window {
    pub(super) fn drop_file(&mut self, path: &Path) {
        self.harness
            .input_mut()
            .dropped_files
            .push(Arc::new(Dropped(path.to_owned())));
        self.settle();
    }

    pub(super) fn edited() -> Self {
        let mut window = Self::with(TWO_CURVES);
        window.drag(window.screen([5.0, 8.0]), window.screen([6.3, 5.1]));
        window
    }
}

#[test]
fn a_saved_document_reopens_with_the_same_fit() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("part.json").display().to_string();
    let mut window = Window::edited();
    let document = window.document().clone();
    let analysis = window.analysis(0);
    window.press(Modifiers::COMMAND, Key::S);
    window.enter("Path", &path);
    window.press(Modifiers::COMMAND, Key::N);
    assert!(window.document().count() == 0);
    window.press(Modifiers::COMMAND, Key::O);
    window.enter("Path", &path);
    assert_eq!(
        (window.document(), window.analysis(0).fit.path()),
        (&document, analysis.fit.path())
    );
}

#[test]
fn changes_are_not_lost_without_asking() {
    let mut window = Window::edited();
    let document = window.document().clone();
    window.choose("Examples", "Knot");
    window.click("Cancel");
    assert_eq!(window.document(), &document);

    let viewport = window
        .harness
        .input_mut()
        .viewports
        .entry(egui::ViewportId::ROOT)
        .or_default();
    viewport.events.push(egui::ViewportEvent::Close);
    window.settle();
    assert!(window.says("Save your changes?"));
    window.click("Save");
    window.enter("Path", "/no/such/folder/part.json");
    assert!(
        window.says("cannot be written")
            && window.app().state.has_changes()
            && !window.app().is_quitting
    );
    window.click("Cancel");

    window.choose("Examples", "Knot");
    window.click("Discard changes");
    assert_eq!(&*window.entry(0).name, "knot");
}

#[test]
fn a_typed_path_asks_before_replacing_a_file() {
    let file = tempfile::Builder::new().suffix(".json").tempfile().unwrap();
    let mut window = Window::edited();
    window.command("Save to a typed path");
    window.enter("Path", &file.path().display().to_string());
    assert!(Document::open(file.path()).is_err());
    window.click("Replace");
    assert_eq!(&Document::open(file.path()).unwrap(), window.document());
}

#[test]
fn a_dropped_file_opens_unless_it_is_bad() {
    let file = tempfile::Builder::new().suffix(".json").tempfile().unwrap();
    let mut window = Window::start();
    let example = window.document().clone();
    std::fs::write(&file, TWO_CURVES.replace("\"degree\": 2", "\"degree\": 5")).unwrap();
    window.drop_file(file.path());
    assert!(window.says("degree 5 needs at least 6 points") && *window.document() == example);
    std::fs::write(&file, TWO_CURVES).unwrap();
    window.drop_file(file.path());
    assert_eq!(window.document(), &Document::from_json(TWO_CURVES).unwrap());
}

#[test]
fn an_import_says_what_it_assumed_and_can_be_corrected() {
    let file = tempfile::Builder::new().suffix(".svg").tempfile().unwrap();
    std::fs::write(&file, r#"<svg xmlns="http://www.w3.org/2000/svg" width="96" height="96"><rect width="96" height="48"/><text>a</text></svg>"#).unwrap();
    let mut window = Window::edited();
    window.drop_file(file.path());
    assert!(
        window.says("1 curve, 25.4 × 12.7 mm")
            && window.says("96 to the inch")
            && window.says("1 × text was skipped")
    );
    window.choose("Read in", "px, 72 to the inch");
    assert!(window.says("33.867 × 16.933 mm"));
    window.enter("Width", "50");
    assert_eq!(
        (
            window.document().count(),
            window.analysis(2).fit.path().bounds().max.x.round()
        ),
        (3, 50.0)
    );
    assert!(window.app().state.file.provenance.path.is_none());
}

#[test]
fn the_file_that_is_exported_is_the_one_that_was_previewed() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::with(TWO_CURVES);
    window.press(Modifiers::COMMAND, Key::E);
    window.choose("Preset", "Laser");
    window.enter("Feed", "900");
    let bytes = window.offered_export().unwrap();
    window.click("Export…");
    window.enter("Path", &folder.path().join("part").display().to_string());
    let written = std::fs::read_to_string(folder.path().join("part.nc")).unwrap();
    assert!(written.as_bytes() == &*bytes && written.contains("F900.0") && written.contains("M4"));
    assert_eq!(window.app().state.preferences.export.machine.feed, 900.0);
}
