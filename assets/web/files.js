// Brings files into the page, and downloads others.

/**
 * A file that has been read. With neither bytes nor an error, it was too large.
 * @typedef {{ name: string, bytes?: Uint8Array, error?: string }} ReadFile
 */

/** A download has this many milliseconds to start, since a browser may first ask where it goes. */
const DOWNLOAD_LIFE = 600_000;

/** @type {ReadFile[]} */
const chosen = [];
/** @type {ReadFile[]} */
const dropped = [];
const picker = Object.assign(document.createElement("input"), { type: "file" });

/**
 * @param {() => void} wake asks the editor for a frame
 * @param {number} mostBytes
 */
export function listen(wake, mostBytes) {
  /** @type {(file: File) => Promise<ReadFile>} */
  const read = async (file) => {
    const { name } = file;
    try {
      return file.size > mostBytes ? { name } : { name, bytes: new Uint8Array(await file.arrayBuffer()) };
    } catch (error) {
      return { name, error: error instanceof Error ? error.message : `${error}` };
    }
  };
  /** @type {(event: Event, list: FileList | null | undefined, inbox: ReadFile[]) => Promise<void>} */
  const receive = async (event, list, inbox) => {
    const files = [...(list ?? [])];
    if (files.length > 0) {
      event.preventDefault();
      event.stopPropagation();
      // The editor refuses several files at once, so it needs only their names.
      inbox.push(...(files.length > 1 ? files.map(({ name }) => ({ name })) : await Promise.all(files.map(read))));
      wake();
    }
  };
  picker.onchange = (event) => receive(event, picker.files, chosen);
  addEventListener("drop", (event) => receive(event, event.dataTransfer?.files, dropped), true);
  addEventListener(
    "paste",
    (event) => {
      // A drawing program may copy a bitmap along with the SVG text, and then the text is what is wanted.
      const files = event.clipboardData?.files;
      const isBitmap = files?.[0]?.type.match(/^image\/(?!svg|vnd\.dxf|x-dxf)/);
      if (!isBitmap) void receive(event, files, dropped);
    },
    true,
  );
}

export const forEditor = {
  choose_file(/** @type {string} */ extensions) {
    // The same file would otherwise not count as a change.
    Object.assign(picker, { accept: extensions, value: "" }).click();
  },
  take_chosen: () => chosen.splice(0),
  take_dropped: () => dropped.splice(0),
  /** @type {(name: string, bytes: Uint8Array) => void} */
  download(name, bytes) {
    // With any other type a browser may add an ending of its own.
    const href = URL.createObjectURL(new Blob([bytes.slice()], { type: "application/octet-stream" }));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_LIFE);
  },
};
