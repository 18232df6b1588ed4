// Every tap and report is stored first and sent second: in order, and under one idempotency key
// however often it takes. Events on `document`: outbox:changed, and outbox:delivered (the report,
// with its `answer`).
import { apiUrl, newKey, operationSlug, request } from "../core/api.js";
import { clockTime, now, setClock } from "../core/clock.js";
import { emit, throttled } from "../core/dom.js";
import { account, endSession, isSignedOut, renewToken } from "./session.js";
import * as store from "./store.js";

const RETRY_MS = 3000;
const PATIENCE_MS = 10_000;
const TIME_FIELD = /(^|_)at$/;
// A report that crashes the server this often must not hold up those behind it.
const MOST_CRASHES = 5;
const crashes = new Map();

export const waiting = () => store.listed("report");
export const refusals = () => store.listed("refusal");

const changed = () => emit(document, "outbox:changed");
const keep = (report) => store.save(`report:${report.key}`, report);
const lastOrder = () => waiting().at(-1)?.order ?? 0;

/**
 * `call` is "METHOD path". `label` says it in words. `timeField` is where the body carries the
 * time of the tap. `effect` is what the page shows meanwhile: see projection.js. With
 * `goesFirst` it waits for no other report.
 */
export function report(call, body, { label, timeField, effect, goesFirst }) {
  const [method, path] = call.split(" ");
  const at = new Date(now()).toISOString();
  const timed = timeField ? { ...body, [timeField]: at } : body;
  const about = { at, time: clockTime(now()), label, effect, slug: operationSlug };
  const made = { key: newKey(), order: goesFirst ? 0 : lastOrder() + 1, method, path, body: timed, ...about };
  keep(made);
  changed();
  // The request that is under way may hang for seconds. Should both be this one, it counts once.
  if (goesFirst) deliver(made).then(changed, changed);
  else flush();
}

export function dismiss(key) {
  store.remove(`refusal:${key}`);
  changed();
}

export function sendAgain(key) {
  keep({ ...store.load(`refusal:${key}`), order: lastOrder() + 1 });
  dismiss(key);
  flush();
}

async function post({ method, slug, path, body, key }) {
  const headers = {
    "Content-Type": "application/json",
    "Idempotency-Key": key,
    "X-CSRF-Token": document.body.dataset.csrf,
  };
  const options = { method, headers, body: JSON.stringify(body), patience: PATIENCE_MS };
  return (await request(apiUrl(`/operations/${slug}/${path}`), options)).json();
}

/** Patients may name an incident that was itself still waiting, by its report's key. */
function nameIncident(key, id) {
  for (const later of waiting().filter(({ body }) => body.incident_id === key)) {
    keep({ ...later, body: { ...later.body, incident_id: id } });
  }
}

/** The crew is told and, unless the server has done that already, so is the dispatcher. */
function refuse(refused, { detail, review_id }) {
  const isUnheard = !review_id && refused.path === "field/messages";
  store.save(`refusal:${refused.key}`, { ...refused, cause: detail, isUnheard });
  nameIncident(refused.key, null);
  if (!review_id && !isUnheard) {
    const text = `Refused, so not recorded: ${refused.label}. ${detail}`.slice(0, 5000);
    const message = { method: "POST", path: "field/messages", body: { text, at: refused.at } };
    keep({ ...refused, ...message, key: `${refused.key}-on`, label: text, effect: null });
  }
  store.remove(`report:${refused.key}`);
}

/** An exercise was paused, or the tablet's clock was set, while the server was out of reach. */
async function bringIntoThePast(early, field) {
  const operation = await (await request(apiUrl(`/operations/${early.slug}`))).json();
  if (early.slug === operationSlug) setClock(operation);
  const at = operation.now;
  keep({ ...early, at, body: { ...early.body, [field]: at }, wasEarly: true });
}

function isFinal(failed, { status }) {
  if (status === 500) crashes.set(failed.key, (crashes.get(failed.key) ?? 0) + 1);
  // Without a status of its own the answer is not Turnout's, but a proxy's or a captive portal's.
  return (status < 500 && status !== 429) || crashes.get(failed.key) >= MOST_CRASHES;
}

/** Resolves to whether to go on at once. */
async function deliver(next) {
  try {
    const answer = await post(next);
    nameIncident(next.key, answer.id);
    emit(document, "outbox:delivered", { ...next, answer });
    store.remove(`report:${next.key}`);
    return true;
  } catch ({ problem = {} }) {
    const field = problem.errors?.[0]?.field ?? "";
    if (problem.status === 401) endSession();
    else if (problem.reason === "csrf") await renewToken();
    else if (TIME_FIELD.test(field) && !next.wasEarly) await bringIntoThePast(next, field);
    else if (isFinal(next, problem)) refuse(next, problem);
    return problem.status < 500 && ![401, 429].includes(problem.status) && problem.reason !== "csrf";
  }
}

const flush = throttled(async () => {
  let goesOn = true;
  while (goesOn && !isSignedOut && store.load("account") === account && waiting().length) {
    goesOn = await deliver(waiting()[0]).catch(() => false);
    changed();
  }
}, 0);

setInterval(flush, RETRY_MS);
addEventListener("online", flush);
document.addEventListener("store:changed", changed);
document.addEventListener("live:resync", flush);
flush();
