// A new job, a new place, a new hospital or a recall fills the screen and sounds until someone
// answers it, also after a reload.
import { operationSlug } from "../core/api.js";
import { now } from "../core/clock.js";
import { element } from "../core/dom.js";
import { morph } from "../core/morph.js";
import { setAlarm } from "./alarm.js";
import { box, joined, mark } from "./parts.js";
import { isActive, isOnTheWayOut } from "./projection.js";
import * as store from "./store.js";

const UNDO_DONE_MS = 30 * 60_000;
// A finger on its way to another button must not answer what has only just appeared.
const DEAF_MS = 700;
// About 100 m: a pin that is only nudged is no news.
const MOVED_DEGREES = 0.001;
const HEADLINES = { job: "New job", place: "New place", hospital: "New hospital", recalled: "Recalled: stop", done: "Job closed" };

const dialog = document.getElementById("news");
const answer = dialog.querySelector("button");
const name = `seen:${operationSlug}`;
let shown = [];

// By job id: "shown", or what the crew has answered to, which is "to HOSPITAL" or how it ended.
// By "place ID": where the crew believes the scene to be.
const seen = () => store.load(name) ?? {};
const stateOf = (job) => (isActive(job) ? `to ${job.hospital?.id}` : job.status);

const placeOf = ({ scene }) => [scene.lat, scene.lon];

export function markSeen(job, state = stateOf(job)) {
  store.save(name, { ...seen(), [job.id]: state, [`place ${job.id}`]: placeOf(job) });
}

function hasMoved(job, was) {
  return was && placeOf(job).some((value, axis) => Math.abs(value - was[axis]) > MOVED_DEGREES);
}

export const finishedHere = (job) =>
  seen()[job.id] === "finished" && now() - Date.parse(job.steps.at(-1).at) < UNDO_DONE_MS;

function kindOfNews(job, was, isCrew) {
  if (was === stateOf(job) || job.status === "queued") return null;
  if (isActive(job)) return was?.startsWith("to") ? "hospital" : "job";
  if (job.status === "recalled") return was && "recalled";
  // A command post need not hear of every job that its crews finish.
  return was && was !== "finished" && isCrew && "done";
}

function item({ kind, unit, job }) {
  const { scene, hospital } = job;
  const isOrder = ["job", "place", "hospital"].includes(kind);
  return box(
    "news-item",
    element("h2", {}, HEADLINES[kind]),
    element("p", { class: "news-title" }, mark(scene), scene.title),
    element("p", {}, joined(unit.name, scene.address, isOrder && hospital && `to ${hospital.title}`)),
  );
}

function collect(units, isCrew) {
  const isFirstSight = !store.load(name);
  const known = seen();
  const news = [];
  for (const unit of units) {
    for (const job of unit.jobs) {
      const isUnderWay = isActive(job) && job.status !== "dispatched";
      if (isFirstSight && isUnderWay) known[job.id] = stateOf(job);
      const place = isOnTheWayOut(job) && (known[`place ${job.id}`] ??= placeOf(job));
      const kind = kindOfNews(job, known[job.id], isCrew) || (hasMoved(job, place) && "place");
      if (kind) news.push({ kind, unit, job });
      if (kind) known[job.id] ??= "shown";
      // A crew may have turned round without answering, so an undone recall is news too.
      if (kind === "recalled") known[job.id] = "shown";
    }
  }
  store.save(name, known);
  return news;
}

export function showNews(units, { isCrew }) {
  const before = shown;
  shown = collect(units, isCrew);
  setAlarm(shown.length > 0);
  if (!shown.length) return dialog.close();
  dialog.classList.toggle("is-recall", shown.some(({ kind }) => kind === "recalled"));
  morph(dialog.querySelector("[data-items]"), box("", ...shown.map(item)));
  if (!dialog.open) dialog.showModal();
  const isOld = ({ kind, job }) => before.some((each) => each.kind === kind && each.job.id === job.id);
  if (shown.every(isOld)) return;
  answer.disabled = true;
  setTimeout(() => ((answer.disabled = false), answer.focus()), DEAF_MS);
}

answer.addEventListener("click", () => {
  for (const { job } of shown) markSeen(job);
  shown = [];
  setAlarm(false);
  dialog.close();
});
dialog.addEventListener("cancel", (event) => event.preventDefault());
