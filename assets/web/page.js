// Loads the program, and does for it what only a script can. `src/app/platform/browser/host.rs` names these functions.

import * as files from "./files.js";
import * as unsaved from "./unsaved.js";

const element = (/** @type {string} */ selector) => /** @type {HTMLElement} */ (document.querySelector(selector));
const cover = element("#cover");

/** Asks the editor for a frame. */
let wake = () => {};
/** @type {string | undefined} */
let link = location.hash.slice(1);
/** @type {string | undefined} */
let pasted;
let wantsFullscreen = false;
/** @type {Set<string>} */
const claimedKeys = new Set();
const chord = (/** @type {string} */ key, /** @type {boolean} */ withCommand) => `${withCommand} ${key.toUpperCase()}`;

/** Puts a message in place of the editor. */
function stop(/** @type {string} */ message) {
  element("#cover p").textContent = message;
  element("#cover progress").hidden = true;
  cover.hidden = false;
}

const NO_WEBGL =
  "Arcwright draws with WebGL, which this browser does not offer. Turn on hardware acceleration in its settings, " +
  "or use another browser, or the desktop program.";

async function load(/** @type {string | undefined} */ address) {
  const response = await fetch(address ?? "");
  if (!response.ok) throw new Error(`the server answered ${response.status} for ${address}`);
  return response;
}

/** Reads a download, and shows how far it has come. */
async function withProgress(/** @type {Response} */ response) {
  const bar = /** @type {HTMLProgressElement} */ (element("#cover progress"));
  const length = Number(response.headers.get("Content-Length"));
  let received = 0;
  const counter = new TransformStream({
    transform(/** @type {Uint8Array} */ chunk, output) {
      received += chunk.length;
      if (length > 0) bar.value = received / length;
      output.enqueue(chunk);
    },
  });
  return new Uint8Array(await new Response(response.body?.pipeThrough(counter)).arrayBuffer());
}

/** Downloads the program, decompresses it with `xz/decompress.rs`, and compiles it. */
async function compile(/** @type {string | undefined} */ address) {
  const [packed, decoder] = await Promise.all([load(address).then(withProgress), load("xz.wasm").then((file) => file.arrayBuffer())]);
  const { instance } = await WebAssembly.instantiate(decoder);
  const xz = /** @type {{ memory: WebAssembly.Memory, buffer(length: number): number, decompress(): number }} */ (instance.exports);
  const view = (/** @type {number} */ length) => {
    // The memory may be replaced when it grows, so it is looked up afterwards.
    const start = xz.buffer(length);
    return new Uint8Array(xz.memory.buffer, start, length);
  };
  view(packed.length).set(packed);
  const length = xz.decompress();
  if (length === 0) throw new Error("the download is damaged");
  return WebAssembly.compile(view(length));
}

/**
 * @param {WebAssembly.Module} program
 * @param {string} script the address of a worker's script
 * @param {(bytes?: Uint8Array, cause?: string) => void} hear gets each reply, or why the worker has died
 */
function startWorker(program, script, hear) {
  const worker = new Worker(script);
  worker.onmessage = ({ data }) => hear(data.bytes, data.cause);
  worker.onerror = (event) => hear(undefined, event.message || "the browser did not start a worker");
  worker.postMessage(program);
  return {
    /** @type {(entry: number, view: Uint8Array) => void} */
    post(entry, view) {
      const request = view.slice();
      worker.postMessage({ entry, request }, [request.buffer]);
    },
    stop() {
      worker.onmessage = worker.onerror = null;
      worker.terminate();
    },
  };
}

const address_of = (/** @type {string} */ wanted) => location.href.split("#")[0] + (wanted && `#${wanted}`);

const forEditor = {
  canvas: () => element("canvas"),
  /** @type {(wakeEditor: () => void, mostBytes: number) => void} */
  started(wakeEditor, mostBytes) {
    wake = wakeEditor;
    files.listen(wake, mostBytes);
    unsaved.listen(wake);
    cover.hidden = true;
    setTimeout(() => element("canvas").focus());
  },
  failed: (/** @type {string} */ cause) => stop(`${NO_WEBGL} (${cause})`),
  report_panic: (/** @type {string} */ cause) =>
    stop(`A fault in Arcwright stopped the editor (${cause}). Reload the page to go on with your unsaved work.`),
  set_title: (/** @type {string} */ title) => void (document.title = title),
  set_fullscreen(/** @type {boolean} */ isOn) {
    wantsFullscreen = isOn;
    // A browser may refuse, and the presentation then fills the tab.
    (isOn ? document.documentElement.requestFullscreen?.() : document.exitFullscreen?.())?.catch(() => {});
  },
  /** @type {(key: string, withCommand: boolean) => void} */
  claim_key: (key, withCommand) => void claimedKeys.add(chord(key, withCommand)),
  async request_paste() {
    try {
      pasted = await navigator.clipboard.readText();
      wake();
    } catch {
      alert("The browser does not let this page read the clipboard. Paste with the keyboard instead.");
    }
  },
  take_pasted() {
    const taken = pasted;
    pasted = undefined;
    return taken;
  },
  take_link() {
    const taken = link || undefined;
    link = undefined;
    return taken;
  },
  show_link: (/** @type {string} */ wanted) => history.replaceState(null, "", address_of(wanted)),
  address_of,
  cores: () => navigator.hardwareConcurrency || 1,
};

addEventListener("hashchange", (event) => {
  link = new URL(event.newURL).hash.slice(1);
  wake();
});
// The browser keeps for itself the Esc that leaves the full screen.
addEventListener("fullscreenchange", () => {
  if (document.fullscreenElement || !wantsFullscreen) return;
  for (const type of ["keydown", "keyup"]) element("canvas").dispatchEvent(new KeyboardEvent(type, { key: "Escape", bubbles: true }));
});
addEventListener(
  "keydown",
  (event) => {
    // A plain letter or digit has to reach a field.
    const withCommand = (event.ctrlKey || event.metaKey) && !event.altKey;
    if ((withCommand || /^F\d/.test(event.key)) && claimedKeys.has(chord(event.key, withCommand))) event.preventDefault();
  },
  true,
);

async function start() {
  const probe = document.createElement("canvas");
  if (!(probe.getContext("webgl2") ?? probe.getContext("webgl"))) return stop(NO_WEBGL);
  const { program, bindings } = element("#loader").dataset;
  const text = async (/** @type {string | undefined} */ address) => (await load(address)).text();
  const [module, ...parts] = await Promise.all([compile(program), text(bindings), text("worker.js")]);
  // Workers come and go, so their script is kept here. The page then needs no network once it has loaded.
  const script = URL.createObjectURL(new Blob([parts.join("\n")], { type: "text/javascript" }));
  await new Promise((onload, onerror) => document.head.append(Object.assign(document.createElement("script"), { onload, onerror, src: bindings })));
  await unsaved.findAbandoned();
  if (unsaved.hasOwnWork() && !link?.startsWith("lesson=")) link = undefined;
  const start_worker = (/** @type {Parameters<typeof startWorker>[2]} */ hear) => startWorker(module, script, hear);
  Object.assign(globalThis, { host: { ...forEditor, ...files.forEditor, ...unsaved.forEditor, start_worker } });
  await wasm_bindgen({ module_or_path: module });
}

start().catch((error) => stop(`Arcwright could not be loaded (${error}). Reload the page, or use a newer browser.`));
