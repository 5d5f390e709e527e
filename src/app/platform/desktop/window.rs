//! The native window.

use std::time::Duration;

use eframe::Storage;
use egui::{Context, Event, KeyboardShortcut, ViewportBuilder, ViewportCommand};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::files;
use crate::app::platform::Start;
use crate::document::FileError;

const APP_ID: &str = "arcwright";

/// The preferences are also saved when the window closes.
pub(crate) const PREFERENCES_INTERVAL: Duration = Duration::from_secs(30);

/// Opens the window with the editor that `create` makes, and returns when it is closed.
pub(crate) fn run(
    viewport: ViewportBuilder,
    create: impl FnOnce(Start) -> Box<dyn eframe::App>,
) -> Result<(), FileError> {
    let icon = eframe::icon_data::from_png_bytes(include_bytes!("../../../../assets/icon.png"))
        .unwrap_or_default();
    let options = eframe::NativeOptions {
        viewport: viewport.with_app_id(APP_ID).with_icon(icon),
        // Quit in the standard menu of macOS ends the program unasked. Without that menu, Cmd+Q is our own command.
        #[cfg(target_os = "macos")]
        event_loop_builder: Some(Box::new(|builder| {
            winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(builder, false);
        })),
        ..Default::default()
    };
    let create = |creation: &eframe::CreationContext| {
        files::wake_when_sent(&creation.egui_ctx);
        let recovery = eframe::storage_dir(APP_ID).map(|folder| folder.join("recovery"));
        Ok(create(Start { creation, recovery }))
    };
    eframe::run_native("Arcwright", options, Box::new(create)).map_err(|error| {
        // The cause is led by a place in the source of a library, which says nothing to a user.
        let cause = error.to_string();
        let cause = cause.rsplit(": ").next().unwrap_or_default();
        FileError::unsupported(format!(
            "the window cannot be opened ({cause}); without a display, use the command line: see `arcwright --help`"
        ))
    })
}

pub(crate) fn read_preferences<T: DeserializeOwned>(storage: &dyn Storage) -> Option<T> {
    eframe::get_value(storage, eframe::APP_KEY)
}

pub(crate) fn write_preferences(storage: &mut dyn Storage, preferences: &impl Serialize) {
    eframe::set_value(storage, eframe::APP_KEY, preferences);
}

pub(crate) fn ask(context: &Context, command: ViewportCommand) {
    context.send_viewport_cmd(command);
}

// A window gets all its keys and events by itself, and has no address.

pub(crate) fn claim_keys(_keys: impl Iterator<Item = KeyboardShortcut>) {}

pub(crate) fn complete_events(_events: &mut Vec<Event>) {}

pub(crate) fn take_link() -> Option<String> {
    None
}

pub(crate) fn show_link(_link: &str) {}

pub(crate) fn address_of(link: &str) -> String {
    format!("#{link}")
}
