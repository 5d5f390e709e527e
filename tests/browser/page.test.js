// Tests the page that `trunk build` has made. The native program, from `cargo build`, checks what it writes.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { after, test } from "node:test";

import { Editor, ROOT, SITE, launch, serve, until } from "./editor.js";

const HEADSTOCK = path.join(ROOT, "examples/headstock.svg");
/** @type {[number, number]} A place on the headstock's outline, when it has just been opened. */
const EDGE = [296, 285];
/** @type {[number, number]} The button that ends the Export dialog. */
const EXPORT = [926, 565];
const ARCH = { version: 1, curves: [{ kind: "nurbs", name: "<b>arch", degree: 2, points: [[0, 0], [5, 8], [10, 0]] }] };

const address = await serve();
const browser = await launch();
const folder = mkdtempSync(path.join(tmpdir(), "arcwright-"));
after(() => browser.close().then(() => rmSync(folder, { recursive: true })));

const native = (/** @type {string[]} */ ...words) => execFileSync(path.join(ROOT, "target/debug/arcwright"), words, { encoding: "utf8" });
const json = (/** @type {string} */ file) => JSON.parse(readFileSync(file, "utf8"));
const save = async (/** @type {Editor} */ editor) => json(await editor.download(folder, () => editor.press("Control+s")));

/**
 * A test with a browser profile of its own. It fails on any error of a page or a worker, and on any request but for the page's own files.
 * @param {string} name
 * @param {(open: (link?: string) => Promise<Editor>) => Promise<void>} steps
 */
function inBrowser(name, steps) {
  test(name, async () => {
    const context = await browser.newContext({ viewport: { width: 1024, height: 640 }, permissions: ["clipboard-read", "clipboard-write"] });
    /** @type {Editor[]} */
    const editors = [];
    /** @type {string[]} */
    const strays = [];
    context.on("request", (request) => {
      const isOwn = request.method() === "GET" && request.url().replace("blob:", "").startsWith(new URL(address).origin);
      if (!isOwn) strays.push(request.url());
    });
    await context.addInitScript(() => {
      window.Worker = class extends Worker {
        constructor(/** @type {string | URL} */ script) {
          super(script);
          this.addEventListener("message", ({ data }) => data.cause && console.error(data.cause));
        }
      };
    });
    try {
      await steps(async (link = "") => {
        const editor = new Editor(await context.newPage());
        editors.push(editor);
        await editor.page.goto(address + link);
        await editor.page.locator("#cover").waitFor({ state: "hidden" });
        await editor.frames();
        return editor;
      });
      assert.deepEqual([...strays, ...editors.flatMap((editor) => editor.faults)], []);
    } catch (error) {
      await editors.at(-1)?.page.screenshot({ path: path.join(ROOT, `target/failed: ${name}.png`) });
      throw error;
    } finally {
      await context.close();
    }
  });
}

test("the page takes under 5 MB, even from a host that compresses nothing", () => {
  const bytes = readdirSync(SITE).reduce((sum, name) => sum + readFileSync(path.join(SITE, name)).length, 0);
  assert(bytes > 1e6 && bytes < 5e6, `${bytes} bytes`);
});

inBrowser("a drawing is edited, cut, checked, and found again after a reload", async (open) => {
  const editor = await open();
  await editor.page.context().setOffline(true);
  await editor.choose("Open", HEADSTOCK);
  await editor.hasTitle("headstock");
  const before = await save(editor);

  await editor.press("Control+a");
  await editor.drag(EDGE, [EDGE[0] + 40, EDGE[1] + 20]);
  await editor.hasTitle("headstock*");
  await editor.command("Set the tolerance");
  await editor.enter("0.05");
  await editor.command("Dark");
  await editor.press("Control+e");
  const program = await editor.download(folder, () => editor.click(...EXPORT));
  assert.equal(path.basename(program), "headstock-arcs.nc");

  await editor.isKept();
  await editor.page.context().setOffline(false);
  await editor.page.reload();
  await editor.hasTitle("headstock*");
  const found = await save(editor);
  assert.equal(found.tolerance, 0.05);
  assert.notDeepEqual(found.curves, before.curves);
  assert.match(await editor.page.evaluate(() => localStorage["arcwright-preferences"]), /"theme":"Dark"/);

  await editor.press("Control+Shift+s");
  await editor.page.keyboard.insertText("mine");
  await editor.frames();
  const renamed = await editor.download(folder, () => editor.press("Enter"));
  assert.equal(path.basename(renamed), "mine.json");
  await editor.isKept();
  await editor.page.reload();
  await editor.hasTitle("mine");

  const verdict = JSON.parse(native("check", renamed, program, "--format", "json"));
  assert(verdict.passed && verdict.deviation > 0.01 && verdict.deviation <= 0.05, JSON.stringify(verdict));
  assert.throws(() => native("check", HEADSTOCK, program, "--tol", "0.05"), { status: 3 }, "the drag moved the cut");

  await editor.drop(program);
  const report = await editor.download(folder, () => editor.command("Save a report").then(() => editor.press("Escape")));
  assert.match(readFileSync(report, "utf8"), /Passed[^]*headstock-arcs\.nc/);
});

