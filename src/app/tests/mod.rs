//! Works the real window with a simulated mouse and keyboard.

mod commands;
mod cutting;
mod drawing;
mod drawings;
mod editing;
mod family;
mod files;
mod formulas;
mod judging;
mod lab;
mod large;
mod layers;
mod lessons;
mod links;
mod methods;
mod parts;
mod random;
mod recovery;
mod shaping;
mod space;
mod staleness;
mod steering;
mod stillness;
mod tables;
mod teaching;
mod timing;
mod tuning;
mod workers;

use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::{Event, Key, Modifiers, PointerButton, Pos2};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};

use crate::app::commands::{Tool, Workspace};
use crate::app::dialogs::Dialog;
use crate::app::shell::App;
use crate::app::state::fits::Analysis;
use crate::app::state::{Opening, Preferences};
use crate::app::workspaces::lab::Lesson;
use crate::curve::Curve;
use crate::document::{Document, Entry};
use crate::edit::{Edit, Select};
use crate::export::export;
use crate::fit::{Cancel, FitOptions};
use crate::geometry::Vector;

const TWO_CURVES: &str = r#"{"version": 1, "tolerance": 0.01, "curves": [
    {"kind": "nurbs", "name": "arch", "degree": 2, "points": [[0, 0], [5, 8], [10, 0]]},
    {"kind": "hermite", "name": "hook", "points": [[0, -4], [10, -4]], "tangents": [[1, 1], [1, 0]]}]}"#;

struct Window {
    harness: Harness<'static, App>,
}

impl Window {
    /// As the program starts.
    fn start() -> Self {
        Self::start_with(None)
    }

    /// With unsaved work kept under `recovery`.
    fn start_with(recovery: Option<&std::path::Path>) -> Self {
        let builder = Harness::builder()
            .with_size([1400.0, 880.0])
            .with_step_dt(1.0 / 60.0);
        // The harness leaves a margin, which the real window does not have.
        let frame = |ui: &mut egui::Ui, app: &mut App| {
            let whole = egui::UiBuilder::new().max_rect(ui.ctx().content_rect());
            ui.scope_builder(whole, |ui| app.frame(ui));
        };
        let stand_in = App::new(&egui::Context::default(), Preferences::default(), None);
        let mut window = Self {
            harness: builder.build_ui_state(frame, stand_in),
        };
        *window.harness.state_mut() = App::new(
            &window.harness.ctx,
            Preferences::default(),
            recovery.map(ToOwned::to_owned),
        );
        window.settle();
        window
    }

    fn with(json: &str) -> Self {
        let mut window = Self::start();
        window.harness.state_mut().open(Opening::untitled(
            "drawing",
            Document::from_json(json).unwrap(),
        ));
        // Most tests begin with the nodes of the first curve on show.
        let app = window.harness.state_mut();
        app.workspaces
            .canvas
            .set_tool(Tool::Nodes, app.state.document());
        for select in [Select::ActiveCurve, Select::NoPoints] {
            app.state.edit(Edit::Select(select));
        }
        window.settle();
        window
    }

    /// Changes the tolerance without running a frame.
    fn set_tolerance(&mut self, tolerance: f64) {
        let options = FitOptions {
            tolerance,
            ..self.document().options
        };
        self.harness
            .state_mut()
            .state
            .edit(Edit::SetOptions(options));
    }

    fn app(&self) -> &App {
        self.harness.state()
    }

    fn document(&self) -> &Document {
        self.app().state.editor.document()
    }

    fn open_lesson(&self) -> Arc<Lesson> {
        self.app()
            .workspaces
            .lab
            .teaching
            .as_ref()
            .unwrap()
            .lesson
            .clone()
    }

    fn entry(&self, index: usize) -> &Entry {
        self.document().entries().nth(index).unwrap()
    }

    fn curve(&self, index: usize) -> Curve {
        self.entry(index).body.as_curve().unwrap().resized()
    }

