// The server's latest word, kept across reloads. `briefing:changed` fires on `document`.
import { api, operationSlug } from "../core/api.js";
import { setClock } from "../core/clock.js";
import { emit, throttled } from "../core/dom.js";
import { connection, onEntry } from "../core/live.js";
import { waiting } from "./outbox.js";
import { activeJob, apply, project } from "./projection.js";
import { endSession, isSignedOut } from "./session.js";
import * as store from "./store.js";

const RETRY_MS = 3000;
// News that is not about this tablet's own units can wait this long.
const LEISURE_MS = 4000;

const chosenUnit = new URLSearchParams(location.search).get("unit");
const path = chosenUnit ? `field?unit_id=${encodeURIComponent(chosenUnit)}` : "field";
const name = `briefing:${operationSlug}/${path}`;

let briefing = store.load(name);
let deliveries = 0;
let isBehind = true;

/** Null until the server has been reached once. */
export function picture() {
  return briefing && project(briefing, waiting().filter(({ slug }) => slug === operationSlug));
}

export const isArchived = () => Boolean(briefing?.archived);

export const refresh = throttled(async () => {
  if (isSignedOut) return;
  const deliveriesBefore = deliveries;
  try {
    const answer = await api("GET", path, undefined, { patience: 15_000 });
    isBehind = false;
    // Made before a report arrived, it would take the page back a step. Another is on its way.
    if (deliveries !== deliveriesBefore || isSignedOut) return;
    briefing = { ...answer, receivedAt: Date.now() };
    setClock(answer);
    store.save(name, briefing);
    emit(document, "briefing:changed");
  } catch (error) {
    isBehind = true;
    if (error.problem?.status === 401) endSession();
  }
}, 150);

const refreshAtLeisure = throttled(refresh, LEISURE_MS);

function isOurs({ kind, record_id: id, changes }) {
  const isAbout = (unit) =>
    kind === "unit" ? unit.id === id : unit.id === changes.unit_id?.[1] || unit.jobs.some((job) => job.id === id);
  const units = briefing?.units ?? [];
  if (kind === "message") return units.some((unit) => changes.unit_ids?.[1].includes(unit.id));
  if (kind === "incident") return units.some((unit) => activeJob(unit)?.scene.incident_id === id);
  return ["diversion", "emergency", "operation"].includes(kind) || (["unit", "assignment"].includes(kind) && units.some(isAbout));
}

/** A page from the offline cache carries the time at which it was cached. */
function resumeClock({ now, clock_speed, receivedAt }) {
  const time = Date.parse(now) + (Date.now() - receivedAt) * clock_speed;
  setClock({ now: new Date(time).toISOString(), clock_speed });
  connection.heardAt = receivedAt;
}

document.addEventListener("outbox:delivered", ({ detail: report }) => {
  deliveries += 1;
  if (briefing && report.slug === operationSlug) apply(briefing, report);
  store.save(name, briefing);
  refresh();
});
document.addEventListener("live:resync", refresh);
document.addEventListener("live:state", ({ detail }) => detail === "signed-out" && refresh());
onEntry((entry) => (isOurs(entry) ? refresh() : refreshAtLeisure()));
// On a poor line single requests may get through where the stream does not.
setInterval(() => (isBehind || connection.state !== "live") && refresh(), RETRY_MS);

if (briefing) resumeClock(briefing);
refresh();
