//! Seeded random commands and drags.

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::*;
use crate::app::commands::{Command, Workspace};

const EVERY_KIND: &str = include_str!("../../../tests/fixtures/version-1.json");

#[test]
fn the_window_takes_any_command_and_any_drag_in_any_order() {
    let (mut window, mut random) = (Window::with(EVERY_KIND), TestRng::from_seed(RngAlgorithm::ChaCha, &[7; 32]));
    let leaves = |command: &Command| {
        matches!(
            command,
            Command::New | Command::Quit | Command::OpenExample(_) | Command::SaveView(_) | Command::TogglePresentation
        )
    };
    let commands: Vec<Command> = Command::all().into_iter().filter(|command| !leaves(command)).collect();
    for _ in 0..400 {
        let rect = window.harness.state_mut().workspaces.viewer().view.rect;
        window.harness.state_mut().execute(commands[random.random_range(0..commands.len())]);
        window.harness.step();
        window.harness.state_mut().dialog = None;
        let [from, to] = [(); 2].map(|()| rect.lerp_inside([random.random::<f32>(), random.random()]));
        window.hover(from);
        window.button(from, true);
        window.hover(if random.random() { to } else { from });
        window.button(to, false);
        if random.random_bool(0.3) {
            window.harness.state_mut().workspaces.current = Workspace::Design;
        }
    }
    window.settle();
    assert!(window.app().state.editor.can_undo() && !window.says("a fault in Arcwright"));
    assert_eq!(window.app().state.results.totals().curves, window.document().shown().count());
}