    /// Runs a command by way of the palette.
    fn command(&mut self, words: &str) {
        self.press(Modifiers::COMMAND, Key::K);
        self.send(Event::Text(words.to_owned()));
        self.press(Modifiers::NONE, Key::Enter);
        assert!(
            !matches!(self.app().dialog, Some(Dialog::Palette(_))),
            "{words} cannot run"
        );
    }

    fn analysis(&self, index: usize) -> Arc<Analysis> {
        self.app()
            .state
            .results
            .plane
            .fits
            .analysis(self.entry(index).id.pass(0))
            .unwrap()
            .clone()
    }

    /// Runs frames until `done`.
    #[track_caller]
    fn wait_for(&mut self, done: impl Fn(&App) -> bool) {
        let began = Instant::now();
        self.harness.run_steps(2);
        while !done(self.app()) {
            assert!(
                began.elapsed() < Duration::from_secs(120),
                "the window never got there"
            );
            std::thread::sleep(Duration::from_millis(2));
            self.harness.step();
        }
        self.harness.run_steps(3);
    }

    #[track_caller]
    fn settle(&mut self) {
        // Each piece of background work may start the next.
        for _ in 0..3 {
            self.wait_for(|app| {
                app.state.results.is_settled()
                    && app
                        .state
                        .preview
                        .as_ref()
                        .is_none_or(|preview| preview.is_current())
                    && !app.state.cutter.parts.is_running()
                    && !app.state.cutter.task.is_running()
                    && app.state.importer.stage().is_none()
                    && (app.workspaces.current != Workspace::Inspect || app.state.is_reviewed())
            });
        }
    }

    /// Asserts that the window shows what the library gives for the curve as it now is.
    #[track_caller]
    fn assert_fit_is_current(&self, index: usize) {
        let expected = crate::fit(&self.curve(index), self.document().options()).unwrap();
        assert_eq!(self.analysis(index).fit.path(), expected.path());
    }

    fn screen(&self, point: impl Into<Vector>) -> Pos2 {
        self.app().workspaces.canvas.view().screen(point.into())
    }

    fn send(&mut self, event: Event) {
        self.harness.event(event);
        self.harness.step();
    }

    fn hover(&mut self, at: Pos2) {
        self.send(Event::PointerMoved(at));
    }

    fn button(&mut self, pos: Pos2, pressed: bool) {
        self.other_button(PointerButton::Primary, pos, pressed);
    }

    fn right_click(&mut self, pos: Pos2) {
        self.hover(pos);
        for pressed in [true, false] {
            self.other_button(PointerButton::Secondary, pos, pressed);
        }
        self.settle();
    }

    fn other_button(&mut self, button: PointerButton, pos: Pos2, pressed: bool) {
        let modifiers = self.harness.ctx.input(|input| input.modifiers);
        self.send(Event::PointerButton {
            pos,
            button,
            pressed,
            modifiers,
        });
    }

    fn hold(&mut self, modifiers: Modifiers) {
        self.send(Event::ModifiersChanged(modifiers));
    }

    /// Presses at `from` and moves to `to` in several steps, without letting go.
    fn pull(&mut self, from: Pos2, to: Pos2) {
        self.hover(from);
        self.button(from, true);
        for step in 1..=4 {
            self.hover(from.lerp(to, step as f32 / 4.0));
        }
        self.settle();
    }

    fn drag(&mut self, from: Pos2, to: Pos2) {
        self.pull(from, to);
        self.button(to, false);
        self.settle();
    }

    fn click_times(&mut self, at: Pos2, times: usize) {
        // Long enough that this is no double click with the one before.
        self.harness.run_steps(40);
        self.hover(at);
        for pressed in [true, false].repeat(times) {
            self.button(at, pressed);
        }
        self.settle();
    }

    fn click_point(&mut self, point: [f64; 2]) {
        self.click_times(self.screen(point), 1);
    }

    fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.harness.key_press_modifiers(modifiers, key);
        self.settle();
    }

    /// Opens the fold that holds a control, if it is not on show.
    fn unfold(&mut self, label: &str) {
        for fold in ["Overlays", "Method and corners", "Side, offset and units"] {
            // A second click closes the fold again, if it did not hold the control.
            for _ in 0..2 {
                if self.harness.query_all_by_label(label).next().is_none()
                    && let Some(header) = self.harness.query_by_label(fold)
                {
                    header.click_accesskit();
                    self.harness.run_steps(20);
                }
            }
        }
    }

    /// Brings a control into sight, if it is folded away or low in its panel.
    #[track_caller]
    fn reveal(&mut self, label: &str) {
        self.unfold(label);
        let node = self.harness.get_all_by_label(label).last().unwrap();
        if node.rect().bottom() > self.harness.ctx.content_rect().bottom() - 200.0 {
            node.scroll_to_me();
            self.harness.run_steps(40);
        }
    }

    #[track_caller]
    fn click(&mut self, label: &str) {
        self.reveal(label);
        self.harness.get_all_by_label(label).last().unwrap().click();
        self.settle();
    }

    #[track_caller]
    fn choose(&mut self, menu: &str, item: &str) {
        self.reveal(menu);
        self.harness
            .get_all_by_label(menu)
            .find(|node| node.accesskit_node().role() != egui::accesskit::Role::Label)
            .unwrap()
            .click();
        self.settle();
        self.click(item);
    }

    /// Replaces the text of a field and presses Enter.
    #[track_caller]
    fn enter(&mut self, label: &str, text: &str) {
        self.type_into(label, text);
        self.press(Modifiers::NONE, Key::Enter);
    }

    /// Replaces the text of a field, and leaves the keyboard in it.
    #[track_caller]
    fn type_into(&mut self, label: &str, text: &str) {
        self.unfold(label);
        self.harness.get_all_by_label(label).last().unwrap().focus();
        self.harness.run_steps(2);
        self.harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.harness.key_press(Key::Backspace);
        self.send(Event::Text(text.to_owned()));
    }

    /// The bytes that the export dialog offers, once they are ready.
    fn offered_export(&mut self) -> Option<Arc<[u8]>> {
        let is_ready = |app: &App| match &app.dialog {
            Some(Dialog::Export(exporter)) => exporter
                .preview
                .has_finished(&(app.state.editor.revision(), app.state.export_settings())),
            _ => true,
        };
        self.wait_for(is_ready);
        // Work in the background may have changed the document in the frames after that.
        while !is_ready(self.app()) {
            self.wait_for(is_ready);
        }
        let Some(Dialog::Export(exporter)) = &self.app().dialog else {
            return None;
        };
        exporter
            .preview
            .value()
            .map(|preview| preview.bytes.clone())
    }

    /// Asserts that whatever the export dialog offers is the export of the open document.
    #[track_caller]
    fn assert_export_is_current(&mut self) {
        let offered = self.offered_export();
        let settings = self.app().state.export_settings();
        let mut document = self.document().clone();
        document.convert(settings.units.unwrap_or(document.units));
        let expected = export(
            &document,
            crate::ExportOptions {
                format: settings.format,
                dxf_version: settings.dxf_version,
            },
            &settings.machine,
            &Cancel::default(),
        );
        assert!(offered.as_deref() == expected.as_ref().ok().map(|exported| &exported.bytes[..]));
    }

    fn draws(&self, words: &str) -> bool {
        self.harness
            .output()
            .shapes
            .iter()
            .any(|clipped| matches!(&clipped.shape, egui::Shape::Text(text) if text.galley.text().contains(words)))
    }

    fn says(&self, words: &str) -> bool {
        self.harness
            .query_all_by_label_contains(words)
            .next()
            .is_some()
    }
}
