//! Nothing is lost: to a crash, a failed save, another program or a fault of ours.

use std::path::Path;

use super::*;
use crate::app::commands::PathUse;
use crate::app::platform::RecoveryFolder;

impl Window {
    fn nudge_all(&mut self, key: Key) {
        self.press(Modifiers::COMMAND, Key::A);
        self.press(Modifiers::NONE, key);
    }

    fn save_as(&mut self, path: &Path) {
        self.command("Save to a typed path");
        self.enter("Path", &path.display().to_string());
    }
}

#[test]
fn the_untitled_work_of_two_windows_comes_back_apart() {
    let root = tempfile::tempdir().unwrap();
    let mut windows = [Key::ArrowUp, Key::ArrowDown].map(|key| {
        let mut window = Window::start_with(Some(root.path()));
        window.nudge_all(key);
        window
    });
    windows[1].wait_for(|_| {
        std::fs::read_dir(root.path())
            .unwrap()
            .flatten()
            .filter(|folder| folder.path().join("document.json").exists())
            .count()
            == 2
    });
    assert!(
        !Window::start_with(Some(root.path())).says("Recover"),
        "the work of a live window is its own"
    );
    let mut lost = windows.map(|window| window.document().clone()).to_vec();

    let mut recovered = [(); 2].map(|()| {
        let mut window = Window::start_with(Some(root.path()));
        window.click("Recover");
        lost.retain(|document| document != window.document());
        assert!(window.app().state.has_changes());
        window
    });
    assert!(lost.is_empty());
    recovered[0].save_as(&root.path().join("kept.json"));
    recovered[1].press(Modifiers::COMMAND, Key::N);
    recovered[1].click("Discard changes");
    drop(recovered);
    assert!(RecoveryFolder::abandoned(root.path()).is_empty());
}

#[test]
fn recovery_can_be_put_off_and_remembers_the_file() {
    let root = tempfile::tempdir().unwrap();
    let path = root.path().join("part.json");
    let mut window = Window::start_with(Some(root.path()));
    window.save_as(&path);
    window.nudge_all(Key::ArrowUp);
    let document = window.document().clone();
    drop(window);

    let mut window = Window::start_with(Some(root.path()));
    window.click("Later");
    window.command("recover");
    window.click("Recover");
    window.press(Modifiers::COMMAND, Key::S);
    assert_eq!(Document::open(&path).unwrap(), document);
}

#[test]
fn autosave_says_when_it_cannot_write() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut window = Window::start_with(Some(file.path()));
    window.nudge_all(Key::ArrowUp);
    window.wait_for(|app| {
        app.state
            .notice
            .as_ref()
            .is_some_and(|notice| notice.text.contains("Autosave is not working"))
    });
}

#[test]
fn a_file_that_changed_on_disk_is_not_saved_over_unasked() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("part.json");
    std::fs::write(&path, TWO_CURVES).unwrap();
    let mut window = Window::start();
    window.drop_file(&path);
    window.nudge_all(Key::ArrowUp);
    let theirs = TWO_CURVES.replace("arch", "ogee");
    std::fs::write(&path, &theirs).unwrap();
    window.press(Modifiers::COMMAND, Key::S);
    window.click("Cancel");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), theirs);
    window.press(Modifiers::COMMAND, Key::S);
    window.click("Save over it");
    window.nudge_all(Key::ArrowUp);
    window.press(Modifiers::COMMAND, Key::S);
    assert_eq!(&Document::open(&path).unwrap(), window.document());
}

#[test]
fn a_failed_save_keeps_the_old_file_and_the_work() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("part.json");
    let mut window = Window::edited();
    window.save_as(&path);
    let saved = window.document().clone();
    let mut permissions = path.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(&path, permissions).unwrap();
    window.nudge_all(Key::ArrowUp);
    window.press(Modifiers::COMMAND, Key::S);
    assert!(
        window.says("read-only")
            && window.app().state.has_changes()
            && Document::open(&path).unwrap() == saved
    );
    if cfg!(target_os = "linux") {
        window
            .harness
            .state_mut()
            .use_path_or_report(Path::new("/dev/full"), PathUse::Save(None));
        window.settle();
        assert!(window.says("No space left") && window.app().state.has_changes());
    }
}

#[test]
fn a_panic_in_a_fit_is_reported_and_the_editor_lives_on() {
    let mut window = Window::with(TWO_CURVES);
    window.enter(
        "Tolerance",
        &crate::app::state::fits::PANICKING_TOLERANCE.to_string(),
    );
    assert!(window.says("a fault in Arcwright stopped this"));
    window.press(Modifiers::COMMAND, Key::Z);
    for index in 0..2 {
        window.assert_fit_is_current(index);
    }
}
