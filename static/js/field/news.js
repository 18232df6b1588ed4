// An order, a hazard or a message fills the screen and sounds until someone answers it, also after
// a reload. Orders come first, all at once, and then messages, one by one.
import { alarmOn } from "../core/alarm.js";
import { operationSlug } from "../core/api.js";
import { now } from "../core/clock.js";
import { element } from "../core/dom.js";
import { morph } from "../core/morph.js";
import { acknowledge, isTheCrew, markRead, writeAnswer } from "./answers.js";
import { at, box, button, icon, joined, mark } from "./parts.js";
import { awaitsAnswer, hazardsOf } from "./projection.js";
import * as store from "./store.js";
import { placeOf, stateOf, unheardMessages, unheardOrders } from "./unheard.js";

const UNDO_DONE_MS = 30 * 60_000;
// A finger on its way to another button must not answer what has only just appeared.
const DEAF_MS = 700;
const HEADLINES = {
  job: "New job",
  change: "Change of job",
  place: "New place",
  hospital: "New hospital",
  hazard: "Danger",
  recalled: "Recalled: stop",
  done: "Job closed",
};
const IN_RED = ["change", "hazard", "recalled"];

const dialog = document.getElementById("news");
const answers = dialog.querySelector("fieldset");
const confirmation = document.getElementById("confirm-emergency");
const setAlarm = alarmOn(dialog);
const name = `seen:${operationSlug}`;
let shown = { orders: [], message: null, signature: "" };
let deafness = null;

const seen = () => store.load(name) ?? {};
const remember = (facts) => store.save(name, { ...seen(), ...facts });

export function markSeen(job, state = stateOf(job)) {
  remember({ [job.id]: state, [`place ${job.id}`]: placeOf(job) });
}

/** A crew needs no alarm for what it has reported itself. */
export function markHazardSeen(job, hazard) {
  remember({ [`hazards ${job.id}`]: [...hazardsOf(job), hazard] });
}

export const finishedHere = (job) =>
  seen()[job.id] === "finished" && now() - Date.parse(job.steps.at(-1).at) < UNDO_DONE_MS;

function orderItem({ kind, unit, job, dropped = [] }) {
  const { scene, hospital } = job;
  const hasEnded = ["recalled", "done"].includes(kind);
  const hazards = hazardsOf(job).map((hazard) => element("p", { class: "news-hazard" }, icon("triangle-exclamation-point"), hazard));
  return box(
    "news-item",
    element("h2", {}, HEADLINES[kind]),
    ...dropped.map((old) => element("p", {}, `Leave ${joined(old.scene.title, old.scene.address)}.`)),
    dropped.length > 0 && element("p", {}, element("strong", {}, "Go here instead:")),
    ...(kind === "hazard" ? hazards.reverse() : []),
    element("p", { class: "news-title" }, mark(scene), scene.title),
    element("p", {}, joined(unit.name, scene.address, !hasEnded && hospital && `to ${hospital.title}`)),
    ...(kind === "hazard" ? [] : hazards),
  );
}

function messageItem({ text, sender, sent_at }) {
  const words = element("p", { class: "news-message prose" }, text);
  return box("news-item", element("h2", {}, "Message"), words, element("p", {}, joined(sender, at(sent_at))));
}

function answerButtons(message) {
  const short = ["Yes", "No"].map((answer) => button("button", { answer }, answer));
  const more = message ? [...short, button("button", { writes: "" }, "Write")] : [];
  return [button("button understood", {}, "Understood"), ...more];
}

function draw({ orders, message }) {
  dialog.classList.toggle("is-red", orders.some(({ kind }) => IN_RED.includes(kind)));
  morph(dialog.querySelector("[data-items]"), box("", ...(message ? [messageItem(message)] : orders.map(orderItem))));
  morph(answers, box("", ...answerButtons(message)));
}

function beDeaf() {
  answers.disabled = true;
  clearTimeout(deafness);
  deafness = setTimeout(() => {
    answers.disabled = false;
    answers.querySelector("button").focus();
  }, DEAF_MS);
}

export function showNews({ units, messages }, { isCrew }) {
  const known = seen();
  const options = { isCrew, isFirstSight: !store.load(name) };
  const orders = unheardOrders(units, known, options);
  const [unread] = isTheCrew ? unheardMessages(messages, known, options) : [];
  store.save(name, known);
  const message = orders.length ? null : unread;
  const signature = JSON.stringify([message?.id, orders.map(({ kind, job }) => [kind, job.id, hazardsOf(job)])]);
  const isAlarm = Boolean(orders.length || message);
  const isNew = signature !== shown.signature;
  shown = { orders, message, signature };
  if (isAlarm) draw(shown);
  if (isAlarm && isNew) beDeaf();
  const isAsking = confirmation.open && isAlarm && !dialog.open;
  setAlarm(isAlarm);
  // A crew that is calling for help must not have its button covered.
  if (isAsking) confirmation.close(), confirmation.showModal();
}

answers.addEventListener("click", ({ target }) => {
  const { dataset } = target.closest("button") ?? {};
  if (!dataset) return;
  const { orders, message } = shown;
  shown = { orders: [], message: null, signature: "" };
  setAlarm(false);
  for (const { kind, unit, job, dropped = [] } of orders) {
    for (const each of [...dropped, job]) markSeen(each);
    remember({ [`hazards ${job.id}`]: hazardsOf(job) });
    if (awaitsAnswer(job) || ["hazard", "recalled"].includes(kind)) acknowledge(unit, job);
  }
  if (!message) return;
  remember({ [`message ${message.id}`]: true });
  markRead(message, dataset.answer);
  if ("writes" in dataset) writeAnswer(message);
});
