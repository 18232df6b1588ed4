// The page's connection to its operation. Events on `document`:
//   live:entry    a journal entry (the detail)
//   live:resync   entries may have been missed: read everything again
//   live:state    "live", "lost" or "signed-out" (the detail)
import { api, apiUrl, operationSlug } from "./api.js";
import { setClock } from "./clock.js";
import { emit, throttled } from "./dom.js";
import { Line } from "./line.js";

const CHECK_MS = 2000;
const SILENCE_MS = 15_000;

export const connection = { state: "connecting", heardAt: Date.now() };

let position = document.body.dataset.position;
let isLineOpen = false;
let lastNewsAt = Date.now();
let hangUp = () => {};

export function onEntry(listener) {
  document.addEventListener("live:entry", (event) => listener(event.detail));
}

/** Call `listener` whenever what the page shows may be out of date. */
export function onChange(listener, isRelevant = () => true) {
  onEntry((entry) => isRelevant(entry) && listener());
  document.addEventListener("live:resync", () => listener());
}

function setState(state) {
  if (state === connection.state) return;
  connection.state = document.documentElement.dataset.connection = state;
  if (state === "live") connection.heardAt = Date.now();
  emit(document, "live:state", state);
  if (state === "live") emit(document, "live:resync");
}

/** A stream does not say why it broke. A plain request does, and it tells the time as well. */
const check = throttled(async () => {
  try {
    setClock(await api("GET", "", undefined, { patience: 5000 }));
    if (isLineOpen) setState("live");
  } catch (error) {
    // This tablet has been moved, and the start page leads to its new operation.
    if (error.problem?.reason === "other_operation") return location.assign("/");
    setState([401, 403].includes(error.status) ? "signed-out" : "lost");
  }
}, 500);

function hear({ type, data }) {
  lastNewsAt = Date.now();
  isLineOpen = type !== "lost";
  if (!isLineOpen && connection.state !== "signed-out") setState("lost");
  if (connection.state === "live") connection.heardAt = lastNewsAt;
  if (type === "open" || data?.kind === "operation") check();
  if (type === "heartbeat" && data) setClock(data);
  if (type !== "entry") return;
  position = data.id;
  emit(document, "live:entry", data);
}

function dialAlone() {
  const line = new Line(apiUrl("events"), position, hear);
  // Without a worker to share, a hidden tab leaves the connections to those in view.
  line.mayStay = () => !document.hidden;
  const yieldIfHidden = () => document.hidden && line.retry();
  document.addEventListener("visibilitychange", yieldIfHidden);
  hangUp = () => {
    document.removeEventListener("visibilitychange", yieldIfHidden);
    line.close();
  };
}

function dial() {
  hangUp();
  lastNewsAt = Date.now();
  if (!window.SharedWorker) return dialAlone();
  const { port } = new SharedWorker("/static/js/core/line-worker.js", { type: "module" });
  port.onmessage = (event) => hear(event.data);
  port.postMessage({ url: apiUrl("events"), position });
  hangUp = () => port.postMessage(null);
}

function watch() {
  if (Date.now() - lastNewsAt > SILENCE_MS) {
    hear({ type: "lost" });
    dial();
  }
  if (connection.state !== "live") check();
}

if (operationSlug) {
  dial();
  setInterval(watch, CHECK_MS);
  addEventListener("pagehide", () => hangUp());
  addEventListener("pageshow", (event) => event.persisted && dial());
  for (const type of ["online", "offline"]) addEventListener(type, check);
  document.addEventListener("server:doubt", () => connection.state === "live" && check());
  document.addEventListener("visibilitychange", () => {
    if (document.hidden) return;
    watch();
    emit(document, "live:resync");
  });
}
