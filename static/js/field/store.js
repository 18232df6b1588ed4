// What the tablet keeps. It is read from memory, and written through to database.js. Each report
// has a name of its own, so that two tabs never overwrite each other's. `store:changed` fires on
// `document` when a write has ended, here or in another tab.
import { emit } from "../core/dom.js";
import * as database from "./database.js";

export const CACHE = "turnout-field";
// localStorage reaches the disk late, and loses the last taps if the browser is killed. It holds
// what older versions kept, and what the database would not take.
const SPARE_PREFIX = "turnout:field:";

const otherTabs = new BroadcastChannel("turnout-field");
let stored = new Map();
// Changes that the database does not have yet. A text of null is a removal.
const unsaved = new Map();
let writing = Promise.resolve();
let hasFailed = false;
let isForgotten = false;

const textOf = (name) => (unsaved.has(name) ? unsaved.get(name) : (stored.get(name) ?? null));

/** Whether reports are "kept" on the disk, still "saving", or "fragile" since that has failed. */
export function safetyOfReports() {
  const isUnsaved = [...unsaved].some(([name, text]) => name.startsWith("report:") && text !== null);
  if (!isUnsaved) return "kept";
  return hasFailed ? "fragile" : "saving";
}

function readSpare() {
  try {
    const own = Object.entries(localStorage).filter(([key]) => key.startsWith(SPARE_PREFIX));
    return own.map(([key, text]) => [key.slice(SPARE_PREFIX.length), text]);
  } catch {
    return []; // the browser forbids it
  }
}

function writeSpare(name, text) {
  try {
    if (text === null) localStorage.removeItem(SPARE_PREFIX + name);
    else localStorage.setItem(SPARE_PREFIX + name, text);
  } catch {
    // Full or forbidden. The crew is told to keep the page open.
  }
}

async function writeUnsaved() {
  if (!unsaved.size) return;
  const changes = new Map(unsaved);
  hasFailed = await database.write(changes).then(() => false, () => true);
  for (const [name, text] of changes) {
    writeSpare(name, hasFailed ? text : null);
    if (hasFailed) continue;
    if (text === null) stored.delete(name);
    else stored.set(name, text);
    if (unsaved.get(name) === text) unsaved.delete(name);
  }
  if (!hasFailed) otherTabs.postMessage("changed");
  emit(document, "store:changed");
}

async function readStored() {
  stored = await database.readAll().catch(() => stored);
  emit(document, "store:changed");
}

/** Reads and writes take turns. Changes that are made together go into one transaction. */
const inTurn = (work) => (writing = writing.then(work));

function change(name, text) {
  if (text === textOf(name)) return;
  unsaved.set(name, text);
  inTurn(writeUnsaved);
}

/** Call it before anything else. It also moves what localStorage holds into the database. */
export async function open() {
  await inTurn(readStored);
  for (const [name, text] of readSpare()) unsaved.set(name, text);
  inTurn(writeUnsaved);
  otherTabs.onmessage = () => inTurn(readStored);
  // A page that is reloaded or closed cannot wait for the database.
  addEventListener("pagehide", () => unsaved.forEach((text, name) => writeSpare(name, text)));
  // A tab that was frozen has missed those messages.
  document.addEventListener("visibilitychange", () => inTurn(readStored));
}

/** Resolves when all changes so far have been written, or that has failed. */
export const whenWritten = () => writing;

export const load = (name) => JSON.parse(textOf(name));

export function save(name, value) {
  if (!isForgotten) change(name, JSON.stringify(value));
}

export const remove = (name) => change(name, null);

export function names(start = "") {
  const all = new Set([...stored.keys(), ...unsaved.keys()]);
  return [...all].filter((name) => name.startsWith(start) && textOf(name) !== null);
}

/** The reports or the refusals, oldest first. */
export function listed(kind) {
  const items = names(`${kind}:`).map(load).filter(Boolean);
  return items.sort((one, other) => one.order - other.order || one.key.localeCompare(other.key));
}

/** Wipe it all, and keep nothing further. Returns what the dispatcher has never heard of. */
export function forgetEverything() {
  const unheard = [...listed("refusal").filter((each) => each.isUnheard), ...listed("report")];
  isForgotten = true;
  names().forEach(remove);
  window.caches?.delete(CACHE);
  navigator.serviceWorker?.getRegistrations().then((all) => all.forEach((each) => each.unregister()));
  return unheard;
}
