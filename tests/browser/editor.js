// Serves the built page as the plainest of hosts would, and works it in Chromium with the mouse and the keyboard.

import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const SITE = path.join(ROOT, "target/page");
/** No wait takes longer than so many milliseconds. */
const PATIENCE = 120_000;

/** The page is served from a folder, with no header but the type of its scripts. */
export async function serve() {
  const server = createServer((request, response) => {
    const name = request.url?.match(/^\/class\/([\w.-]*)$/)?.[1];
    const file = path.join(SITE, name || "index.html");
    if (name === undefined || !existsSync(file)) return response.writeHead(404).end();
    const type = { ".js": "text/javascript", ".html": "text/html" }[path.extname(file)];
    response.writeHead(200, { "Content-Type": type ?? "application/octet-stream" }).end(readFileSync(file));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", () => resolve(undefined)));
  server.unref();
  return `http://127.0.0.1:${/** @type {import("node:net").AddressInfo} */ (server.address()).port}/class/`;
}

export function launch(/** @type {string[]} */ flags = []) {
  const onPath = (process.env.PATH ?? "").split(path.delimiter).map((folder) => path.join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  assert(executablePath, "install Chromium, or name it in CHROMIUM");
  // With a DISPLAY that no longer answers, Chromium has no WebGL even when it is headless.
  const env = { ...process.env, DISPLAY: undefined };
  return chromium.launch({ executablePath, env, args: ["--disable-quic", "--enable-unsafe-swiftshader", ...flags] });
}

/**
 * Tries until it gets something.
 * @type {<T>(what: string, attempt: () => T | Promise<T>) => Promise<NonNullable<T>>}
 */
export const until = async (what, attempt) => {
  for (const began = Date.now(); Date.now() - began < PATIENCE; await sleep(100)) {
    const found = await attempt();
    if (found) return found;
  }
  assert.fail(`waited in vain for ${what}`);
};

export class Editor {
  /** @param {import("playwright-core").Page} page */
  constructor(page) {
    this.page = page;
    /** @type {string[]} */
    this.faults = [];
    page.setDefaultTimeout(PATIENCE);
    page.on("pageerror", (error) => this.faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && this.faults.push(message.text()));
  }

  /** Lets the editor draw so many frames, however slow the machine is. */
  async frames(count = 4) {
    await this.page.evaluate(async (left) => {
      while (left-- > 0) await new Promise(requestAnimationFrame);
    }, count);
  }

  async hasTitle(/** @type {string} */ name) {
    await until(`the title ${name}`, async () => (await this.page.title()) === `${name} - Arcwright`);
    await this.frames();
  }

  async press(/** @type {string} */ key) {
    await this.page.keyboard.press(key);
    await this.frames();
  }

  async enter(/** @type {string} */ text) {
    await this.page.keyboard.insertText(text);
    await this.frames();
    await this.press("Enter");
  }

  /** Runs a command by way of the palette. */
  async command(/** @type {string} */ words) {
    await this.press("Control+k");
    await this.enter(words);
  }

  /** @type {(x: number, y: number) => Promise<void>} */
  async click(x, y) {
    await this.page.mouse.move(x, y);
    await this.frames(2);
    await this.page.mouse.click(x, y);
    await this.frames();
  }

  /** @type {(from: [number, number], to: [number, number]) => Promise<void>} */
  async drag(from, to) {
    const { mouse } = this.page;
    const middle = () => mouse.move((from[0] + to[0]) / 2, (from[1] + to[1]) / 2);
    for (const step of [() => mouse.move(...from), () => mouse.down(), middle, () => mouse.move(...to), () => mouse.up()]) {
      await step();
      await this.frames();
    }
  }

  /** Answers the dialog that `words` opens. */
  async choose(/** @type {string} */ words, /** @type {string} */ file) {
    const [chooser] = await Promise.all([this.page.waitForEvent("filechooser"), this.command(words)]);
    await chooser.setFiles(file);
  }

  async drop(/** @type {string} */ file) {
    const session = await this.page.context().newCDPSession(this.page);
    for (const type of /** @type {const} */ (["dragEnter", "dragOver", "drop"])) {
      await session.send("Input.dispatchDragEvent", { type, x: 500, y: 300, data: { items: [], files: [file], dragOperationsMask: 1 } });
    }
    await this.frames();
  }

  /** Repeats `act` until a download starts, since a button waits for its work. Returns the file, which is put in `folder`. */
  async download(/** @type {string} */ folder, /** @type {() => Promise<void>} */ act) {
    const started = this.page.waitForEvent("download");
    const download = await until("a download", () => act().then(() => Promise.race([started, sleep(2000, null)])));
    const file = path.join(folder, download.suggestedFilename());
    await download.saveAs(file);
    return file;
  }

  /** Waits until leaving the page would lose nothing. */
  async isKept() {
    await until("a copy of the work", () => this.page.evaluate(() => dispatchEvent(new Event("beforeunload", { cancelable: true }))));
  }
}