inBrowser("the page answers during an endless fit, and leaving the document stops it", async (open) => {
  // So fine a tolerance takes this method minutes.
  const points = Array.from({ length: 400 }, (_, index) => [index, Math.sin(index * index)]);
  const file = path.join(folder, "endless.json");
  writeFileSync(file, JSON.stringify({ version: 1, tolerance: 1e-8, method: "optimal-biarc", curves: [{ kind: "nurbs", degree: 3, points }] }));
  const editor = await open();
  await editor.drop(file);
  await editor.hasTitle("endless");
  await editor.frames(20);
  const stopped = Promise.any(editor.page.workers().map((worker) => new Promise((resolve) => worker.on("close", resolve))));
  await editor.command("Plectrum");
  await editor.hasTitle("Plectrum");
  await stopped;
  await editor.press("Control+e");
  assert.match(readFileSync(await editor.download(folder, () => editor.click(...EXPORT)), "utf8"), /within [\d.]+ mm, proved/);
});

inBrowser("pasted curves travel in a link, and a link opens a lesson", async (open) => {
  const sender = await open();
  await sender.command("New");
  await sender.page.evaluate((text) => navigator.clipboard.writeText(text), JSON.stringify(ARCH));
  await sender.press("Control+v");
  await sender.hasTitle("Untitled*");
  await sender.command("Compare");
  await sender.command("Copy link");
  const link = await sender.page.evaluate(() => navigator.clipboard.readText());
  assert.equal(link, sender.page.url());
  assert.match(link, /#scene=[\w-]+&in=compare$/);

  const receiver = await open(new URL(link).hash);
  await receiver.hasTitle("linked");
  assert.deepEqual((await save(receiver)).curves.map((/** @type {{ name: string }} */ curve) => curve.name), [ARCH.curves[0].name]);

  await receiver.page.goto(`${address}#lesson=3`);
  await receiver.frames();
  await receiver.press("F5");
  await receiver.press("ArrowDown");
  await until("the next lesson in the address", () => receiver.page.url().endsWith("#lesson=4"));

  // If leaving the full screen has ended the presentation, F5 starts another.
  await receiver.page.evaluate(() => document.exitFullscreen());
  await receiver.frames();
  await receiver.press("F5");
  await until("the full screen", () => receiver.page.evaluate(() => document.fullscreenElement !== null));
});

inBrowser("the work of a closed tab is offered to the next, in the form that the first release kept", async (open) => {
  const closed = await open();
  const record = { key: "arcwright-1", provenance: '{"title":"left","path":null,"stamp":null}', document: JSON.stringify(ARCH), time: 1.8e12 };
  await closed.page.evaluate(async (kept) => {
    const opening = indexedDB.open("arcwright", 1);
    await new Promise((resolve) => (opening.onsuccess = resolve));
    const transaction = opening.result.transaction("unsaved", "readwrite");
    transaction.objectStore("unsaved").put(kept);
    await new Promise((resolve) => (transaction.oncomplete = resolve));
  }, record);
  await closed.page.close();
  const next = await open();
  await next.press("Enter");
  await next.hasTitle("left*");
  await next.isKept();

  const beside = await open();
  await beside.command("Plectrum");
  await beside.hasTitle("Plectrum");
});

test("it shows that it is loading, and says so if that fails or there is no WebGL", async () => {
  const slow = await browser.newPage();
  await slow.route("**/*.xz", () => {});
  await slow.goto(address);
  await slow.getByText("Loading the editor").waitFor();
  assert(await slow.getByRole("progressbar").isVisible());
  await slow.route("**/*.xz", (route) => route.fulfill({ body: "cut short" }));
  await slow.reload();
  await slow.getByText("the download is damaged").waitFor();
  await slow.close();

  const plain = await launch(["--disable-3d-apis"]);
  try {
    const page = await plain.newPage();
    await page.goto(address);
    await page.getByText("WebGL, which this browser does not offer").waitFor();
  } finally {
    await plain.close();
  }
});
