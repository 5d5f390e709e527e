// Keeps unsaved work in IndexedDB. Each page has a key of its own, which it holds locked while it lives, so a record
// whose key is not locked belongs to a page that has gone. Later releases must go on reading these records.

/**
 * `provenance` and `document` are the JSON that the desktop program keeps, and `time` is in milliseconds since 1970.
 * @typedef {{ key: string, provenance: string, document: string, time: number, is_own?: boolean, is_saved?: boolean }} Kept
 */

const STORE = "unsaved";
/** Under this name a tab remembers its key across a reload. */
const LAST_KEY = "arcwright-unsaved";
/** Under this one it keeps a document that has no changes, which need not outlive the tab. */
const SAVED = "arcwright-saved";

const key = `arcwright-${Date.now()}-${Math.random().toString(36).slice(2)}`;
/** @type {Promise<IDBDatabase> | undefined} */
let database;
/** @type {Kept[]} */
let abandoned = [];
/** @type {string | undefined} */
let failure;
let isFailing = false;
let isUnkept = false;
let hasRecord = false;
let writing = 0;
let wake = () => {};

/** @type {<T>(request: IDBRequest<T>) => Promise<T>} */
const answer = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

async function store(/** @type {IDBTransactionMode} */ mode) {
  if (!database) {
    const opening = indexedDB.open("arcwright", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE, { keyPath: "key" });
    database = answer(opening);
  }
  return (await database).transaction(STORE, mode).objectStore(STORE);
}

async function write(/** @type {(records: IDBObjectStore) => void} */ change) {
  writing += 1;
  try {
    const records = await store("readwrite");
    change(records);
    await new Promise((resolve, reject) => {
      records.transaction.oncomplete = resolve;
      records.transaction.onabort = () => reject(records.transaction.error);
    });
    isFailing = false;
  } catch (error) {
    if (!isFailing) failure = `The browser refuses to keep it: ${error}`;
    isFailing = true;
    wake();
  }
  writing -= 1;
}

const [arrival] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));

/** @returns {Kept[]} */
function savedBeforeReload() {
  try {
    const kept = arrival?.type !== "navigate" && sessionStorage.getItem(SAVED);
    return kept ? [{ ...JSON.parse(kept), key: SAVED, time: 0, is_own: true, is_saved: true }] : [];
  } catch {
    return [];
  }
}

const saved = savedBeforeReload();

/** Lists what other pages left. A browser that keeps nothing is reported when there is something to keep. */
export async function findAbandoned() {
  try {
    /** @type {Kept[]} */
    const all = await answer((await store("readonly")).getAll());
    // Only a page that is served securely has locks.
    const locks = (await navigator.locks?.query())?.held ?? [];
    const isOwn = (/** @type {Kept} */ kept) => arrival?.type !== "navigate" && kept.key === sessionStorage.getItem(LAST_KEY);
    // The page before a reload may not have let go of its lock yet.
    const isLive = (/** @type {Kept} */ kept) =>
      kept.key === key || (locks.some((lock) => lock.name === kept.key) && !(isOwn(kept) && arrival?.type === "reload"));
    abandoned = all
      .filter((kept) => !isLive(kept))
      .map((kept) => ({ ...kept, is_own: isOwn(kept) }))
      .sort((one, other) => one.time - other.time);
  } catch {
    abandoned = [];
  }
}

/** @param {() => void} wakeEditor asks the editor for a frame */
export function listen(wakeEditor) {
  wake = wakeEditor;
  navigator.locks?.request(key, () => new Promise(() => {})).catch(() => {});
  addEventListener("focus", findAbandoned);
  addEventListener("beforeunload", (event) => {
    if (isUnkept || isFailing || writing > 0) event.preventDefault();
  });
}

function forget(/** @type {string[]} */ keys) {
  abandoned = abandoned.filter((kept) => !keys.includes(kept.key));
}

export const forEditor = {
  abandoned: () => [...abandoned, ...saved],
  /** @type {(provenance: string, document: string, replaces: string[]) => void} */
  keep(provenance, document, replaces) {
    forget(replaces);
    hasRecord = true;
    void write((records) => {
      records.put({ key, provenance, document, time: Date.now() });
      for (const old of replaces) records.delete(old);
      sessionStorage.setItem(LAST_KEY, key);
    });
  },
  /** @type {(provenance: string, document: string) => void} */
  keep_saved(provenance, document) {
    if (hasRecord) void write((records) => records.delete(key)).then(() => (isFailing = false));
    hasRecord = false;
    try {
      sessionStorage.removeItem(SAVED);
      sessionStorage.setItem(SAVED, JSON.stringify({ provenance, document }));
    } catch {
      // A document of a few megabytes has no room there, and the user still has its file.
    }
  },
  discard(/** @type {string} */ old) {
    forget([old]);
    void write((records) => records.delete(old));
  },
  /** While the latest change has no copy, the browser asks before it leaves the page. */
  set_unkept: (/** @type {boolean} */ value) => void (isUnkept = value),
  take_failure() {
    const taken = failure;
    failure = undefined;
    return taken;
  },
};

/** Whether this tab has its own work to go on with, in place of the document that its address names. */
export const hasOwnWork = () => abandoned.some((kept) => kept.is_own);
