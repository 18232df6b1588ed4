// What the crew has not answered yet, judged against what it has. `known` has, by job id, "shown"
// or the state that was answered: "to HOSPITAL", or how the job ended. By "place ID" it has where
// the crew believes the scene to be, by "hazards ID" those it has seen, and by "message ID" true.
import { hazardsOf, isActive, isOnTheWayOut } from "./projection.js";

// About 100 m: a pin that is only nudged is no news.
const MOVED_DEGREES = 0.001;

export const stateOf = (job) => (isActive(job) ? `to ${job.hospital?.id}` : job.status);
export const placeOf = ({ scene }) => [scene.lat, scene.lon];

function hasMoved(job, was) {
  return was && placeOf(job).some((value, axis) => Math.abs(value - was[axis]) > MOVED_DEGREES);
}

function changeOfState(job, was, isCrew) {
  if (was === stateOf(job) || job.status === "queued") return null;
  if (isActive(job)) return was?.startsWith("to") ? "hospital" : "job";
  if (job.status === "recalled") return was && "recalled";
  // A command post need not hear of every job that its crews finish.
  return was && was !== "finished" && isCrew && "done";
}

function newsOfJob(job, known, { isCrew, isFirstSight }) {
  if (isFirstSight && isActive(job) && job.status !== "dispatched") known[job.id] = stateOf(job);
  const place = isOnTheWayOut(job) && (known[`place ${job.id}`] ??= placeOf(job));
  const hasNewHazard = hazardsOf(job).some((hazard) => !known[`hazards ${job.id}`]?.includes(hazard));
  const kind =
    changeOfState(job, known[job.id], isCrew) || (hasMoved(job, place) && "place") || (hasNewHazard && "hazard");
  if (kind) known[job.id] ??= "shown";
  // A crew may have turned round without answering, so an undone recall is news too.
  if (kind === "recalled") known[job.id] = "shown";
  return kind;
}

/** A recall and a new job that come together are one piece of news: a change of job. */
function newsOfUnit(unit, known, options) {
  const news = unit.jobs.map((job) => ({ kind: newsOfJob(job, known, options), unit, job })).filter(({ kind }) => kind);
  const order = news.find(({ kind }) => kind === "job");
  const dropped = news.filter(({ kind }) => kind === "recalled");
  if (!order || !dropped.length) return news;
  const change = { ...order, kind: "change", dropped: dropped.map(({ job }) => job) };
  return [change, ...news.filter((each) => each !== order && !dropped.includes(each))];
}

/** Each is {kind, unit, job}. This notes in `known` what has now been shown. */
export function unheardOrders(units, known, options) {
  return units.flatMap((unit) => newsOfUnit(unit, known, options));
}

/** Even one that was read on another tablet, unless this one is new. */
export function unheardMessages(messages, known, { isFirstSight }) {
  for (const { id, receipts } of isFirstSight ? messages : []) {
    if (receipts.every((receipt) => receipt.read_at)) known[`message ${id}`] = true;
  }
  return messages.filter(({ id }) => !known[`message ${id}`]);
}
