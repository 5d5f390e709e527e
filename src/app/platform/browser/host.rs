//! What the scripts in `assets/web` do for us.

use js_sys::Uint8Array;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_namespace = host)]
extern "C" {
    // Both `page.js` and `worker.js` have this one.
    pub(super) fn report_panic(message: &str);

    // These are in `worker.js`.
    pub(super) fn serve(receive: &JsValue, functions: &JsValue);
    pub(super) fn reply(bytes: &[u8]);

    // These are in `page.js`, `files.js` and `unsaved.js`.
    pub(super) fn canvas() -> web_sys::HtmlCanvasElement;
    pub(super) fn started(wake: &JsValue, most_bytes: f64);
    pub(super) fn failed(cause: &str);
    pub(super) fn set_title(title: &str);
    pub(super) fn set_fullscreen(is_on: bool);
    pub(super) fn claim_key(key: &str, with_command: bool);
    pub(super) fn request_paste();
    pub(super) fn take_pasted() -> Option<String>;
    pub(super) fn take_link() -> Option<String>;
    pub(super) fn show_link(link: &str);
    pub(super) fn address_of(link: &str) -> String;

    pub(super) fn cores() -> usize;
    pub(super) fn start_worker(hear: &JsValue) -> Worker;

    pub(super) fn choose_file(extensions: &str);
    pub(super) fn take_chosen() -> Vec<File>;
    pub(super) fn take_dropped() -> Vec<File>;
    pub(super) fn download(name: &str, bytes: &[u8]);

    pub(super) fn abandoned() -> Vec<Kept>;
    pub(super) fn keep(provenance: &str, document: &str, replaces: Vec<String>);
    pub(super) fn keep_saved(provenance: &str, document: &str);
    pub(super) fn discard(key: &str);
    pub(super) fn set_unkept(is_unkept: bool);
    pub(super) fn take_failure() -> Option<String>;
}

#[wasm_bindgen]
extern "C" {
    pub(super) type Worker;
    #[wasm_bindgen(method)]
    pub(super) fn post(this: &Worker, entry: usize, request: &[u8]);
    #[wasm_bindgen(method)]
    pub(super) fn stop(this: &Worker);

    pub(super) type File;
    #[wasm_bindgen(method, getter)]
    pub(super) fn name(this: &File) -> String;
    #[wasm_bindgen(method, getter)]
    pub(super) fn bytes(this: &File) -> Option<Uint8Array>;
    #[wasm_bindgen(method, getter)]
    pub(super) fn error(this: &File) -> Option<String>;

    pub(super) type Kept;
    #[wasm_bindgen(method, getter)]
    pub(super) fn key(this: &Kept) -> String;
    #[wasm_bindgen(method, getter)]
    pub(super) fn provenance(this: &Kept) -> String;
    #[wasm_bindgen(method, getter)]
    pub(super) fn document(this: &Kept) -> String;
    #[wasm_bindgen(method, getter)]
    pub(super) fn time(this: &Kept) -> f64;
    #[wasm_bindgen(method, getter)]
    pub(super) fn is_own(this: &Kept) -> bool;
    #[wasm_bindgen(method, getter)]
    pub(super) fn is_saved(this: &Kept) -> bool;
}
