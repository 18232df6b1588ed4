// Keeps the board's parts up to date. The server sends only those that this page lacks.
// After each update, `board:picture` fires on the document.
import { operationSlug, request } from "../core/api.js";
import { now, speed } from "../core/clock.js";
import { emit, setText, sleep, throttled } from "../core/dom.js";
import { connection, onEntry } from "../core/live.js";
import { morph, whenStill } from "../core/morph.js";
import { whereabouts } from "./whereabouts.js";

const PAUSE_MS = 200;
const HIDDEN_PAUSE_MS = 3000;
const RETRY_MS = 1500;
// Waits become overdue by themselves, with no entry in the journal.
const REFRESH_MS = 10_000;
// Nor do fixes make any.
const FOLLOW_FIXES_MS = 2500;

export const board = document.getElementById("main");
export const boardUrl = `/operations/${operationSlug}/board`;
export const dispatches = "dispatches" in board.dataset;

/** `parts` are HTML for the panels and lists of features for the map, by name. */
export const picture = { position: Number(board.dataset.position), parts: {}, digests: {} };
/** The panels that show a search, and so not the shared picture. */
export const searched = new Set();

const shown = new Map();
// The newest entry heard of. Null asks the server for its newest.
let wanted = picture.position;
let failures = 0;
let askedAt = 0;

/** Without `html`, draws the latest again. */
export function showPart(name, html = shown.get(name)) {
  if (html === undefined) return;
  shown.set(name, html);
  const part = board.querySelector(`[data-part="${name}"]`);
  morph(part, html);
  const total = part.querySelector("[data-total]")?.textContent;
  if (total === undefined) return;
  for (const count of board.querySelectorAll(`[data-count="${name}"]`)) {
    setText(count, total === "0" ? "" : total);
  }
}

export const onPicture = (listener) => document.addEventListener("board:picture", listener);

function take({ position, digests, parts }) {
  const all = { ...picture.parts, ...parts };
  const current = Object.keys(digests).map((name) => [name, all[name]]);
  Object.assign(picture, { position, digests, parts: Object.fromEntries(current) });
  for (const [name, part] of Object.entries(parts)) {
    if (typeof part === "string" && !searched.has(name)) showPart(name, part);
  }
  emit(document, "board:picture");
}

const hasFreshFixes = () =>
  Object.values(picture.parts)
    .filter(Array.isArray)
    .some((part) => part.some((feature) => feature.is_fix && whereabouts(feature, now(), speed()).isFresh));

async function load() {
  askedAt = Date.now();
  const query = new URLSearchParams({ have: Object.values(picture.digests).join(".") });
  // Any newer picture will do for now. Insisting on the newest could mean passing one over.
  if (wanted !== null) query.set("after", picture.position + (wanted > picture.position));
  wanted ??= 0;
  try {
    const update = await (await request(`${boardUrl}/picture?${query}`)).json();
    await whenStill();
    take(update);
    failures = 0;
    if (!update.complete || update.position < wanted) refresh();
  } catch (error) {
    failures += 1;
    if (error.status === undefined) console.error(error);
    if (error.isUncertain ?? true) setTimeout(resync, RETRY_MS);
  }
  // The event stream may be well while the picture is not, and "Live" alone would then mislead.
  document.getElementById("board-behind").hidden = failures < 2 || connection.state !== "live";
  if (document.hidden) await Promise.race([sleep(HIDDEN_PAUSE_MS), nextShown()]);
}

const nextShown = () =>
  new Promise((done) => document.addEventListener("visibilitychange", done, { once: true }));

const refresh = throttled(load, PAUSE_MS);

function resync() {
  wanted = null;
  refresh();
}

onEntry(({ id }) => {
  if (id <= picture.position) return;
  if (wanted !== null) wanted = id;
  refresh();
});
document.addEventListener("live:resync", resync);
setInterval(resync, REFRESH_MS);
setInterval(() => Date.now() - askedAt > FOLLOW_FIXES_MS && hasFreshFixes() && resync(), 1000);
refresh();
