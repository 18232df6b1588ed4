// One unit: its job, what follows, and the button for the next step.
import { now } from "../core/clock.js";
import { element } from "../core/dom.js";
import { messageList } from "./inbox.js";
import { finishedHere } from "./news.js";
import { at, badge, box, button, caption, icon, joined, mark, notice, section, statusOf, words } from "./parts.js";
import { activeJob, isAboard, isOnTheWayOut, nextStatus } from "./projection.js";

const WHEN = {
  en_route: "Tap as you set off",
  on_scene: "Tap when you arrive",
  transporting: "Tap as you leave with the patient",
  at_hospital: "Tap when you reach the hospital",
  done: "Tap when you are free again",
};

function whereabouts({ state, arrive }) {
  if (state === "on_scene") return "on scene";
  if (state === "planned") return "planned, not sent yet";
  if (arrive) return `due ${at(arrive)}`;
  return state === "en_route" ? "on its way" : "sent, no time yet";
}

/** Who else is at the incident, or is coming. */
function company({ others = [] }) {
  const lines = others.map((other) => element("li", {}, `${other.name}, ${whereabouts(other)}`));
  return lines.length > 0 && element("ul", { class: "plain-list" }, ...lines);
}

function facts(job) {
  const { scene, hospital, status } = job;
  const goal = isAboard(job) ? hospital : scene;
  const due = status === "transporting" ? job.arrive_at_hospital : isOnTheWayOut(job) && job.arrive;
  const rows = [
    ["Incident", scene.number && `#${scene.number}`],
    // The title may be only the caller's word, such as "power".
    ["Kind", !scene.title.startsWith(scene.kind ?? "") && scene.kind],
    ["Caller", scene.caller],
    ["Needs", scene.needs.join(", ")],
    ["Hospital", hospital && joined(hospital.title, hospital.address)],
    ["Due there", due && at(due)],
    ["Work until", status === "on_scene" && at(job.expected_finish ?? job.finish)],
    ["Deadline", at(scene.deadline)],
    ["With you", !isAboard(job) && company(job)],
    ["Position", `${goal.lat.toFixed(5)}, ${goal.lon.toFixed(5)}`],
    ["Grid", goal.grid],
  ].filter(([, value]) => value);
  const cells = rows.flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]);
  return element("dl", { class: "facts" }, ...cells);
}

function progress(job) {
  const reached = job.course.indexOf(job.status);
  const steps = job.course.slice(1, -1).map((status, index) => {
    const time = at(job.steps.find((step) => step.status === status)?.at);
    const state = index < reached ? { class: "is-reached" } : {};
    return element("li", state, words(status), element("time", {}, time ?? "–"));
  });
  return element("ol", { class: "plain-list progress", "aria-label": "Steps" }, ...steps);
}

function warningsOf(job) {
  const way = isOnTheWayOut(job) ? job.way_to_scene : job.way_to_hospital;
  const isCutOff = way?.path.length === 0 && !job.warnings.length;
  return isCutOff ? ["No open road leads there."] : job.warnings;
}

function jobCard(job) {
  const { scene } = job;
  const place = scene.address && element("p", { class: "job-address" }, scene.address);
  return element(
    "section",
    { class: "job", id: `job-${job.id}` },
    ...warningsOf(job).map((warning) => notice("warn", element("strong", {}, warning))),
    box("job-title", mark(scene), box("grow", element("h2", {}, scene.title), place)),
    scene.unverified && isOnTheWayOut(job) && notice("warn", "The place is unverified: the pin is only a best guess."),
    scene.trapped && notice("warn", "The patient is trapped, and must be freed first."),
    scene.notes && element("p", { class: "prose" }, scene.notes),
    facts(job),
    progress(job),
  );
}

function idleCard(unit) {
  const isResting = Date.parse(unit.rest_until) > now();
  const free = isResting ? ["coffee", `Rest until ${at(unit.rest_until)}`] : ["circle-check", "No job"];
  const [symbol, title, advice] = unit.in_service
    ? [...free, "The tablet sounds and fills the screen when you are sent."]
    : ["power", "Out of service", "You get no jobs until you are back in service."];
  return box("empty", icon(symbol), element("h2", {}, title), element("p", {}, advice));
}

function visitRow({ scene, hospital, arrive }, state) {
  const detail = joined(scene.address, hospital && `to ${hospital.title}`, arrive && `about ${at(arrive)}`);
  return element("li", { class: "field-row" }, mark(scene), caption(scene.title, detail), badge(state));
}

export function crewPanel(unit, { hasPost, messages }) {
  const job = activeJob(unit);
  const queue = unit.jobs.filter(({ status }) => status === "queued");
  return [
    element(
      "header",
      { class: "row" },
      hasPost && element("a", { class: "button", href: "#" }, icon("chevron-left"), "All units"),
      element("h1", { class: "grow" }, unit.name),
      badge(statusOf(unit)),
    ),
    job ? jobCard(job) : idleCard(unit),
    messageList(messages.filter(({ receipts }) => receipts.some(({ unit_id }) => unit_id === unit.id))),
    section("Next", queue.map((each) => visitRow(each, "queued"))),
    section("Planned: wait until you are sent", unit.planned.map((each) => visitRow(each, "planned"))),
  ];
}

function undoable(unit) {
  const job = activeJob(unit);
  if (job && job.status !== "dispatched") return job;
  return unit.jobs.findLast((each) => each.status === "done" && finishedHere(each));
}

function bigButton(data, label, hint) {
  return button("button primary next-step", data, element("strong", {}, label), element("span", {}, hint));
}

export function crewActions(unit) {
  const job = activeJob(unit);
  const last = undoable(unit);
  const next = job && nextStatus(job);
  const main = job
    ? bigButton({ act: "step", job: job.id, status: next }, words(next), WHEN[next])
    : !unit.in_service && bigButton({ act: "service" }, "Back in service", "Tap when you can take jobs");
  const lesser = [
    last && button("button", { act: "undo", job: last.id, status: last.status }, icon("undo-2"), `Undo “${words(last.status)}”`),
    job?.status === "on_scene" && button("button", { open: "time-left" }, icon("timer"), "Time left"),
    job?.scene.triage && button("button", { open: "triage" }, icon("tag"), "Triage"),
  ];
  // The lesser row is always there, so that the large button never moves under a finger.
  return [main, (main || last) && box("lesser", ...lesser)];
}
