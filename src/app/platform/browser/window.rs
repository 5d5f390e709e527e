//! The page's canvas, its title and its address.

use std::cell::OnceCell;
use std::time::Duration;

use eframe::Storage;
use egui::{Context, Event, Key, KeyboardShortcut, ViewportBuilder, ViewportCommand};
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

use super::{RecoveryRoot, background, host};
use crate::app::platform::Start;
use crate::document::{FileError, MAX_FILE_BYTES};

/// A page may be closed at any time without notice, so the preferences are saved with every frame.
pub(crate) const PREFERENCES_INTERVAL: Duration = Duration::ZERO;

/// Other pages of the same site share the storage.
const PREFERENCES_KEY: &str = "arcwright-preferences";

thread_local!(static CONTEXT: OnceCell<Context> = const { OnceCell::new() });

pub(super) fn context() -> Option<Context> {
    CONTEXT.with(|context| context.get().cloned())
}

/// Starts the editor that `create` makes, and returns at once. The same program is run in each worker, and serves the page there.
pub(crate) fn run(
    _viewport: ViewportBuilder,
    create: impl FnOnce(Start) -> Box<dyn eframe::App> + 'static,
) -> Result<(), FileError> {
    std::panic::set_hook(Box::new(|panic| {
        host::report_panic(panic.payload_as_str().unwrap_or("no details"))
    }));
    if web_sys::window().is_none() {
        background::serve();
        return Ok(());
    }
    let create = |creation: &eframe::CreationContext| {
        let context = CONTEXT.with(|own| own.get_or_init(|| creation.egui_ctx.clone()).clone());
        let wake = Closure::<dyn Fn()>::new(move || context.request_repaint());
        let app = create(Start {
            creation,
            recovery: Some(RecoveryRoot),
        });
        host::started(&wake.into_js_value(), MAX_FILE_BYTES as f64);
        Ok(app)
    };
    wasm_bindgen_futures::spawn_local(async {
        let runner = eframe::WebRunner::new();
        if let Err(error) = runner
            .start(
                host::canvas(),
                eframe::WebOptions::default(),
                Box::new(create),
            )
            .await
        {
            host::failed(&error.as_string().unwrap_or_else(|| format!("{error:?}")));
        }
    });
    Ok(())
}

pub(crate) fn read_preferences<T: DeserializeOwned>(storage: &dyn Storage) -> Option<T> {
    serde_json::from_str(&storage.get_string(PREFERENCES_KEY)?).ok()
}

pub(crate) fn write_preferences(storage: &mut dyn Storage, preferences: &impl Serialize) {
    if let Ok(json) = serde_json::to_string(preferences) {
        storage.set_string(PREFERENCES_KEY, json);
    }
}

pub(crate) fn ask(context: &Context, command: ViewportCommand) {
    match command {
        ViewportCommand::Title(title) => host::set_title(&title),
        ViewportCommand::Fullscreen(is_on) => host::set_fullscreen(is_on),
        ViewportCommand::RequestPaste => host::request_paste(),
        other => context.send_viewport_cmd(other),
    }
}

/// Keeps the browser from acting on these keys as well.
pub(crate) fn claim_keys(keys: impl Iterator<Item = KeyboardShortcut>) {
    for key in keys {
        host::claim_key(key.logical_key.name(), key.modifiers.command);
    }
}

/// Makes a frame's events what the desktop would give. There the keys of the clipboard arrive only as what they do.
pub(crate) fn complete_events(events: &mut Vec<Event>) {
    events.retain(|event| !matches!(event, Event::Key { key: Key::X | Key::C | Key::V, modifiers, .. } if modifiers.command));
    events.extend(host::take_pasted().map(Event::Paste));
}

/// What the address has after its `#`, whenever the user has gone to another.
pub(crate) fn take_link() -> Option<String> {
    host::take_link()
}

pub(crate) fn show_link(link: &str) {
    host::show_link(link);
}

pub(crate) fn address_of(link: &str) -> String {
    host::address_of(link)
}
